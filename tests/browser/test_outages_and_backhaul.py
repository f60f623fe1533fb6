import icalendar
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def test_the_sun_calendar_downloads(visit, server):
    app = visit(server + "outages").press("Sun").select("Connection", "C-band trunk")
    expect(app.headline).to_contain_text("The sun cuts")
    events = icalendar.Calendar.from_ical(app.download("Download iCalendar")).events
    assert len(events) == len(app.download("Download CSV").splitlines()) - 1


def test_a_hop_is_planned_on_a_profile_saved_and_kept(visit, server, tmp_path):
    (profile := tmp_path / "hill.csv").write_text("distance_km,elevation_m\n0,100\n25,100\n10,300\n")
    app = visit(server + "backhaul").press("Profile").upload(profile)
    expect(app.headline).to_contain_text("blocked 10")
    app.press("Save this hop").open(server + "backhaul").press("Saved hops")
    expect(app.headline).to_contain_text("does not work")

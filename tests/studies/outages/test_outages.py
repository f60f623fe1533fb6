import datetime
import io
import json

import ephem
import icalendar
import numpy as np
import pandas as pd
import pytest
from pygeomag import GeoMag
from scipy.integrate import dblquad

from linkcore import look_angles
from linkcore.io.formats.icalendar_file import to_icalendar
from linkcore.link import compass, sun
from linkcore.network.connections import assess_points, assess_sites
from linkcore.network.links import link_at_sites
from linkcore.scenario.editing import edited
from linkcore.studies.outages import rain as rain_outages
from linkcore.studies.outages import sun as sun_outages
from linkcore.studies.outages import words
from linkcore.studies.outages.pointing import pointing_sheet
from tests.network.points import link_at_points

LUANDA = ["--lat", -8.84, "--lon", 13.23, "--sat-lon", 23, "--dish", 1.2, "--freq", 11.5, "--year", 2027]


def off_axis_deg(lat, lon, slot, stamp):
    """PyEphem's own topocentric sun, against the dish's look angles."""
    observer, look = ephem.Observer(), look_angles(lat, lon, slot)
    observer.lat, observer.lon, observer.pressure = str(lat), str(lon), 0
    observer.date = datetime.datetime.fromisoformat(stamp).replace(tzinfo=None)
    body = ephem.Sun(observer)
    return np.degrees(ephem.separation((body.az, body.alt), tuple(np.radians([look.azimuth_deg, look.elevation_deg]))))


def test_the_sun_temperature_of_the_study():
    assert sun.temperature_k(10.99) == pytest.approx(9940, abs=1)


@pytest.mark.parametrize(("width", "offset"), [(1.5, 0.0), (1.5, 0.9), (0.25, 0.3)])
def test_the_noise_rise_is_the_beam_integrated_over_the_disc(width, offset):
    def beam(r, turn):
        return r * 0.5 ** (4 * (r * r + offset * offset - 2 * r * offset * np.cos(turn)) / width**2)

    share = dblquad(beam, 0, 2 * np.pi, 0, 0.265)[0] / (np.pi * width**2 / (4 * np.log(2)))
    assert sun.noise_rise_k(11.5, width, offset) == pytest.approx(60_000 * 11.5**-0.75 * share, rel=1e-3)


def test_the_luanda_calendar_of_2027(cli):
    table = pd.read_csv(io.StringIO(cli("sun", *LUANDA, "--format", "csv").stdout))
    assert list(table)[:4] == ["start_utc", "peak_utc", "end_utc", "loss_db"]
    days = [f"2027-03-{day}" for day in range(22, 27)] + [f"2027-09-{day}" for day in range(17, 22)]
    assert table["peak_utc"].str[:10].tolist() == days
    closest = [season.loc[season["loss_db"].idxmax()] for season in (table[:5], table[5:])]
    assert [row["peak_utc"] for row in closest] == ["2027-03-24T10:27:32Z", "2027-09-19T10:15:04Z"]
    assert closest[0]["peak_local"] == "2027-03-24T11:27:32+01:00"
    # By hand: a beam of 1.521° makes W 2.001°, or 8.0 minutes; the disc fills 8.07 % of it, which adds 776 K to 150 K.
    assert table["transit_minutes"].max() == pytest.approx(8.0, abs=0.02)
    assert table["loss_db"].max() == pytest.approx(7.9, abs=0.02)


def test_the_command_takes_a_temperature_and_the_scenarios_slot(cli, angosat):
    row = json.loads(cli("sun", *LUANDA, "--system-temp", 776, "--format", "json").stdout)[7]
    assert row["loss_db"] == pytest.approx(3.01, abs=0.02)
    rest = [*LUANDA[:4], *LUANDA[6:]]
    assert cli("sun", *rest).stdout == cli("sun", *rest, "--sat-lon", angosat.satellite.lon_deg).stdout
    assert "2027-03-24T10:27:32Z" in cli("sun", *LUANDA).stdout


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--sat-lon", 150, "below the horizon"),
        ("--dish", 0, "dish_m"),
        ("--freq", 11500, "f_ghz"),
        ("--year", 27, "year"),
        ("--lat", "nan", "lat_deg"),
        ("--system-temp", 0, "system_k"),
    ],
)
def test_bad_input_exits_2(cli, option, value, cause):
    result = cli("sun", *LUANDA, option, value)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("lat", "lon", "slot"), [(51.5, -0.14, 28.2), (-17.7, 178, -177), (21.3, -157.9, 180), (0, 23, 23), (-54, -68, -30)]
)
def test_times_agree_with_a_topocentric_ephemeris(lat, lon, slot):
    table = sun_outages.transit_calendar(lat, lon, slot, 1.2, 11.5, 2028)
    assert 10 <= len(table) <= 12  # about 2.001° / 0.4° days an equinox
    for row in table.itertuples():
        assert off_axis_deg(lat, lon, slot, row.peak_utc) == pytest.approx(row.sun_offset_deg, abs=0.004)
        for stamp in (row.start_utc, row.end_utc):
            assert off_axis_deg(lat, lon, slot, stamp) == pytest.approx(1.0003, abs=0.004)  # a second of time


@pytest.mark.parametrize("service", ["vsat-forward", "c-trunk", "c-trunk-return"])
def test_the_link_is_at_its_threshold_when_it_is_lost(angosat, service):
    link = link_at_points(angosat, service, -12.8, 15.7)
    leg, calendar = link.budget.downlink, sun_outages.sun_calendar(link, 2027)
    where = leg.stations.lat_deg.item(), leg.stations.lon_deg.item(), angosat.satellite.lon_deg

    def spare_db(stamp, later_s=0):
        moment = datetime.datetime.fromisoformat(stamp) + datetime.timedelta(seconds=later_s)
        rise_k = sun.noise_rise_k(leg.f_ghz, leg.beamwidth_deg, off_axis_deg(*where, moment.isoformat()))
        return sun_outages.with_more_noise(link, rise_k).budget.clear_cni_db - link.budget.carrier.required_esn0_db

    lost = calendar[calendar["lost_minutes"] > 1]
    assert len(lost)
    for row in lost.itertuples():
        assert spare_db(row.lost_from_utc, -2) > 0 > spare_db(row.lost_from_utc, 2)
        assert spare_db(row.lost_until_utc, -2) < 0 < spare_db(row.lost_until_utc, 2)
        assert spare_db(row.peak_utc) == pytest.approx(row.sun_margin_db, abs=0.05)


def test_it_is_the_receiving_end_that_sees_the_sun(angosat):
    def peaks(service, lon):
        return sun_outages.sun_calendar(link_at_points(angosat, service, -12, lon), 2027)["peak_utc"].tolist()

    assert set(peaks("vsat-return", 14)) & set(peaks("vsat-return", 21))
    assert not set(peaks("vsat-forward", 14)) & set(peaks("vsat-forward", 21))


def test_a_weak_link_is_lost_for_longer_than_the_transit(angosat):
    link = link_at_points(angosat, "vsat-forward", -12.8, 15.7)
    spare_db = (link.budget.clear_cni_db - link.budget.carrier.required_esn0_db).item()
    allowance_db = link.service.allowance_db + spare_db - 0.5
    weak = assess_points(
        edited(angosat, {"services.vsat-forward.allowance_db": allowance_db}), "vsat-forward", -12.8, 15.7
    )
    calendar = sun_outages.connection_calendar(weak, 2027, ("Here", "Hub"))
    assert (calendar["lost_minutes"] > calendar["transit_minutes"].fillna(0)).all()
    assert (calendar["start_utc"] == "").any()
    events = icalendar.Calendar.from_ical(to_icalendar(words.sun_events(weak, calendar, "A; B,\nC"))).events
    assert [event.start.isoformat()[:19] + "Z" for event in events] == calendar["lost_from_utc"].tolist()
    assert len({event["uid"] for event in events}) == len(calendar)
    assert "A; B,\nC" in events[0]["summary"]


@pytest.mark.parametrize("service", ["vsat-forward", "vsat-return"])
def test_the_list_of_sites_agrees_with_each_calendar(angosat, service):
    table = sun_outages.sun_by_site(angosat, service, 2027)
    for key in list(angosat.sites)[::5]:
        lost = sun_outages.sun_calendar(link_at_sites(angosat, service, [key]), 2027)["lost_minutes"]
        assert table.loc[key].tolist()[1:4] == pytest.approx([(lost > 0).sum(), lost.max(), lost.sum()])


@pytest.mark.parametrize("subject_id", ["internet", "telephony", "trunk-c"])
def test_a_connection_is_lost_in_every_second_in_which_either_end_is(angosat, subject_id):
    scenario = edited(angosat, {"services.mesh-e1.allowance_db": 6.0})  # weak enough for the sun to cut a call
    table = sun_outages.sun_by_site(scenario, subject_id, 2027)
    for key in ("caxito", "luena"):  # beside the hub, and far from it
        calendar = sun_outages.connection_calendar(assess_sites(scenario, subject_id, [key]), 2027, ("Here", "There"))
        lost = calendar[calendar["lost_minutes"] > 0]
        seconds = {
            second
            for row in lost.itertuples()
            for second in pd.date_range(row.lost_from_utc, row.lost_until_utc, freq="s", inclusive="left")
        }
        assert seconds and table.at[key, "yearly_lost_minutes"] * 60 == pytest.approx(len(seconds), abs=len(lost))
        assert table.at[key, "sun_outage_days"] == len({second.date() for second in seconds})
        days = [(lost["sun_dish"] == end).sum() for end in ("Here", "There")]
        assert table.loc[key, ["site_dish_days", "far_dish_days"]].tolist() == days


def test_in_a_mesh_call_the_sun_heats_the_dish_that_receives(angosat):
    for link in assess_sites(angosat, "telephony", ["luena"]).links:
        hot = sun_outages.with_more_noise(link, 500.0)
        before, after = link.budget.downlink.stations, hot.budget.downlink.stations
        assert (after.lon_deg, after.added_k) == (before.lon_deg, before.added_k + 500)


def test_the_sun_cuts_an_adaptive_link_off_only_while_its_slowest_mode_would_be_lost(angosat):
    weak = edited(
        angosat, {"services.vsat-forward.modcod": "DVB-S2 QPSK 1/2", "services.vsat-forward.allowance_db": 8.0}
    )
    slowest = {"services.vsat-forward.modcod": weak.services["vsat-forward"].ladder[0].name}
    adaptive, fixed = (
        sun_outages.sun_calendar(link_at_sites(scenario, "vsat-forward", ["cabinda"]), 2027).set_index("local_date")
        for scenario in (weak, edited(weak, slowest | {"services.vsat-forward.acm": False}))
    )
    assert 0 < adaptive["sun_cut_off_minutes"].sum() < adaptive["lost_minutes"].sum()
    assert adaptive["sun_cut_off_minutes"].sum() == pytest.approx(fixed["lost_minutes"].sum(), abs=1e-3)


@pytest.mark.parametrize("subject_id", ["vsat-forward", "internet"])
def test_the_months_add_up_to_the_year_and_july_is_dry(angosat, subject_id):
    found = assess_sites(angosat, subject_id, ["saurimo"])
    months = rain_outages.monthly_outage(found)
    hours = months["month_outage_hours"]
    assert hours.sum() == pytest.approx((100 - found.availability_pct.item()) / 100 * 8766)
    assert hours[6] < hours.max() / 100
    assert "dB" not in words.months_verdict(found, months, "Saurimo")


def test_each_end_follows_its_own_season(angosat):
    """Cape Town's rain comes in the southern winter, when Luanda is dry."""
    wide = edited(
        angosat, {f"zones.{key}.outline_wkt": "POLYGON((0 0,40 0,40 -40,0 -40,0 0))" for key in angosat.zones}
    )
    months = rain_outages.monthly_outage(assess_points(wide, "vsat-forward", -33.9, 18.4)).set_index("month")
    assert months["site_weather_hours"].idxmax() in (5, 6, 7, 8)
    assert months["fixed_weather_hours"].idxmax() in (3, 4)


def test_declination_follows_the_model_between_its_nodes():
    lat, lon = np.array([-8.84, -17.5, -33.9, 51.5, -17.7]), np.array([13.23, 23.4, 18.4, -0.14, 179.6])
    found, weak = compass.declination(lat, lon, datetime.date(2027, 1, 1))
    exact = [GeoMag(base_year=2027).calculate(*point, 0, 2027.0).d for point in zip(lat, lon, strict=True)]
    np.testing.assert_allclose(found, exact, atol=0.02)
    assert not weak.any()


def test_a_westerly_declination_adds_to_the_compass_reading(angosat):
    """In Cape Town a compass points some 26° west of true north."""
    moved = edited(angosat, {"sites.cape": {"name": "Cape Town", "lat_deg": -33.9, "lon_deg": 18.4}})
    row = pointing_sheet(moved, datetime.date(2025, 1, 1)).loc["cape"]
    assert (row["magnetic_azimuth_deg"] - row["azimuth_deg"]) % 360 == pytest.approx(26, abs=1)


@pytest.mark.parametrize(
    ("date", "model", "valid"),
    [("2029-12-31", "WMM-2025", True), ("2030-01-01", "WMM-2025", False), ("2022-06-01", "WMM-2020", True)],
)
def test_the_sheet_names_its_magnetic_model(angosat, date, model, valid):
    date = datetime.date.fromisoformat(date)
    sheet = pointing_sheet(angosat, date)
    assert (set(sheet["magnetic_model"]), set(sheet["magnetic_model_valid"])) == ({model}, {valid})
    assert model in words.magnetic_source(date)
    assert any("outside the validity" in note for note in words.pointing_caveats(sheet, date)) != valid

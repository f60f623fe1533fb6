import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def test_a_planner_prices_the_network_and_then_overloads_it(visit, server):
    app = visit(server + "capacity")
    expect(app.headline).to_contain_text("The demand fits")
    app.fill("price", 30000)
    expect(app.page.get_by_test_id("stMetric").filter(has_text="Yearly lease")).to_contain_text("million")
    with app.page.expect_download() as started:
        app.page.locator(".st-key-download_capacity-csv button").click()
    assert b"lease_usd" in started.value.path().read_bytes()

    app.press("Demand").fill("field_traffic.vsat.down_mbps", 200)
    expect(app.headline).to_contain_text("does not fit, in VSAT forward")
    app.go("Capacity", "Engineering").go("Transponders")
    expect(app.headline).to_contain_text("In whole carriers, S1A is booked to")

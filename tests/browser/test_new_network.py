"""Another satellite for another country, from the form."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def test_a_datasheet_becomes_a_network_in_under_ten_actions(visit, server):
    app = visit(server + "scenario")

    def typing(name, value):
        return lambda: app.page.locator(f".st-key-new_{name} input").fill(value)

    actions = [
        lambda: app.press("New network"),
        typing("sat_lon_deg", "36"),
        lambda: app.press("C"),
        typing("bandwidth_mhz", "72"),
        typing("eirp_dbw", "39"),
        typing("gt_dbk", "-2"),
        typing("sfd_dbw_m2", "-88"),
        lambda: app.select("Country", "Kenya"),
        lambda: app.fill("new_hub", "Nairobi"),  # Enter submits the form
    ]
    assert len(actions) < 10
    for action in actions:
        action()
    expect(app.headline).to_contain_text("all 8 sites are connected")
    expect(app.page.locator("body")).to_contain_text("Nairobi ↔ VSAT")
    expect(app.page.locator("body")).not_to_contain_text("Angola")
    app.go("Link budget")
    expect(app.page.locator("body")).to_contain_text("6.175")  # the assumed C-band uplink
    expect(app.page.locator("tr", has_text="Saturation flux")).to_contain_text("−88.00")


def test_the_plans_menu_leads_to_the_form_and_gets_out_of_its_way(app):
    app.plan_menu().press("New from a datasheet")
    expect(app.page.locator(".st-key-new_sat_lon_deg input")).to_be_visible()
    expect(app.page.locator(".st-key-plan_actions")).to_be_hidden()

"""Released addresses, and what shows the user where they are."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long

# Each address of the first release that is now a tab: its page, its tab, and words that only its content has.
FOLDED = {
    "provinces": ("Coverage", "By province", "Download CSV"),
    "footprints": ("What-if › Scenario", "Import footprints", "GXT"),
    "boundaries": ("What-if › Scenario", "Import boundaries", "table of vertices"),
    "solve": ("What-if › Explore and solve", "Solve", "Smallest dish"),
    "transponders": ("Engineering › Capacity", "Transponders", "Frequency plan"),
    "throughput": ("Engineering › Capacity", "Throughput", "Time in each MODCOD"),
    "television": ("Engineering › Capacity", "Television", "programmes"),
}


def test_the_address_of_a_folded_page_opens_its_tab(app, server):
    for address, (trail, tab, words) in FOLDED.items():
        app.page.goto(server + address)
        expect(app.page.locator(".trail")).to_have_text(trail)
        expect(app.page.locator(".st-key-open_tab")).to_have_text(tab)
        expect(app.page.get_by_test_id("stMain")).to_contain_text(words)


def test_the_bar_and_its_menu_mark_the_open_page(app):
    app.go("Capacity", "Engineering").go("Throughput")
    menus = app.page.get_by_test_id("stTopNavSection")
    expect(menus.get_by_text("Engineering")).to_have_css("font-weight", "600")
    expect(menus.get_by_text("Present")).to_have_css("font-weight", "400")
    menus.get_by_text("Engineering").click()
    for title, weight in (("Capacity", "600"), ("Outages", "400")):
        expect(app.page.locator("a:visible").get_by_text(title, exact=True)).to_have_css("font-weight", weight)

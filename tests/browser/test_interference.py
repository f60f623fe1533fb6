"""A planner tries the what-if, then adds and removes a neighbour."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def test_neighbours_are_switched_added_and_removed(visit, server):
    app = visit(server + "interference")
    expect(app.headline).to_contain_text("If Eutelsat 16A did")
    app.toggle("Count Eutelsat 16A").press("Add a neighbour")
    expect(app.headline).to_contain_text("Interference from Eutelsat 16A and Neighbour 2")
    app.press("Remove…").press("Remove")
    expect(app.headline).to_contain_text("Interference from Eutelsat 16A costs")
    app.press("Limits")
    expect(app.headline).to_contain_text("checks fail")
    assert b"limit_headroom_db" in app.download("Download CSV")

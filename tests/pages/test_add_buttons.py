"""An Add button offers only what the scenario will then take."""

import pytest

from linkcore.scenario import model
from linkcore.studies.coverage import site_lists

PLACE = {"coverage_place": "12.36S 13.54E"}


def test_a_place_is_added_once(show, angosat):
    app = show("coverage", **PLACE)
    app.button("add_sites").click().run()
    assert app.button("add_sites").disabled
    assert len(app.session_state["workspace"].scenario.sites) == len(angosat.sites) + 1


@pytest.mark.parametrize(
    ("page", "choices", "label"),
    [
        ("coverage", PLACE, "Add it as an existing site"),
        ("scenario", {"site_place": "12.36S 13.54E"}, "Add a site there"),
    ],
)
def test_a_full_scenario_says_so_before_the_click(show, angosat, monkeypatch, page, choices, label):
    for module in (model, site_lists):
        monkeypatch.setattr(module, "MAX_SITES", len(angosat.sites))
    app = show(page, **choices)
    assert next(button for button in app.button if button.label == label).disabled
    assert any("at most 18 sites" in caption.value for caption in app.caption)

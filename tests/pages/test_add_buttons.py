"""An Add button offers only what the scenario will then take."""

import pytest

from linkcore.scenario import model
from linkcore.scenario.uploads import upload_of
from linkcore.studies.coverage import site_lists

ROWS = {"site_list": upload_of("pasted.txt", "Lobito\t-12.36\t13.54\nCaála\t-12.85\t15.56\n".encode())}


def test_a_list_counts_only_the_sites_that_the_scenario_lacks(show, angosat):
    app = show("coverage", **ROWS | {"coverage_search": "Lobito"})
    assert app.button("add_sites").label.startswith("Add 1 site")
    app.button("add_sites").click().run()
    assert app.button("add_sites").disabled
    with_lobito = app.session_state["workspace"].scenario
    assert len(with_lobito.sites) == len(angosat.sites) + 1
    assert show("coverage", with_lobito, **ROWS).button("add_sites").label.startswith("Add 1 site")


@pytest.mark.parametrize(
    ("page", "choices", "label"),
    [("coverage", ROWS, "No site to add"), ("scenario", {"site_place": "12.36S 13.54E"}, "Add a site there")],
)
def test_a_full_scenario_says_so_before_the_click(show, angosat, monkeypatch, page, choices, label):
    for module in (model, site_lists):
        monkeypatch.setattr(module, "MAX_SITES", len(angosat.sites))
    app = show(page, **choices)
    assert next(button for button in app.button if button.label == label).disabled
    assert any("at most 18 sites" in caption.value for caption in app.caption)

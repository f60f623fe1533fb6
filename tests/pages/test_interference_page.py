"""Every view of the Interference page, in ordinary and awkward scenarios."""

import pytest

from linkcore import load_scenario
from linkcore.scenario.editing import edited

KU = {"downlink_low_mhz": 11e3, "downlink_high_mhz": 12e3}
AWKWARD = {
    "below the horizon": ({"satellite.lon_deg": -150.0}, ["limits", "depolarisation", "spots"]),
    "failing in clear sky": (
        {"terminals.vsat.dish_m": 0.2, "conditions.rain_depolarisation": False},
        ["neighbours", "depolarisation"],
    ),
    "a neighbour in our slot": (
        {"neighbours.n": {"name": "<b>{x}", "lon_deg": 23.0, "co_frequency": True, **KU}},
        ["neighbours", "limits"],
    ),
    "a hidden neighbour": ({"neighbours.n": {"name": "n", "lon_deg": -150.0, **KU}}, ["neighbours", "limits"]),
}


@pytest.mark.parametrize(
    ("service", "view", "start"),
    [
        ("vsat-forward", "neighbours", "No neighbour overlaps this service. If Eutelsat 16A did"),
        ("c-trunk-return", "neighbours", "No neighbour is listed in this band. One 2° away"),
        ("vsat-return", "limits", "All 40 checks pass. The tightest is VSAT return, with 7.0 dB"),
        ("c-trunk", "depolarisation", "Rain depolarisation costs at most"),
    ],
)
def test_each_view_leads_with_its_answer(show, service, view, start):
    assert show("interference", service=service, interference_view=view).headline.startswith(start)


@pytest.mark.parametrize(("changes", "views"), AWKWARD.values(), ids=AWKWARD)
def test_awkward_scenarios(show, changes, views):
    scenario = edited(load_scenario("angosat-2"), changes)
    for view in views:
        app = show("interference", scenario, interference_view=view)
        assert "–" not in app.headline
        assert not app.error
        assert any("illustrative" in caption.value for caption in app.caption)


def test_one_site(show, angosat):
    lone = edited(angosat, {"sites": {"luanda": angosat.sites["luanda"]}})
    assert all("dB" in show("interference", lone, interference_view=v).headline for v in ("limits", "depolarisation"))


def test_a_supposed_overlap_is_called_a_what_if(show, angosat):
    app = show("interference", edited(angosat, {"neighbours.eutelsat-16a.co_frequency": True}), service="vsat-forward")
    assert any("these results suppose Eutelsat 16A" in caption.value for caption in app.caption)


def test_a_new_neighbour_has_a_name_of_its_own(show, angosat):
    app = show("interference", edited(angosat, {"neighbours.eutelsat-16a.name": "Neighbour 2"}))
    next(button for button in app.button if button.label == "Add a neighbour").click().run()
    neighbours = app.session_state["workspace"].scenario.neighbours
    assert [other.name for other in neighbours.values()] == ["Neighbour 2", "Neighbour 3"]

"""Every view of the Interference page, in ordinary and awkward scenarios."""

import pytest

from linkcore import load_scenario
from linkcore.scenario.editing import edited

VIEWS = ["neighbours", "limits", "pointing", "depolarisation"]
AWKWARD = {
    "below the horizon": {"satellite.lon_deg": -150.0},
    "failing in clear sky": {"terminals.vsat.dish_m": 0.2, "conditions.rain_depolarisation": False},
    "a neighbour in our slot": {
        "neighbours.n": {
            "name": "<b>{x}",
            "lon_deg": 23.0,
            "co_frequency": True,
            "downlink_low_mhz": 11e3,
            "downlink_high_mhz": 12e3,
        }
    },
    "a hidden neighbour": {
        "neighbours.n": {"name": "n", "lon_deg": -150.0, "downlink_low_mhz": 11e3, "downlink_high_mhz": 12e3}
    },
}


@pytest.mark.parametrize(
    ("service", "view", "start"),
    [
        ("vsat-forward", "neighbours", "No neighbour overlaps this service. If Eutelsat 16A did"),
        ("c-trunk-return", "neighbours", "No neighbour is listed in this band. One 2° away"),
        ("vsat-return", "limits", "All 32 checks pass. The tightest is VSAT return, with 7.0 dB"),
        ("vsat-return", "pointing", "A 1.2 m dish that is 0.2° off loses 0.31 dB. It may be 0.36° off"),
        ("c-trunk", "depolarisation", "Rain depolarisation costs at most"),
    ],
)
def test_each_view_leads_with_its_answer(show, service, view, start):
    assert show("interference", service=service, interference_view=view).headline.startswith(start)


@pytest.mark.parametrize("changes", AWKWARD.values(), ids=AWKWARD)
def test_awkward_scenarios(show, changes):
    scenario = edited(load_scenario("angosat-2"), changes)
    for view in [*VIEWS, "spots"]:
        app = show("interference", scenario, interference_view=view)
        assert "–" not in app.headline
        assert not app.error
        assert any("illustrative" in caption.value for caption in app.caption)


def test_one_site(show, angosat):
    lone = edited(angosat, {"sites": {"luanda": angosat.sites["luanda"]}})
    assert all("dB" in show("interference", lone, interference_view=view).headline for view in VIEWS)

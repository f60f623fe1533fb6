import pytest

from linkcore.network.service_map import QUANTITIES
from linkcore.scenario.editing import edited

VIEWS = [
    ("network", {"extent": "all", "mesh_links": True, "ground Ku": "beam C"}),
    ("network", {"star_links": False, "ground Ku": "regions"}),
    ("network", {"ground Ku": "fullness"}),
    *(("margins", {"quantity": key, "point": (-10, 18)}) for key in QUANTITIES),
    *(("margins", {"margins_view": key}) for key in ("connections", "services", "targets")),
    *(("fades", {"fades_view": key}) for key in ("depth", "causes", "sources", "duration", "month")),
    ("fades", {"fades_view": "duration", "fade_kind": "chosen", "depth_db": 30.0, "part": "vsat-forward"}),
    *(("fades", {"fades_view": key, "fade_sites": ["uige", "luanda"]}) for key in ("depth", "duration", "month")),
    *(("budget", {"budget_view": key}) for key in ("sheet", "levels")),
    *(("pointing", {"pointing_view": key}) for key in ("place", "loss")),
]
HARD_CASES = {
    "as planned": {},
    "below the horizon": {"satellite.lon_deg": 150},
    "fails in clear sky": {"terminals.vsat.dish_m": 0.2},
    "grazing": {"satellite.lon_deg": 94.3},
}


@pytest.mark.parametrize("case", HARD_CASES)
def test_every_view_answers(show, angosat, case):
    for page, choices in VIEWS:
        app = show(page, edited(angosat, HARD_CASES[case]), **choices)
        assert app.headline.endswith(".")
        assert not app.error


def test_a_satellite_below_the_horizon_is_shown_as_that(show, angosat):
    for page in ("network", "budget"):
        assert "below the horizon" in show(page, edited(angosat, {"satellite.lon_deg": 150})).headline


def test_fade_durations_say_where_the_model_ends(show):
    assert "not modelled under 10 GHz" in show("fades", fades_view="duration", service="c-trunk").headline
    assert sum("extrapolation" in caption.value for caption in show("fades", fades_view="duration").caption) == 1

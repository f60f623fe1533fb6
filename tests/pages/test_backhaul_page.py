import pytest

from linkcore import load_scenario
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import bundled_names
from linkcore.scenario.uploads import upload_of
from tests.io.builders import ridge_east_of

VIEWS = ("path", "budget", "reach", "sites", "saved")
HARD_CASES = {
    "below the horizon": {"satellite.lon_deg": 150},
    "no margin": {"backhaul.transmit_dbm": -20.0, "backhaul.threshold_dbm": -30.0, "backhaul.dish_m": 0.1},
    "no rain, low masts": {"backhaul.r001_mm_h": 0.0, "backhaul.mast_a_m": 1.0, "backhaul.mast_b_m": 1.0},
}


@pytest.mark.parametrize("case", [*bundled_names(), *HARD_CASES])
def test_every_view_answers(show, angosat, case):
    scenario = edited(angosat, HARD_CASES[case]) if case in HARD_CASES else load_scenario(case)
    for view in VIEWS:
        app = show("backhaul", scenario, backhaul_view=view)
        assert app.headline.endswith(".") and not app.error
        assert view == "saved" or app.figures


@pytest.mark.parametrize("role", ["hub", "vsat"])
def test_a_network_of_one_site(show, angosat, role):
    lonely = edited(
        angosat, {f"sites.{key}": None for key in angosat.sites if key != "luanda"} | {"sites.luanda.role": role}
    )
    assert show("backhaul", lonely).headline.endswith(".")
    assert show("backhaul", lonely, backhaul_view="sites").headline.endswith(".")


@pytest.mark.parametrize(
    ("choices", "answer"),
    [
        ({}, "Screening only."),
        ({"hop_from": "luanda", "hop_to": "luanda"}, "no hop to plan"),
        ({"hop_from": "another place"}, "Choose the two ends"),
        ({"hop_from": "caxito", "hop_to": "luanda", "hop_terrain": "tiles"}, "Add S09E013.hgt"),
        ({"hop_terrain": "profile"}, "Upload the profile"),
        ({"hop_terrain": "profile", "profile": upload_of("p.csv", b"a,b\n1,2")}, "needs the columns"),
        ({"hop_terrain": "profile", "profile": upload_of("p.csv", b"distance_km,elevation_m\n0,5\n9,5")}, "over 9 km"),
        (
            {"backhaul_view": "sites", "backhaul_sites": "file", "site_list": upload_of("s.csv", b"a\n1")},
            "could not be read",
        ),
        (
            {"backhaul_view": "sites", "backhaul_sites": "file", "site_list": upload_of("s.csv", b"lat,lon\n0,0")},
            "no sites",
        ),
    ],
)
def test_the_page_says_what_it_has_or_lacks(show, choices, answer):
    assert answer in show("backhaul", **choices).headline


def test_one_set_of_tiles_serves_a_list_and_the_programme_and_damage_is_explained(show, angosat):
    hub = angosat.sites["luanda"]
    rows = f"name,lat,lon\nOpen,{hub.lat_deg - 0.05},{hub.lon_deg}\n".encode()
    choices = {"backhaul_view": "sites", "backhaul_sites": "file", "site_list": upload_of("a.csv", rows)}
    data = ridge_east_of(hub)
    app = show("backhaul", tile_dem=upload_of("dem.tif", data), **choices)
    assert any("tried on your elevation tiles" in caption.value for caption in app.caption)
    cut_short = upload_of("dem.tif", data[:5000])
    assert "is damaged" in show("backhaul", tile_dem=cut_short, **choices).headline
    assert "is damaged" in show("programme", tile_dem=cut_short, **choices).error[0].value

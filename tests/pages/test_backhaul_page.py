import pytest

from linkcore import load_scenario
from linkcore.resources import bundled_names
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from pages.plans.view import WorkspaceView
from tests.io.builders import ridge_east_of
from tools.stress import Visit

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
        ({"hop_terrain": "profile", "profile": upload_of("p.csv", b"distance_km,elevation_m\n0,5\n9,5")}, "9 km long"),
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


def test_an_uploaded_profile_stays_with_the_ends_that_it_was_given_for(show, angosat):
    """Both villages are 20 km from Benguela, and Saurimo is over 800 km away."""
    places = {
        f"sites.{key}": {"name": key, "lat_deg": lat, "lon_deg": 13.4} for key, lat in (("n", -12.408), ("s", -12.769))
    }
    flat = upload_of("p.csv", b"distance_km,elevation_m\n0,5\n20,5")
    choices = {"hop_terrain": "profile", "hop_from": "n", "hop_to": "benguela"}
    visit = Visit.of("backhaul", WorkspaceView(edited(angosat, places | {"uploads.profile": flat}), choices=choices))

    def headline_with(**ends):
        visit.work.choices.update(ends)
        return visit.run().app.title[0].value.replace("\u00a0", " ")

    assert "works over 20" in headline_with()
    assert "but the profile is 20 km long" in headline_with(hop_to="saurimo")
    assert "Save this hop" not in [button.label for button in visit.app.button]
    assert "works over 20" in headline_with(hop_to="benguela")
    assert "uploaded for other ends" in headline_with(hop_from="s")
    next(button for button in visit.app.button if button.label == "Use it for these ends").click()
    assert "works over 20" in headline_with()


def test_a_saved_hop_whose_end_was_moved_shows_no_results(show, angosat):
    ends = {"name_a": "A", "lat_a_deg": -12.4, "lon_a_deg": 13.4, "name_b": "B", "lat_b_deg": -5.2, "lon_b_deg": 13.4}
    scenario = edited(angosat, {"hops.one": ends | {"distance_km": [0, 20], "elevation_m": [5, 5]}})
    app = show("backhaul", scenario, hop="one", backhaul_view="budget")
    assert "but the profile is 20 km long" in app.headline and not app.figures
    assert "does not work" in show("backhaul", scenario, backhaul_view="saved").headline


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

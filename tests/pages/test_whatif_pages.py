import re
from pathlib import Path

import pytest

from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.whatif.comparison import site_changes
from linkcore.studies.whatif.words import comparison_verdict
from pages.plans.view import WorkspaceView
from tools.stress import Visit

LIST = upload_of("list.csv", b"name,lat,lon,population\nA,-9,15,10\nB,48,2,20\nC,9,15,\nD,,,\n")
VIEWS = [
    *(
        ("scenario", {"scenario_tab": tab})
        for tab in ("sites", "groups", "satellite", "transponders", "beams", "terminals", "services", "other", "file")
    ),
    *(("scenario", {"site_part": part, "site_place": "Lobito"}) for part in ("equipment", "climate")),
    *(
        ("scenario", {"scenario_tab": "other", "table_catalogue": table})
        for table in ("territory", "regions", "study_rain")
    ),
    ("explore", {"explore_quantity": "availability_pct"}),
    ("explore", {"explore_view": "rank"}),
    *(
        ("solve", {"solve_scope": scope, "solve_for": what})
        for scope in ("all", "one", "map")
        for what in ("dish", "power", "gt", "modcod")
    ),
    ("solve", {"solve_scope": "hub"}),
    ("coverage", {}),
    ("coverage", {"coverage_source": "file", "site_list": LIST}),
    ("coverage", {"coverage_source": "file", "site_list": LIST, "coverage_search": "nothing"}),
    *(("provinces", {"province_kind": kind}) for kind in ("service", "zone")),
    ("footprints", {}),
    ("boundaries", {}),
]


@pytest.mark.parametrize("slot_deg", [14.5, 150])
def test_every_view_answers(show, angosat, slot_deg):
    scenario = edited(angosat, {"satellite.lon_deg": slot_deg, "territory.grid_step_deg": 0.5})
    for page, choices in VIEWS:
        app = show(page, scenario, **choices)
        assert app.headline.endswith((".", "?"))
        assert not app.error


def test_two_inputs_as_a_contour_plot(show):
    assert (
        "of the 121 combinations" in show("explore", explore_view="two", explore_quantity="availability_pct").headline
    )


@pytest.mark.parametrize(
    ("page", "slot"), [("coverage", "site_list"), ("footprints", "footprint"), ("boundaries", "boundaries")]
)
def test_a_file_of_junk_is_explained(show, page, slot):
    assert len(show(page, coverage_source="file", **{slot: upload_of("junk.kmz", b"PK\x03\x04junk")}).error) == 1


def test_a_users_column_may_share_a_name_with_ours(show):
    clashing = upload_of("list.csv", b"name,lat,lon,problem,margin_db,warning\nA,-12,15,x,1,y\nB,,,y,2,z\n")
    assert len(show("coverage", coverage_source="file", site_list=clashing).dataframe) == 2


def test_a_comparison_counts_new_and_removed_sites(angosat):
    changed = edited(angosat, {"sites.dundo": None, "sites.paris": {"name": "Paris", "lat_deg": 48.9, "lon_deg": 2.3}})
    verdict = comparison_verdict(subject_of(angosat, "internet"), site_changes(angosat, changed, "internet"))
    assert verdict.startswith("Sites connected: 13 of 14 before, 12 of 14 now.")
    assert "1 is outside coverage." in verdict


def test_compare_counts_the_receiving_direction_and_names_another_connection_that_loses_sites(angosat):
    weaker = edited(angosat, {"terminals.vsat.lnb_k": 400.0, "terminals.home.lnb_k": 400.0})  # only receivers suffer
    (work := WorkspaceView(angosat)).edit("", {"terminals": weaker.terminals})
    headline = Visit.of("compare", work).app.title[0].value.replace("\\", "")
    assert headline.startswith("Sites connected: 13 of 14 before") and "Lost: " in headline
    assert "Other connections lose sites: Television" in headline


def test_by_province_counts_the_direction_that_fails(show, angosat):
    small = edited(angosat, {"terminals.vsat.dish_m": 0.9, "terminals.vsat.power_w": 8})

    def share_pct(title, **choices):
        headline = show("provinces", small, **choices).headline
        return float(re.match(rf"{title} meets its target over ([\d.]+) %", headline)[1])

    forward_pct = share_pct("VSAT forward on its own", service="vsat-forward")
    assert share_pct("Internet") <= forward_pct < share_pct("VSAT return on its own", service="vsat-return")


def test_districts_of_one_name_are_imported_apart(show):
    data = (Path(__file__).parents[1] / "io" / "cases" / "same_name.geojson").read_bytes()
    app = show("boundaries", boundaries=upload_of("same_name.geojson", data))
    assert (app.headline, app.multiselect[0].value) == ("The file has 2 areas.", ["NAME_1"])

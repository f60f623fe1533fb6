"""A kept programme gives one answer on every page, whatever is edited afterwards."""

import pandas as pd
import pytest

import linkcore
from linkcore.network.effect import HOPS, effect_of
from linkcore.present.effects import effect_lines
from linkcore.report.story import story_of
from linkcore.scenario.differences import change_count
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.effect import with_programme
from linkcore.studies.programme.outcomes import kept_tally
from linkcore.studies.programme.prices import pricing
from linkcore.studies.programme.settings import settings_mark
from linkcore.workspace import new_list
from pages.plans.view import WorkspaceView
from tests.test_one_verdict import plain
from tools.stress import Visit

LISBON = {"lat_deg": 38.72, "lon_deg": -9.14}
CLINIC = {"name": "Clinic", "lat_deg": -15.2, "lon_deg": 12.2}
VILLAGE = {"name": "Village", "lat_deg": -12.4884, "lon_deg": 13.4002}  # 11.06 km north of Benguela
ON_C_BAND = {
    "status": "candidate",
    "connections": ["internet-c"],
    "equipment": {"vsat-c": {"dish_m": 2.4, "power_w": 8}},
}
FIBRE = {"programme.fibre_lat_deg": [-14.11], "programme.fibre_lon_deg": [19.9]}
BOUGHT = {"programme.bought": True}


def as_released(scenario, changes):
    """With a programme as format 2 held it: no list, and no mark of its network."""
    scenario = edited(scenario, changes | {"territory.grid_step_deg": 1.0})
    return edited(scenario, {"programme.chosen_under": settings_mark(scenario, None)})


def with_list(scenario, text):
    return edited(scenario, new_list.loading_list(scenario, upload_of("list.csv", text.encode())))


def page(name, scenario, **choices):
    visit = Visit.of(name, WorkspaceView(scenario, choices=choices))
    assert not visit.faults()
    return visit.app


def headline(name, scenario, **choices):
    return plain(page(name, scenario, **choices).title[0].value)


@pytest.fixture(scope="module")
def kept(angosat):
    """One VSAT, and one hop to Benguela."""
    changes = {
        "sites.clinic": CLINIC | ON_C_BAND,
        "sites.village": VILLAGE | {"status": "candidate", "connections": [], "via": "benguela"},
        "candidates.clinic": CLINIC | {"way": "vsat", "province": "As listed"},
        "candidates.village": VILLAGE | {"way": "hop", "via": "benguela", "length_km": 11.06, "masts_m": 40.0},
    }
    return as_released(angosat, changes)


@pytest.mark.parametrize(
    ("lat_deg", "lon_deg", "province", "reason"),
    [(-15.1, 12.3, "As listed", ""), (-12.78, 15.74, "Huambo", ""), (*LISBON.values(), "", "position")],
)
def test_a_vsat_is_reported_where_it_is_judged(kept, lat_deg, lon_deg, province, reason):
    moved = edited(kept, {"sites.clinic.lat_deg": lat_deg, "sites.clinic.lon_deg": lon_deg})
    row = linkcore.programme(moved).loc["clinic"]
    assert row[["lat_deg", "lon_deg", "province", "reason"]].tolist() == [lat_deg, lon_deg, province, reason]
    count = f"{1 if reason else 2} of 2 sites"
    assert headline("programme", moved).startswith(count)
    assert plain(story_of(moved, "internet").step("programme").headline).startswith(count)


@pytest.mark.parametrize(
    ("taken", "way"), [(["telephony"], ""), (["television"], ""), (["television", "internet-c"], "internet-c")]
)
def test_a_vsat_needs_a_two_way_connection_for_data(kept, taken, way):
    row = linkcore.programme(edited(kept, {"sites.clinic.connections": taken})).loc["clinic"]
    assert (row["way"], row["connected"]) == (way, bool(way))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "Village is connected by a microwave hop to Benguela."),
        ({"sites.benguela.connections": []}, "Village is not connected: its hop leads to Benguela, which is not"),
        ({"sites.benguela.lat_deg": -5.5}, "Village is not connected: an end of its hop to Benguela has moved."),
    ],
)
def test_a_sites_pages_speak_of_its_hop(kept, changes, said):
    scenario = edited(kept, changes)
    assert all(said in headline(name, scenario, site="village", outages_view="sun") for name in ("fades", "outages"))
    texts = " ".join(map(plain, Visit.of("network", WorkspaceView(scenario, choices={"site": "village"})).texts()))
    assert said in texts and f"by microwave hop: {0 if changes else 1} of 1" in texts
    assert "Does not take it" not in texts


def test_a_moved_hop_is_lost_in_previews_and_on_compare(kept):
    move = {"sites.benguela.lat_deg": -5.5}
    assert effect_of(kept, move).connections[HOPS].lost == {"hop_moved": ["village"]}
    work = WorkspaceView(kept)
    work.edit("", move)
    said = plain(Visit.of("compare", work).app.title[0].value)
    assert "2 before, 1 now. Hops cut off: Village." in said and "as before" not in said


@pytest.mark.parametrize(
    ("offer", "withdrawal"),
    [
        (FIBRE, {key: [] for key in FIBRE}),
        (FIBRE, {"programme.fibre_lat_deg": [-9.0]}),
        (BOUGHT, {"programme.bought": False}),
        (BOUGHT, {"programme.bought_area_wkt": "POLYGON ((13 -9, 14 -9, 14 -8, 13 -8, 13 -9))"}),
    ],
)
def test_a_way_that_is_no_longer_on_offer_connects_nobody(angosat, offer, withdrawal):
    greedy = pd.DataFrame({"name": ["Near"], "lat": [-14.1], "lon": [19.9], "demand_mbps": [5000]})
    planned = linkcore.plan(edited(angosat, offer), greedy)
    assert adopted(planned).totals.sites == 1
    found = adopted(edited(planned, withdrawal))
    assert found.totals.sites == 0 and kept_tally(found).stopped["link"] == {"equipment": 1}
    assert effect_lines(with_programme(effect_of(planned, withdrawal))) == [
        "Programme: sites connected go from 1 to 0 of 1. 1 is lost (way no longer on offer): Near."
    ]


def test_a_preview_speaks_of_the_programme_only_for_a_loss_that_no_connection_tells(kept):
    abroad = {f"sites.clinic.{name}": value for name, value in LISBON.items()}
    assert effect_lines(with_programme(effect_of(kept, abroad)))[0].endswith("(moved out of the country): Clinic.")
    hop_lost = effect_of(kept, {"programme.hops": False})
    assert with_programme(hop_lost) == hop_lost


def test_choosing_a_programme_counts_as_one_change(angosat, kept):
    assert change_count(angosat, kept) == 2  # and the map's grid
    assert change_count(kept, edited(kept, {"sites.clinic.name": "Post", "programme.years": 5})) == 2


def test_hops_that_are_no_longer_allowed_are_lost_everywhere(kept):
    change = {"programme.hops": False}
    assert linkcore.programme(edited(kept, change)).at["village", "reason"] == "removed"
    assert effect_of(kept, change).lost_ids == {"village"}


def test_the_briefing_does_not_take_an_earlier_list_for_the_present_one(kept):
    said = plain(story_of(with_list(kept, "name,lat,lon\nX,-10,17\n"), "internet").step("outcomes").headline)
    assert said.startswith("The programme is out of date. It was chosen from an earlier list of 2 rows")
    assert plain(story_of(kept, "internet").step("outcomes").note).startswith("The list has 2 rows")


def test_a_programme_that_was_saved_with_a_row_abroad_opens_as_saved_and_says_so(kept):
    row = {"name": "Lisboa", **LISBON}
    saved = as_released(kept, {"sites.lisboa": row | ON_C_BAND, "candidates.lisboa": row | {"way": "vsat"}})
    app, story = page("programme", saved), story_of(saved, "internet")
    briefed, flag = plain(story.step("programme").headline), "counts Lisboa, which lies outside Angola"
    assert briefed.startswith("3 of 3 sites") and briefed.startswith(plain(app.title[0].value))
    assert flag in briefed and any(flag in plain(caption.value) for caption in app.caption)
    assert "3 sites in Angola" not in plain(story.title)
    assert plain(app.toggle(key="choice_programme_anew").set_value(True).run().title[0].value).startswith("2 of 2")


def test_programme_names_the_price_that_the_kept_programme_lacks(kept):
    errors = page("programme", edited(kept, pricing("dish-2p4m", None, None, None))).error
    assert len(errors) == 1 and "2.4 m” has no price" in plain(errors[0].value)


@pytest.mark.parametrize("typed", ["-12.19, 15.87", "12.19S 15.87E"])
def test_a_place_that_is_typed_as_coordinates_is_named_by_them(angosat, typed):
    assert headline("coverage", angosat, coverage_place=typed).startswith("A link can work at 12.19")

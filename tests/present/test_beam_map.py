"""The zones and spots on the Network map, and what it tells the browser about its sites."""

import json

import numpy as np
import pytest
import shapely

from linkcore.network.beam_areas import beam_areas, terminal_beams
from linkcore.network.beams import illumination
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.network.tables import connection_summary, site_table
from linkcore.present.beam_map import beam_layers
from linkcore.present.map_overlay import APART, COUNTED, FAILING, GOOD
from linkcore.present.network_map import home_view, network_map
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import load_scenario


@pytest.fixture(scope="module")
def spotted():
    return load_scenario("angosat-2")


def labels_of(scenario, beam="Ku", full_pct=None):
    labels = beam_layers(scenario, [beam], home_view(scenario), full_pct).labels
    return {label.lines[0]: " ".join(label.lines[1:]).replace("\u00a0", " ") for label in labels if len(label.places)}


def test_a_point_is_drawn_in_the_spot_that_its_link_uses(spotted):
    scenario = edited(spotted, {"spots.Ku-05.eirp_dbw": 56.5, "spots.Ku-11.beamwidth_deg": 1.3})
    lon_deg, lat_deg = np.random.default_rng(1).uniform((12, -18), (24, -5), (4000, 2)).T
    used = illumination(scenario, "Ku", "eirp_dbw", lat_deg, lon_deg).spot
    drawn = 0
    for area in beam_areas(scenario, "Ku"):
        inside = shapely.contains_xy(area.shape.buffer(-0.01), lon_deg, lat_deg)
        assert set(used[inside]) <= {area.id}
        drawn += inside.sum()
    assert drawn > 3900


def test_zones_and_spots_carry_the_names_and_levels_of_the_scenario_file(angosat, spotted):
    assert labels_of(angosat) == {"Ku-AA": "49.2 dBW", "Ku-A": "47 dBW"}
    assert labels_of(spotted)["Ku-05"] == "peak 55 dBW"


def test_a_zone_is_not_tinted_where_a_stronger_one_serves(angosat):
    fills = beam_layers(angosat, ["Ku"], home_view(angosat)).fills

    def tints_at(lat_deg, lon_deg):
        rings = {fill.name: np.split(np.c_[fill.x, fill.y], np.flatnonzero(np.isnan(fill.x))) for fill in fills}
        shapes = ((name, ring[~np.isnan(ring[:, 0])]) for name in rings for ring in rings[name] if len(ring) > 3)
        return [name for name, ring in shapes if shapely.contains_xy(shapely.Polygon(ring), lon_deg, lat_deg)]

    assert (tints_at(-12.8, 15.7), tints_at(-5.0, 20.0)) == (["Ku-AA"], ["Ku-A"])


def test_assumed_outlines_are_dashed_and_said_to_be(angosat, spotted):
    def edges(scenario):
        return [(edge.name, edge.line.dash) for edge in beam_layers(scenario, ["Ku"], home_view(scenario)).edges]

    assert edges(angosat) == [("Ku zones", "solid")]
    assert edges(spotted) == [("Ku spots: assumed", "dash")]


def test_the_map_starts_from_the_beam_of_the_sites_and_not_of_the_gateway(spotted):
    assert terminal_beams(spotted, subject_of(spotted, "internet")) == ["Ku"]


@pytest.mark.parametrize(("down_mbps", "worded"), [(20, "{:.0f} % full"), (400, "overbooked: {:.0f} %")])
def test_the_fullest_spot_shows_the_figure_of_the_capacity_page(spotted, down_mbps, worded):
    scenario = edited(spotted, {"sites.luena.demand": {"down_mbps": down_mbps, "contention": 1}})  # Luena is in Ku-06
    summary = connection_summary(scenario, {"internet": site_table(scenario, "internet")})
    by_spot = capacity_plan(scenario).room_needed_by_spot("internet")
    labels = labels_of(scenario, full_pct=by_spot)
    assert labels["Ku-06"] == worded.format(summary.at["internet", "room_needed_pct"])
    assert labels["Ku-07"] == "no traffic"
    assert by_spot["Ku-11"] == pytest.approx(capacity_plan(spotted).room_needed_by_spot("internet")["Ku-11"])


def test_every_site_of_a_crowd_reaches_the_browser_with_its_standing(angosat):
    table = site_table(angosat, "internet")
    crowd = table.loc[["luena"] * 4000].set_axis([f"p{index}" for index in range(4000)])
    crowd.loc["p7", "verdict"], crowd.loc["p8", ["verdict", "planned"]] = "no_room", ("not_taken", False)
    figure = network_map(angosat, crowd, chosen="p9")
    standings = {row[0]: row[1] for trace in figure.data if trace.meta == COUNTED for row in trace.customdata}
    assert standings == dict.fromkeys(crowd.index, GOOD) | {"p7": FAILING, "p8": APART}
    assert json.loads(figure.layout.meta["overlay"])["chosen"] == "p9"

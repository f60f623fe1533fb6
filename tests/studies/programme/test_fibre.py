"""From a file of fibre, or of a service's area, to the sites that can use it."""

import io

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

import linkcore
from linkcore.api.ground import GroundWays
from linkcore.errors import InputError
from linkcore.present.png import to_png
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.fibre import fibre_needed_km
from linkcore.studies.programme.figures import programme_map
from linkcore.studies.programme.prices import pricing
from linkcore.studies.programme.words.fibre import fibre_sentence
from tests.io.builders import geojson

pytestmark = pytest.mark.filterwarnings("ignore::linkcore.InputWarning")

ROUTE = shapely.LineString([(15.9, -12.33), (16.2, -12.32), (16.6, -12.3)])
FILES = {
    "sites.csv": b"name,lat,lon\nAlfa,-12.31,16.21\nBravo,-11.62,17.43\nCharlie,-13.48,18.12\n",
    "route.geojson": geojson([({"name": "Span one"}, ROUTE)]),
    "nodes.csv": b"lat,lon,medium,status\n-12.3102,16.21,fiber,operational\n-11.6202,17.43,microwave,operational\n"
    b"-13.4802,18.12,fiber,planned\n",
    "charlie.csv": b"lat,lon\n-13.4802,18.12\n",
    "swapped.csv": b"lat,lon\n16.21,-12.31\n",
    "area.csv": f'id;geometry\n1;"{shapely.box(16, -12.5, 16.5, -12)}"\n'.encode(),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, data in FILES.items():
        (tmp_path / name).write_bytes(data)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def cheap_ground(angosat):
    """Fibre and the bought service cost so little that a site takes them wherever it can."""
    prices = {
        key: own
        for item in ("fibre", "bought-terminal", "bought-service")
        for key, own in pricing(item, 1, 1, 1).items()
    }
    return edited(angosat, prices | {"programme.hops": False})


def taking(scenario, way):
    return [site.name for site in scenario.candidates.values() if site.way == way]


def test_a_route_is_joined_between_its_nodes_only_if_the_user_says_so(cheap_ground, folder):
    with pytest.warns(linkcore.InputWarning, match="no nodes, so no site can join it"):
        assert taking(linkcore.plan(cheap_ground, "sites.csv", fibre="route.geojson"), "fibre") == []
    planned = linkcore.plan(cheap_ground, "sites.csv", fibre="route.geojson", fibre_anywhere=True)
    # By hand: the route passes 0.0095° south of Alfa, at 110.6 km a degree and a slope of 2.9°, so 1.049 km away.
    assert taking(planned, "fibre") == ["Alfa"]
    assert planned.candidates["alfa"].length_km == pytest.approx(1.3 * 1.049, abs=0.006)


def test_the_distance_to_a_route_against_a_search_along_it(angosat):
    """One long piece beside many short ones, which defeats a search by the pieces' middles."""
    lines = [
        shapely.LineString([(14, -10), (17, -13)]),
        shapely.LineString([(15.5, -11.4), (15.52, -11.4)]).segmentize(1e-3),
    ]
    wkt = shapely.MultiLineString(lines).wkt
    programme = edited(angosat, {"programme.fibre_routes_wkt": wkt, "programme.fibre_anywhere": True}).programme
    lon_deg, lat_deg = np.random.default_rng(1).uniform((15.3, -11.7), (15.7, -11.3), (25, 2)).T
    along = shapely.get_coordinates(shapely.segmentize(lines, 1e-4))
    searched_km = [
        Geod(ellps="WGS84").inv(*np.broadcast_to(site, along.shape).T, *along.T)[2].min() / 1000
        for site in zip(lon_deg, lat_deg, strict=True)
    ]
    assert fibre_needed_km(programme, lat_deg, lon_deg) == pytest.approx(1.3 * np.array(searched_km), abs=0.01)


def test_files_add_up_and_take_the_place_of_the_scenarios_fibre(cheap_ground, folder):
    at_bravo = edited(cheap_ground, {"programme.fibre_lat_deg": [-11.62], "programme.fibre_lon_deg": [17.43]})
    assert taking(linkcore.plan(at_bravo, "sites.csv"), "fibre") == ["Bravo"]
    planned = linkcore.plan(at_bravo, "sites.csv", fibre=["nodes.csv", "charlie.csv", "nodes.csv"])
    assert taking(planned, "fibre") == ["Alfa", "Charlie"] and len(planned.programme.fibre_lat_deg) == 2


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"bought": True}, ["Alfa", "Bravo", "Charlie"]),
        ({"bought_area": "area.csv"}, ["Alfa"]),
        ({"bought_area": "area.csv", "bought": False}, []),
    ],
)
def test_where_a_service_is_bought(cheap_ground, folder, options, names):
    assert taking(linkcore.plan(cheap_ground, "sites.csv", **options), "bought") == names


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"fibre": "swapped.csv"}, "swapped.csv: None of this fibre lies in or near Angola"),
        ({"bought_area": "route.geojson"}, "route.geojson: There is no polygon"),
        ({"fibre_anywhere": "yes"}, "fibre_anywhere"),
    ],
)
def test_a_refusal_names_its_file(cheap_ground, folder, options, said):
    with pytest.raises(InputError, match=said):
        linkcore.plan(cheap_ground, "sites.csv", **options)


@pytest.mark.parametrize(
    "wkt", ["POINT (1 1)", "LINESTRING (1 1, 2 95)", "LINESTRING (1 1, nan 2)", "LINESTRING (1 1)"]
)
def test_routes_that_were_typed_wrongly(angosat, wkt):
    with pytest.raises(InputError, match="Routes must be"):
        edited(angosat, {"programme.fibre_routes_wkt": wkt})


def test_the_saved_plan_needs_none_of_the_files(cli, cheap_ground, folder):
    linkcore.save_scenario(cheap_ground, "start.toml")
    ways = "--fibre", "route.geojson", "--fibre", "charlie.csv", "--fibre-anywhere", "--bought-area", "area.csv"
    first = cli("plan", "sites.csv", "--scenario", "start.toml", *ways, "--save", "plan.toml", "--format", "csv")
    for name in FILES.keys() - {"sites.csv"}:
        (folder / name).unlink()
    again = cli("plan", "sites.csv", "--scenario", "plan.toml", "--format", "csv")
    assert pd.read_csv(io.StringIO(first.stdout))["way"].tolist() == ["bought", "internet", "fibre"]
    assert again.stdout == first.stdout


def test_the_command_says_what_it_set_aside(cli, folder):
    said = cli("plan", "sites.csv", "--fibre", "nodes.csv").stderr
    assert "not fibre: 1 (medium “microwave”)" in said and "not in service: 1 (status “planned”)" in said


def test_fibre_and_the_area_are_on_the_map(cheap_ground, folder):
    planned = linkcore.plan(cheap_ground, "sites.csv", fibre=["route.geojson", "nodes.csv"], bought_area="area.csv")
    figure = programme_map(adopted(planned))
    traces = {trace.name: trace for trace in figure.data}
    assert list(traces["Fibre routes"].x[[0, -1]]) == pytest.approx([15.9, 16.6])
    assert list(traces["Fibre nodes (1)"].y) == [-12.3102] and max(traces["Where the service is sold"].x) == 16.5
    assert to_png(figure).startswith(b"\x89PNG")


def test_an_undersea_cable_is_joined_only_where_it_lands(angosat):
    """It leaves Luanda for Benguela by the open sea. The site stands on it, 5 km short of its landing."""
    cable, site = "(13.24 -8.83, 12.5 -9, 12.5 -12.57, 13.41 -12.57)", (np.array([-12.57]), np.array([13.364]))
    fibre = {"fibre_lat_deg": [-12.57], "fibre_lon_deg": [13.41], "fibre_anywhere": True, "route_factor": 1.0}
    for routes in (cable, f"{cable}, (15 -12, 16 -12)"):
        changes = fibre | {"fibre_routes_wkt": f"MULTILINESTRING ({routes})"}
        programme = edited(angosat, {f"programme.{key}": value for key, value in changes.items()}).programme
        assert fibre_needed_km(programme, *site) == pytest.approx([5.0], abs=0.01)
    assert "under the sea" in fibre_sentence(programme)
    assert fibre_needed_km(programme, np.array([-12.0]), np.array([15.5])) == pytest.approx([0], abs=0.01)


def test_the_plan_remembers_what_was_set_aside(angosat, folder):
    twice = GroundWays([folder / name for name in ("nodes.csv", "route.geojson", "nodes.csv")]).settled(angosat, len)
    reopened = parse_scenario(to_toml(twice).encode())
    assert fibre_sentence(reopened.programme).endswith("its files: 1 as not fibre and 1 as not in service.")
    assert GroundWays([folder / "charlie.csv"]).settled(twice, len).programme.fibre_set_aside is None

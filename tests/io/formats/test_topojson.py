"""TopoJSON, against hand-made shapes and GDAL's reading of the same files."""

import itertools
import json
from pathlib import Path

import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats.limits import LimitError
from linkcore.io.formats.sources import UnreadableError, table_layers
from linkcore.io.shapes.boundaries import boundaries
from linkcore.io.shapes.reading import read_shapes
from linkcore.io.sites.reading import read_sites
from tests.io.builders import TERRITORY, places, zipped

CASES = Path(__file__).parents[1] / "cases"
# Two squares side by side. They share arc 0, and the eastern one has a hole.
ARCS = [
    [[4, 0], [4, 4]],
    [[4, 4], [0, 4], [0, 0], [4, 0]],
    [[4, 0], [8, 0], [8, 4], [4, 4]],
    [[5, 1], [5, 2], [6, 2], [6, 1], [5, 1]],
]
WEST = {"type": "Polygon", "arcs": [[0, 1]], "properties": {"name": "West"}}
EAST = {"type": "MultiPolygon", "arcs": [[[2, -1], [3]]], "properties": {"name": "East"}}


def layer(*geometries):
    return {"type": "GeometryCollection", "geometries": list(geometries)}


def topology(arcs=ARCS, grid=None, **objects):
    """With `grid`, a scale and an offset, each arc is stored as steps."""
    document = {"arcs": arcs, "objects": objects, "type": "Topology"}
    if grid:
        steps = [[arc[0], *([b[0] - a[0], b[1] - a[1]] for a, b in itertools.pairwise(arc))] for arc in arcs]
        document |= {"arcs": steps, "transform": dict(zip(("scale", "translate"), grid, strict=True))}
    return json.dumps(document).encode()


def areas(data, name="a.topojson", **options):
    shapes = read_shapes(data, name, **options)
    return {area.name: area.outline for area in boundaries(shapes, shapes.name_field)}


def test_the_case():
    assert areas((CASES / "topo.json").read_bytes(), "topo.json")["A"].equals(shapely.box(14, -16, 15, -15))


def test_shared_and_reversed_arcs_on_a_grid():
    found = areas(topology(grid=([0.5, 0.25], [13, -9]), districts=layer(WEST, EAST)), "no ending")
    assert found["West"].equals(shapely.box(13, -9, 15, -8))
    assert found["East"].equals(shapely.box(15, -9, 17, -8) - shapely.box(15.5, -8.75, 16, -8.5))


def test_each_object_is_a_layer_and_points_are_not_steps():
    towns = [
        {"type": "Point", "coordinates": xy, "properties": {"name": n}} for n, xy in (("A", [2, 4]), ("B", [4, 8]))
    ]
    data = topology(grid=([0.5, 0.25], [13, -9]), towns=layer(*towns), west=WEST, east=EAST)
    assert read_shapes(data, "a.json").layers == ("towns", "west", "east")
    assert (list(areas(data)), list(areas(data, layer="east"))) == (["West"], ["East"])
    assert list(areas(zipped({"a.json": data}), "a.zip", layer="east")) == ["East"]
    assert list(areas(zipped({"a.topojson": data, "b.topojson": topology(a=EAST)}), "a.zip", layer="b")) == ["East"]
    assert places(read_sites(data, "a.topojson", territory=TERRITORY)) == [("A", -8, 14), ("B", -7, 15)]


def test_a_damaged_feature_is_named_and_an_islet_shrunk_to_a_point_spoils_nothing():
    with_islet = WEST | {"type": "MultiPolygon", "arcs": [[[0, 1]], [[4]]]}
    data = topology([*ARCS, [[9, 9], [9, 9]]], a=layer(with_islet, EAST | {"arcs": [[[2, 7]]]}, {"type": None}))
    assert {name: outline.area for name, outline in areas(data).items()} == {"West": 16}
    assert any("damaged: Feature 2 and Feature 3" in note for note in read_shapes(data, "a.json").notes)


def test_every_use_of_an_arc_counts_against_the_limit_on_vertices():
    ring = [[n % 2, n] for n in range(2000)] + [[0, 0]]
    data = topology([ring], a={"type": "Polygon", "arcs": [[0] * 501]})
    assert len(data) < 30_000
    with pytest.raises(LimitError, match="1,000,000 vertices"):
        areas(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (topology(), "no objects"),
        (topology(grid=([1], [0, 0]), a=WEST), "“transform” is damaged"),
        (topology(**{str(n): 0 for n in range(2001)}), "limit of 2,000 objects"),
        (topology(a=WEST)[:-1] + b', "crs": {"properties": {"href": "/data/a.prj"}}}', "not a known coordinate system"),
        (topology(grid=([1e5, 1e5], [3e5, 9e6]), a=WEST), "look projected"),
    ],
    ids=["empty", "transform", "objects", "link", "metres"],
)
def test_a_bad_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        areas(data)


POINTS = st.lists(st.lists(st.integers(0, 999), min_size=2, max_size=2), min_size=3, max_size=9, unique_by=tuple)


@settings(max_examples=30)
@given(POINTS, st.data(), st.sampled_from([None, ([0.01, 0.02], [11.5, -18])]))
def test_any_ring_cut_into_arcs_reads_as_gdal_reads_it(points, draw, grid):
    ring = [*points, points[0]]
    cuts = sorted(draw.draw(st.sets(st.integers(1, len(points) - 1))) | {0, len(points)})
    pieces = [(ring[a : b + 1], draw.draw(st.booleans())) for a, b in itertools.pairwise(cuts)]
    shape = {"type": "Polygon", "arcs": [[~n if back else n for n, (_arc, back) in enumerate(pieces)]]}
    data = topology([arc[::-1] if back else arc for arc, back in pieces], grid, a=layer(shape))
    ours = table_layers(data, "a.json", (), "vertices")["a"]().geometries[0]
    first = b'{"type": "Topology", ' + data[1:]  # GDAL tells the format from the file's opening
    assert ours.equals_exact(pyogrio.read_dataframe(first).geometry[0], 1e-9)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-5, 5) | st.sampled_from([1e308, float("nan"), 10**400, "", "12", "Point"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["type", "arcs"]), inner),
    max_leaves=6,
)


@given(st.data(), JUNK)
def test_any_value_in_any_place_gives_areas_or_a_foreseen_message(draw, junk):
    node = document = json.loads(topology(grid=([1, 1], [0, 0]), a=layer(WEST, EAST)))
    while True:
        key = draw.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or draw.draw(st.integers(0, 4)) == 4:
            break
        node = node[key]
    node[key] = junk
    try:
        assert all(outline.is_valid for outline in areas(json.dumps(document).encode()).values())
    except InputError as error:
        assert not isinstance(error, UnreadableError)

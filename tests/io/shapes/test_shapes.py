import random

import pytest
import shapely
from shapely import LineString, Point, Polygon

from linkcore.errors import InputError
from linkcore.io.shapes.boundaries import boundaries
from linkcore.io.shapes.footprints import read_footprint
from linkcore.io.shapes.reading import CrsError, read_shapes
from tests.io.builders import by_gdal, geojson, square, workbook

FOOTPRINT = [
    ({"eirp": 44}, Polygon(square(5), [square(1, 3, 3)])),
    ({"eirp": 48}, Polygon(square(1))),
    ({"eirp": 48}, Polygon(square(0.5, -3, -3))),
]


def read(features):
    return read_footprint(geojson(features), "shapes.geojson")


def contours(source, field):
    return source.pattern(field).contours


def read_areas(features):
    return read_shapes(geojson(features), "shapes.geojson")


def areas(shapes):
    found = contours(shapes, shapes.level_field)
    assert all(item.outline.is_valid and shapely.box(-180, -90, 180, 90).covers(item.outline) for item in found)
    return [(item.level_db, pytest.approx(item.outline.area)) for item in found]


def vertex_rows(*rings):
    return "".join(f"{label},{lon},{lat}\n" for label, ring in rings for lon, lat in ring)


@pytest.mark.parametrize("form", ["geojson", "kml", "kmz", "gpkg", "zip"])
def test_several_rings_a_level_and_holes(tmp_path, form):
    shapes = read_footprint(by_gdal(tmp_path, form, FOOTPRINT), f"beam.{form}")
    assert (shapes.level_field, shapes.notes) == ("eirp", ())
    assert areas(shapes) == [(48, 4 + 1), (44, 100 - 4)]


def test_a_closed_line_inside_another_of_its_level_is_a_hole():
    lines = [(44, 1), (44, 5), (44, 3), (44, 5), (48, 0.5)]
    shapes = read([({"level": level}, LineString(square(half))) for level, half in lines])
    assert areas(shapes) == [(48, 1), (44, 100 - 36 + 4)]


def test_overlapping_lines_are_merged_and_a_nested_polygon_is_a_dip():
    assert areas(read([({"level": 1}, LineString(square(1, lon))) for lon in (0, 1)])) == [(1, 6)]
    assert areas(read([({"level": 1}, Polygon(square(half))) for half in (1, 2)])) == [(1, 16 - 4)]


def test_a_line_in_pieces_is_joined():
    ring = square(1)
    assert areas(read([({"level": 1}, LineString(ring[:3])), ({"level": 1}, LineString(ring[2:]))])) == [(1, 4)]


def test_whatever_is_skipped_or_closed_is_noted():
    geometries = [Point(0, 0), LineString(square(1)[:3]), None, LineString([*square(1)[:4], (-1, -0.9)])]
    shapes = read([({"level": n}, geometry) for n, geometry in enumerate(geometries, 1)])
    assert areas(shapes) == [(4, 4)]
    assert sorted(shapes.notes) == [
        "Lines that are not closed were skipped: Feature 2.",
        "Lines whose ends do not meet were closed with a straight line: Feature 4.",
        "Points were skipped: Feature 1.",
        "Skipped, because their geometry is missing or damaged: Feature 3.",
    ]


def test_a_file_with_no_area_is_refused():
    with pytest.raises(InputError, match="no polygon or closed line"):
        read([({}, Point(1, 1))])


def test_a_self_crossing_ring_is_mended_aloud():
    shapes = read([({"level": 1}, Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]))])
    assert areas(shapes) == [(1, 2)]
    assert "mended: Feature 1" in shapes.notes[0]


def test_shuffled_vertices_are_refused():
    ring = list(Point(0, 0).buffer(5, quad_segs=500).exterior.coords)
    random.Random(1).shuffle(ring)
    with pytest.raises(InputError, match="in order"):
        read([({}, Polygon(ring))])


@pytest.mark.parametrize(
    "geometry",
    [
        Polygon([(170, 0), (-170, 0), (-170, 10), (170, 10)]),
        shapely.box(170, 0, 190, 10),
        LineString([(170, 0), (180, 0), (-180, 0), (-170, 0), (-170, 10), (-180, 10), (180, 10), (170, 10), (170, 0)]),
        shapely.MultiLineString([[(x, 0), (x * 17 / 18, 0), (x * 17 / 18, 10), (x, 10)] for x in (180, -180)]),
        shapely.MultiPolygon([shapely.box(170, 0, 180, 10), shapely.box(-180, 0, -170, 10)]),
    ],
)
def test_the_date_line(geometry):
    (contour,) = contours(read([({"level": 1}, geometry)]), "level")
    assert contour.outline.equals(shapely.box(170, 0, 180, 10) | shapely.box(-180, 0, -170, 10))


def test_a_hole_across_the_date_line():
    shell, hole = ([(x, -y), (-x, -y), (-x, y), (x, y)] for x, y in ((170, 10), (179, 1)))
    assert areas(read([({"level": 1}, Polygon(shell, [hole]))])) == [(1, 400 - 4)]


def test_a_band_round_the_earth_and_a_polar_cap():
    assert areas(read([({"level": 1}, shapely.box(-180, -10, 180, 10))])) == [(1, 360 * 20)]
    assert areas(read([({"level": 1}, Polygon([(0, -80), (120, -80), (-120, -80)]))])) == [(1, 360 * 10)]


def test_heights_are_dropped():
    shapes = read([({"level": 1}, Polygon([(*point, 100) for point in square(1)]))])
    assert not contours(shapes, "level")[0].outline.has_z


def test_projected_outlines():
    # The northings of 10° S and of the equator on the central meridian of UTM zone 33.
    data = geojson([({"level": 1}, Polygon([(500_000, 8_894_587.51), (500_000, 10_000_000), (600_000, 9_500_000)]))])
    with pytest.raises(CrsError):
        read_footprint(data, "a.geojson")
    west, south, _east, north = contours(read_footprint(data, "a.geojson", crs="EPSG:32733"), "level")[0].outline.bounds
    assert (west, south, north) == pytest.approx((15, -10, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("cell", "level"),
    [
        ("48 dBW", 48),
        ("−2,5", -2.5),
        ("-2dB", -2),
        ("4.85E+01", 48.5),
        ("EIRP 53.1", 53.1),
        ("Beam 3, 48 dBW", 48),
        ("G/T = -1 dB/K", -1),
    ],
)
def test_levels_as_text(cell, level):
    assert contours(read([({"x": cell}, Polygon(square(1)))]), "x")[0].level_db == level


@pytest.mark.parametrize("cell", ["", "high", "48-50 dBW", "48 to 50 dBW", "EIRP - 48 dBW", "Beam 3", "1.2 m", "4800"])
def test_a_doubtful_level_is_refused_with_its_place(cell):
    with pytest.raises(InputError, match="Feature 2, field x"):
        contours(read([({"x": text}, Polygon(square(1))) for text in ("48", cell)]), "x")


def test_eirp_and_gt_are_not_mixed():
    with pytest.raises(InputError, match="both EIRP and G/T"):
        contours(read([({"x": text}, Polygon(square(1))) for text in ("48 dBW", "2 dB/K")]), "x")


def test_an_id_is_not_proposed_as_the_level():
    shapes = read([({"id": 1, "zone": "A"}, Polygon(square(1)))])
    assert shapes.level_field is None
    assert read_areas([({"id": 1, "zone": "A"}, Polygon(square(1)))]).name_field == "zone"
    with pytest.raises(InputError, match="from “id” and “zone”"):
        contours(shapes, None)


@pytest.mark.parametrize(
    ("field", "levels", "quantity", "relative"),
    [
        ("level", [53.1, 45], "eirp", False),
        ("level", [0, -2, -4], "eirp", True),
        ("level", [4, 0, -2], "gt", False),
        ("G/T", [-2, -4], "gt", False),
        ("name", ["-2 dB/K"], "gt", False),
        ("eirp", [-2, -4], "eirp", True),
    ],
)
def test_the_proposed_reading(field, levels, quantity, relative):
    shapes = read([({field: level}, Polygon(square(1))) for level in levels])
    reading = shapes.pattern().reading()
    assert (reading.quantity, reading.relative) == (quantity, relative)


@pytest.mark.parametrize(("counts", "total"), [((100, 100), 100), ((100, "1 200"), 1300), ((None, None), None)])
def test_boundaries_of_one_name_are_merged(counts, total):
    parts = [("Uíge", counts[0], 0), ("Bié", 7, 10), ("Uíge", counts[1], 2)]
    shapes = read_areas(
        [({"NAME_0": "Angola", "NAME_1": name, "pop": n}, Polygon(square(1, lon))) for name, n, lon in parts]
    )
    found = boundaries(shapes, shapes.name_field, shapes.population_field)
    assert [(item.name, item.population, item.outline.area) for item in found] == [("Uíge", total, 8), ("Bié", 7, 4)]


@pytest.mark.parametrize("counts", [(100, 100, 50), (100, None, 50), (100, "many", 50)])
def test_a_doubtful_population_is_refused(counts):
    shapes = read_areas([({"name": "A", "pop": count}, Polygon(square(1, 2 * n))) for n, count in enumerate(counts)])
    with pytest.raises(InputError, match=r"cannot be added up|Feature 2, field pop"):
        boundaries(shapes, "name", "pop")


@pytest.mark.parametrize(
    "rows",
    [
        vertex_rows((48, square(1)), (48, square(0.5, 3)), (44, square(5))),
        vertex_rows((48, square(1)[:4])) + "\n" + vertex_rows((48, square(0.5, 3)[:4]), (44, square(5)[:4])),
        vertex_rows((48, square(1)[:1]), ("", square(1)[1:] + square(0.5, 3)), (44, square(5))),
        vertex_rows((48, square(1)), (48, square(0.5, 3)), (44, square(5))).replace("\n", "\n\n"),
    ],
)
def test_a_table_of_vertices(rows):
    shapes = read_footprint(("level,lon,lat\n" + rows).encode(), "beam.csv")
    assert areas(shapes) == [(48, 5), (44, 100)]
    assert "read as 3 rings" in shapes.notes[0]


def test_numbered_vertices_in_a_workbook_are_put_in_order():
    rows = [["Nome", "Ponto", "Lat", "Long"], *(["A", n + 1, *square(1)[n]] for n in (0, 2, 1, 3))]
    shapes = read_shapes(workbook({"Zonas": rows}), "zones.xlsx")
    assert [(item.name, item.outline.area) for item in boundaries(shapes, shapes.name_field)] == [("A", 4)]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("48,0,0\n48,1,x\n48,1,1\n", "Row 3, column lat"),
        (vertex_rows((48, square(1)), (44, square(2)[:2])), "Row 7, level “44”: the ring"),
        ("48,0,0\n44,5,5\n48,1,0\n44,6,5\n48,1,1\n44,6,6\n", "changes from row to row"),
    ],
)
def test_a_bad_table_of_vertices_is_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        read_footprint(("level,lon,lat\n" + rows).encode(), "beam.csv")

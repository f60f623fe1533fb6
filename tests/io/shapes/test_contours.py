"""Contours as real files draw them. The files in cases/ each have the shape of a real one that was misread."""

import random
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Polygon

from linkcore.errors import InputError
from linkcore.io.shapes.footprints import read_footprint
from linkcore.io.shapes.reading import read_shapes
from tests.io.builders import geojson, gxt, square

CASES = Path(__file__).with_name("cases")


def case(name):
    return read_footprint((CASES / name).read_bytes(), name).pattern()


def drawn(*features):
    return read_footprint(geojson([({"level": level}, shape) for level, shape in features]), "a.geojson").pattern()


def areas(pattern):
    return [(line.level_db, pytest.approx(line.outline.area)) for line in pattern.contours]


def test_a_polygon_inside_another_of_its_level_is_a_dip():
    pattern = case("dip.kml")
    assert areas(pattern) == [(48, 21 * 19 - 8 * 8), (46, 27 * 25 - 4 * 4)]
    assert "dips: Feature 3 and Feature 4" in pattern.notes[0]


@pytest.mark.parametrize("kind", [Polygon, LineString])
@settings(max_examples=25)
@given(steps=st.lists(st.booleans(), max_size=7), order=st.randoms())
def test_rings_in_any_order_give_the_levels_that_a_walk_inward_meets(kind, steps, order):
    """Going inward the level climbs or falls by 2 dB, and the line crossed is the higher level of the two sides."""
    floors = [38, 40]
    for up in steps:
        floors.append(floors[-1] + (2 if up or floors[-1] < 40 else -2))
    rings = [(max(sides), kind(square(10 - n))) for n, sides in enumerate(pairwise(floors))]
    order.shuffle(rings)
    contours = drawn(*rings).contours
    for n, floor in enumerate(floors[1:]):
        assert (
            max([38, *(line.level_db for line in contours if shapely.contains_xy(line.outline, 9.5 - n, 0))]) == floor
        )


def test_a_lower_contour_inside_a_higher_is_a_dip_even_without_its_twin():
    assert areas(drawn((48, Polygon(square(5))), (44, Polygon(square(1))))) == [(48, 96), (44, 96)]


def test_a_line_drawn_twice_is_no_dip():
    assert areas(drawn((48, Polygon(square(5))), (48, Polygon(square(4.99))))) == [(48, 100)]
    around_a_peak = drawn((46, Polygon(square(5))), (46, Polygon(square(4))), (48, Polygon(square(1))))
    assert areas(around_a_peak) == [(48, 4), (46, 100)]


def test_bands_with_holes_for_one_another():
    bands = [(44, 5, 4), (46, 4, 3), (48, 3, 2), (46, 2, 1)]
    pattern = drawn(
        *((level, Polygon(square(out), [square(inner)])) for level, out, inner in bands), (44, Polygon(square(1)))
    )
    assert areas(pattern) == [(48, 36 - 16), (46, 64 - 4), (44, 100)]


def test_losses_without_their_minus_signs_are_refused():
    with pytest.raises(InputError, match="rise outward"):
        drawn(*((2 * n, Polygon(square(n))) for n in (1, 2, 3)))


def test_a_sliver_is_no_contour():
    assert areas(case("sliver.kml")) == [(40, 64)]
    features = read_shapes((CASES / "sliver.kml").read_bytes(), "a.kml").drawing.features
    assert all(feature.outline.is_valid for feature in features)


def test_slivers_of_any_shape_are_survived():
    rng = np.random.default_rng(0)
    for _trial in range(60):
        along = rng.uniform(0, 0.3, rng.integers(4, 9))
        sliver = (rng.uniform(-3, 3, 2) + np.outer(along, rng.normal(size=2))).round(3)
        assert areas(drawn((40, Polygon(square(5))), (40, Polygon(sliver)))) == [(40, 100)]


def test_a_contour_in_pieces_is_joined():
    (contour,) = case("pieces.gxt").contours
    assert shapely.contains_xy(contour.outline, [16, 27, 29, 16], [-5, -10, -10, -1]).tolist() == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize("shared_end", [0, 1])
@pytest.mark.parametrize("lon_deg", [20, 179])
def test_pieces_in_any_order_and_direction(shared_end, lon_deg):
    turn, rng = np.radians(np.arange(0, 361, 5)), random.Random(lon_deg)
    ring = np.column_stack([(lon_deg + 5 * np.cos(turn) + 180) % 360 - 180, 5 * np.sin(turn)]).round(4).tolist()
    for _trial in range(5):
        pieces = [ring[a : b + shared_end][:: rng.choice((1, -1))] for a, b in pairwise((0, 15, 31, 50, 72))]
        text = gxt([(-3, piece) for piece in rng.sample(pieces, 4)], sat_lon=lon_deg, boresight=(lon_deg, 0))
        pattern = read_footprint(text.encode(), "a.gxt").pattern()
        assert pattern.contours[0].outline.area == pytest.approx(36 * 25 * np.sin(np.radians(5)), rel=1e-4)


def test_gt_that_says_it_emits():
    reading = case("beam_GT.gxt").reading()
    assert (reading.quantity, reading.relative) == ("gt", False)
    assert "name" in reading.why and "usual for G/T" in reading.why


@pytest.mark.parametrize(
    ("name", "peak", "gains", "quantity", "relative"),
    [
        ("beam.gxt", 6.2, (4, 1), "gt", False),
        ("beam.gxt", 1.5, (-1, -3), "gt", False),
        ("Sat_G-T.gxt", 0, (-2, -4), "gt", True),
        ("KuGT.gxt", -1.5, (-2, -4), "gt", False),
        ("beam_GT.gxt", 52, (50, 48), "eirp", False),
        ("length.gxt", 0, (-2, -4), "eirp", True),
        ("global.gxt", 18, (-2, -4), "eirp", True),
    ],
)
def test_the_name_and_the_levels_count_before_the_direction(name, peak, gains, quantity, relative):
    text = gxt([(gain, square(n)) for n, gain in enumerate(gains, 1)], direction="E", peak=peak)
    reading = read_footprint(text.encode(), name).pattern().reading()
    assert (reading.quantity, reading.relative) == (quantity, relative)

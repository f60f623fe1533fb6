"""Distances to outlines, against reference values and a brute-force search."""

import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from linkcore.geo.distance import distance_outside_km, signed_distance_km
from linkcore.scenario.base import outline

ZONES = ("C-A", "Ku-A", "Ku-AA")


def distance_km(wkt, lat, lon):
    return signed_distance_km(wkt, np.array([lat], float), np.array([lon], float)).item()


@pytest.mark.parametrize(
    ("site", "expected_km"),
    [
        ("luanda", (1.5, -10.8, -3.1)),
        ("cabinda", (9.0, 5.2, -55.4)),
        ("mocamedes", (-21.9, 12.4, 4.7)),
        ("saurimo", (762, 736, 249)),
    ],
)
def test_the_reference_distances(angosat, site, expected_km):
    place = angosat.sites[site]
    found_km = [distance_km(angosat.zones[zone].outline_wkt, place.lat_deg, place.lon_deg) for zone in ZONES]
    assert found_km == approx(expected_km, abs=0.5, rel=0.01)


def test_distances_against_a_brute_force_search(angosat):
    wkt, rng = angosat.zones["Ku-A"].outline_wkt, np.random.default_rng(2)
    edge = shapely.get_coordinates(shapely.segmentize(outline(wkt), 0.005))
    for lat, lon in zip(rng.uniform(-45, 20, 25), rng.uniform(-5, 50, 25), strict=True):
        nearest_km = (
            pyproj.Geod(ellps="WGS84").inv(np.full(len(edge), lon), np.full(len(edge), lat), *edge.T)[2].min() / 1000
        )
        assert abs(distance_km(wkt, lat, lon)) == approx(nearest_km, abs=0.05)


def test_holes_and_the_date_line():
    degree_km = 111.3195  # along the equator
    ring = "POLYGON ((0 -9, 20 -9, 20 9, 0 9, 0 -9), (9 -5, 11 -5, 11 5, 9 5, 9 -5))"
    assert [distance_km(ring, 0, 10), distance_km(ring, 0, 8)] == approx([-degree_km, degree_km], abs=0.01)
    split = "MULTIPOLYGON (((178 -9, 180 -9, 180 9, 178 9, 178 -9)), ((-180 -9, -177 -9, -177 9, -180 9, -180 -9)))"
    assert distance_km(split, 0, 180) == approx(2 * degree_km, abs=0.01)  # the cut is no edge


def test_a_long_list_is_outside_a_shape_exactly_where_shapely_says():
    """With a hole, a slit and an island that are each far narrower than a cell of the grid that speeds this up."""
    cuts = shapely.union(shapely.Point(15, -10).buffer(0.02), shapely.box(17, -13, 17.01, -5))
    shape = shapely.union(shapely.Point(16, -11).buffer(4) - cuts, shapely.Point(19.8, -14.8).buffer(0.02))
    random = np.random.default_rng(1)
    beside = [random.normal(at, 0.03, (500, 2)) for at in ((15, -10), (17, -11), (19.8, -14.8))]
    lon_deg, lat_deg = np.vstack([random.uniform((10, -17), (22, -5), (20_000, 2)), *beside]).T
    is_outside = ~shapely.intersects_xy(shape, lon_deg, lat_deg)
    assert ((distance_outside_km(shape.wkt, lat_deg, lon_deg) > 0) == is_outside).all()

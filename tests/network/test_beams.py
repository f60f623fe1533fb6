import numpy as np
import pyproj
import pytest
import shapely
from pytest import approx

from linkcore import InputError
from linkcore.geo.distance import covers, signed_distance_km
from linkcore.geo.grid import grid_of
from linkcore.geo.territory import border, province_at, provinces
from linkcore.network.beams import illumination
from linkcore.scenario.base import outline
from linkcore.scenario.editing import edited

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


def test_the_reference_shares_of_angola(angosat):
    grid = grid_of(angosat.territory)
    shares = [
        grid.area_share_pct(covers(outline(angosat.zones[z].outline_wkt), grid.lat_deg, grid.lon_deg)) for z in ZONES
    ]
    assert shares == approx([98.6, 99.3, 98.0], abs=0.1)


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


def test_levels_and_statuses_by_hand(angosat):
    """The equator crosses this zone's eastern edge at 10°E."""
    scenario = edited(
        angosat, {"zones.Ku-A": None, "zones.Ku-AA.outline_wkt": "POLYGON ((0 -9, 10 -9, 10 9, 0 9, 0 -9))"}
    )
    found = illumination(scenario, "Ku", "eirp_dbw", np.zeros(4), 10 + np.array([-1, 0, 124, 126]) / 111.3195)
    assert found.status.tolist() == ["inside", "inside", "edge", "outside"]
    assert found.level_db[:3] == approx([49.2, 49.2, 49.2 - 0.65 * 1.24], abs=1e-4)


def test_the_best_contour_gives_the_level(angosat):
    lat, lon = np.array([-5.5747, -26.2]), np.array([12.2006, 28.0])  # Cabinda, 55.4 km off Ku-AA; Johannesburg
    assert illumination(angosat, "Ku", "gt_dbk", lat, lon).level_db == approx([2.1 - 0.65 * 0.554, -0.2], abs=0.005)


def test_cell_areas_add_up_to_each_provinces_geodesic_area(angosat):
    grid, geod = grid_of(angosat.territory), pyproj.Geod(ellps="WGS84")
    expected_km2 = [
        abs(geod.geometry_area_perimeter(p.outline.segmentize(0.02))[0]) / 1e6 for p in provinces(angosat.territory)
    ]
    assert np.bincount(grid.piece_province, grid.piece_km2) == approx(expected_km2, rel=1e-3)
    assert grid.piece_km2.sum() == approx(1_246_700, rel=0.005)  # Angola's official area


def test_every_site_lies_in_its_province(angosat):
    lat, lon = np.array([(site.lat_deg, site.lon_deg) for site in angosat.sites.values()]).T
    assert province_at(angosat.territory, lat, lon).tolist() == [site.province for site in angosat.sites.values()]
    assert province_at(angosat.territory, np.array([-10.0]), np.array([5.0])).tolist() == [""]
    assert border(angosat.territory).is_valid


def test_too_fine_a_grid_is_refused(angosat):
    with pytest.raises(InputError, match="the limit is 2,000,000"):
        grid_of(edited(angosat, {"territory.grid_step_deg": 0.005}).territory)

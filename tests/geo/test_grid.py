"""The map's cells and provinces, against geodesic areas and reference shares."""

import numpy as np
import pyproj
import pytest
from pytest import approx

from linkcore import InputError
from linkcore.geo.distance import covers
from linkcore.geo.grid import grid_of
from linkcore.geo.territory import border, province_at, provinces
from linkcore.scenario.base import outline
from linkcore.scenario.editing import edited

ZONES = ("C-A", "Ku-A", "Ku-AA")


def test_the_reference_shares_of_angola(angosat):
    grid = grid_of(angosat.territory)
    shares = [
        grid.area_share_pct(covers(outline(angosat.zones[z].outline_wkt), grid.lat_deg, grid.lon_deg)) for z in ZONES
    ]
    assert shares == approx([98.6, 99.3, 98.0], abs=0.1)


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

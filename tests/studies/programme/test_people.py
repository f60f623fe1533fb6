"""People from a population raster, and rasters that must not be trusted."""

import numpy as np
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

from linkcore.errors import InputError
from linkcore.geo.territory import border, provinces
from linkcore.io.formats.geotiff import open_geotiff
from linkcore.studies.programme.people import people_within


def geotiff(values, west=11.0, north=-4.0, step_deg=0.05, tags=None):
    with rasterio.MemoryFile() as file:
        grid = {"crs": "EPSG:4326", "transform": from_origin(west, north, step_deg, step_deg)}
        with file.open("GTiff", *values.shape[::-1], 1, dtype="float32", **grid) as raster:
            raster.write(values.astype("float32"), 1)
            raster.update_tags(ns="OVERVIEWS", **tags or {})
        return file.read()


def reach(scenario, data, lat_deg, lon_deg, radius_km=5.0):
    return people_within(data, scenario.territory, np.array(lat_deg), np.array(lon_deg), radius_km)


def test_the_sample_raster_sums_to_the_census_and_counts_nobody_twice(angosat, shared):
    data, areas = (shared / "samples" / "afripop2020.tif").read_bytes(), provinces(angosat.territory)
    lat_deg, lon_deg = (part.ravel() for part in np.mgrid[-18.5:-4:0.5, 11:24.5:0.5])
    found = reach(angosat, data, lat_deg, lon_deg, 100.0)  # everybody is in reach of a dozen sites
    assert found.uncovered == []
    assert found.by_province == pytest.approx([area.population for area in areas])
    assert found.people.sum() == pytest.approx(sum(area.population for area in areas))


def test_an_even_raster_gives_a_circle_its_share_of_the_province(angosat):
    data, bie = geotiff(np.ones((290, 270))), next(own for own in provinces(angosat.territory) if own.name == "Bié")
    area_km2 = bie.outline.area * 111.32 * 110.6 * np.cos(np.radians(12.4))
    alone = reach(angosat, data, [-12.4], [17.3], 30.0).people
    assert alone == pytest.approx([bie.population * np.pi * 30**2 / area_km2], rel=0.04)
    assert reach(angosat, data, [-12.4, -12.4], [17.3, 17.3], 30.0).people.sum() == pytest.approx(alone[0])


def test_a_raster_that_misses_the_territory_is_refused(angosat):
    lat_deg, lon_deg = np.meshgrid(-4.025 - 0.05 * np.arange(290), 11.025 + 0.05 * np.arange(270), indexing="ij")
    abroad = ~shapely.intersects_xy(border(angosat.territory).buffer(-0.04), lon_deg, lat_deg)
    # The second is the neighbours': it spans the territory, but has people only abroad and just over the border.
    for data in (geotiff(np.ones((20, 20)), west=36, north=1), geotiff(np.where(abroad, 1, np.nan))):
        with pytest.raises(InputError, match="does not cover Angola"):
            reach(angosat, data, [-12.4], [17.3])


def test_a_raster_cannot_open_another_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (other := tmp_path / "other.tif").write_bytes(geotiff(np.full((4, 4), 7)))
    source = f"<SimpleSource><SourceFilename>{other}</SourceFilename></SimpleSource>"
    band = f'<VRTRasterBand dataType="Float32" band="1">{source}</VRTRasterBand>'
    virtual = f'<VRTDataset rasterXSize="4" rasterYSize="4">{band}</VRTDataset>'.encode()
    for data in (virtual, b"II*\0" + virtual):
        with pytest.raises(InputError, match="GeoTIFF"), open_geotiff(data):
            pass

    data = geotiff(np.ones((8, 8)), tags={"OVERVIEW_FILE": str(other)})
    (tmp_path / "own.tif").write_bytes(data)
    with rasterio.open(tmp_path / "own.tif") as trusting:
        assert trusting.read(1, out_shape=(4, 4)).max() == 7  # opened in the usual way, it does follow the path
    (tmp_path / "own.tif.aux.xml").write_text("<PAMDataset><GeoTransform>0,1,0,0,0,-1</GeoTransform></PAMDataset>")
    with open_geotiff(data) as raster:
        assert np.ravel(raster.lon_lat_deg(np.array([0, 8]), np.array([0, 8]))) == pytest.approx([11, 11.4, -4, -4.4])
        assert raster._dataset.overviews(1) == []
        assert len(raster._dataset.files) == 1
        assert all((values == 1).all() for _left, _top, values in raster.strips(raster.extent.bounds, 16))


def test_a_raster_that_is_cut_short_is_refused(angosat):
    with pytest.raises(InputError, match="damaged"):
        reach(angosat, geotiff(np.ones((290, 270)))[:100_000], [-12.4], [17.3])

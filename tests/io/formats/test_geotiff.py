"""Every reader of GeoTIFFs heeds a mask, a scale, an offset and rows that run north, and refuses a picture."""

from pathlib import Path

import numpy as np
import pyproj
import pytest
import rasterio
from rasterio import Affine
from rasterio.enums import ColorInterp

from linkcore.errors import InputError
from linkcore.geo.territory import provinces
from linkcore.io.shapes.level_grids import raster_bands
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import read_tiles
from linkcore.scenario.editing import edited
from linkcore.studies.programme.people import people_within

MOLLWEIDE = Path(__file__).parents[2] / "studies" / "programme" / "cases" / "people_mollweide.tif"
WAYS = ["plain", "south-up", "scaled", "mask", "mask and no data", "alpha"]
# NaN has no value, and is stored as 90.
VALUES = np.array([[50, 52, 54, np.nan], [44, 46, 48, 50], [40, 42, 44, 46], [np.nan, 38, 40, 42]])


def written(bands, grid, crs="EPSG:4326", mask=None, settings=None, **options):
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.MemoryFile() as file:
        with file.open("GTiff", *bands.shape[:0:-1], len(bands), crs, grid, bands.dtype, **options) as raster:
            for name, value in (settings or {}).items():
                setattr(raster, name, value)
            raster.write(bands)
            if mask is not None:
                raster.write_mask(mask)
        return file.read()


def stored(way, step):
    """`VALUES`, with their north-west corner at 16°E, 12°S."""
    known, grid = ~np.isnan(VALUES), Affine(step, 0, 16, 0, -step, -12)
    band = np.where(known, VALUES, 90).astype("float32")[None]
    if way == "south-up":
        return written(band[:, ::-1], Affine(step, 0, 16, 0, step, -12 - 4 * step), nodata=90)
    if way == "scaled":
        settings = {"scales": [0.5], "offsets": [100]}
        return written((2 * (band - 100)).astype("int16"), grid, settings=settings, nodata=-20)
    if way == "mask":
        return written(band, grid, mask=known)
    if way == "mask and no data":
        return written(band, grid, mask=known | (np.arange(4) == 0), nodata=90)
    if way == "alpha":
        settings = {"colorinterp": [ColorInterp.gray, ColorInterp.alpha]}
        return written(np.stack([band[0], known.astype("float32")]), grid, settings=settings)
    return written(band, grid, nodata=90)


def no_census(scenario, west, south, east, north):
    """A territory in which a raster's values are taken as people."""
    outline = f"POLYGON (({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}))"
    return edited(scenario, {"territory.provinces.box": {"name": "Box", "outline_wkt": outline}}).territory


@pytest.mark.parametrize("way", WAYS)
def test_people(angosat, way):
    # Each site is nearest to one quarter of the raster.
    lat_deg, lon_deg = np.array([-12.2, -12.2, -12.6, -12.6]), np.array([16.2, 16.6, 16.2, 16.6])
    reach = people_within(stored(way, 0.2), no_census(angosat, 16, -12.8, 16.8, -12), lat_deg, lon_deg, 50)
    assert reach.people == pytest.approx([50 + 52 + 44 + 46, 54 + 48 + 50, 40 + 42 + 38, 44 + 46 + 40 + 42])


@pytest.mark.parametrize("way", WAYS)
def test_heights(way):
    rows, columns = (np.indices((4, 4)).reshape(2, -1) + 0.5) / 1200
    heights_m = Tiles(read_tiles(stored(way, 1 / 1200), "a.tif")).heights_m(-12 - rows, 16 + columns)
    assert heights_m == pytest.approx(VALUES.ravel(), nan_ok=True)


@pytest.mark.parametrize("way", WAYS)
def test_levels(way):
    grid, _notes = raster_bands(stored(way, 1))["Band 1"]()
    assert (grid.west_deg, grid.north_deg) == (16.5, -12.5)
    assert grid.levels_db == pytest.approx(VALUES, nan_ok=True)


@pytest.mark.parametrize(("dtype", "photometric"), [("uint8", "RGB"), ("uint16", "RGB"), ("uint8", "MINISBLACK")])
def test_a_picture_is_refused(angosat, dtype, photometric):
    data = written(np.ones((3, 30, 30), dtype), Affine(0.5, 0, 11, 0, -0.5, -4), photometric=photometric)
    with pytest.raises(InputError, match="picture"):
        people_within(data, angosat.territory, np.array([-12.0]), np.array([16.0]), 5)
    with pytest.raises(InputError, match="picture"):
        read_tiles(data, "a.tif")


def test_the_map_in_mollweide(angosat):
    """It has 100 people in each cell of 25 km², and its projection keeps areas."""
    data, lat_deg, lon_deg = MOLLWEIDE.read_bytes(), np.array([-12.31, -13.48]), np.array([16.21, 18.12])
    raw = people_within(data, no_census(angosat, 15, -15, 19, -11), lat_deg, lon_deg, 20)
    # The projection is of a sphere, which is 0.6 % larger than the ground here.
    assert raw.people == pytest.approx([4 * np.pi * 20**2] * 2, rel=0.02)
    assert raw.cell_km == pytest.approx(5, rel=0.15)
    scaled = people_within(data, angosat.territory, lat_deg, lon_deg, 5)
    assert scaled.by_province == pytest.approx([area.population for area in provinces(angosat.territory)])


@pytest.mark.parametrize("crs", ["ESRI:54009", "EPSG:32733", "EPSG:3857"])
def test_a_projection_loses_nobody_and_moves_nobody(angosat, crs):
    x, y = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(16.21, -12.31)
    town = np.zeros((1, 301, 301), "float32")
    town[0, 150, 150], town[0, 150, 170] = 1234, 500  # the second is about 20 km away
    data = written(town, Affine(1000, 0, x - 150_500, 0, -1000, y + 150_500), crs)
    reach = people_within(data, no_census(angosat, 15.5, -13, 17, -11.5), np.array([-12.31]), np.array([16.21]), 1)
    assert (reach.people[0], reach.by_province[0]) == pytest.approx((1234, 1734))


def test_a_projected_map_of_somewhere_else_is_refused(angosat):
    data = written(np.ones((1, 50, 50), "float32"), Affine(1000, 0, 500_000, 0, -1000, 4_000_000), "EPSG:32617")
    with pytest.raises(InputError, match="does not cover Angola"):
        people_within(data, angosat.territory, np.array([-12.0]), np.array([16.0]), 5)

"""Elevation GeoTIFFs. Most hold a sloping plane, which bilinear reading must give back exactly."""

import numpy as np
import pyproj
import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st
from rasterio.transform import Affine

from linkcore.errors import InputError
from linkcore.io.formats.sources import UnreadableError
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import read_tiles, tiles_at
from tests.io.builders import elevation_tiff, zipped

STEP = 1 / 1200
ROW, COLUMN = np.indices((40, 60))
PLANE = 500 + ROW + 2 * COLUMN


def heights(files, rows, columns, west=13):
    """At rows and columns counted from 8°S and `west`."""
    tiles = Tiles(tile for name, data in files.items() for tile in read_tiles(data, name))
    return tiles.heights_m(-8 - STEP * np.array(rows, float), west + STEP * np.array(columns, float))


@settings(max_examples=30)
@given(
    st.sampled_from(["int16", "uint16", "int32", "float32", "float64"]),
    st.sampled_from(["Point", "Area"]),
    st.sampled_from(
        [{}, {"compress": "deflate", "tiled": True, "blockxsize": 16, "blockysize": 16}, {"bigtiff": "yes"}]
    ),
    st.sampled_from([13, -60, 179.99]),
    st.lists(st.tuples(st.floats(0, 39), st.floats(0, 59)), min_size=1, max_size=5),
)
def test_any_storage_gives_the_plane_back(dtype, pixel, storage, west, points):
    rows, columns = np.array(points).T
    data = elevation_tiff(PLANE.astype(dtype), west, -8, STEP, pixel=pixel, **storage)
    found = heights({"a.tif": data}, rows, columns, west if west < 179 else west - 360)
    np.testing.assert_allclose(found, 500 + rows + 2 * columns, atol=1e-5)


def test_a_point_pixel_stands_on_the_tie_point_that_the_file_stores():
    """By the GeoTIFF standard. SRTM and the Copernicus DEM are written so, with a height on each whole degree."""
    with rasterio.Env(GTIFF_POINT_GEO_IGNORE=True):  # so that the tie point is stored just as it is given
        data = elevation_tiff(
            PLANE.astype("int16"), 13, -8, STEP, pixel="Point", transform=Affine(STEP, 0, 13, 0, -STEP, -8)
        )
    assert heights({"a.tif": data}, [0, 1], [0, 1]) == pytest.approx([500, 503])


def test_tiles_that_share_no_edge_leave_no_gap():
    files = {"w.tif": elevation_tiff(PLANE[:, :30].astype("float32"), 13, -8, STEP)}
    files["e.zip"] = zipped({"DEM/e.tif": elevation_tiff(PLANE[:, 30:].astype("float32"), 13 + 30 * STEP, -8, STEP)})
    found = heights(files, [0] * 6, [29, 29.4, 29.6, 30, 59.9, 61])
    np.testing.assert_allclose(found, [558, 558, 560, 560, 618, np.nan])


@pytest.mark.parametrize(("void", "nodata"), [(0, 0), (-32768, None), (np.nan, None), (-3.4e38, -3.4e38)])
def test_a_void_is_no_height_and_a_coarser_tile_fills_it(void, nodata):
    fine = np.full((120, 120), 700, "float32")
    fine[:, 30] = void
    files = {"fine.tif": elevation_tiff(fine, 13, -8, STEP / 3, nodata=nodata)}
    np.testing.assert_allclose(heights(files, [1, 1, 1], [9, 9.9, 10]), [700, np.nan, np.nan])
    files["coarse.tif"] = elevation_tiff(PLANE.astype("int16"), 13, -8, STEP)
    np.testing.assert_allclose(heights(files, [1, 1], [9, 10]), [700, 521])


def test_a_declared_unit_scale_and_vertical_datum():
    data = elevation_tiff(
        PLANE.astype("int16"), 13, -8, STEP, crs="EPSG:4326+3855", units=["ft"], scales=[2], offsets=[10]
    )
    assert heights({"a.tif": data}, [0], [0]) == pytest.approx([1010 * 0.3048])


def test_a_projected_raster():
    data = elevation_tiff(PLANE.astype("int16"), 300_000, 9_000_000, 30, crs="EPSG:32733")
    lon, lat = pyproj.Transformer.from_crs(32733, 4326, always_xy=True).transform(300_315, 8_999_850)
    found = Tiles(read_tiles(data, "utm.tif")).heights_m(np.array([lat, 50]), np.array([lon, -165]))
    np.testing.assert_allclose(found, [500 + 5 + 2 * 10.5, np.nan])


def test_a_download_of_real_size_is_read_by_window_and_its_masks_are_passed_over(tmp_path, monkeypatch):
    name = "Copernicus_DSM_10_S09_00_E013_00_{}.tif".format
    data = elevation_tiff(np.tile(np.arange(3601, dtype="float32"), (3601, 1)), 13, -8, STEP / 3, pixel="Point")
    assert len(data) > 51_800_000
    (tmp_path / name("DEM")).write_bytes(data)
    (tmp_path / name("HEM")).write_bytes(elevation_tiff(np.ones((9, 9), "float32"), 13, -8, STEP / 4))
    (tmp_path / name("DEM").replace("S09", "S15")).write_text("never opened")
    tiles, cells, read = tiles_at([tmp_path], [(-9, 13)]), [], rasterio.io.DatasetReader.read

    def counted(*arguments, **options):
        cells.append((found := read(*arguments, **options)).size)
        return found

    monkeypatch.setattr(rasterio.io.DatasetReader, "read", counted)
    across = np.linspace(0, 1, 5000)
    np.testing.assert_allclose(tiles.heights_m(-8 - across / 50, 13 + across), 3600 * across, atol=1e-5)
    assert len(tiles) == 1 and 0 < sum(cells) < 100_000


GOOD = elevation_tiff(PLANE.astype("int16"), 13, -8, STEP, compress="deflate")


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (elevation_tiff(PLANE.astype("uint8"), 13, -8, STEP), "shade.tif", "In “shade.tif”: .* picture or a mask"),
        (elevation_tiff(PLANE.astype("int16"), 13, -8, 1 / 120), "a.tif", "one value every 927 m"),
        (elevation_tiff(PLANE.astype("int16"), 13, -8, STEP, units=["people"]), "a.tif", "not heights"),
        (elevation_tiff(PLANE.astype("int16"), 13, -8, STEP, crs=None), "a.tif", "does not say where it lies"),
        (GOOD, "ASTGTMV003_S09E013_num.tif", "holds no heights"),
        (GOOD[:-200], "a.tif", "In “a.tif”: .* damaged"),
        (b'<VRTDataset rasterXSize="4" rasterYSize="4"/>', "a.tif", "not a GeoTIFF"),
        (zipped({"a.vrt": "<VRTDataset/>", "a.tfw": "1"}), "a.zip", "no elevation GeoTIFF"),
    ],
    ids=["picture", "coarse", "unit", "nowhere", "companion", "cut short", "virtual", "zipped virtual"],
)
def test_a_bad_raster_is_refused_with_its_cause(data, name, cause):
    with pytest.raises(InputError, match=cause):
        heights({name: data}, [39], [0])


def test_a_file_beside_the_raster_is_not_opened(tmp_path):
    (path := tmp_path / "a.tif").write_bytes(GOOD)
    band = '<PAMRasterBand band="1"><Offset>1000</Offset></PAMRasterBand>'
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    with rasterio.open(path) as trusting:
        assert trusting.offsets == (1000,)
    assert tiles_at([path], ()).heights_m(np.array([-8.0]), np.array([13.0])) == pytest.approx([500])


@given(st.integers(4, 420), st.binary(min_size=1, max_size=4))
def test_any_damage_to_the_header_gives_ground_or_voids_or_a_foreseen_message(start, junk):
    try:
        found = heights({"a.tif": GOOD[:start] + junk + GOOD[start + len(junk) :]}, [1, 30], [1, 50])
    except InputError as error:
        assert not isinstance(error, UnreadableError)
    else:
        assert not ((found < -500.001) | (found > 9000.001)).any()

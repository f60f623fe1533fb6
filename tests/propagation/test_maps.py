import numpy as np
import pytest

from linkcore.propagation import maps


@pytest.mark.parametrize(
    ("name", "lattice", "read"),
    [(maps.RAIN_RATE_MAP, maps.RAIN_RATE, maps.bilinear), (maps.TOPOGRAPHY_MAP, maps.TOPOGRAPHY, maps.bicubic)],
)
def test_a_map_that_is_partly_unpacked_reads_as_the_whole_file_does(name, lattice, read, monkeypatch):
    """Row by row, so that a reading which strays past the unpacked rows meets their NaN."""
    whole, partial = np.load(maps.data_dir() / f"{name}.npz")["arr_0"].astype(np.float32), maps._LargeMap(name)
    partial._values[:] = np.nan
    monkeypatch.setattr(maps, "_ROWS_AT_ONCE", 1)
    # The third lies before the first, but among its spare rows. The fifth starts the unpacking again.
    lat_deg = lattice.lat0_deg + lattice.dlat_deg * np.array([500.01, 700.99, 400.0, 900.5, 2.5, len(whole) - 3.5])
    monkeypatch.setattr(maps, "load", lambda _name, *_rows: whole)
    expected = [read(name, lattice, lat, 17.3) for lat in lat_deg]
    monkeypatch.setattr(maps, "load", lambda _name, *rows: partial.rows(*rows))
    assert [read(name, lattice, lat, 17.3) for lat in lat_deg[:4]] == expected[:4]
    assert np.isnan(partial._values[:200]).all()
    assert [read(name, lattice, lat, 17.3) for lat in lat_deg] == expected

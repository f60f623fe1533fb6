"""P.530-17, against values worked out apart from this code, and against itur."""

import numpy as np
import pytest

from linkcore.propagation import maps
from linkcore.propagation import terrestrial as p530


def test_rain_on_20_km_at_15_ghz():
    a001_db = p530.rain_a001_db(20, 15, 0, 60)
    assert a001_db == pytest.approx(41.07, abs=0.005)
    assert p530.rain_db(a001_db, 15, 0.1) == pytest.approx(15.53, abs=0.005)


def test_clearance_and_multipath_on_30_km_at_7_5_ghz():
    assert p530.fresnel_radius_m(15, 15, 7.5) == pytest.approx(17.30, abs=0.005)
    assert p530.subrefractive_k(30) == pytest.approx(0.674, abs=0.0005)
    assert p530.bulge_m(15, 15, 4 / 3) == pytest.approx(15e3**2 / (2 * 6370e3 * 4 / 3))
    p0_pct = p530.multipath_occurrence_pct(30, 7.5, 150, 210, -300, 40)
    assert p0_pct == pytest.approx(5.563, abs=0.0005)
    assert p530.multipath_pct(p0_pct, 35) == pytest.approx(0.00176, abs=0.000005)


def test_a_grazing_ray_loses_10_db():
    assert p530.obstruction_loss_db(np.array([-1, 0, 0.5, 1])).tolist() == [30, 10, 0, 0]


@pytest.mark.parametrize("p0_pct", [1e-6, 0.1, 5.563, 1000])
def test_shallow_fades_join_the_deep_law_and_start_at_63_pct(p0_pct):
    turn_db = 25 + 1.2 * np.log10(p0_pct)
    assert p530.multipath_pct(p0_pct, turn_db - 1e-6) == pytest.approx(p0_pct * 10 ** (-turn_db / 10), rel=1e-5)
    assert p530.multipath_pct(p0_pct, 1e-9) == pytest.approx(100 * (1 - np.exp(-1)))
    assert (np.diff(p530.multipath_pct(p0_pct, np.linspace(0, 60, 200))) < 0).all()


@pytest.mark.parametrize("f_ghz", [4, 15, 38])
def test_the_rain_law_inverts(f_ghz):
    p_pct = np.geomspace(1e-4, 1, 9)
    np.testing.assert_allclose(p530.rain_pct(30.0, f_ghz, p530.rain_db(30.0, f_ghz, p_pct)), p_pct)
    assert p530.rain_pct(np.array([0.0, 30, 30]), f_ghz, np.array([5, 500, -1])).tolist() == [0, 0, 100]


@pytest.mark.parametrize(
    ("lattice", "names"),
    [(p530._GRADIENT, ("453/v12_lat0d75", "453/v12_lon0d75")), (p530._ROUGHNESS, ("530/v16_lat", "530/v16_lon"))],
)
def test_the_grids_are_regular(lattice, names):
    lat, lon = (np.load(maps.data_dir() / f"{name}.npz")["arr_0"][:, :-1] for name in names)
    np.testing.assert_allclose(lattice.position(lat, lon), np.indices(lat.shape), atol=1e-9)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("lat", "lon"), [(-8.87, 13.3), (-9.66, 20.4), (26.0, 52.0), (-15.8, -47.9)])
def test_deep_multipath_agrees_with_itur(lat, lon):
    from itur.models.itu530 import multipath_loss_for_A

    climate = p530.refractivity_gradient(lat, lon), p530.roughness_m(lat, lon)
    found = p530.multipath_pct(p530.multipath_occurrence_pct(30, 7.5, 150, 210, *climate), 40)
    assert found == pytest.approx(multipath_loss_for_A(lat, lon, 150, 210, 30, 7.5, 40).value, rel=1e-3)

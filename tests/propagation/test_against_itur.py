"""Agreement with ITU-Rpy, an independent implementation of the same recommendations."""

import itur
import numpy as np
import pytest

from linkcore import slant_path_attenuation

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:itur")


@pytest.mark.parametrize("seed", range(24))
def test_each_component_at_random_points(agree, seed):
    rng = np.random.default_rng(seed)
    lat, lon, el = rng.uniform(-85, 85, 100), rng.uniform(-180, 180, 100), rng.uniform(5, 90, 100)
    f, dish, eta, tau = rng.uniform(3, 31), rng.uniform(0.5, 9), rng.uniform(0.5, 0.75), rng.uniform(0, 90)
    p = np.geomspace(0.001, 5, 24)[seed]
    ours = slant_path_attenuation(lat, lon, f, el, p, dish, eta=eta, tau_deg=tau)
    theirs = itur.atmospheric_attenuation_slant_path(
        lat, lon, f, el, p, dish, eta=eta, tau=tau, return_contributions=True
    )
    names = ("gas_db", "cloud_db", "rain_db", "scintillation_db", "total_db")
    found, expected = [getattr(ours, name) for name in names], [part.value for part in theirs]
    agree("`itur`: each cause and the total, at 2,400 random points", found, expected, 0.02, "dB")

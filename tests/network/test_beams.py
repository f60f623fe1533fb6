"""A beam's level and status, by hand calculation."""

import numpy as np
from pytest import approx

from linkcore.network.beams import illumination
from linkcore.scenario.editing import edited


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

"""The outage against the decibels taken off, which must pass through the verdict's own figures."""

import numpy as np
import pytest
from pytest import approx

import linkcore
from linkcore.network.connections import assess_points, assess_sites


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
@pytest.mark.parametrize("subject_id", ["internet", "telephony", "vsat-forward", "vsat-return"])
def test_the_curve_passes_through_the_availability_and_the_margin(name, subject_id):
    site = assess_sites(linkcore.load_scenario(name), subject_id, ["uige"])
    at_zero_pct, at_margin_pct = site.outage_pct_at([0, site.margin_db.item()])
    assert at_zero_pct == approx(100 - site.availability_pct.item(), rel=1e-4)
    assert at_margin_pct == approx(100 - site.target_pct, rel=1e-4)
    assert site.outage_pct_at(0, slowest=True) == approx(100 - site.working_pct, rel=1e-4)


def test_the_curve_rises_from_the_end_of_the_rain_model_to_the_whole_year(angosat):
    site, extra_db = assess_sites(angosat, "internet", ["luanda"]), np.linspace(-80, 30, 221)
    slow_pct, cut_off_pct = site.outage_pct_at(extra_db), site.outage_pct_at(extra_db, slowest=True)
    assert slow_pct[[0, -1]] == approx([0.002, 100])
    assert (np.diff(slow_pct) >= 0).all()
    assert (cut_off_pct <= slow_pct).all()
    assert cut_off_pct[160] < slow_pct[160] / 2  # at 0 dB


def test_there_is_no_curve_without_a_link(angosat):
    assert np.isnan(assess_points(angosat, "internet", 38.7, -9.1).outage_pct_at([0, 1, 2])).all()

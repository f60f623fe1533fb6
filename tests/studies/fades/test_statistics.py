"""Fade depths by rain source, and the fades that a link can bear."""

import numpy as np
import pytest
from pytest import approx

from linkcore import load_scenario
from linkcore.network.links import link_at_sites
from linkcore.studies.fades import statistics as fades

ANGOSAT = load_scenario()


def test_saurimo_has_about_12_db_by_the_maps_and_16_by_the_study():
    links = fades.under_each_rain_source(ANGOSAT, "vsat-return", ["saurimo"])
    assert [link.terminal_leg.fades.at(np.log(0.01)).rain_db.item() for link in links.values()] == approx(
        [12, 16], abs=0.7
    )


@pytest.mark.parametrize("service", ["vsat-forward", "vsat-return"])
def test_the_bearable_fades_of_both_legs_make_up_the_outage(service):
    link = link_at_sites(ANGOSAT, service, ["uige"])
    legs_pct = [
        fades.leg_of(link, k).fades.time_exceeded_pct(fades.bearable_db(link, k)) for k in ("uplink", "downlink")
    ]
    outage_pct = np.nan_to_num(legs_pct, nan=0.001).sum()  # a leg that outlasts the models counts 0.001 %
    assert outage_pct == approx(100 - link.availability_pct, rel=1e-3)

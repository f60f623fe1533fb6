"""Fade depths by rain source, and the fades that a link can bear."""

import numpy as np
import pytest
from pytest import approx

from linkcore import load_scenario
from linkcore.network.connections import assess_sites
from linkcore.scenario.editing import edited
from linkcore.studies.fades import statistics as fades

ANGOSAT = load_scenario()


def test_saurimo_has_about_12_db_by_the_maps_and_16_by_the_study():
    results = fades.under_each_rain_source(ANGOSAT, "internet", ["saurimo"]).values()
    rain_db = [fades.most_faded_leg(found).fades.at(np.log(0.01)).rain_db.item() for found in results]
    assert rain_db == approx([12, 16], abs=0.7)


@pytest.mark.parametrize("slowest", [False, True])
@pytest.mark.parametrize("service", ["vsat-forward", "vsat-return"])
def test_the_bearable_fades_of_both_legs_make_up_the_outage(service, slowest):
    found = assess_sites(ANGOSAT, service, ["uige"])
    legs_pct = [path.leg.fades.time_exceeded_pct(path.bearable_db(slowest)) for path in fades.paths_of(found)]
    outage_pct = np.nan_to_num(legs_pct, nan=0.001).sum()  # a leg that outlasts the models counts 0.001 %
    assert outage_pct == approx(100 - (found.working_pct if slowest else found.availability_pct), rel=1e-3)


@pytest.mark.parametrize("subject_id", ["internet", "telephony", "trunk-c"])
def test_a_two_way_connection_has_an_uplink_and_a_downlink_at_each_end(subject_id):
    found = assess_sites(ANGOSAT, subject_id, ["uige"])
    paths = fades.paths_of(found)
    assert [(path.leg.stations.lat_deg.item() == ANGOSAT.sites["uige"].lat_deg, path.leg_name) for path in paths] == [
        (True, "uplink"),
        (True, "downlink"),
        (False, "uplink"),
        (False, "downlink"),
    ]


def test_the_uplink_of_a_carrier_that_is_only_received_is_no_path_of_ours():
    found = assess_sites(edited(ANGOSAT, {"services.dth-tv.receive_only": True}), "television", ["uige"])
    assert [path.leg_name for path in fades.paths_of(found)] == ["downlink"]

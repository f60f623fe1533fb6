"""The outage against the decibels taken off, which must pass through the verdict's own figures."""

import numpy as np
import pytest
from pytest import approx

import linkcore
from linkcore.network.connections import assess_points, assess_sites
from linkcore.network.links import link_at_sites
from linkcore.scenario.editing import edited
from tests.network.by_definition import leg_outages_pct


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


def test_the_table_of_many_losses_agrees_with_the_search_where_the_ends_share_rain():
    sites = assess_sites(linkcore.load_scenario("angosat-2"), "internet", ["funda", "uige"])
    losses_db = [-6.0, -2.0, 0.0, 1.0, 40.0]
    searched_pct = np.array([sites.outage_pct_at(loss_db) for loss_db in losses_db])
    assert sites.circuit.outages_pct(losses_db) == approx(searched_pct, rel=0.01)


@pytest.mark.parametrize("service_id", ["vsat-forward", "vsat-return"])
def test_an_edit_of_the_hub_is_not_answered_from_the_table_of_the_hub_before_it(angosat, service_id):
    service = angosat.services[service_id]
    hub, place = f"terminals.{service.fixed_terminal}", f"sites.{service.fixed_site}"
    for edit in ({}, {f"{hub}.lnb_k": 400.0}, {f"{hub}.dish_m": 3.0}, {f"{place}.r001_mm_h": 120.0}):
        link = link_at_sites(edited(angosat, edit), service_id, ["mocamedes"])
        up_pct, down_pct = leg_outages_pct(link.budget, link.budget.carrier.required_esn0_db)
        assert (link.outage.uplink_pct, link.outage.downlink_pct) == (
            approx(up_pct, rel=1e-3),
            approx(down_pct, rel=1e-3),
        )

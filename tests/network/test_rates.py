"""Adaptive coding through the year, against a Monte Carlo draw and the definition of an outage."""

import numpy as np
import pytest

from linkcore.link.modems import ladder, modes_of
from linkcore.network import rates as acm
from linkcore.network.links import link_at_sites
from linkcore.scenario.editing import edited
from linkcore.studies.throughput.tables import RATES
from tests.network.by_definition import leg_outages_pct
from tests.network.points import link_at_points


def test_the_ladder_leaves_out_a_mode_that_a_faster_one_beats():
    # 16APSK 2/3 gives 2.637 bits from 8.97 dB, and 8PSK 5/6 only 2.479 from 9.35 dB.
    names = [mode.mode for mode in ladder("DVB-S2")]
    assert {"8PSK 5/6", "8PSK 8/9", "8PSK 9/10", "QPSK 8/9"}.isdisjoint(names)
    assert names[0] == "QPSK 1/4"
    assert names[names.index("8PSK 3/4") + 1] == "16APSK 2/3"


def test_an_s2x_modem_also_has_the_s2_modes():
    assert {"QPSK 1/2", "QPSK 11/20"} <= {mode.mode for mode in ladder("DVB-S2X")}


def drawn_loss_db(leg, faded_db, clear_db, draws_pct):
    """What one leg's weather takes from C/(N+I) at random moments. Past 5 % it runs out, in ln p, at 50 %."""
    loss_db = clear_db - faded_db(leg.fades.at(np.log(np.clip(draws_pct, 0.001, 5))))
    return loss_db * np.clip(np.log(50 / draws_pct) / np.log(10), 0, 1)


@pytest.mark.parametrize("service_id", ["vsat-forward", "vsat-return"])
@pytest.mark.parametrize("site_id", ["cabinda", "saurimo", "mocamedes"])
def test_mean_throughput_agrees_with_a_monte_carlo_draw(angosat, service_id, site_id):
    """The two ends draw their weather independently and may fade together. Every mode of the modem is tried."""
    link = link_at_sites(angosat, service_id, [site_id])
    budget, service = link.budget, link.service
    up_pct, down_pct = 100 * (1 - np.random.default_rng(5).random((2, 100_000)))
    level_db = (
        budget.clear_cni_db
        - drawn_loss_db(budget.uplink, budget.cni_with_uplink_db, budget.clear_cni_db, up_pct)
        - drawn_loss_db(budget.downlink, budget.cni_with_downlink_db, budget.clear_cni_db, down_pct)
    )
    modes = modes_of(service.mode.modem)
    bits = np.max([m.info_bits_per_symbol * (level_db >= m.esn0_db + service.allowance_db) for m in modes], axis=0)
    rates, drawn_mbps = acm.Throughput(link), service.symbol_rate_mbd * bits.mean()
    assert rates.mean_mbps.item() == pytest.approx(drawn_mbps, rel=0.002)
    # The weather costs only a few per cent, so the cost itself is the sharper check.
    assert rates.clear_mbps - rates.mean_mbps == pytest.approx(rates.clear_mbps - drawn_mbps, rel=0.1)


@pytest.mark.parametrize("service_id", ["vsat-forward", "vsat-return", "c-trunk", "ku-trunk-return"])
def test_time_under_each_threshold_agrees_with_the_definition(angosat, service_id):
    link = link_at_sites(angosat, service_id)
    rates = acm.Throughput(link)
    assert rates.time_pct.min() >= 0
    assert rates.time_pct.sum(axis=0) == pytest.approx(100)
    for mode, under_pct in zip(rates.modes, rates.time_pct.cumsum(axis=0), strict=False):
        level_db = mode.required_esn0_db(link.service.allowance_db)
        solved_pct = np.where(link.budget.clear_cni_db < level_db, 100, sum(leg_outages_pct(link.budget, level_db)))
        assert under_pct == pytest.approx(np.minimum(solved_pct, 100), rel=0.01)


def test_a_site_keeps_the_services_rate_exactly_where_it_meets_its_target(angosat):
    link = link_at_sites(edited(angosat, {"terminals.vsat.dish_m": 1.05}), "vsat-forward")
    keeps = acm.Throughput(link).committed_mbps >= 60 * 1.980636
    assert keeps.tolist() == (link.margin_db >= 0).tolist()
    assert 0 < keeps.sum() < len(keeps)


@pytest.mark.parametrize(("service_id", "rate_mbps"), [("mesh-e1", 1.377 * 1.487473), ("dth-tv", 13.3 * 2.228124)])
def test_constant_rate_services_never_adapt(angosat, service_id, rate_mbps):
    rates = acm.Throughput(link_at_sites(edited(angosat, {f"services.{service_id}.acm": True}), service_id))
    assert rates.clear_mbps == pytest.approx(rate_mbps)
    assert rates.gain_pct == pytest.approx(0, abs=1e-9)


def test_there_is_no_throughput_outside_coverage(angosat):
    rates = acm.Throughput(link_at_points(angosat, "vsat-forward", 50, 10))
    assert np.isnan([getattr(rates, name) for name in RATES]).all()

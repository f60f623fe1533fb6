"""ACM, bit errors, delay and television, against hand calculations, textbook values and a Monte Carlo draw."""

import numpy as np
import pytest
from scipy.stats import norm

import linkcore
from linkcore.link.availability import outage_pct
from linkcore.link.modems import modes_of
from linkcore.network import rates as acm
from linkcore.network.links import link_at_points, link_at_sites
from linkcore.network.room import broadcast as programmes
from linkcore.scenario.editing import edited
from linkcore.scenario.traffic import Traffic
from linkcore.studies.capacity import topology
from linkcore.studies.throughput import bit_errors as ber
from linkcore.studies.throughput.tables import RATES
from linkcore.studies.throughput.television import level_dbuv, lnb_levels_dbuv
from linkcore.studies.throughput.words import ber_text


def test_the_ladder_leaves_out_a_mode_that_a_faster_one_beats():
    # 16APSK 2/3 gives 2.637 bits from 8.97 dB, and 8PSK 5/6 only 2.479 from 9.35 dB.
    names = [mode.mode for mode in acm.ladder("DVB-S2")]
    assert {"8PSK 5/6", "8PSK 8/9", "8PSK 9/10", "QPSK 8/9"}.isdisjoint(names)
    assert names[0] == "QPSK 1/4"
    assert names[names.index("8PSK 3/4") + 1] == "16APSK 2/3"


def test_an_s2x_modem_also_has_the_s2_modes():
    assert {"QPSK 1/2", "QPSK 11/20"} <= {mode.mode for mode in acm.ladder("DVB-S2X")}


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
def test_time_under_each_threshold_agrees_with_the_availability_solver(angosat, service_id):
    link = link_at_sites(angosat, service_id)
    rates = acm.Throughput(link)
    assert rates.time_pct.min() >= 0
    assert rates.time_pct.sum(axis=0) == pytest.approx(100)
    for mode, under_pct in zip(rates.modes, rates.time_pct.cumsum(axis=0), strict=False):
        level_db = mode.required_esn0_db(link.service.allowance_db)
        solved_pct = np.where(link.budget.clear_cni_db < level_db, 100, sum(outage_pct(link.budget, level_db)))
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


# The Eb/N0 for a BER of 1e-5 and 1e-6, as textbooks tabulate it.
@pytest.mark.parametrize(
    ("curve", "ebn0_db", "ratio"),
    [("BPSK", 9.6, 1e-5), ("QPSK", 10.5, 1e-6), ("8PSK", 13.0, 1e-5), ("8PSK", 14.0, 1e-6), ("16PSK", 18.4, 1e-6)],
)
def test_uncoded_curves_pass_through_the_textbook_points(curve, ebn0_db, ratio):
    assert ber.ber(curve, ebn0_db + 0.06) < ratio < ber.ber(curve, ebn0_db - 0.06)


def test_bpsk_is_the_normal_tail():
    assert ber.ber("BPSK", 4.0) == pytest.approx(norm.sf(np.sqrt(2 * 10**0.4)))


def test_viterbi_curves_hold_the_table_and_go_no_further():
    assert ber.ber("Viterbi QPSK 7/8", np.array([6.2, 8.6, 9.3, 10.2])) == pytest.approx([1e-3, 1e-6, 1e-7, 1e-8])
    assert ber.ber("Viterbi QPSK 1/2", 6.3) == pytest.approx(10**-6.5)
    assert [ber_text("Viterbi QPSK 3/4", db).split() for db in (5, 9)] == [[">", "10⁻³"], ["<", "10⁻⁸"]]


def test_the_operating_point_is_in_bits_not_symbols(angosat):
    link = link_at_sites(angosat, "c-trunk", ["saurimo"])
    point = ber.modem_levels(link)
    assert (point.curve, point.required_db) == ("Viterbi QPSK 7/8", pytest.approx(9.3))
    assert point.clear_db == pytest.approx(link.budget.clear_cni_db.item() - 2.430, abs=0.001)


def test_a_star_takes_two_hops_and_a_mesh_one(angosat):
    under = {
        f"sites.{key}.{name}": value
        for key in ("luanda", "uige", "luena")
        for name, value in (("lat_deg", 0), ("lon_deg", 14.5))
    }
    table = topology.topology_table(edited(angosat, under), "uige", "luena")
    # 2 × 35,786.03 km at 299,792.458 km/s. 3 + 14 × 0.25 circuits make 7, each of two 1.6524 MHz carriers a hop.
    assert table["one_way_ms"].tolist() == pytest.approx([477.477, 238.739], abs=0.001)
    assert table["occupied_mhz"].tolist() == pytest.approx([28 * 1.6524, 14 * 1.6524])


def test_the_level_at_the_lnb_matches_the_published_example():
    assert level_dbuv(-83.78) == pytest.approx(54.97, abs=0.005)


def test_the_level_at_a_home_matches_a_hand_budget(angosat):
    # 49.2 dBW less 1 dB of back-off; 0.6 m at 65 % and 10.99 GHz is 34.92 dBi, and 0.2° off 3.18° costs 0.05 dB;
    # polarisation 0.07, feed 0.2 and gas about 0.08 dB.
    range_km = linkcore.look_angles(-12, 17, 14.5).range_km
    level_dbw = 48.2 - (92.45 + 20 * np.log10(10.99 * range_km)) + 34.92 - 0.05 - 0.07 - 0.2 - 0.08
    clear, rain = lnb_levels_dbuv(link_at_points(angosat, "dth-tv", -12, 17))
    assert clear.item() == pytest.approx(level_dbw + 138.75, abs=0.06)
    assert rain < clear


def test_thirty_megabits_hold_two_hd_or_eleven_sd_programmes():
    mixes = programmes.programme_mixes(Traffic(), 30)
    assert mixes[["hd_programmes", "sd_programmes"]].to_numpy().tolist() == [[0, 11], [1, 7], [2, 3]]


@pytest.mark.parametrize(("hd", "sd", "carriers"), [(0, 0, 0), (2, 3, 1), (2, 4, 2), (5, 0, 3), (0, 23, 3), (4, 17, 3)])
def test_a_programme_is_never_split_between_carriers(hd, sd, carriers):
    assert programmes.programme_carriers(Traffic(hd_programmes=hd, sd_programmes=sd), 30) == carriers

"""Bit errors and television, against hand calculations and textbook values."""

import numpy as np
import pytest
from scipy.stats import norm

import linkcore
from linkcore.network.links import link_at_sites
from linkcore.network.room import broadcast as programmes
from linkcore.scenario.traffic import Traffic
from linkcore.studies.throughput import bit_errors as ber
from linkcore.studies.throughput.television import level_dbuv, lnb_levels_dbuv
from linkcore.studies.throughput.words import ber_text
from tests.network.points import link_at_points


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

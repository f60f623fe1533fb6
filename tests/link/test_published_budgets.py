"""Published budgets, through the functions that our own budget is made of."""

import json

import pytest
from pytest import approx

from linkcore.link import antenna, noise, radio
from linkcore.link.modems import modcods, modes_of
from linkcore.link.transponder import Amplifier, saturation_flux_dbw_m2


def fcc_c_band_346k(x):
    hz = x["bandwidth_khz"] * 1e3
    eirp = radio.eirp_dbw(x["tx_power_dbw"], 0, x["tx_gain_dbi"])
    up = radio.cn_db(radio.cn0_dbhz(eirp - x["uplink_fspl_db"], x["sat_gt_dbk"]), hz)
    gt = noise.gt_dbk(x["rx_gain_dbi"], x["rx_noise_temp_k"])
    down = radio.cn_db(radio.cn0_dbhz(x["downlink_eirp_dbw"] - x["downlink_fspl_db"], gt), hz)
    overall = radio.combined_db(up, down, x["uplink_ci_db"], x["downlink_ci_db"])
    return {
        "uplink_cn_db": up,
        "uplink_cni_db": radio.combined_db(up, x["uplink_ci_db"]),
        "rx_gt_dbk": gt,
        "downlink_cn_db": down,
        "downlink_cni_db": radio.combined_db(down, x["downlink_ci_db"]),
        "overall_cni_db": overall,
        "margin_db": overall - x["required_cni_db"],
    }


def roddy_12_19(x):
    amplifier = Amplifier(x["ibo_db"], x["obo_db"], cim_db=99, shared=False)
    ibo_db = amplifier.carrier_ibo_db(power_share=1)
    up = radio.cn0_dbhz(x["sfd_dbw_m2"] - ibo_db + radio.isotropic_area_db_m2(x["uplink_ghz"]), x["sat_gt_dbk"])
    down = radio.cn0_dbhz(
        x["saturated_eirp_dbw"] - amplifier.carrier_obo_db(ibo_db) - x["downlink_fspl_db"], x["rx_gt_dbk"]
    )
    return {"uplink_cn0_dbhz": up, "downlink_cn0_dbhz": down, "overall_cn0_dbhz": radio.combined_db(up, down)}


def matlab_satellitecnr(x):
    eirp = radio.eirp_dbw(x["tx_power_dbw"], x["tx_loss_db"], x["tx_gain_dbi"])
    fspl = radio.free_space_loss_db(x["range_km"], x["freq_ghz"])
    received = eirp - fspl - x["misc_loss_db"]
    cn0 = radio.cn0_dbhz(received - x["rx_loss_db"], x["rx_gt_dbk"])
    ebn0 = radio.cn_db(cn0, x["bit_rate_mbps"] * 1e6)
    return {
        "eirp_dbw": eirp,
        "fspl_db": fspl,
        "received_isotropic_power_dbw": received,
        "cn0_dbhz": cn0,
        "cn_db": radio.cn_db(cn0, x["bandwidth_mhz"] * 1e6),
        "ebn0_db": ebn0,
        "margin_db": ebn0 - x["required_ebn0_db"] - x["implementation_loss_db"],
    }


def roddy_12_16(x):
    rain_k = noise.sky_k(x["rain_db"], x["medium_temp_k"], cosmic_k=0)
    rise_db = noise.gt_dbk(0, x["system_temp_k"]) - noise.gt_dbk(0, x["system_temp_k"] + rain_k)
    return {"rain_noise_k": rain_k, "noise_rise_db": rise_db}


def test_every_worked_budget(shared, agree):
    budgets = json.loads((shared / "reference" / "worked_budgets.json").read_text(encoding="utf-8"))
    assert len(budgets) == 4
    for budget in budgets:
        found = globals()[budget["id"]](budget["inputs"])
        published = budget["published"]
        assert found.keys() == published.keys()
        reference = "Worked budget: " + budget["source"].partition(", Schedule")[0].partition(', "')[0]
        unit = "dB or K" if "rain_noise_k" in published else "dB"
        agree(
            reference,
            [found[key] for key in published],
            list(published.values()),
            budget["suggested_tolerance_db"],
            unit,
        )


@pytest.mark.parametrize(
    ("dish_m", "f_ghz", "gain_dbi", "width_deg"),
    [(9, 6.355, 54.00, 0.367), (6, 4.130, 46.73, 0.847), (7.3, 14.210, 59.17, 0.202), (0.6, 12.7, 36.49, 2.756)],
)
def test_the_studys_dishes(dish_m, f_ghz, gain_dbi, width_deg):
    assert antenna.gain_dbi(dish_m, f_ghz, 0.7) == approx(gain_dbi, abs=0.02)
    assert antenna.beamwidth_deg(dish_m, f_ghz) == approx(width_deg, abs=0.003)


def test_the_studys_losses():
    assert [radio.free_space_loss_db(35868, f) for f in (6.355, 14.21)] == approx([199.56, 206.55], abs=0.06)
    assert [antenna.pointing_loss_db(0.204, 0.367), antenna.pointing_loss_db(0.202, 0.847)] == approx(
        [3.7, 0.68], abs=0.02
    )


def test_the_studys_carrier_to_noise():
    assert radio.cn0_dbhz(39.86 - 196.59, 23.18) == approx(95.05, abs=0.02)
    pairs = [(100.68, 95.05), (97.32, 99.35), (84.26, 88.5)]
    assert [radio.combined_db(*pair) for pair in pairs] == approx([94.0, 95.21, 82.87], abs=0.02)


def test_station_noise_and_saturation_flux_by_hand():
    assert noise.station_k(30, 0.2, 70) == approx(30 + 290 * 0.047129 + 70 * 1.047129, abs=0.001)
    assert saturation_flux_dbw_m2(-95.5, 2.1, 10) == approx(-87.6)


def test_the_most_useful_dish_is_where_net_gain_peaks():
    def net_db(dish_m):
        return antenna.gain_dbi(dish_m, 14, 0.65) - antenna.pointing_loss_db(0.2, antenna.beamwidth_deg(dish_m, 14))

    best_m = antenna.most_useful_dish_m(0.2, 14)
    assert net_db(best_m * 0.999) < net_db(best_m) > net_db(best_m * 1.001)


@pytest.mark.parametrize(
    ("name", "required_db"),
    [
        ("DVB-S2 8PSK 2/3", 7.62),
        ("DVB-S2X 8PSK 2/3", 7.62),
        ("DVB-S2X 256APSK 3/4", 20.57),
        ("DVB-RCS2 WF16 QPSK 3/4", 5.73),
        ("Viterbi (BER 1e-7) QPSK 7/8", 9.3 + 2.4304),  # no allowance; 10 log 1.75
        ("Viterbi (BER 1e-3) QPSK 1/2", 4.1),
    ],
)
def test_thresholds_with_a_1_db_allowance(name, required_db):
    assert modcods()[name].required_esn0_db(1) == approx(required_db, abs=1e-4)


def test_every_viterbi_threshold_of_the_study():
    table = {"1e-3": (4.1, 5.2, 6.2), "1e-6": (6.0, 7.5, 8.6), "1e-7": (6.6, 8.2, 9.3), "1e-8": (7.1, 8.7, 10.2)}
    for ber, ebn0_db in table.items():
        esn0_db = [level + gain for level, gain in zip(ebn0_db, (0, 1.7609, 2.4304), strict=True)]
        assert [mode.esn0_db for mode in modes_of(f"Viterbi (BER {ber})")] == approx(esn0_db, abs=1e-4)

"""Published budgets, typed into a scenario file as an engineer would, and read from `linkcore budget`."""

import json
import math

import pytest
import tomli_w
from pytest import approx

EARTH_KM, ORBIT_KM = 6378.137, 42164.17
WORLD = "POLYGON ((-89 -80, 89 -80, 89 80, -89 80, -89 -80))"


@pytest.fixture(scope="module")
def published(shared):
    budgets = json.loads((shared / "reference" / "worked_budgets.json").read_text(encoding="utf-8"))
    return {budget["id"]: budget for budget in budgets}


def range_km(loss_db, f_ghz):
    return 10 ** ((loss_db - 92.4478) / 20) / f_ghz


def on_the_equator(away_km):
    """A budget gives a range where linkcore takes a place: this one is that far from a satellite at 0°."""
    cosine = (EARTH_KM**2 + ORBIT_KM**2 - away_km**2) / (2 * EARTH_KM * ORBIT_KM)
    return {"lat_deg": 0.0, "lon_deg": math.degrees(math.acos(cosine))}


@pytest.fixture
def budget_of(cli, tmp_path):
    """The JSON for one carrier. What a source does not count (air, pointing, polarisation, C/IM) is typed as none."""

    def run(*, ghz, km, zone, sender, receiver, service, sfd=None, point=None, conditions=None):
        quoted = {"sfd_dbw_m2": sfd, "sfd_at_gt_dbk": zone.get("gt_dbk"), "sfd_at_gain_step_db": 6}
        plan = {
            "format_version": 2,
            "name": "check",
            "satellite": {"name": "Any", "lon_deg": 0},
            "conditions": {"polarisation_loss_db": 0, **(conditions or {})},
            "territory": {"name": "Anywhere", "provinces": {"all": {"name": "All", "outline_wkt": WORLD}}},
            "beams": {"beam": quoted if sfd else {}},
            "zones": {"zone": {"beam": "beam", "outline_wkt": WORLD, **zone}},
            "operating_points": {"point": {"shared": False, "ibo_db": 0, "obo_db": 0, "cim_db": 100, **(point or {})}},
            "transponders": {
                "t": {
                    "uplink_beam": "beam", "downlink_beam": "beam", "uplink_mhz": 1000 * ghz[0],
                    "downlink_mhz": 1000 * ghz[1], "bandwidth_mhz": 36, "uplink_pol": "H", "downlink_pol": "V",
                    "gain_step_db": 6, "operating_point": "point",
                }
            },
            "terminals": {
                "tx": {"title": "Sender", "pointing_error_deg": 0, **(sender or receiver)},
                "rx": {"title": "Receiver", "pointing_error_deg": 0, **receiver},
            },
            "services": {
                "carrier": {
                    "title": "Carrier", "direction": "forward", "fixed_site": "tx", "fixed_terminal": "tx",
                    "terminal": "rx", "serves": ["vsat"], "topology": "star", "transponder": "t", "roll_off": 0.2,
                    "modcod": "DVB-S2 QPSK 1/2", "target_pct": 99.5, "uplink_ci_db": 100, "downlink_ci_db": 100,
                    "sheet_uplink_clear_db": 0, "sheet_downlink_clear_db": 0, **service,
                }
            },
            "sites": {key: {"name": key, **on_the_equator(far)} for key, far in zip(("tx", "rx"), km, strict=True)},
        }  # fmt: skip
        (path := tmp_path / "check.toml").write_text(tomli_w.dumps(plan), encoding="utf-8")
        result = cli("budget", "--scenario", path, "--site", "rx", "--format", "json")
        assert result.exit_code == 0, result.stderr
        assert "losses that you typed" in result.stderr
        return json.loads(result.stdout)["cases"]

    return run


def check(budget, found):
    assert found == approx(budget["published"], abs=budget["suggested_tolerance_db"])


def test_an_operators_filing(published, budget_of):
    x = (budget := published["fcc_c_band_346k"])["inputs"]
    up_km = range_km(x["uplink_fspl_db"], x["uplink_ghz"])
    # The filing gives the carrier's flux and EIRP, but not the transponder's. Any that lie equally far above will do.
    flux_dbw_m2 = x["uplink_eirp_dbw"] - 10 * math.log10(4 * math.pi * (1000 * up_km) ** 2)
    sender = {"dish_m": x["tx_diameter_m"], "tx_gain_dbi": x["tx_gain_dbi"], "rx_gain_dbi": 43, "system_k": 100}
    clear = budget_of(
        ghz=(x["uplink_ghz"], x["downlink_ghz"]),
        km=(up_km, range_km(x["downlink_fspl_db"], x["downlink_ghz"])),
        zone={"eirp_dbw": x["downlink_eirp_dbw"] + 28, "gt_dbk": x["sat_gt_dbk"]},
        sfd=flux_dbw_m2 + 28,
        sender=sender | {"power_w": 10 ** (x["tx_power_dbw"] / 10), "tx_loss_db": 0},
        receiver={"dish_m": x["rx_diameter_m"], "rx_gain_dbi": x["rx_gain_dbi"], "system_k": x["rx_noise_temp_k"]},
        service={
            "symbol_rate_mbd": x["bandwidth_khz"] / 1000,
            "power_set_by": "amplifier",
            "threshold_esn0_db": x["required_cni_db"],
            "uplink_ci_db": x["uplink_ci_db"],
            "downlink_ci_db": x["downlink_ci_db"],
        },
    )["clear"]
    found = {f"{leg}_{name}": clear[leg][name] for leg in ("uplink", "downlink") for name in ("cn_db", "cni_db")}
    overall = {"overall_cni_db": clear["overall"]["cni_db"], "margin_db": clear["overall"]["above_threshold_db"]}
    check(budget, found | overall | {"rx_gt_dbk": clear["downlink"]["gt_dbk"]})


def test_a_transponder_driven_by_its_quoted_flux(published, budget_of):
    x = (budget := published["roddy_12_19"])["inputs"]
    station = {"dish_m": 20, "efficiency_pct": 70, "gt_dbk": x["rx_gt_dbk"]}
    clear = budget_of(
        ghz=(x["uplink_ghz"], 4),
        km=(38_000, range_km(x["downlink_fspl_db"], 4)),
        zone={"eirp_dbw": x["saturated_eirp_dbw"], "gt_dbk": x["sat_gt_dbk"]},
        sfd=x["sfd_dbw_m2"],
        point={"ibo_db": x["ibo_db"], "obo_db": x["obo_db"]},
        sender=station | {"power_w": 3000, "tx_loss_db": 1},
        receiver=station,
        service={"symbol_rate_mbd": 30, "power_set_by": "share"},
    )["clear"]
    assert clear["transponder"]["sfd_dbw_m2"] == approx(x["sfd_dbw_m2"])
    check(budget, {f"{part}_cn0_dbhz": clear[part]["cn0_dbhz"] for part in ("uplink", "downlink", "overall")})


def test_one_leg_with_typed_losses_and_a_modems_own_threshold(published, budget_of):
    x = (budget := published["matlab_satellitecnr"])["inputs"]
    sender = {"dish_m": 0.9, "tx_gain_dbi": x["tx_gain_dbi"], "rx_gain_dbi": 38, "system_k": 150}
    cases = budget_of(
        ghz=(x["freq_ghz"], 4),
        km=(x["range_km"], 36_000),
        zone={"eirp_dbw": 80, "gt_dbk": x["rx_gt_dbk"]},  # the source has one leg, so the other is made lossless
        sfd=-120,
        sender=sender | {"power_w": 10 ** (x["tx_power_dbw"] / 10), "tx_loss_db": x["tx_loss_db"]},
        receiver={"dish_m": 20, "efficiency_pct": 70, "gt_dbk": 40},
        service={
            "symbol_rate_mbd": x["symbol_rate_msps"],
            "power_set_by": "amplifier",
            "bits_per_symbol": x["bit_rate_mbps"] / x["symbol_rate_msps"],
            "threshold_ebn0_db": x["required_ebn0_db"] + x["implementation_loss_db"],
            "sheet_uplink_clear_db": x["misc_loss_db"],
            "sheet_uplink_fade_db": x["rx_loss_db"],
        },
    )
    up, faded = cases["clear"]["uplink"], cases["uplink_rain"]
    found = {
        "eirp_dbw": up["eirp_dbw"],
        "fspl_db": up["free_space_loss_db"],
        "received_isotropic_power_dbw": up["eirp_dbw"] - up["free_space_loss_db"] - up["atmosphere_db"],
        "cn0_dbhz": faded["uplink"]["cn0_dbhz"],
        "cn_db": faded["uplink"]["cn0_dbhz"] - 10 * math.log10(1e6 * x["bandwidth_mhz"]),
        "ebn0_db": faded["uplink"]["cn_db"],  # at one bit a symbol
        "margin_db": faded["overall"]["above_threshold_db"],
    }
    check(budget, found)


def test_the_noise_of_a_typed_fade_on_a_receive_only_link(published, budget_of):
    x = (budget := published["roddy_12_16"])["inputs"]
    cases = budget_of(
        ghz=(14, 12),
        km=(38_000, 38_000),
        zone={"eirp_dbw": 50},
        conditions={"medium_k": x["medium_temp_k"], "cosmic_k": 0},
        sender=None,
        receiver={"dish_m": 1.8, "efficiency_pct": 65, "system_k": x["system_temp_k"]},
        service={
            "symbol_rate_mbd": 27.5,
            "power_set_by": "share",
            "receive_only": True,
            "sheet_downlink_fade_db": x["rain_db"],
        },
    )
    clear, wet = cases["clear"]["downlink"], cases["downlink_rain"]["downlink"]
    assert "uplink" not in cases["clear"]
    assert clear["system_k"] == approx(x["system_temp_k"])
    rise_db = clear["cn_db"] - wet["cn_db"] - x["rain_db"]
    check(budget, {"rain_noise_k": wet["system_k"] - clear["system_k"], "noise_rise_db": rise_db})

"""The whole budget again, from its JSON record alone: scalar arithmetic, ITU-Rpy's atmosphere and SciPy's solver."""

from functools import cache
from math import acos, cos, degrees, hypot, inf, log, log10, pi, radians, sin

import itur
import numpy as np
import pytest
from itur.models.itu618 import rain_attenuation, rain_cross_polarization_discrimination
from pyproj import Transformer
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

from linkcore import load_scenario, look_angles
from linkcore.network.links import link_at_sites
from linkcore.scenario.editing import edited
from linkcore.studies.links.record import record
from tests.network.points import link_at_points

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:itur")
C, K_DB = 299792458, -228.59917


def add(*ratios_db):
    return -10 * log10(sum(10 ** (-ratio / 10) for ratio in ratios_db))


class Recomputed:
    def __init__(self, budget):
        self.b, self.weather, self.xpd = budget, cache(self._weather), cache(self._xpd)

    def _xpd(self, name, p):
        """The worst at p or any commoner percentage, searched for only where the formula has turned."""
        if p == 50 or not self.b["rain_depolarisation"]:
            return inf
        if self.formula_xpd(name, p * 1.01) >= (here := self.formula_xpd(name, p)):
            return here
        return minimize_scalar(
            lambda ln_p: self.formula_xpd(name, np.exp(ln_p)), bounds=(log(p), 0), options={"xatol": 0.01}
        ).fun

    def formula_xpd(self, name, p):
        x = self.b[name]
        el, f = look_angles(x["lat_deg"], x["lon_deg"], self.b["sat_lon_deg"]).elevation_deg, max(x["f_ghz"], 6)
        rain = rain_attenuation(x["lat_deg"], x["lon_deg"], f, el, hs=x["hs_km"], p=p, tau=x["tau_deg"]).value
        xpd = float(rain_cross_polarization_discrimination(rain, f, min(el, 60), p, x["tau_deg"]).value)
        # ITU-Rpy steps the canting angle at each decade of p. We join the recommendation's four values by a line.
        stepped = 15 if p <= 0.001 else 10 if p <= 0.01 else 5 if p <= 0.1 else 0
        xpd += 0.0053 * (max(0, -5 * log10(p)) ** 2 - stepped**2) * (1 - (0.3 + 0.1 * log10(p)) / 2)
        return xpd - 20 * log10(x["f_ghz"] / f)

    def _weather(self, name, p):
        """Total attenuation, and the part that radiates."""
        x = self.b[name]
        el = look_angles(x["lat_deg"], x["lon_deg"], self.b["sat_lon_deg"]).elevation_deg
        parts = itur.atmospheric_attenuation_slant_path(
            x["lat_deg"],
            x["lon_deg"],
            x["f_ghz"],
            el,
            p,
            x["dish_m"],
            hs=x["hs_km"],
            eta=x["eta"],
            tau=x["tau_deg"],
            return_contributions=True,
        )
        gas, cloud, rain, _scintillation, total = (float(part.value) for part in parts)
        return (gas, gas) if p == 50 else (total, gas + cloud + rain)

    def cn(self, name, gt, atmosphere_db):
        x = self.b[name]
        range_m = 1e3 * look_angles(x["lat_deg"], x["lon_deg"], self.b["sat_lon_deg"]).range_km
        loss = 20 * log10(4 * pi * range_m * x["f_ghz"] * 1e9 / C) + x["pointing_loss_db"] + x["polarisation_loss_db"]
        return x["eirp_dbw"] - loss - atmosphere_db + gt - K_DB - 10 * log10(self.b["symbol_rate_baud"])

    def level(self, p_up=50, p_down=50):
        up, down = self.b["uplink"], self.b["downlink"]
        clear_db = self.weather("uplink", 50)[0]
        fade = max(0, self.weather("uplink", p_up)[0] - clear_db - up["upc_range_db"])
        total_db, absorbed_db = self.weather("downlink", p_down)
        a, feed = 10 ** (-absorbed_db / 10), 10 ** (down["feed_loss_db"] / 10)
        system_k = 275 * (1 - a) + 2.7 * a + down["spillover_k"] + 290 * (feed - 1) + feed * down["lnb_k"]
        gt = 10 * log10(down["eta"] * (pi * down["dish_m"] * down["f_ghz"] * 1e9 / C) ** 2 / system_k)
        ratios_db = self.cn("uplink", up["sat_gt_dbk"], clear_db), self.cn("downlink", gt, total_db), self.b["ci_db"]
        return add(add(*ratios_db, self.xpd("downlink", p_down)) - fade, self.xpd("uplink", p_up))

    def outage_pct(self, level_db):
        total = 0
        for leg in ("p_up", "p_down"):

            def excess(ln_p, leg=leg):
                return self.level(**{leg: 2.718281828459045**ln_p}) - level_db

            total += (
                0.001
                if excess(log(0.001)) >= 0
                else 2.718281828459045 ** brentq(excess, log(0.001), log(4.999), xtol=1e-4)
            )
        return total


@pytest.mark.parametrize(
    ("service", "lat", "lon"),
    [
        ("c-trunk", -9.66, 20.4),
        ("c-trunk-return", -6.27, 14.24),
        ("ku-trunk", -12.59, 13.4),
        ("ku-trunk-return", -6.27, 14.24),
        ("vsat-forward", -5.57, 12.2),
        ("vsat-return", -7.37, 20.82),
        ("mesh-e1", -26.2, 28.0),
        ("dth-tv", -15.2, 12.16),
    ],
)
def test_clear_sky_margin_and_availability(angosat, service, lat, lon):
    assert_recomputes(record(link_at_points(angosat, service, lat, lon)))


def assert_recomputes(budget):
    again, threshold_db = Recomputed(budget), budget["required_esn0_db"]
    assert again.level() == approx(budget["clear_cni_db"], abs=0.002)
    assert again.outage_pct(threshold_db) == approx(100 - budget["availability_pct"], rel=0.002)
    level_db, allowed_pct = threshold_db + budget["margin_db"], 100 - budget["target_availability_pct"]
    assert again.outage_pct(level_db - 0.005) < allowed_pct < again.outage_pct(level_db + 0.005)


def test_a_link_that_depolarisation_limits(angosat):
    """Circular polarisation in C band, with a threshold so high that the XPD decides the outage."""
    changes = {"services.c-trunk.modcod": "DVB-S2 32APSK 8/9", "services.c-trunk.allowance_db": 0.0}
    on, off = (
        record(link_at_points(edited(angosat, changes | {"conditions.rain_depolarisation": v}), "c-trunk", -7.4, 20.8))
        for v in (True, False)
    )
    assert on["margin_db"] < off["margin_db"] - 0.1
    assert_recomputes(on)
    assert_recomputes(off)


def ground_m(lat, lon):
    return np.array(Transformer.from_crs(4979, 4978).transform(lat, lon, 0))


def orbit_m(lon):
    return 42164170 * np.array([cos(radians(lon)), sin(radians(lon)), 0])


def angle_deg(origin, first, second):
    a, b = first - origin, second - origin
    return degrees(acos(a @ b / hypot(*a) / hypot(*b)))


def test_a_co_frequency_neighbour(angosat):
    """From 1.5° away it falls on the hub's sidelobes, and on the first plateau of the VSAT's pattern."""
    budget = record(
        link_at_points(edited(angosat, {"neighbours.eutelsat-16a.co_frequency": True}), "vsat-return", -15.2, 12.16)
    )
    other, ratios_db = budget["neighbours"]["eutelsat-16a"], []
    assert (other["uplink_overlap"], other["downlink_overlap"], other["downlink_density_dbw_hz"]) == (1, 1, None)
    for name in ("uplink", "downlink"):
        x = budget[name]
        here, ours, theirs = ground_m(x["lat_deg"], x["lon_deg"]), orbit_m(14.5), orbit_m(other["lon_deg"])
        if name == "uplink":
            toward_db = 2 + 15 * log10(x["dish_m"] * x["f_ghz"] * 1e9 / C)
        else:
            toward_db = 32 - 25 * log10(angle_deg(here, ours, theirs) - x["pointing_error_deg"])
            toward_db -= 20 * log10(hypot(*(theirs - here)) / hypot(*(ours - here)))
        ratios_db.append(x["gain_dbi"] - x["pointing_loss_db"] - toward_db)
    clear = budget["cases"]["clear"]["overall"]
    assert [clear["adjacent_uplink_db"], clear["adjacent_downlink_db"]] == approx(ratios_db, abs=0.002)
    assert budget["ci_db"] == approx(add(clear["cim_db"], 27, 27, *ratios_db), abs=0.002)
    assert_recomputes(budget)


def test_a_ku_spot_fed_from_the_ka_gateway():
    scenario, lat, lon = load_scenario("angosat-2"), -11.78, 19.9
    budget = record(link_at_points(scenario, "vsat-forward", lat, lon))
    spots = {key: spot for key, spot in scenario.spots.items() if spot.beam == "Ku"}
    off_deg = {k: angle_deg(orbit_m(23), ground_m(lat, lon), ground_m(s.lat_deg, s.lon_deg)) for k, s in spots.items()}
    level = {key: spot.eirp_dbw - 12 * (off_deg[key] / spot.beamwidth_deg) ** 2 for key, spot in spots.items()}
    best = max(level, key=level.get)
    rivals_db = [level[best] - level[k] for k in spots if k != best and spots[k].colour == spots[best].colour]
    down = budget["downlink"]
    assert (budget["uplink"]["spot"], budget["uplink"]["f_ghz"], down["spot"]) == ("Ka-gateway", 28, best)
    assert (spots[best].cross_polarised, down["polarisation"]) == (True, "H")
    assert (down["eirp_dbw"], down["tau_deg"]) == approx((level[best] - 1, abs(down["skew_deg"])), abs=0.002)
    assert budget["ci_db"] == approx(add(20, 27, 27, *rivals_db), abs=0.002)
    assert_recomputes(budget)


def test_a_ku_spot_returning_to_the_ka_gateway():
    assert_recomputes(record(link_at_points(load_scenario("angosat-2"), "vsat-return", -12.78, 15.73)))


def test_a_vsat_carrier_through_the_transponder_by_hand(angosat):
    """4 W into 1.2 m at Huambo, inside zone Ku-AA, and down to Luanda, 3.1 km outside it."""
    budget = record(link_at_sites(angosat, "vsat-return", ["huambo"]))
    clear = budget["cases"]["clear"]
    eirp = 6.0206 - 0.5 + 43.1190
    pointing = 12 * (0.2 / 1.23808) ** 2
    flux = (
        eirp
        - pointing
        - 0.07
        - clear["uplink"]["gas_db"]
        - 10 * log10(4 * pi * (budget["uplink"]["range_km"] * 1e3) ** 2)
    )
    ibo = (-95.5 - 2.1 + 10) - flux
    cim = 19 + (6 - ibo) - 10 * log10(1.2 / 72)
    assert budget["uplink"]["eirp_dbw"] == approx(eirp, abs=0.002)
    assert clear["transponder"]["ibo_db"] == approx(ibo, abs=0.002)
    assert budget["downlink"]["eirp_dbw"] == approx(49.2 - 0.0065 * 3.1 - (ibo - 2.5), abs=0.004)
    assert budget["ci_db"] == approx(add(cim, 27, 27), abs=0.002)
    assert budget["downlink"]["pointing_loss_db"] == approx(0.12)  # tracking to a tenth of the beamwidth


def test_a_hub_carrier_takes_its_share_of_the_bandwidth(angosat):
    clear = record(link_at_sites(angosat, "ku-trunk", ["saurimo"]))["cases"]["clear"]
    assert clear["transponder"]["obo_db"] == approx(3.5 - 10 * log10(32.4 / 72))
    assert clear["overall"]["cim_db"] == approx(19)


def test_limits_bind_and_are_reported(angosat):
    def with_power(service, terminal, power_w):
        return record(link_at_sites(edited(angosat, {f"terminals.{terminal}.power_w": power_w}), service, ["huambo"]))

    needed_w = with_power("vsat-forward", "hub-ku", 750)["uplink"]["power_w"]
    doubled, halved = (with_power("vsat-forward", "hub-ku", needed_w * factor) for factor in (2, 0.5))
    assert (doubled["uplink"]["upc_range_db"], doubled["cautions"]) == (
        approx(3.0103, abs=1e-4),
        ["power_control_limited"],
    )
    assert (halved["uplink"]["upc_range_db"], halved["cautions"][0]) == (0, "power_limited")
    assert halved["cases"]["clear"]["transponder"]["obo_db"] == approx(1 + 3.0103, abs=1e-4)
    overdriven = with_power("vsat-return", "vsat", 5000)
    assert overdriven["cases"]["clear"]["transponder"]["obo_db"] == approx(3.5)
    assert overdriven["cautions"] == ["transponder_limited"]

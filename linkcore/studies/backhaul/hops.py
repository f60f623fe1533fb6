"""Hops worked out: masts, budget and verdict. One hop and a list of them both come through `WorkedHop`."""

from functools import lru_cache

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.distance import distance_km
from linkcore.i18n import N_
from linkcore.propagation import terrestrial
from linkcore.roots import bisect
from linkcore.scenario.backhaul import HOP_RANGE_KM, SAME_END_KM, Backhaul, Hop
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.budget import Climate, HopBudget, longest_hops
from linkcore.studies.backhaul.clearance import Paths
from linkcore.studies.backhaul.terrain import STEPS, geodesic

WRONG_PROFILE = "wrong_profile"

_NO_LIMIT_M = 1e5
_SURVEY_SLACK_KM, _SURVEY_SLACK_SHARE = 1.0, 0.1


class WorkedHop:
    """Hops with their masts chosen and their budgets worked out. Results have a value a path.

    A blocked path is worked out with the tallest masts allowed.
    """

    def __init__(self, design: Backhaul, paths: Paths, ends_deg: tuple[Array | float, ...]) -> None:
        self.design, self.paths = design, paths
        a_range_m, b_range_m = (
            (design.lowest_mast_m, design.highest_mast_m) if fixed_m is None else (fixed_m, fixed_m)
            for fixed_m in (design.mast_a_m, design.mast_b_m)
        )
        self.masts_m = paths.lowest_masts(a_range_m, b_range_m)
        self.clearance = paths.clearance(*self.masts_m)
        self.antennas_m = paths.ground_m[:, 0] + self.masts_m[0], paths.ground_m[:, -1] + self.masts_m[1]
        lat_a, lon_a, lat_b, lon_b = ends_deg
        _along, lat, lon = geodesic(lat_a, lon_a, lat_b, lon_b, np.array([0.5]))
        self.middle_deg, self.altitude_m = (lat[:, 0], lon[:, 0]), np.mean(self.antennas_m, axis=0)
        self.climate = Climate(design, *self.middle_deg, self.altitude_m, design.f_ghz)
        self.obstruction_db = terrestrial.obstruction_loss_db(self.clearance.normal_f1)
        self.subrefraction_db = terrestrial.obstruction_loss_db(self.clearance.subrefractive_f1)
        self.budget = HopBudget(design, self.climate, paths.length_km, self.antennas_m, self.obstruction_db)

    def table(self) -> pd.DataFrame:
        design, budget, clearance, clear = self.design, self.budget, self.clearance, self.clearance.clear
        verdict = np.select(
            [~clear, ~budget.meets_rain, ~budget.meets_multipath], ["blocked", "rain", "multipath"], "works"
        )
        subrefraction_margin_db = budget.fade_margin_db + self.obstruction_db - self.subrefraction_db
        # The rain law ends at 0.001 %, and the worst month's multipath stands for the year's.
        lost_pct = np.maximum(budget.rain_pct, terrestrial.RAIN_RANGE_PCT[0]) + budget.multipath_pct
        return pd.DataFrame(
            {
                "length_km": self.paths.length_km,
                "hop_f_ghz": design.f_ghz,
                "hop_polarisation": design.polarisation,
                "hop_verdict": verdict,
                "clears": clear,
                "height_a_m": np.where(clear | (design.mast_a_m is not None), self.masts_m[0], np.nan),
                "height_b_m": np.where(clear | (design.mast_b_m is not None), self.masts_m[1], np.nan),
                "antenna_altitude_a_m": self.antennas_m[0],
                "antenna_altitude_b_m": self.antennas_m[1],
                "blocked_at_km": np.where(clear, np.nan, clearance.worst_km),
                "clearance_short_m": np.where(clear, np.nan, clearance.shortfall_m),
                "normal_clearance_f1": clearance.normal_f1,
                "subrefraction_clearance_f1": clearance.subrefractive_f1,
                "subrefraction_k_factor": self.paths.ke,
                "hop_gain_dbi": budget.gain_dbi,
                "fspl_db": budget.fspl_db,
                "gas_db": budget.gas_db,
                "obstruction_db": self.obstruction_db,
                "received_dbm": budget.received_dbm,
                "fade_margin_db": budget.fade_margin_db,
                "subrefraction_loss_db": self.subrefraction_db,
                "subrefraction_margin_db": subrefraction_margin_db,
                "r001_mm_h": self.climate.r001_mm_h,
                "rain_a001_db": budget.a001_db,
                "unavailability_pct": budget.rain_pct,
                "unavailability_objective_pct": budget.rain_objective_pct,
                "meets_unavailability": budget.meets_rain,
                "verdict_extrapolated": np.clip(budget.rain_objective_pct, *terrestrial.RAIN_RANGE_PCT)
                != budget.rain_objective_pct,
                "refractivity_dn1": self.climate.dn1,
                "terrain_roughness_m": self.climate.roughness_m,
                "multipath_p0_pct": budget.p0_pct,
                "multipath_pct": budget.multipath_pct,
                "multipath_objective_pct": budget.multipath_objective_pct,
                "meets_multipath": budget.meets_multipath,
                "hop_availability_pct": np.where(clear, np.maximum(100 - lost_pct, 0), np.nan),
            }
        )


def _paths(hop: Hop) -> Paths:
    """The Earth bulges between a profile's points too, so long gaps are filled along straight ground."""
    given_km = np.array(hop.distance_km)
    even_km = np.linspace(0, given_km[-1], STEPS + 1)[1:-1]
    gap_km = np.diff(given_km)[np.searchsorted(given_km, even_km) - 1]
    along_km = np.union1d(given_km, even_km[gap_km > 1.05 * even_km[0]])
    clutter_m: Array | float = 0.0 if hop.terrain == "profile" else hop.design.clutter_allowance_m
    if hop.clutter_m:
        clutter_m = np.interp(along_km, given_km, hop.clutter_m)
    return Paths(along_km[None], np.interp(along_km, given_km, hop.elevation_m)[None], clutter_m, hop.design.f_ghz)


@lru_cache(maxsize=64)
def worked_hop(hop: Hop) -> WorkedHop:
    """The masts, budget and verdict of one saved hop."""
    return WorkedHop(hop.design, _paths(hop), (hop.lat_a_deg, hop.lon_a_deg, hop.lat_b_deg, hop.lon_b_deg))


def ends_apart_km(hop: Hop) -> float:
    """0 for a profile that was given without its ends, which both stand where its climate is taken."""
    return distance_km(hop.lat_a_deg, hop.lon_a_deg, hop.lat_b_deg, hop.lon_b_deg).item()


def joins_its_ends(hop: Hop) -> bool:
    """Whether its ground is as long as its ends are apart. A surveyed profile may start a little off a town's point."""
    apart_km, length_km = ends_apart_km(hop), hop.distance_km[-1]
    if hop.terrain != "profile":
        return abs(apart_km - length_km) <= SAME_END_KM
    return not apart_km or abs(apart_km - length_km) <= max(_SURVEY_SLACK_KM, _SURVEY_SLACK_SHARE * length_km)


def hop_table(hop: Hop) -> pd.DataFrame:
    """Every result of one hop, as one row. Over the ground of another path it has no masts, margin or availability."""
    about = pd.DataFrame({"hop": [hop.title], "terrain_source": hop.terrain})
    ends = hop.model_dump(include={"lat_a_deg", "lon_a_deg", "lat_b_deg", "lon_b_deg"})
    table = about.join(worked_hop(hop).table()).assign(**ends)
    if joins_its_ends(hop):
        return table
    unknown = dict.fromkeys(["height_a_m", "height_b_m", "fade_margin_db", "hop_availability_pct"], np.nan)
    return table.assign(hop_verdict=WRONG_PROFILE, **unknown)


def saved_hops_table(scenario: Scenario) -> pd.DataFrame:
    """A row a saved hop, indexed by its id. With none saved, it has no columns either."""
    rows = [hop_table(hop) for hop in scenario.hops.values()]
    return pd.concat(rows).set_axis(list(scenario.hops)) if rows else pd.DataFrame()


def unlimited_masts_m(hop: Hop) -> tuple[float, float]:
    """The lowest pair of masts that would clear if they could be of any height."""
    span_m = hop.design.lowest_mast_m, _NO_LIMIT_M
    a_m, b_m = worked_hop(hop).paths.lowest_masts(span_m, span_m)
    return a_m.item(), b_m.item()


def levels(hop: Hop) -> pd.DataFrame:
    """The carrier from transmitter to receiver. The stages are untranslated."""
    plan, design = worked_hop(hop), hop.design
    budget, feeder_db = plan.budget, design.feeder_loss_db / 2
    steps_db = {
        N_("Transmitter"): design.transmit_dbm,
        N_("After the feeder"): -feeder_db,
        N_("EIRP"): budget.gain_dbi.item(),
        N_("After the path"): -(budget.fspl_db + budget.gas_db + plan.obstruction_db).item(),
        N_("After the dish"): budget.gain_dbi.item(),
        N_("Receiver"): -feeder_db,
    }
    return pd.DataFrame({"hop_stage": list(steps_db), "level_dbm": np.cumsum(list(steps_db.values()))})


def reach_table(hop: Hop) -> pd.DataFrame:
    """The longest workable hop against frequency, for this hop's radio and climate."""
    plan = worked_hop(hop)
    lat_deg, lon_deg = plan.middle_deg
    return longest_hops(hop.design, lat_deg.item(), lon_deg.item(), plan.altitude_m.item())


def flat_ground_reach_km(design: Backhaul) -> float:
    """The longest hop that the tallest masts clear over flat ground, with the usual clutter."""
    shares, masts_m = np.array([[0, 0.5, 1]]), np.array([design.highest_mast_m])

    def blocked(length_km: Array) -> Array:
        paths = Paths(length_km * shares, 0 * shares, design.clutter_allowance_m, design.f_ghz)
        return ~paths.clearance(masts_m, masts_m).clear

    return bisect(blocked, *HOP_RANGE_KM, 20).item()

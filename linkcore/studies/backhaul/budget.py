"""A hop's radio budget, and the time that it loses to the weather. Everything broadcasts."""

import numpy as np
import pandas as pd

from linkcore.arrays import Array, Values
from linkcore.link import antenna, radio
from linkcore.propagation import climate, terrestrial
from linkcore.roots import bisect
from linkcore.scenario.backhaul import HOP_RANGE_GHZ, HOP_RANGE_KM, Backhaul

_ROUTE_KM = 2500.0


class Climate:
    """The rain, refractivity and gas that a hop meets, taken at the middle of its path and at one frequency."""

    def __init__(self, design: Backhaul, lat_deg: Array, lon_deg: Array, altitude_m: Values, f_ghz: Values) -> None:
        mapped_mm_h = climate.rain_rate_mm_h(lat_deg, lon_deg)
        self.f_ghz = f_ghz
        self.r001_mm_h = mapped_mm_h if design.r001_mm_h is None else np.full_like(mapped_mm_h, design.r001_mm_h)
        self.dn1 = terrestrial.refractivity_gradient(lat_deg, lon_deg)
        self.roughness_m = terrestrial.roughness_m(lat_deg, lon_deg)
        self.gas_db_km = terrestrial.gas_db_km(lat_deg, lon_deg, altitude_m, f_ghz)


class HopBudget:
    """A hop's fade margin, and the time that it loses to multipath and rain (P.530-17).

    `antennas_m` are the altitudes of the two antennas above the sea.
    """

    def __init__(
        self,
        design: Backhaul,
        weather: Climate,
        length_km: Array,
        antennas_m: tuple[Values, Values],
        obstruction_db: Values = 0.0,
    ) -> None:
        f_ghz = weather.f_ghz
        self.gain_dbi = antenna.gain_dbi(design.dish_m, f_ghz, design.efficiency_pct / 100)
        self.fspl_db = radio.free_space_loss_db(length_km, f_ghz)
        self.gas_db = weather.gas_db_km * length_km
        losses_db = design.feeder_loss_db + self.fspl_db + self.gas_db + obstruction_db
        self.received_dbm = design.transmit_dbm + 2 * self.gain_dbi - losses_db
        self.fade_margin_db = self.received_dbm - design.threshold_dbm

        tau_deg = 0.0 if design.polarisation == "H" else 90.0
        self.a001_db = terrestrial.rain_a001_db(length_km, f_ghz, tau_deg, weather.r001_mm_h)
        self.rain_pct = terrestrial.rain_pct(self.a001_db, f_ghz, self.fade_margin_db)
        self.p0_pct = terrestrial.multipath_occurrence_pct(
            length_km, f_ghz, *antennas_m, weather.dn1, weather.roughness_m
        )
        self.multipath_pct = terrestrial.multipath_pct(self.p0_pct, self.fade_margin_db)

        self.rain_objective_pct = design.route_unavailability_pct * length_km / _ROUTE_KM
        self.multipath_objective_pct = design.route_errored_pct * length_km / _ROUTE_KM
        self.meets_rain = self.rain_pct <= self.rain_objective_pct
        self.meets_multipath = self.multipath_pct <= self.multipath_objective_pct


def longest_hops(design: Backhaul, lat_deg: float, lon_deg: float, altitude_m: float) -> pd.DataFrame:
    """A row a frequency: the longest clear, level hop that meets each objective, up to 200 km. NaN if none does."""
    f_ghz = np.union1d(np.geomspace(*HOP_RANGE_GHZ, 60).round(2), [design.f_ghz])
    weather = Climate(design, np.array(lat_deg), np.array(lon_deg), altitude_m, f_ghz)
    lengths_km = np.geomspace(*HOP_RANGE_KM, 80)

    def limit_km(objective: str) -> Array:
        def fails(length_km: Array) -> Array:
            return ~getattr(HopBudget(design, weather, length_km, (altitude_m, altitude_m)), objective)

        # The objective eases with length, so look for the first failure before closing in on it.
        failing = fails(lengths_km[:, None])
        first = np.where(failing.any(axis=0), failing.argmax(axis=0), len(lengths_km) - 1)
        return np.where(first > 0, bisect(fails, lengths_km[np.maximum(first - 1, 0)], lengths_km[first], 16), np.nan)

    rain_km, multipath_km = limit_km("meets_rain"), limit_km("meets_multipath")
    return pd.DataFrame(
        {
            "hop_f_ghz": f_ghz,
            "rain_limit_km": rain_km,
            "multipath_limit_km": multipath_km,
            "longest_hop_km": np.minimum(rain_km, multipath_km),
        }
    )

"""A budget in one kind of weather, with every intermediate value."""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link import radio
from linkcore.link.budget import Budget, Reception
from linkcore.link.interference import together_db
from linkcore.propagation.depolarisation import discrimination_db
from linkcore.propagation.total import Attenuation


@dataclass(frozen=True)
class Case:
    """One column of a budget sheet: the link's levels and ratios in a given weather on each leg."""

    uplink_weather: Attenuation
    downlink_weather: Attenuation
    boost_db: Array  # what power control adds
    fade_db: Array  # what it leaves
    reception: Reception  # before the uplink's fade
    cni_db: Array
    # The C/I that depolarisation leaves on each leg, and that of all interference together.
    uplink_xpd_db: Values
    downlink_xpd_db: Values
    ci_db: Array
    # Each leg's own noise and interference. Their powers add up to `cni_db`.
    uplink_cni_db: Array
    downlink_cni_db: Array


@dataclass(frozen=True)
class LegShares:
    """The shares of the year that the weather takes on each leg."""

    uplink_pct: Array
    downlink_pct: Array


@dataclass(frozen=True)
class LegMargin(LegShares):
    """The margin at a target, and how the allowed outage divides between the legs there."""

    margin_db: Array


def case(budget: Budget, uplink: Attenuation, downlink: Attenuation) -> Case:
    """The budget worked out with the given weather on each leg."""
    fade_db = budget.uplink_fade_db(uplink)
    boost_db = np.minimum(uplink.total_db - budget.uplink.fades.clear_db, budget.upc_range_db)
    cni_db = budget.cni_db(budget.uplink_effect(uplink), budget.downlink_effect(downlink))
    xpd_db = discrimination_db(uplink), discrimination_db(downlink) - fade_db
    ci_db = radio.combined_db(budget.ci_db - fade_db, *xpd_db)
    reception = budget.reception(downlink)
    legs_db = (
        together_db(budget.uplink_cn_db - fade_db, budget.uplink_ci_db - fade_db, xpd_db[0]),
        together_db(reception.cn_db - fade_db, budget.downlink_ci_db - fade_db, xpd_db[1]),
    )
    return Case(uplink, downlink, boost_db, fade_db, reception, cni_db, *xpd_db, ci_db, *legs_db)


def four_cases(budget: Budget, allowed: LegShares) -> dict[str, Case]:
    """The budget in clear sky and with rain on either leg or both, each faded to its share of the allowed outage."""
    up, down = budget.uplink.fades, budget.downlink.fades
    wet_up, wet_down = up.at(np.log(allowed.uplink_pct)), down.at(np.log(allowed.downlink_pct))
    return {
        "clear": case(budget, up.clear_sky(), down.clear_sky()),
        "uplink_rain": case(budget, wet_up, down.clear_sky()),
        "downlink_rain": case(budget, up.clear_sky(), wet_down),
        "both_rain": case(budget, wet_up, wet_down),
    }


def noise_floor_dbw(budget: Budget, system_k: Array) -> Array:
    """The receiver's noise power, kTB, in a bandwidth equal to the symbol rate."""
    return radio.BOLTZMANN_DBW_K_HZ + radio.to_db(system_k * budget.carrier.symbol_rate_baud)

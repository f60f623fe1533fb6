"""Where a limit binds or a model is out of its range: what a reader must know beside a result."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from linkcore.arrays import Array
from linkcore.i18n import N_, _, listing
from linkcore.network.distance import distance_km
from linkcore.network.links import Link
from linkcore.network.territory import is_among, provinces
from linkcore.propagation.total import LOWEST_ELEVATION_DEG
from linkcore.scenario.model import Scenario

_SAME_RAIN_KM = 50.0

CAUTIONS = {
    "low_elevation": N_("The satellite is under 5° high at one end, where the atmosphere models are out of range."),
    "off_main_lobe": N_("A dish is more than half a beamwidth off the satellite, so its pointing loss is only rough."),
    "power_limited": N_("The amplifier is at its rating, short of the carrier's share of the transponder."),
    "power_control_limited": N_("The amplifier has too little room left for the full range of power control."),
    "transponder_limited": N_("The amplifier is turned down, because the carrier already fills the transponder."),
    "shared_rain": N_("The two ends are within 50 km and share their rain, which the margin does not allow for."),
    "study_rain_lost": N_("These boundaries lack provinces that the study's rain names, so the ITU's maps stand in."),
}


def _study_rain_lost(scenario: Scenario) -> bool:
    if scenario.conditions.rain_source != "study":
        return False
    names = [area.name for area in provinces(scenario.territory)]
    return not all(is_among(rain.province, names) for rain in scenario.study_rain.values())


def cautions(link: Link) -> dict[str, Array]:
    """For each key of `CAUTIONS`, the terminals to which it applies."""
    budget, up, down = link.budget, link.budget.uplink, link.budget.downlink
    apart_km = distance_km(link.terminals.lat_deg, link.terminals.lon_deg, link.fixed.lat_deg, link.fixed.lon_deg)
    found = {
        "low_elevation": np.minimum(up.look.elevation_deg, down.look.elevation_deg) < LOWEST_ELEVATION_DEG,
        "off_main_lobe": (up.pointing_error_deg > up.beamwidth_deg / 2)
        | (down.pointing_error_deg > down.beamwidth_deg / 2),
        "power_limited": budget.power_limited,
        "power_control_limited": budget.upc_limited,
        "transponder_limited": budget.transponder_limited,
        "shared_rain": apart_km <= _SAME_RAIN_KM,
        "study_rain_lost": _study_rain_lost(link.scenario),
    }
    return {key: applies & link.served for key, applies in found.items()}


def caution_keys(link: Link) -> Array:
    """For each terminal, the keys that apply, separated by spaces."""
    keys = np.full(link.served.shape, "", dtype=object)
    for key, applies in cautions(link).items():
        keys[applies] = [f"{earlier} {key}".lstrip() for earlier in keys[applies]]
    return keys


def caution_sentences(link: Link, names: Sequence[str] | None = None) -> list[str]:
    """Each caution once, with the sites that it concerns unless it concerns them all."""
    sentences = []
    for key, applies in cautions(link).items():
        if applies.any():
            where = "" if names is None or applies.all() else listing(list(compress(names, applies))) + ": "
            sentences.append(where + _(CAUTIONS[key]))
    return sentences


def map_caution_sentences(link: Link) -> list[str]:
    """The same for the cells of a map, which have no names."""
    partly = _("On part of the map: {caution}")
    return [
        _(CAUTIONS[key]) if applies[link.served].all() else partly.format(caution=_(CAUTIONS[key]))
        for key, applies in cautions(link).items()
        if applies.any()
    ]

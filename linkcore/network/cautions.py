"""Where a limit binds or a model is out of its range: what a reader must know beside a result."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from linkcore.arrays import Array
from linkcore.geo.distance import straight_km
from linkcore.geo.territory import is_among, provinces
from linkcore.i18n import N_, _, listing
from linkcore.network.connections import Assessment
from linkcore.network.gateway_rain import GATEWAY_RAIN, stopped_by_gateway_rain
from linkcore.network.links import Link
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.second_hub import stands_outside_beam
from linkcore.propagation.total import LOWEST_ELEVATION_DEG
from linkcore.scenario.model import Scenario

_SAME_RAIN_KM = 50.0

CAUTIONS = {
    "low_elevation": N_(
        "The satellite is less than 5° above the horizon at one end. The models of the atmosphere are not valid "
        "that low."
    ),
    "off_main_lobe": N_("A dish is more than half a beamwidth off the satellite, so its pointing loss is only rough."),
    "power_limited": N_(
        "The amplifier is at full power, and is still too weak to fill the carrier's share of the transponder."
    ),
    "power_control_limited": N_(
        "Power control is set to make up for more rain than the amplifier has spare power for."
    ),
    "transponder_limited": N_(
        "The amplifier is turned down, because the carrier already takes all the power that the transponder has."
    ),
    "shared_rain": N_(
        "The two ends are within 50 km, so one storm can fade both. The margin of a single service does not "
        "allow for that."
    ),
    "overbooked": N_(
        "A transponder is booked past 100 %, so its sites cannot all have the margin shown at the same time."
    ),
    "second_hub_outside": N_(
        "The second gateway is outside the gateway beam, so it carries nothing. Move it on the Outages page."
    ),
    GATEWAY_RAIN: N_("It is the gateway's rain that makes the site miss its target."),
    "study_rain_lost": N_(
        "The study's rain figures name provinces that are not in these boundaries. The ITU's maps are used instead."
    ),
}
# These have sentences of their own, in or under a headline.
IN_HEADLINES = ("overbooked", GATEWAY_RAIN)


def _study_rain_lost(scenario: Scenario) -> bool:
    if scenario.conditions.rain_source != "study":
        return False
    names = [area.name for area in provinces(scenario.territory)]
    return not all(is_among(rain.province, names) for rain in scenario.study_rain.values())


def link_cautions(link: Link, plan: CapacityPlan | None = None) -> dict[str, Array]:
    """For each key of `CAUTIONS`, the terminals to which it applies. `plan` stands in for the scenario's own."""
    budget, up, down = link.budget, link.budget.uplink, link.budget.downlink
    apart_km = straight_km(link.terminals.lat_deg, link.terminals.lon_deg, link.fixed.lat_deg, link.fixed.lon_deg)
    full_spots = [spot for key, spot in (plan or capacity_plan(link.scenario)).overbooked if key == link.service_id]
    sends = not link.service.receive_only
    found = {
        "low_elevation": (sends & (up.look.elevation_deg < LOWEST_ELEVATION_DEG))
        | (down.look.elevation_deg < LOWEST_ELEVATION_DEG),
        "off_main_lobe": (up.pointing_error_deg > up.beamwidth_deg / 2)
        | (down.pointing_error_deg > down.beamwidth_deg / 2),
        "power_limited": budget.power_limited,
        "power_control_limited": budget.upc_limited,
        "transponder_limited": budget.transponder_limited,
        "shared_rain": sends & (apart_km <= _SAME_RAIN_KM),
        "study_rain_lost": _study_rain_lost(link.scenario),
        "second_hub_outside": stands_outside_beam(link.scenario, link.service),
        "overbooked": np.isin(link.terminal_beam.spot, full_spots),
    }
    return {key: applies & link.served for key, applies in found.items()}


def cautions(found: Assessment | Link, plan: CapacityPlan | None = None) -> dict[str, Array]:
    """The terminals to which each caution applies, on any link of a connection.

    A connection's margin allows for shared rain, so it gets no caution about that.
    """
    if isinstance(found, Link):
        return link_cautions(found, plan)
    each = [link_cautions(link, plan) for link in found.links]
    keys = [key for key in each[0] if key != "shared_rain" or not found.subject.is_connection]
    return {key: np.any([own[key] for own in each], axis=0) & found.served for key in keys}


def caution_keys(found: Assessment, plan: CapacityPlan | None = None) -> Array:
    """The keys of the cautions that apply to each terminal, separated by spaces."""
    keys = np.full(found.served.shape, "", dtype=object)
    for key, applies in (cautions(found, plan) | {GATEWAY_RAIN: stopped_by_gateway_rain(found)}).items():
        keys[applies] = [f"{earlier} {key}".lstrip() for earlier in keys[applies]]
    return keys


def _worded(found: Assessment | Link) -> dict[str, Array]:
    return {key: applies for key, applies in cautions(found).items() if applies.any() and key not in IN_HEADLINES}


def caution_sentences(found: Assessment | Link, names: Sequence[str] | None = None) -> list[str]:
    """Each caution once, with the sites that it concerns unless it concerns them all."""
    return [
        ("" if names is None or applies.all() else listing(list(compress(names, applies))) + ": ") + _(CAUTIONS[key])
        for key, applies in _worded(found).items()
    ]


def map_caution_sentences(found: Assessment | Link) -> list[str]:
    """Each caution that applies somewhere on a map, as a sentence."""
    partly = _("On part of the map: {caution}")
    return [
        _(CAUTIONS[key]) if applies[found.served].all() else partly.format(caution=_(CAUTIONS[key]))
        for key, applies in _worded(found).items()
    ]

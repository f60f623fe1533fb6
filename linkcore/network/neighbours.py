"""Which of a scenario's neighbours share a service's frequencies."""

from typing import Any

from linkcore.arrays import Values
from linkcore.link.interference import Interferer
from linkcore.link.radio import band_of
from linkcore.propagation.total import FREQUENCY_RANGE_GHZ
from linkcore.scenario.editing import new_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.neighbours import Neighbour
from linkcore.scenario.services import Service


def overlap(scenario: Scenario, service: Service, neighbour: Neighbour, leg: str) -> float:
    """The share of the carrier that a neighbour covers, with the carrier at the worst place in its transponder."""
    transponder = scenario.transponders[service.transponder]
    centre_mhz, half_mhz = getattr(transponder, f"{leg}_mhz"), transponder.bandwidth_mhz / 2
    if neighbour.co_frequency and band_of(centre_mhz, leg) == band_of(neighbour.downlink_low_mhz, "downlink"):
        return 1.0
    if (ends := neighbour.range_mhz(leg)) is None:
        return 0.0
    shared_mhz = min(ends[1], centre_mhz + half_mhz) - max(ends[0], centre_mhz - half_mhz)
    return min(max(shared_mhz / service.symbol_rate_mbd, 0.0), 1.0)


def interferers(scenario: Scenario, service: Service) -> dict[str, Interferer]:
    """The neighbours that overlap a service on either leg, by id."""
    found = {}
    for key, neighbour in scenario.neighbours.items():
        up, down = (overlap(scenario, service, neighbour, leg) for leg in ("uplink", "downlink"))
        if up or down:
            same = neighbour.model_dump(
                include={"lon_deg", "uplink_density_dbw_hz", "downlink_density_dbw_hz", "dish_m"}
            )
            sidelobes = scenario.conditions.low_sidelobes
            found[key] = Interferer(uplink_overlap=up, downlink_overlap=down, low_sidelobes=sidelobes, **same)
    return found


def in_band(scenario: Scenario, service: Service) -> list[str]:
    """The neighbours that would overlap a service if they were co-frequency."""
    transponder = scenario.transponders[service.transponder]
    bands = band_of(transponder.uplink_mhz, "uplink"), band_of(transponder.downlink_mhz, "downlink")
    return [key for key, other in scenario.neighbours.items() if band_of(other.downlink_low_mhz, "downlink") in bands]


def wrapped_deg(lon_deg: Values) -> Values:
    """A longitude brought within ±180°."""
    return (lon_deg + 180) % 360 - 180


def trial_neighbour(scenario: Scenario, service: Service, name: str) -> dict[str, Any]:
    """The edit that adds a neighbour a little to the east, on a service's own frequencies and at its power density."""
    transponder = scenario.transponders[service.transponder]
    entry = {"name": name, "lon_deg": wrapped_deg(scenario.satellite.lon_deg + scenario.limits.trial_spacing_deg)}
    for leg in ("uplink", "downlink"):
        centre_mhz, half_mhz = getattr(transponder, f"{leg}_mhz"), transponder.bandwidth_mhz / 2
        entry[f"{leg}_low_mhz"] = max(centre_mhz - half_mhz, 1000 * FREQUENCY_RANGE_GHZ[0])
        entry[f"{leg}_high_mhz"] = min(centre_mhz + half_mhz, 1000 * FREQUENCY_RANGE_GHZ[1])
    return {f"neighbours.{new_id(name, scenario.neighbours)}": entry}

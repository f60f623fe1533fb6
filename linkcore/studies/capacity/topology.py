"""Between two remote sites: twice through the satellite by way of the hub, or once in a mesh."""

import numpy as np
import pandas as pd

from linkcore.arrays import Values
from linkcore.link.geometry import look_angles
from linkcore.link.radio import LIGHT_M_S
from linkcore.network.room.carriers import whole
from linkcore.network.room.demand import demand_table
from linkcore.network.subjects import is_taken
from linkcore.scenario.model import Scenario

# ITU-T G.114's bound on one-way delay for network planning.
SPEECH_LIMIT_MS = 400.0


def hop_ms(uplink_km: Values, downlink_km: Values) -> Values:
    """The delay of one pass through the satellite, (d_up + d_down) / c."""
    return (uplink_km + downlink_km) * 1e6 / LIGHT_M_S


def mesh_service_id(scenario: Scenario) -> str | None:
    return next((key for key, service in scenario.services.items() if service.topology == "mesh"), None)


def hub_id(scenario: Scenario) -> str:
    """The fixed site of the first star service, or else of any."""
    return min(scenario.services.values(), key=lambda service: service.topology != "star").fixed_site


def topology_table(scenario: Scenario, first_id: str, second_id: str) -> pd.DataFrame:
    """A row for the star, then one for the mesh. Delays are NaN if an end cannot see the satellite.

    The last two columns are for all of the busy hour's circuits, on carriers like those of the mesh service.
    """
    ends = [scenario.sites[key] for key in (first_id, hub_id(scenario), second_id)]
    look = look_angles([end.lat_deg for end in ends], [end.lon_deg for end in ends], scenario.satellite.lon_deg)
    first_km, hub_km, second_km = np.where(look.elevation_deg > 0, look.range_km, np.nan)
    delay_ms = np.array([hop_ms(first_km, hub_km) + hop_ms(hub_km, second_km), hop_ms(first_km, second_km)])
    hops = np.array([2, 1])
    table = pd.DataFrame(
        {"topology": ["star", "mesh"], "satellite_hops": hops, "one_way_ms": delay_ms, "round_trip_ms": 2 * delay_ms}
    )
    if service_id := mesh_service_id(scenario):
        demand = demand_table(scenario)
        carriers = 2 * hops * whole(demand["circuits"][is_taken(scenario, service_id)].sum())
        table = table.assign(
            carriers_needed=carriers, occupied_mhz=carriers * scenario.services[service_id].occupied_mhz
        )
    return table

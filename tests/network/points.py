"""A bare link at any points, for tests of what lies under a verdict."""

from numpy.typing import ArrayLike

from linkcore.arrays import checked_position
from linkcore.network.links import Link, service_of
from linkcore.network.stations import stations_at
from linkcore.scenario.model import Scenario


def link_at_points(scenario: Scenario, service_id: str, lat_deg: ArrayLike, lon_deg: ArrayLike) -> Link:
    """A service's link to its standard terminal at each point, under the climate of the ITU's maps."""
    terminal_id = service_of(scenario, service_id).terminal
    return Link(
        scenario, service_id, stations_at([scenario.terminals[terminal_id]], *checked_position(lat_deg, lon_deg))
    )

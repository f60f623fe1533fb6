"""A connection's results, or a service's, over the whole map."""

from dataclasses import dataclass

from linkcore.arrays import Array
from linkcore.geo.grid import Grid, grid_of
from linkcore.network.connections import Assessment, assess_points
from linkcore.scenario.model import Scenario

QUANTITIES = ("margin_db", "availability_pct", "attenuation_db", "r001_mm_h", "elevation_deg")


@dataclass(frozen=True)
class ServiceMap:
    """What the standard terminal would get in each cell of the territory's grid."""

    grid: Grid
    cells: Assessment

    def values(self, quantity: str) -> Array:
        """One of `QUANTITIES`, a value a cell; NaN where there is no link."""
        if quantity == "r001_mm_h":
            return self.cells.where_served(self.cells.links[0].terminal_leg.fades.sky.r001_mm_h)
        return getattr(self.cells, quantity)

    @property
    def meeting_pct(self) -> float:
        """The share of the territory's area in which the target is met."""
        return self.grid.area_share_pct(self.cells.on_target)


def service_map(scenario: Scenario, subject_id: str) -> ServiceMap:
    """A connection or a service, assessed in each cell of the territory's grid."""
    grid = grid_of(scenario.territory)
    return ServiceMap(grid, assess_points(scenario, subject_id, grid.lat_deg, grid.lon_deg))

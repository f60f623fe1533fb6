"""A service's results over the whole map."""

from dataclasses import dataclass

from linkcore.arrays import Array
from linkcore.network.grid import Grid, grid_of
from linkcore.network.links import Link, link_at_points
from linkcore.scenario.model import Scenario

QUANTITIES = ("margin_db", "availability_pct", "attenuation_db", "r001_mm_h", "elevation_deg")


@dataclass(frozen=True)
class ServiceMap:
    grid: Grid
    link: Link

    def values(self, quantity: str) -> Array:
        """One of `QUANTITIES`, a value a cell; NaN where there is no link."""
        leg = self.link.terminal_leg
        if quantity == "r001_mm_h":
            return self.link.where_served(leg.fades.sky.r001_mm_h)
        if quantity == "elevation_deg":
            return self.link.where_served(leg.look.elevation_deg)
        return getattr(self.link, quantity)

    @property
    def meeting_pct(self) -> float:
        """The share of the territory's area in which the target is met."""
        return self.grid.area_share_pct(self.link.margin_db >= 0)


def service_map(scenario: Scenario, service_id: str) -> ServiceMap:
    grid = grid_of(scenario.territory)
    return ServiceMap(grid, link_at_points(scenario, service_id, grid.lat_deg, grid.lon_deg))

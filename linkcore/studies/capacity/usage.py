"""The frequency plan: where carriers lie, and how much of each transponder, and of the satellite, they take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from linkcore.i18n import _
from linkcore.network.beams import Quantity, spots_over_territory
from linkcore.network.room.booking import Booked, Copy, bandwidth_shares
from linkcore.network.room.carriers import fit, totals, use_share
from linkcore.network.room.layout import HAIR_MHZ, Stretch, overlaps, shared_stretches
from linkcore.network.room.plan import CapacityPlan, carriers_of
from linkcore.scenario.model import Scenario

FAULTS = ("overloaded", "overlapping", "off_edge")


@dataclass(frozen=True)
class Block:
    """One service's carriers, side by side, in MHz from their transponder's lower edge."""

    booked: Booked
    start_mhz: float
    end_mhz: float


def blocks_of(plan: CapacityPlan, copy: Copy) -> list[Block]:
    """Where each service's carriers lie in a transponder."""
    bookings = {booked.need.service_id: booked for booked in plan.by_copy.get(copy, ())}
    stretches = plan.supply.layouts[copy[0]].blocks(bandwidth_shares(bookings.values()))
    return [Block(bookings[key], *stretch) for key, stretch in stretches.items()]


def overlaps_mhz(blocks: Sequence[Block]) -> list[Stretch]:
    """The stretches that two services both claim."""
    return overlaps((block.start_mhz, block.end_mhz) for block in blocks)


def _spots_of(scenario: Scenario, transponder_id: str) -> list[str]:
    """The spots, on the terminals' side, whose copies of a transponder serve the territory; [""] under contours."""
    transponder = scenario.transponders[transponder_id]
    sides = {"downlink": transponder.downlink_beam, "uplink": transponder.uplink_beam}
    legs = [service.terminal_leg for service in scenario.services.values() if service.transponder == transponder_id]
    quantities: dict[str, Quantity] = {"downlink": "eirp_dbw", "uplink": "gt_dbk"}
    found = (spots_over_territory(scenario, sides[leg], quantities[leg]) for leg in legs or sides)
    return max(found, key=len) or [""]


def transponder_table(plan: CapacityPlan) -> pd.DataFrame:
    """A row for each copy of each transponder. Shares pass 100 % where the demand does not fit."""
    scenario, rows = plan.scenario, []
    for key, transponder in scenario.transponders.items():
        width_mhz, shared = transponder.bandwidth_mhz, plan.supply.is_shared[key]
        others = (other for name, other in scenario.transponders.items() if name != key)
        clash_mhz = max(
            (high - low for other in others for low, high in shared_stretches(transponder, other)), default=0.0
        )
        busy_spots = [spot for name, spot in plan.by_copy if name == key]
        for spot in dict.fromkeys([*_spots_of(scenario, key), *busy_spots]):
            bookings = plan.by_copy.get((key, spot), [])
            blocks, carriers = blocks_of(plan, (key, spot)), carriers_of(bookings)
            titles = (_(scenario.services[booked.need.service_id].title) for booked in bookings)
            count, bandwidth, power = totals(carriers)
            overlap_mhz = max(clash_mhz, sum(high - low for low, high in overlaps_mhz(blocks)))
            excess_mhz = max((block.end_mhz - width_mhz for block in blocks), default=0.0)
            if not fit(carriers, shared):
                status, excess_mhz = "overloaded", (plan.use_pct((key, spot)) / 100 - 1) * width_mhz
            elif overlap_mhz:
                status = "overlapping"
            elif excess_mhz > HAIR_MHZ:
                status = "off_edge"
            else:
                status = "in_use" if bookings else "free"
            rows.append(
                {
                    "plan_transponder": key,
                    "plan_spot": spot,
                    "plan_band": " → ".join(dict.fromkeys([transponder.uplink_beam, transponder.downlink_beam])),
                    "plan_downlink_mhz": transponder.downlink_mhz,
                    "plan_polarisation": transponder.downlink_pol,
                    "plan_width_mhz": width_mhz,
                    "carried_services": ", ".join(titles),
                    "carriers_needed": round(count),
                    "bandwidth_use_pct": 100 * bandwidth,
                    "power_use_pct": 100 * power,
                    "use_pct": 100 * use_share(carriers, shared),
                    "transponders_needed": plan.transponders_for((key, spot)),
                    "plan_status": status,
                    "excess_mhz": excess_mhz if excess_mhz > HAIR_MHZ else 0.0,
                    "overlap_mhz": overlap_mhz,
                }
            )
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class Usage:
    """How much of the satellite is used. Totals weight transponders by their width, and may pass 100 %.

    `taken_pct` counts, in each transponder, the greater of its two shares.
    """

    transponders: pd.DataFrame
    total_mhz: float
    bandwidth_pct: float
    power_pct: float
    taken_pct: float
    transponders_needed: int
    misplaced: Sequence[Copy] = ()
    # The room that each overbooked connection needs, by its title.
    overbooked_pct: Mapping[str, float] = field(default_factory=dict)

    @property
    def used(self) -> pd.DataFrame:
        return self.transponders[self.transponders["carriers_needed"] > 0]

    @property
    def spots(self) -> list[str]:
        """Those that serve the territory. If there are any, the rows are channels of the model, not transponders."""
        return [spot for spot in self.transponders["plan_spot"].unique() if spot]

    @property
    def fullest(self) -> pd.Series:
        return self.transponders.loc[self.transponders["use_pct"].idxmax()]

    @property
    def by_band(self) -> dict[str, "Usage"]:
        """A free transponder in one band is no help to a terminal built for another."""
        return {str(band): _usage(rows) for band, rows in self.transponders.groupby("plan_band", sort=False)}

    @property
    def faults(self) -> pd.DataFrame:
        return self.transponders[self.transponders["plan_status"].isin(FAULTS)]


def usage_of(plan: CapacityPlan) -> Usage:
    """How much of the satellite a capacity plan takes."""
    overbooked = (
        (key, connection.title) for key, connection in plan.scenario.connections.items() if plan.is_overbooked(key)
    )
    overbooked_pct = {title: plan.room_needed_pct(key) for key, title in overbooked}
    return replace(_usage(transponder_table(plan)), misplaced=plan.misplaced, overbooked_pct=overbooked_pct)


def _usage(table: pd.DataFrame) -> Usage:
    if table.empty:
        return Usage(
            pd.DataFrame(columns=["plan_spot", "plan_band", "carriers_needed", "plan_status"]), 0.0, 0.0, 0.0, 0.0, 0
        )
    weights = table["plan_width_mhz"] / (total_mhz := float(table["plan_width_mhz"].sum()))
    bandwidth_pct, power_pct, taken_pct = weights @ table[["bandwidth_use_pct", "power_use_pct", "use_pct"]]
    return Usage(table, total_mhz, bandwidth_pct, power_pct, taken_pct, int(table["transponders_needed"].sum()))


def carrier_table(plan: CapacityPlan) -> pd.DataFrame:
    """A row for each service's block of carriers, with its edges on the downlink."""
    rows = []
    for key, spot in plan.by_copy:
        transponder = plan.scenario.transponders[key]
        edge_mhz = transponder.downlink_mhz - transponder.bandwidth_mhz / 2
        for block in blocks_of(plan, (key, spot)):
            count, bandwidth, power = totals(block.booked.carriers)
            title = plan.scenario.services[block.booked.need.service_id].title
            edges_mhz = edge_mhz + block.start_mhz, edge_mhz + block.end_mhz
            rows.append((title, key, spot, round(count), *edges_mhz, 100 * bandwidth, 100 * power))
    names = ["carriers_needed", "lower_edge_mhz", "upper_edge_mhz", "bandwidth_use_pct", "power_use_pct"]
    return pd.DataFrame(rows, columns=["plan_service", "plan_transponder", "plan_spot", *names])

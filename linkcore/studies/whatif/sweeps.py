"""One site's result while one or two inputs vary, and which inputs matter most."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.errors import ScenarioError
from linkcore.link.availability import TARGET_RANGE_PCT
from linkcore.network.connections import assess_sites
from linkcore.network.links import link_at_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.scenario.fields import leaves, spec_at, value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import HIGHEST_LEVELS
from linkcore.units import unit_of

Progress = Callable[[float], object]

_IN_DECIBELS = ("dB", "dBW", "dB/K", "dBW/m²", "dBi", "dBW/Hz")
_CLIMATE = ("r001_mm_h", "h0_km", "hs_km")
# Each moves several inputs that have a bar of their own.
_ALL_AT_ONCE = ("conditions.rain_rate_pct", "conditions.satellite_power_db")
# Tables of which only some entries bear on a link, or none.
_NOT_WHOLLY_RELEVANT = (
    "sites",
    "services",
    "terminals",
    "transponders",
    "operating_points",
    "beams",
    "zones",
    "spots",
    "footprints",
)
_IRRELEVANT = (
    "programme",
    "candidates",
    "territory",
    "catalogue",
    "study_rain",
    "traffic",
    "outages",
    "backhaul",
    "hops",
    "limits",
    "connections",
)


@dataclass(frozen=True)
class Parameter:
    """A number of the scenario, with its present value and the range that it may take."""

    path: str
    value: float
    low: float
    high: float

    def nudged(self, steps: float) -> float:
        """A step is 1 dB, half of a small loss, 1° of position, or 10 % of the value or of a target's outage."""
        name = self.path.rpartition(".")[2]
        if unit_of(name) == "dB" and 0 < self.value < 2:
            value = self.value * (1 + steps / 2)
        elif unit_of(name) in _IN_DECIBELS or name in ("lat_deg", "lon_deg"):
            value = self.value + steps
        elif name == "target_pct":
            value = 100 - (100 - self.value) * (1 - 0.1 * steps)
        else:
            value = self.value + 0.1 * steps * (abs(self.value) or 0.1 * (self.high - self.low))
        return float(np.clip(round(value, 6), self.low, self.high))

    @property
    def usual_range(self) -> tuple[float, float]:
        if self.path == "satellite.lon_deg":
            return self.nudged(-40), self.nudged(40)
        if self.path.endswith("target_pct"):
            return min(99.0, self.value), self.high
        return self.nudged(-5), self.nudged(5 if unit_of(self.path) in (*_IN_DECIBELS, "°") else 10)


class Sweeper:
    """A connection or a service at one site, ready to be varied."""

    def __init__(self, scenario: Scenario, subject_id: str, site_id: str) -> None:
        # Budgets do not use a zone's highest levels, which would only stop its guaranteed ones from rising.
        highest = (f"zones.{key}.{name}" for key in scenario.zones for name in HIGHEST_LEVELS.values())
        scenario = edited(scenario, dict.fromkeys(highest))
        self.subject, self.site_id, self._whole = subject_of(scenario, subject_id), site_id, scenario
        needed = {site_id, *(service.fixed_site for service in scenario.services.values())}
        needed |= {via for key in needed if (via := scenario.sites[key].via)}
        if self.subject.is_mesh:
            partner = assess_sites(scenario, subject_id, [site_id]).links[0].fixed
            there = partner.lat_deg.item(), partner.lon_deg.item()
            needed |= {key for key, site in scenario.sites.items() if (site.lat_deg, site.lon_deg) == there}
        # Every step validates the scenario again, which the other sites would only slow down.
        self.scenario = edited(
            scenario, {"sites": {key: scenario.sites[key] for key in sorted(needed)}, "candidates": None}
        )
        # A connection's target is that of its services, so this path is the sweep's own.
        self.target_path = f"{'connections' if self.subject.is_connection else 'services'}.{subject_id}.target_pct"
        found = {parameter.path: parameter for key in self.subject.service_ids for parameter in self._parameters(key)}
        self.parameters = {path: own for path, own in found.items() if not path.endswith("target_pct")}
        self.parameters[self.target_path] = Parameter(self.target_path, self.subject.target_pct, *TARGET_RANGE_PCT)

    def _parameters(self, service_id: str) -> list[Parameter]:
        scenario, service = self.scenario, self.scenario.services[service_id]
        link = link_at_sites(scenario, service_id, [self.site_id])
        transponder, found = link.transponder, {}
        beams = dict.fromkeys([transponder.uplink_beam, transponder.downlink_beam])
        ends = (
            (self.site_id, service.terminal, link.terminal_leg),
            (service.fixed_site, service.fixed_terminal, link.fixed_leg),
        )
        for site_id, terminal_id, leg in ends[: 1 if self.subject.is_mesh else 2]:
            own = scenario.sites[site_id].equipment.get(terminal_id)
            kind = f"terminals.{own.terminal if own and own.terminal else terminal_id}"
            for name, value in leaves(value_at(scenario, kind)):
                overridden = own is not None and getattr(own, name, None) is not None
                path = f"sites.{site_id}.equipment.{terminal_id}.{name}" if overridden else f"{kind}.{name}"
                found[path] = value_at(scenario, path) if overridden else value
            found |= {f"sites.{site_id}.{name}": getattr(leg.fades.sky, name).item() for name in _CLIMATE}
            found[f"sites.{site_id}.r001_mm_h"] /= scenario.conditions.rain_scale  # the link scales it again
            found |= {
                f"sites.{site_id}.{name}": getattr(scenario.sites[site_id], name) for name in ("lat_deg", "lon_deg")
            }
        parts = [
            f"services.{service_id}",
            f"transponders.{service.transponder}",
            f"operating_points.{transponder.operating_point}",
            *(f"beams.{key}" for key in beams),
            *(f"zones.{key}" for key, zone in scenario.zones.items() if zone.beam in beams),
            *(f"spots.{beam.spot.item()}" for beam in (link.terminal_beam, link.fixed_beam) if beam.spot.item()),
            *(
                name
                for name, part in scenario
                if not isinstance(part, str | int | None) and name not in _NOT_WHOLLY_RELEVANT + _IRRELEVANT
            ),
        ]
        for part in parts:
            found |= dict(leaves(value_at(scenario, part), part))
        for key, footprint in scenario.footprints.items():
            if footprint.beam in beams:  # its peak moves the whole surface
                found |= {f"footprints.{key}.{name}": getattr(footprint, name) for name in HIGHEST_LEVELS}
        if link.budget.carrier.power_share is not None:
            found[f"services.{service_id}.power_share_pct"] = 100 * link.budget.carrier.power_share
        specs = {
            path: spec_at(path) for path, value in found.items() if isinstance(value, float) and ".sheet_" not in path
        }
        return [
            Parameter(path, found[path], spec.low, spec.high)
            for path, spec in specs.items()
            if spec and spec.low is not None and spec.high is not None
        ]

    def standard_path(self, path: str) -> str:
        """The size of the terminal type that a site's own size stands in for. Any other path comes back as it is."""
        match path.split("."):
            case ["sites", site_id, "equipment", terminal_id, name] if site_id in self._whole.sites:
                own = self._whole.sites[site_id].equipment.get(terminal_id)
                return f"terminals.{(own and own.terminal) or terminal_id}.{name}"
        return path

    def _varied(self, scenario: Scenario, changes: Mapping[str, float]) -> Scenario | None:
        """None if the changes make the scenario invalid."""
        edit: dict[str, float | None] = {path: value for path, value in changes.items() if path != self.target_path}
        if self.target_path in changes:
            edit |= self.subject.with_target(changes[self.target_path])
        edit |= {path.replace("r001_mm_h", "rain_zone"): None for path in changes if path.endswith("r001_mm_h")}
        try:
            return edited(scenario, edit)
        except ScenarioError:
            return None

    def result(self, changes: Mapping[str, float], quantity: str = "margin_db") -> float:
        """`margin_db` or `availability_pct`; NaN where there is no link, or the changes make the scenario invalid."""
        if (scenario := self._varied(self.scenario, changes)) is None:
            return np.nan
        return float(getattr(assess_sites(scenario, self.subject.id, [self.site_id]), quantity).item())

    def overbooked_corners(self, table: pd.DataFrame, paths: Sequence[str]) -> list[tuple[dict[str, float], float]]:
        """The ends of a sweep at which the whole network overbooks the satellite, each with the share booked."""
        known, found = table.dropna(), []
        for corner in product(*({known[path].min(), known[path].max()} for path in paths)) if len(known) else ():
            scenario = self._varied(self._whole, changes := dict(zip(paths, corner, strict=True)))
            if scenario and (plan := capacity_plan(scenario)).is_overbooked(self.subject.id):
                found.append((changes, plan.room_needed_pct(self.subject.id)))
        return sorted(found, key=lambda corner: -corner[1])

    def sweep(self, axes: Mapping[str, Array], quantity: str, progress: Progress = float) -> pd.DataFrame:
        """A row for each combination of the values, with a column a path. The last path varies fastest."""
        table = pd.DataFrame(product(*(axis.tolist() for axis in axes.values())), columns=list(axes))
        results = []
        for done, changes in enumerate(table.to_dict("records"), 1):
            results.append(self.result(changes, quantity))
            progress(done / len(table))
        return table.assign(**{quantity: results})

    def tornado(self, progress: Progress = float) -> pd.DataFrame:
        """The change in margin for a step down and a step up in each input, the largest swing first."""
        now_db, rows = self.result({}), []
        # Where a site stands is no design choice, and the target is the question, not an input.
        varied = [p for p in self.parameters.values() if not p.path.endswith(("lat_deg", "target_pct", "_mhz"))]
        varied = [p for p in varied if p.path not in _ALL_AT_ONCE]
        varied = [p for p in varied if p.path == "satellite.lon_deg" or not p.path.endswith("lon_deg")]
        for done, parameter in enumerate(varied, 1):
            ends = parameter.nudged(-1), parameter.nudged(1)
            rows.append((parameter.path, *ends, *(self.result({parameter.path: end}) - now_db for end in ends)))
            progress(done / len(varied))
        table = pd.DataFrame(rows, columns=["path", "lower", "higher", "lower_change_db", "higher_change_db"])
        swing_db = table[["lower_change_db", "higher_change_db"]].abs().max(axis=1)
        return table.loc[swing_db[swing_db >= 0.005].sort_values(ascending=False).index].reset_index(drop=True)

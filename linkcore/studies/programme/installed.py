"""What the built sites already take and cost. A new choice starts from there, and chooses only the rest."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.built import built_ids, is_gateway_built, sites_with_only
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.growth import grown_plan
from linkcore.studies.programme.ledger import Ledger
from linkcore.studies.programme.marking import as_built
from linkcore.studies.programme.ways import GROWN, Ways


@dataclass(frozen=True)
class Installed:
    """`plan` is that of the existing network with the built sites.

    `kits` are their pairs of dish and amplifier, and `ledger` is what they would pay if nothing more were built.
    """

    plan: CapacityPlan
    site_ids: tuple[str, ...] = ()
    kits: frozenset[tuple[float, float]] = frozenset()
    ledger: Ledger | None = None

    def _widest(self, service_id: str) -> float:
        """Under plain TDMA every VSAT sends the whole carrier: the widest that all the built amplifiers can."""
        asks = self.plan.asks[service_id]
        sends = self.plan.roster.demand.index.isin(self.site_ids) & asks.asking & (asks.power_w > 0)
        return float((asks.rated_w[sends] / asks.power_w[sends]).min(initial=np.inf))

    def grown(self, programme: Programme) -> "Installed":
        """In the design year."""
        return replace(self, plan=grown_plan(programme, self.plan))

    def leaving(self, ways: Ways) -> Ways:
        """Without the ways that would need room which the built sites overbook, or a carrier too wide for them."""
        if not self.site_ids:
            return ways
        uses, plan = ways.uses, self.plan
        widest = uses["service"].map({key: self._widest(key) for key in uses["service"].unique()}).astype(float)
        uses = uses.assign(widest=np.minimum(uses["widest"], widest))
        full = [(rival, spot) for key, spot in plan.overbooked for rival in plan.supply.rivals(key)]
        is_full = pd.MultiIndex.from_frame(uses[["service", "spot"]]).isin(full) if full else False
        options = ways.options.drop(
            uses["option"][is_full | (uses.get(GROWN["peak"], uses["peak"]) > uses["widest"])].unique()
        )
        return Ways(options, uses[uses["option"].isin(options.index)])


def built_among(scenario: Scenario, candidates: Candidates) -> list[str]:
    """The programme's sites that are built: by their marks, or by the word of a newer list."""
    ids = {*built_ids(scenario), *candidates.listed_as_built}
    return [key for key in scenario.candidates if key in ids]


def built_basis(scenario: Scenario, candidates: Candidates) -> Hashable:
    """All that the scenario holds of its built sites, as the key of a cache."""
    rows = tuple((scenario.candidates[key], scenario.sites.get(key)) for key in built_among(scenario, candidates))
    return rows, is_gateway_built(scenario)


def installed(scenario: Scenario, candidates: Candidates, network: Scenario) -> Installed:
    """`network` is the scenario's existing network. Raises `InputError` if something that is built has no price."""
    if not (site_ids := built_among(scenario, candidates)):
        return Installed(capacity_plan(network))
    # In order of their ids, so that sums round alike, and the solver settles ties alike, however the list is sorted.
    in_order = {key: scenario.sites[key] for key in sorted(site_ids) if key in scenario.sites}
    changes = {"sites": sites_with_only(scenario, ()) | in_order, "candidates": as_built(scenario, sorted(site_ids))}
    built = adopted(edited(scenario, changes | {"programme.existing_equipment": None}))
    vsats = built.costed[built.costed["way"] == "vsat"]
    kits = frozenset(zip(vsats["dish_m"], vsats["amplifier_w"], strict=True))
    return Installed(built.plan, tuple(site_ids), kits, built.ledger)

"""The smallest changes with which a programme could keep all of its rules. Each has been tried on the groups' sites."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from linkcore.errors import InputError
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.adoption import adopting
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.model.money import PURSES, Purses
from linkcore.studies.programme.optimiser import Aim, Choice
from linkcore.studies.programme.supply import Key

Kind = Literal["money", "transponders", "rate", "kits", "reserve", "growth", "gateway", "bought", "share"]

_RATES_PCT = (90, 80, 70, 60, 50, 40, 30, 20, 10)
_MOST_FURTHER_KITS = 4
_GUARD = 1.1  # a further transponder lies this many bandwidths above the last
# Above the least amount that was found, so that the search for the whole programme finds it again.
_SAME_LIST, _OTHER_LIST = 1.002, 1.01


@dataclass(frozen=True)
class Remedy:
    """One way to keep the rules. `changes` is its edit of the scenario, which is empty if it has none.

    Besides the change of its `kind`, it may need further `transponders` for some services and spots, and some `purses`
    raised. Both are in `changes`. `figure` is the new number of kits, or the new rate in % of the present one.
    """

    kind: Kind
    changes: Mapping[str, Any]
    figure: float = 0.0
    transponders: Mapping[Key, int] = field(default_factory=dict)
    purses: Purses = field(default_factory=dict)


def rounded_up_usd(amount_usd: float, margin: float = _SAME_LIST) -> float:
    """To three figures, so that the amount shown is really enough."""
    step = 10 ** max(math.floor(math.log10(max(amount_usd, 1))) - 2, 0)
    return float(math.ceil(amount_usd * margin / step) * step)


def _can_meet(brief: Brief, aim: Aim) -> bool:
    return brief.optimiser.nearest(aim) == aim


def _totals_usd(brief: Brief, choice: Choice) -> dict[str, float]:
    """For each purse, the greater of what the optimiser reckons and what the ledger does."""
    changes = adopting(brief, choice.options, np.full(len(brief.needs), "budget"), None)
    totals = adopted(edited(brief.scenario, changes)).totals
    return {purse: max(choice.totals_usd[total], getattr(totals, total)) for purse, total in PURSES.items()}


def _raised(brief: Brief, aim: Aim, margin: float) -> Purses:
    """The purses that the cheapest choice which meets the aim would pass, with enough in them."""
    if not aim.purses or not (choice := brief.optimiser.least_for_groups(aim.with_any_money, "cost_usd")):
        return {}
    needed_usd = {purse: rounded_up_usd(usd, margin) for purse, usd in _totals_usd(brief, choice).items()}
    return {purse: needed_usd[purse] for purse, usd in aim.purses.items() if needed_usd[purse] > usd}


def _with_purses(remedy: Remedy, purses: Purses) -> Remedy:
    changes = {f"programme.{purse}": usd for purse, usd in purses.items()}
    return replace(remedy, changes={**remedy.changes, **changes}, purses=purses)


def more_money(brief: Brief, aim: Aim) -> list[Remedy]:
    """Each purse that would do by itself, or else the purses together. The satellite must have room for the aim."""
    alone: list[Purses] = []
    for purse in aim.purses:
        if choice := brief.optimiser.least_for_groups(aim.without(purse), PURSES[purse]):
            alone.append({purse: rounded_up_usd(max(_totals_usd(brief, choice)[purse], aim.purses[purse]))})
    return [
        _with_purses(Remedy("money", {}), purses) for purses in alone or [_raised(brief, aim, _SAME_LIST)] if purses
    ]


def adding_transponders(scenario: Scenario, transponders: Mapping[Key, int]) -> dict[str, Any]:
    """The edit that gives services further transponders like their own. A scenario has each one in every spot."""
    changes: dict[str, Any] = {}
    known = {key: transponder.model_dump() for key, transponder in scenario.transponders.items()}
    for service_id in sorted({service_id for service_id, _spot in transponders}):
        service, added = scenario.services[service_id], []
        first = known[service.transponder]
        for _count in range(max(count for key, count in transponders.items() if key[0] == service_id)):
            above = {
                f"{leg}_mhz": _GUARD * first["bandwidth_mhz"]
                + max(
                    other[f"{leg}_mhz"]
                    for other in known.values()
                    if other[f"{leg}_beam"] == first[f"{leg}_beam"]
                    and abs(other[f"{leg}_mhz"] - first[f"{leg}_mhz"]) < 1000
                )
                for leg in ("uplink", "downlink")
            }
            added.append(key := new_id(f"{service.transponder} further", known))
            known[key] = changes[f"transponders.{key}"] = first | {name: round(mhz) for name, mhz in above.items()}
        changes[f"services.{service_id}.further_transponders"] = [*service.further_transponders, *added]
    return changes


class Trials:
    """Changes to the scenario, tried on the sites of the groups alone, with `purses` as the limits on money."""

    def __init__(self, brief: Brief, purses: Purses) -> None:
        self._brief, self._purses, self._programme = brief, purses, brief.programme
        self._variants: dict[str, Brief | None] = {"{}": brief}

    def _variant(self, changes: Mapping[str, Any]) -> Brief | None:
        """None if the scenario cannot take the change, or something in it has no price."""
        if (key := repr(dict(changes))) not in self._variants:
            self._variants[key] = None
            with suppress(InputError):
                self._variants[key] = self._brief.for_groups(edited(self._brief.scenario, changes))
        return self._variants[key]

    def _aim(self, variant: Brief) -> Aim:
        return replace(variant.aim(None), purses=self._purses)

    def sites_had(self, changes: Mapping[str, Any], *, with_any_money: bool) -> int:
        """How many of the sites that the groups need can be had after a change."""
        if (variant := self._variant(changes)) is None:
            return 0
        aim = self._aim(variant)
        return sum(variant.optimiser.nearest(aim.with_any_money if with_any_money else aim).least.values())

    def has_room(self, remedy: Remedy) -> bool:
        variant = self._variant(remedy.changes)
        return variant is not None and _can_meet(variant, self._aim(variant).with_any_money)

    def keeps_rules(self, remedy: Remedy) -> bool:
        variant = self._variant(remedy.changes)
        return variant is not None and _can_meet(variant, self._aim(variant))

    def _funded(self, remedy: Remedy) -> Remedy:
        variant = self._variant(remedy.changes)
        if variant is None or self.keeps_rules(remedy):
            return remedy
        return _with_purses(remedy, _raised(variant, self._aim(variant), _OTHER_LIST))

    def completed(self, remedy: Remedy) -> Remedy | None:
        """With the transponders and the money that it needs besides. None if no number of them is enough."""
        if self.has_room(remedy):
            return self._funded(remedy)
        if (variant := self._variant(remedy.changes)) is None:
            return None
        if not (further := variant.optimiser.further_transponders(self._aim(variant).with_any_money)):
            return None
        roomier = replace(
            remedy, changes={**remedy.changes, **adding_transponders(variant.scenario, further)}, transponders=further
        )
        return self._funded(roomier) if self.has_room(roomier) else replace(roomier, changes={})

    def eased_rules(self) -> Iterator[Remedy]:
        """Each of the rules that make sites harder to connect, taken away."""
        for kind, key in (("kits", "most_kits"), ("reserve", "reserve_db"), ("growth", "growth_pct")):
            if getattr(self._programme, key):
                yield Remedy(kind, {f"programme.{key}": None})  # type: ignore[arg-type]

    def fewest_kits(self, *, with_any_money: bool) -> Remedy:
        """For when no limit on kits would do."""
        most_kits = self._programme.most_kits or 0
        counts = range(most_kits + 1, most_kits + 1 + _MOST_FURTHER_KITS)
        remedies = (Remedy("kits", {"programme.most_kits": count}, count) for count in counts)
        unlimited = Remedy("kits", {"programme.most_kits": None})
        return next(filter(self.has_room if with_any_money else self.keeps_rules, remedies), unlimited)

    def _slower(self, rate_pct: int) -> Remedy:
        rates = profile_table(self._programme).loc[self._brief.in_groups["profile"].unique(), ["down_mbps", "up_mbps"]]
        changes = {
            f"programme.profiles.{key}": (held.model_dump() if (held := self._programme.profiles.get(key)) else {})
            | row
            for key, row in (rates * rate_pct / 100).round(3).to_dict("index").items()
        }
        return Remedy("rate", changes, rate_pct)

    def highest_rate(self, *, with_any_money: bool) -> Remedy | None:
        """Of the profiles that the groups' sites have, in steps of a tenth."""
        works = self.has_room if with_any_money else self.keeps_rules
        if not works(self._slower(_RATES_PCT[-1])):
            return None
        return self._slower(_RATES_PCT[bisect_left(_RATES_PCT, True, key=lambda pct: works(self._slower(pct)))])

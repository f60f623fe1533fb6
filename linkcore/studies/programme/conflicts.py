"""When the rules cannot all be kept: which of them conflict, the nearest plan, and what would let them hold."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.studies.programme import conflict_messages
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.checking import Proposal
from linkcore.studies.programme.optimiser import Aim
from linkcore.studies.programme.remedies import Remedy, Trials, more_money
from linkcore.studies.programme.required import Group, Shortfall, shortfalls


@dataclass(frozen=True)
class Causes:
    """What keeps the groups short.

    `no_way` counts their sites that nothing can connect, by the reason, and `names` lists those. `full_spots` is None
    unless the satellite lacks room; under a single beam it is empty. `purses` and `rules` are keys of the programme.
    """

    no_way: Counter[str]
    names: list[str]
    full_spots: list[str] | None
    purses: list[str]
    rules: list[str]


class Conflict(InputError):
    """The groups that the rules ask for cannot all be connected. Each part is worked out when it is first asked for.

    `asked` is the user's aim, and `aim` the same less what the check in the capacity plan kept back.
    """

    def __init__(self, brief: Brief, asked: Aim, aim: Aim, nearest: Callable[[], Proposal]) -> None:
        super().__init__()
        self._brief, self._asked, self._aim, self._nearest = brief, asked, aim, nearest
        self._trials = Trials(brief, asked.purses)

    def __str__(self) -> str:
        advice = list(map(self.advice, self.remedies))
        return " ".join([self.summary, *([_("Any one of these would do.")] if len(advice) > 1 else []), *advice])

    @property
    def summary(self) -> str:
        """Which rules conflict, and how near a plan can come."""
        return conflict_messages.summary(self._brief.programme, self.shortfalls, self.causes)

    def advice(self, remedy: Remedy) -> str:
        return conflict_messages.advice(self._brief.scenario, remedy)

    @cached_property
    def nearest(self) -> Proposal:
        """Within every limit, it has as many of the groups' sites as can be, and then the best of the others."""
        return self._nearest()

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        """The groups of which the nearest plan has too few."""
        return shortfalls(self._brief.programme, self.nearest.programme.costed)

    def _had(self, aim: Aim) -> int:
        return sum(self._brief.optimiser.nearest(aim).least.values())

    @cached_property
    def _possible(self) -> Aim:
        """With any money, and asking for no site that has no way."""
        has_way = self._brief.eligible.index.isin(self._brief.ways.options["site"])
        least = {
            key: min(count, int(has_way[self._brief.groups[key][0]].sum())) for key, count in self._aim.least.items()
        }
        return replace(self._aim, purses={}, least={key: count for key, count in least.items() if count})

    @cached_property
    def _has_room(self) -> bool:
        return self._had(self._aim.with_any_money) == sum(self._aim.least.values())

    def _short_purses(self) -> list[str]:
        aim, had = self._aim, self._had(self._aim)
        if self._had(aim.with_any_money) <= had:
            return []
        return [purse for purse in aim.purses if self._had(aim.without(purse)) > had] or [*aim.purses]

    @cached_property
    def _eased(self) -> list[Remedy]:
        """The other rules without which more of the groups' sites could be had: with room first, and then for money."""
        trials, any_money = self._trials, not self._has_room
        had = trials.sites_had({}, with_any_money=any_money)
        if any_money:
            return [rule for rule in trials.eased_rules() if trials.sites_had(rule.changes, with_any_money=True) > had]
        return list(filter(trials.keeps_rules, trials.eased_rules()))

    @cached_property
    def causes(self) -> Causes:
        brief, possible = self._brief, self._possible
        stopped = brief.eligible[:0]
        if short := [
            brief.groups[key][0] for key, count in self._aim.least.items() if possible.least.get(key, 0) < count
        ]:
            is_open = brief.eligible.index.isin(brief.ways.options["site"]) | brief.eligible["built"]
            stopped = brief.eligible[(sum(short) > 0) & ~is_open]
        further = None
        if self._had(self._aim.with_any_money) < sum(possible.least.values()):
            further = brief.optimiser.further_transponders(possible)
            further = further if further or any(rule.kind == "kits" for rule in self._eased) else {("", ""): 1}
        return Causes(
            Counter(brief.without_a_way[stopped.index].tolist()),
            stopped["name"].tolist(),
            sorted({spot for _service, spot in further} - {""}) if further else None,
            self._short_purses(),
            [key.removeprefix("programme.") for rule in self._eased for key in rule.changes],
        )

    def _lower_shares(self) -> Remedy:
        """The shares that can be had. Sites that were forced in have no share to lower."""
        brief, changes = self._brief, dict[str, Any]()
        for short in self.shortfalls:
            if short.group.rule == "required":
                share_pct = math.floor(1000 * short.connected / short.size) / 10
                changes[f"programme.required.{short.group.name}.share_pct"] = share_pct
        if any(short.group.rule == "province" for short in self.shortfalls):
            sizes: dict[Group, tuple[int, int]] = {
                group: (int(inside.sum()), int(brief.eligible["built"][inside].sum()))
                for group, (inside, _least) in brief.groups.items()
                if group.rule == "province"
            }
            most_pct = brief.optimiser.most_share_pct(brief.optimiser.nearest(self._aim), sizes) or 0
            changes["programme.min_share_pct"] = float(math.floor(most_pct + 1e-6))
        return Remedy("share", {} if any(short.group.rule == "forced" for short in self.shortfalls) else changes)

    def _for_room(self) -> list[Remedy | None]:
        trials, no_way = self._trials, self.causes.no_way
        firsts = [Remedy("transponders", {})] if not no_way else []
        firsts += [Remedy("gateway", {"outages.second_hub": True})] if "gateway_rain" in no_way else []
        firsts += filter(None, [trials.highest_rate(with_any_money=True)])
        for rule in self._eased:
            if trials.has_room(rule):
                firsts.append(trials.fewest_kits(with_any_money=True) if rule.kind == "kits" else rule)
            elif no_way and rule.kind != "kits":
                firsts.append(rule)
        remedies = list(map(trials.completed, firsts))
        if no_way and not any(remedies) and not self._brief.programme.bought:
            remedies.append(trials.completed(Remedy("bought", {"programme.bought": True})))
        return remedies

    def _for_money(self) -> list[Remedy | None]:
        trials = self._trials
        eased = [trials.fewest_kits(with_any_money=False) if rule.kind == "kits" else rule for rule in self._eased]
        money = more_money(self._brief, replace(self._aim, purses=self._asked.purses))
        return [*money, trials.highest_rate(with_any_money=False), *eased]

    @cached_property
    def remedies(self) -> list[Remedy]:
        """Each would do by itself. The last is always to ask for less."""
        return [*filter(None, self._for_money() if self._has_room else self._for_room()), self._lower_shares()]

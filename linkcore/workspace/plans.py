"""A plan: a scenario being worked on, with the one that it started from and the one that it is measured against."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from linkcore.scenario.base import unchecked_copy
from linkcore.scenario.model import Scenario

PARTS = ("scenario", "start", "baseline")
_MOST_LETTERS = 480  # leaves room for a number within the length of a name


@dataclass(frozen=True)
class Plan:
    """Its name is its scenario's, so every export carries it. `baseline` is None until one is pinned."""

    scenario: Scenario
    start: Scenario
    baseline: Scenario | None = None

    @property
    def name(self) -> str:
        return self.scenario.name

    def called(self, name: str) -> "Plan":
        return Plan(named(self.scenario, name), named(self.start, name), self.baseline)


def named(scenario: Scenario, name: str) -> Scenario:
    """The name must be a valid one."""
    return scenario if scenario.name == name else unchecked_copy(scenario, name=name)


def free_name(name: str, taken: Iterable[str]) -> str:
    """The name itself, or else the first of `name (2)`, `name (3)`, … that is not taken."""
    known = {other.casefold() for other in taken}
    if name.casefold() not in known:
        return name
    stem = re.sub(r" \(\d{1,3}\)$", "", name)[:_MOST_LETTERS]
    return next(own for own in (f"{stem} ({n})" for n in count(2)) if own.casefold() not in known)

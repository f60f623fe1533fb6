"""Carriers as shares of a transponder, and how many of them it holds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

# A carrier that fills its transponder exactly must not be turned away by rounding.
SLACK = 1e-9


@dataclass(frozen=True)
class Carriers:
    """A group of equal carriers, with the share of a transponder's bandwidth and operating power that one takes."""

    count: float
    bandwidth_share: float
    power_share: float


def whole(count: float) -> int:
    """A load rounded up to whole carriers. Any load at all takes one."""
    return math.ceil(count * (1 - SLACK))


def totals(groups: Iterable[Carriers]) -> tuple[float, float, float]:
    """How many carriers, and their shares of bandwidth and of power together."""
    count = bandwidth = power = 0.0
    for group in groups:
        count += group.count
        bandwidth += group.count * group.bandwidth_share
        power += group.count * group.power_share
    return count, bandwidth, power


def merged(groups: Iterable[Carriers]) -> tuple[Carriers, ...]:
    """Carriers of one width as one group, at their mean power."""
    by_width: dict[float, list[Carriers]] = defaultdict(list)
    for group in groups:
        by_width[group.bandwidth_share].append(group)
    sums = {width: totals(alike) for width, alike in by_width.items()}
    return tuple(Carriers(count, width, power / count) for width, (count, _bandwidth, power) in sums.items())


def use_share(groups: Iterable[Carriers], shared: bool) -> float:
    """A transponder's use, as need over supply. One that is not shared is driven too hard for a second carrier."""
    count, bandwidth, power = totals(groups)
    return max(bandwidth, power, 0 if shared else count)


def fit(groups: Iterable[Carriers], shared: bool) -> bool:
    """Whether the carriers fit on one transponder, in both bandwidth and power."""
    return use_share(groups, shared) <= 1 + SLACK


def transponders_for(groups: Sequence[Carriers], shared: bool) -> int:
    """How many transponders some carriers take, filled one after another with the largest carriers first.

    No carrier is split between two.
    """
    if not shared:
        return round(totals(groups)[0])
    opened, bandwidth_left, power_left = 0, 0.0, 0.0
    for group in sorted(groups, key=lambda group: -max(group.bandwidth_share, group.power_share)):
        wide, strong = group.bandwidth_share, max(group.power_share, 1e-15)
        here = min(group.count, max(math.floor(min(bandwidth_left / wide, power_left / strong) * (1 + SLACK)), 0))
        if rest := group.count - here:
            each = max(math.floor((1 + SLACK) / max(wide, strong)), 1)
            more = math.ceil(rest / each)
            opened, bandwidth_left, power_left, here = opened + more, 1.0, 1.0, rest - (more - 1) * each
        bandwidth_left, power_left = bandwidth_left - here * wide, power_left - here * strong
    return opened

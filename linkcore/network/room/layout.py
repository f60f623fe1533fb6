"""Where carriers lie in a transponder, and whether they keep inside it and clear of each other."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, combinations

from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Transponder

HAIR_MHZ = 1e-6
# From where to where, in MHz above a transponder's lower edge.
Stretch = tuple[float, float]


def shared_stretches(transponder: Transponder, other: Transponder) -> list[Stretch]:
    """The parts of a transponder that another also uses, in one beam and polarisation: on the uplink, then down."""
    stretches = []
    for leg in ("uplink", "downlink"):
        if all(getattr(transponder, f"{leg}_{name}") == getattr(other, f"{leg}_{name}") for name in ("beam", "pol")):
            apart_mhz = getattr(other, f"{leg}_mhz") - getattr(transponder, f"{leg}_mhz")
            start_mhz = apart_mhz + (transponder.bandwidth_mhz - other.bandwidth_mhz) / 2
            stretches.append((max(start_mhz, 0), min(start_mhz + other.bandwidth_mhz, transponder.bandwidth_mhz)))
    return [(start_mhz, end_mhz) for start_mhz, end_mhz in stretches if end_mhz - start_mhz > HAIR_MHZ]


def overlaps(stretches: Iterable[Stretch]) -> list[Stretch]:
    """The parts that two of the stretches both claim."""
    common = [(max(a[0], b[0]), min(a[1], b[1])) for a, b in combinations(stretches, 2)]
    return [(low, high) for low, high in common if high - low > HAIR_MHZ]


class Layout:
    """One transponder's frequency plan. A service's carriers lie side by side, as one block.

    Where transponders in use overlap, the common stretch belongs to the one that the scenario lists first.
    """

    def __init__(self, scenario: Scenario, transponder_id: str, usable: Mapping[str, Sequence[str]]) -> None:
        """`usable` gives the transponders that each service can use."""
        transponder, ids = scenario.transponders[transponder_id], list(scenario.transponders)
        self.width_mhz = transponder.bandwidth_mhz
        self._starts_mhz = {
            key: given.start_mhz
            for key, given in scenario.traffic.placements.items()
            if given.start_mhz is not None
            and key in scenario.services
            and scenario.services[key].transponder == transponder_id
        }
        earlier = set(ids[: ids.index(transponder_id)]).intersection(chain(*usable.values()))
        self._barred = [part for key in earlier for part in shared_stretches(transponder, scenario.transponders[key])]

        starts_mhz = (self._starts_mhz.get(key, 0.0) for key, own in usable.items() if transponder_id in own)
        self.open_share = (
            self._unbarred_mhz(min(starts_mhz, default=0.0)) / self.width_mhz
        )  # what any carrier can reach

    def _unbarred_mhz(self, from_mhz: float) -> float:
        open_mhz = 0.0
        for low_mhz, high_mhz in sorted([*self._barred, (self.width_mhz, self.width_mhz)]):
            open_mhz, from_mhz = open_mhz + max(low_mhz - from_mhz, 0), max(from_mhz, high_mhz)
        return open_mhz

    @property
    def is_free(self) -> bool:
        """Whether carriers pack from the lower edge with no gaps, so that only their total matters."""
        return not self._starts_mhz and not self._barred

    def blocks(self, shares: Mapping[str, float]) -> dict[str, Stretch]:
        """For services' shares of the bandwidth. Those with a start come first; each other takes the lowest gap."""
        placed: dict[str, Stretch] = {}
        for key in sorted(shares, key=lambda key: key not in self._starts_mhz):
            width_mhz, start_mhz = shares[key] * self.width_mhz, self._starts_mhz.get(key)
            if start_mhz is None:
                start_mhz = 0.0
                for low_mhz, high_mhz in sorted([*self._barred, *placed.values()]):
                    if low_mhz < start_mhz + width_mhz - HAIR_MHZ:
                        start_mhz = max(start_mhz, high_mhz)
            placed[key] = start_mhz, start_mhz + width_mhz
        return placed

    def overrun_mhz(self, shares: Mapping[str, float]) -> float:
        """The furthest that a block runs past the upper edge, or into what is not its own. 0 if all lie well."""
        blocks = list(self.blocks({key: share for key, share in shares.items() if share}).values())
        pairs = [*combinations(blocks, 2), *((block, barred) for block in blocks for barred in self._barred)]
        into_mhz = [min(a[1] - b[0], b[1] - a[0]) for a, b in pairs]  # the least move that would part them
        overrun_mhz = max([0.0, *into_mhz, *(end_mhz - self.width_mhz for _start, end_mhz in blocks)])
        return overrun_mhz if overrun_mhz > HAIR_MHZ else 0.0

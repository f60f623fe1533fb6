"""Which sites get room when the demand does not all fit."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from linkcore.network.room.booking import Supply
from linkcore.network.room.needs import Asks, Need

_Key = tuple[str, str]  # a service's id and a spot's
_Ask = tuple[float, float, float, float]  # the arguments of `Need.plus`


class Admission:
    """The queue for room: it takes sites one at a time, for as long as their carriers fit.

    Only the `tight` services and spots can refuse a site.
    """

    def __init__(self, supply: Supply, asks: Mapping[str, Asks], tight: Collection[_Key]) -> None:
        self._supply, self._asks, self._tight = supply, asks, tight
        self._rivals = {key: supply.rivals(key) for key in asks}
        self._needs: dict[_Key, Need] = {}
        self._carried: set[tuple[str, int]] = set()
        # The least that each has refused. Room only shrinks, so a site that asks for as much need not be tried.
        self._refused: dict[_Key, list[_Ask]] = {key: [] for key in tight}

    def admit(self, site: int, service_ids: Iterable[str]) -> bool:
        """Give the site at that position room on all of those services, or on none."""
        wanted: dict[_Key, _Ask] = {}
        for service_id in service_ids:
            asks = self._asks[service_id]
            key = service_id, asks.spot[site]
            if key in self._tight and asks.asking[site] and (service_id, site) not in self._carried:
                peak = asks.peak.item(site) if asks.blank.access == "TDMA" else 0.0  # nowhere else does it take room
                wanted[key] = ask = asks.load.item(site), asks.power_share.item(site), peak, asks.own_width.item(site)
                if any(all(now >= then for now, then in zip(ask, least, strict=True)) for least in self._refused[key]):
                    return False
        needs = dict(self._needs)
        for key, ask in wanted.items():
            service_id, spot = key
            needs[key] = (needs.get(key) or replace(self._asks[service_id].blank, spot=spot)).plus(*ask)
            rivals = [needs[other, spot] for other in self._rivals[service_id] if (other, spot) in needs]
            if not self._supply.holds([(need, need.carriers) for need in rivals]):
                if not any((other, spot) in wanted for other in self._rivals[service_id] if other != service_id):
                    self._refused[key].append(ask)
                return False
        self._needs = needs
        self._carried.update((service_id, site) for service_id, _spot in wanted)
        return True

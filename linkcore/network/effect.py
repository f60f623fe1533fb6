"""What an edit would do to the sites that are connected, and to room on the satellite."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd

from linkcore.arrays import is_among
from linkcore.i18n import N_
from linkcore.network.hop_sites import hop_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import is_taken
from linkcore.network.tables import planned_verdicts
from linkcore.network.verdict import HOP_MOVED, NOT_TAKEN, OBSTACLES, Tally, is_connected, tally
from linkcore.scenario.editing import edited, for_whole_connections
from linkcore.scenario.model import Scenario

DELETED = "deleted"
HOPS = ""  # stands for a connection's id: the sites that hang on hops take none, but are lost with their far end
PROGRAMME = " "  # and so does this, for all the sites of a kept programme, by whatever way
_LEAST_ROOM_CHANGE_PCT = 0.5


@dataclass(frozen=True)
class ConnectionEffect:
    """One connection, before and after an edit.

    `lost` has the ids of the sites that were connected and no longer are, under their new verdict or `DELETED`.
    Room is the demand as a share of what the connection's transponders can carry.
    """

    title: str
    before: Tally
    after: Tally
    lost: dict[str, list[str]]
    room_before_pct: float
    room_after_pct: float

    @property
    def lost_count(self) -> int:
        return sum(map(len, self.lost.values()))

    @property
    def gained_count(self) -> int:
        return self.after.connected - self.before.connected + self.lost_count

    @property
    def newly_stopped(self) -> dict[str, int]:
        """How many more sites each obstacle stops, besides those lost: new sites, or sites that it stops next."""
        more = {
            why: count - self.before.stopped.get(why, 0) - len(self.lost.get(why, ()))
            for why, count in self.after.stopped.items()
        }
        return {why: count for why, count in more.items() if count > 0}

    @property
    def changes_sites(self) -> bool:
        return self.before != self.after or bool(self.lost)

    @property
    def changes_room(self) -> bool:
        crosses_full = (self.room_before_pct > 100) != (self.room_after_pct > 100)
        return crosses_full or abs(self.room_after_pct - self.room_before_pct) >= _LEAST_ROOM_CHANGE_PCT

    @property
    def overbooks(self) -> bool:
        """Whether it books the satellite past 100 %, or further past."""
        return self.changes_room and self.room_after_pct > max(self.room_before_pct, 100)


@dataclass(frozen=True)
class Effect:
    """What turning `scenario` into `edited` does. `connections` has those that change, by id, the most harmed first."""

    scenario: Scenario
    edited: Scenario
    connections: dict[str, ConnectionEffect]

    @property
    def lost_ids(self) -> set[str]:
        """The sites that lose any connection."""
        return {key for change in self.connections.values() for ids in change.lost.values() for key in ids}

    @property
    def is_harmful(self) -> bool:
        return any(change.lost or change.overbooks for change in self.connections.values())


@lru_cache(maxsize=64)
def _standing(scenario: Scenario, connection_id: str) -> tuple[pd.DataFrame, float]:
    """The verdicts of the sites that take a connection, and the room that it needs."""
    if connection_id == HOPS:
        return hop_sites(scenario), 0.0
    if connection_id not in scenario.connections or not is_taken(scenario, connection_id).any():
        return pd.DataFrame({"verdict": pd.array([], dtype="str")}), 0.0
    verdicts = planned_verdicts(scenario, connection_id).to_frame("verdict")
    return verdicts, capacity_plan(scenario).room_needed_pct(connection_id)


def _connection_effect(before: Scenario, after: Scenario, connection_id: str) -> ConnectionEffect:
    old, room_before_pct = _standing(before, connection_id)
    new, room_after_pct = _standing(after, connection_id)
    fates = new["verdict"].reindex(old.index[is_connected(old)], fill_value=NOT_TAKEN)
    siteless = after.candidates.keys() - before.sites.keys()  # such as those that hang on the hub
    fates = fates.where(is_among(fates.index, [*after.sites, *siteless]), DELETED)
    reasons = (*OBSTACLES, HOP_MOVED, NOT_TAKEN, DELETED)
    lost = {why: ids for why in reasons if (ids := fates.index[fates == why].tolist())}
    connection = before.connections.get(connection_id) or after.connections.get(connection_id)
    title = connection.title if connection else N_("Microwave hops")
    return ConnectionEffect(title, tally(old), tally(new), lost, room_before_pct, room_after_pct)


def effect_of(scenario: Scenario, changes: Mapping[str, Any]) -> Effect:
    """What an edit would do, on every connection. Raises `InputError` if the scenario would refuse it."""
    after = edited(scenario, for_whole_connections(scenario, changes), name_paths=False)
    keys = [*{**scenario.connections, **after.connections}, HOPS]
    every = {key: _connection_effect(scenario, after, key) for key in keys}
    changed = [key for key, change in every.items() if change.changes_sites or change.changes_room]
    changed.sort(key=lambda key: (-every[key].lost_count, not every[key].changes_sites))
    return Effect(scenario, after, {key: every[key] for key in changed})

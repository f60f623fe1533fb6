"""The exact results at a slider's stops, and which neighbours may be blended on the way from one to the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.connections import assess_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.subjects import is_taken
from linkcore.network.verdict import NOT_TAKEN, verdicts
from linkcore.scenario.model import Scenario

BLEND_TOLERANCE_DB = 0.1


@dataclass(frozen=True)
class Frame:
    """One version of a scenario, for one connection: its map, and a table of sites with their verdicts."""

    field: ServiceMap
    sites: pd.DataFrame


SitesOf = Callable[[Scenario, str], pd.DataFrame]


def verdict_table(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """The positions and verdicts of a site table. It spares the searches for each site's hours."""
    found, planned = assess_sites(scenario, subject_id), is_taken(scenario, subject_id)
    verdict = np.where(planned, verdicts(found, capacity_plan(scenario)), NOT_TAKEN)
    place = {"lon_deg": found.terminals.lon_deg, "lat_deg": found.terminals.lat_deg}
    return pd.DataFrame(place | {"verdict": verdict}, list(scenario.sites))


def frame_of(scenario: Scenario, subject_id: str, sites_of: SitesOf, give_way: Callable[[], object] = tuple) -> Frame:
    """By the same path as a page's results. `give_way` is called between the steps, and may wait for other work."""
    field = service_map(scenario, subject_id)
    give_way()
    field.cells.margin_db  # noqa: B018 (works it out)
    give_way()
    capacity_plan(scenario)
    give_way()
    return Frame(field, sites_of(scenario, subject_id))


def even_scale(name: str, values: Sequence[float] | Array) -> Array:
    """A slider's values on the scale along which margins run most nearly straight. A blend is a point on it."""
    given = np.asarray(values, dtype=float)
    if name == "target":
        return -np.log(100 - given)
    return np.log(given) if name in ("dish", "power") else given


def blendable(places: Array, margins_db: Array) -> Array:
    """For each pair of neighbouring frames, whether a straight line between them is within the tolerance everywhere.

    A margin bends where another limit takes over, as when an amplifier becomes large enough. The curve then lies
    between its chord and the two neighbouring chords, drawn on until they meet. An end gap has only one neighbour.
    `margins_db` has a row for each of `places`.
    """
    widths = np.diff(places)[:, None]
    if len(widths) < 2:
        return np.zeros(len(widths), dtype=bool)
    bends = np.abs(np.diff(np.diff(np.nan_to_num(margins_db), axis=0) / widths, axis=0))
    meeting = bends[:-1] * bends[1:] / np.maximum(bends[:-1] + bends[1:], 1e-12)
    return (widths * np.vstack([bends[:1], meeting, bends[-1:]])).max(axis=1) <= BLEND_TOLERANCE_DB

"""The exact results at a slider's stops, and which neighbours may be blended on the way from one to the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.gateway_rain import GATEWAY_RAIN, stopped_by_gateway_rain
from linkcore.network.room.plan import capacity_plan
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.stations import site_labels
from linkcore.network.subjects import is_taken
from linkcore.network.tables import site_table
from linkcore.network.verdict import NOT_TAKEN, verdicts
from linkcore.scenario.model import Scenario

BLEND_TOLERANCE_DB = 0.1


@dataclass(frozen=True)
class Frame:
    """One version of a scenario, for one connection: its map, and a table of sites with their verdicts."""

    field: ServiceMap
    sites: pd.DataFrame


SitesOf = Callable[[Scenario, str], pd.DataFrame]


def _judged(found: Assessment) -> dict[str, Array]:
    planned = is_taken(found.scenario, found.subject.id)
    verdict = np.where(planned, verdicts(found, capacity_plan(found.scenario)), NOT_TAKEN)
    place = {"lon_deg": found.terminals.lon_deg, "lat_deg": found.terminals.lat_deg}
    return place | {"planned": planned, "verdict": verdict}


def verdict_table(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """The positions and verdicts of a site table. It spares the searches for each site's hours."""
    return pd.DataFrame(_judged(assess_sites(scenario, subject_id)), list(scenario.sites))


def margin_table(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """The same, with what the Network page's headline, figures and labels read. Its one caution is the gateway's."""
    found = assess_sites(scenario, subject_id)
    if not found.subject.adapts or is_taken(scenario, subject_id).sum() == 1:  # these tell the promised rate's hours
        return site_table(scenario, subject_id, found)
    told = {
        "name": list(site_labels(scenario).values()),
        "role": [site.role for site in scenario.sites.values()],
        "reason": found.reason,
        "margin_db": found.margin_db,
        "working_pct": found.where_served(found.cut_off_outage.availability_pct),
        "cautions": np.where(stopped_by_gateway_rain(found), GATEWAY_RAIN, ""),
    }
    return pd.DataFrame(_judged(found) | told, list(scenario.sites))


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

"""The one outcome of each row of a list. Every page, command and export counts from here.

A row meets three stages in turn: is there a `site` to connect, could a `link` work there, and is it the `choice`?
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from linkcore.arrays import is_among
from linkcore.errors import InputError
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import read_tiles
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, TILE
from linkcore.studies.coverage.held_list import forced_sites, held_list
from linkcore.studies.coverage.rows import NO_SITE, is_confirmed
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.candidates import NUMBERS, from_list, listed_rows
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.prospects import NO_LINK, prospects
from linkcore.studies.programme.settings import has_aged
from linkcore.studies.programme.survey import Survey

STAGES = ("site", "link", "choice")
# `outdated` is for a site where no link could work when a kept programme was chosen, and one now could.
NOT_CHOSEN = ("forced_out", "no_people", "no_room", "budget", "outdated", "removed")
# In a tally, the chosen sites that a later change has left unconnected. Each has its own verdict as its reason.
CUT_OFF = "cut_off"


def outcomes(no_site: pd.Series, no_link: ArrayLike, not_chosen: ArrayLike = "") -> pd.DataFrame:
    """Each row's `reason`, the first that any stage gives, and that `stage`. Both are empty if none stops it."""
    reasons = [np.broadcast_to(np.asarray(given, str), len(no_site)) for given in (no_site, no_link, not_chosen)]
    stopped = [given != "" for given in reasons]
    columns = {"stage": np.select(stopped, STAGES, ""), "reason": np.select(stopped, reasons, "")}
    return pd.DataFrame(columns, no_site.index, dtype="str")


def with_released_reasons(table: pd.DataFrame) -> pd.DataFrame:
    """For programs that read the `reason` column, to which the gateway's rain and the reserve are `weather`."""
    return table.assign(reason=table["reason"].replace([GATEWAY_RAIN, "reserve"], "weather"))


@dataclass(frozen=True)
class Tally:
    """How the `rows` of a file end: by stage, how many each reason stops. The rest have passed every stage asked.

    `built` of the rest are built. `unlisted` more sites are connected that the file no longer has.
    """

    rows: int
    stopped: dict[str, dict[str, int]]
    built: int = 0
    unlisted: int = 0

    def passing(self, stage: str) -> int:
        """How many rows are left after a stage."""
        return self.rows - sum(sum(self.stopped[own].values()) for own in STAGES[: STAGES.index(stage) + 1])


def tally(table: pd.DataFrame, unread_rows: int, last_stage: str = "choice") -> Tally:
    """From the `outcomes` of the rows that have a position, and the count of those that have none."""
    stopped = {}
    for stage, known in zip(STAGES[: STAGES.index(last_stage) + 1], (NO_SITE, NO_LINK, NOT_CHOSEN), strict=False):
        reasons = table["reason"][table["stage"] == stage]
        counts = reasons.where(reasons.isin(known), CUT_OFF).value_counts().to_dict()
        counts["position"] = counts.get("position", 0) + unread_rows * (stage == "site")
        stopped[stage] = {reason: int(counts[reason]) for reason in (*known, CUT_OFF) if counts.get(reason)}
    built = int((table["built"] & (table["stage"] == "")).sum()) if "built" in table else 0
    return Tally(len(table) + unread_rows, stopped, built)


def link_stage(scenario: Scenario, needs: pd.DataFrame, surveyed: pd.DataFrame) -> pd.DataFrame:
    """The `prospects` that were `surveyed` for some candidates, by their ids, in the light of the kept programme.

    A link can work wherever that programme has one working, even with a kit that is not on offer today.
    """
    kits = surveyed.set_axis(needs.index)
    if not scenario.candidates or (kits["obstacle"] == "").all():
        return kits
    programme, place = adopted(scenario), ["lat_deg", "lon_deg"]
    kept = programme.checked[programme.checked["connected"]]
    is_same_place = (programme.candidates.sites[place].reindex(needs.index) == needs[place]).all(axis=1)
    ids = needs.index[(kits["obstacle"] != "") & is_among(needs.index, kept.index) & is_same_place]
    kept = kept.assign(obstacle="", connection=kept["connection"].where(kept["way"] == "vsat", kept["way"]))
    shared = kits.columns.intersection(kept.columns)
    kits.loc[ids, shared] = kept.loc[ids, shared]
    return kits


def _obstacles_today(found: Adopted, asked: pd.Series) -> pd.Series:
    scenario, sites = found.scenario, found.candidates.sites
    files = (upload for key, upload in scenario.uploads.items() if key.startswith(TILE))
    tiles = Tiles(tile for upload in files for tile in read_tiles(upload.data, upload.name))
    survey, needs = Survey(found.network, sites, tiles), with_needs(found.programme, sites)
    surveyed = prospects(scenario, survey, needs, asked.to_numpy(), any_kit=True)
    return surveyed["obstacle"].set_axis(sites.index)


@lru_cache(maxsize=4)
def kept_outcomes(found: Adopted) -> pd.DataFrame:
    """The `outcomes` of a programme's candidates. Callers must not modify the result.

    Once the network or the settings have changed, the second stage is asked again of the sites that are not connected.
    """
    reason, no_site = found.costed["reason"], found.candidates.sites["set_aside"]
    lacked_a_link = reason.isin(NO_LINK) & (found.costed["way"] == "")
    no_link = reason.where(lacked_a_link, "")
    if (asked := (reason != "") & (no_site == "")).any() and has_aged(found.scenario):
        no_link = _obstacles_today(found, asked)
    is_forced_out = found.costed["forced"] == "out"
    return outcomes(no_site, no_link, reason.mask(lacked_a_link, np.where(is_forced_out, "forced_out", "outdated")))


def kept_tally(found: Adopted) -> Tally:
    sites = found.candidates.sites
    table = kept_outcomes(found).assign(built=sites["built"])
    unlisted = int((sites["unlisted"] & (table["stage"] == "")).sum())
    return replace(tally(table[~sites["unlisted"]], found.programme.unread_rows), unlisted=unlisted)


def judged(found: Adopted) -> pd.DataFrame:
    """The programme's sites, each with its one `reason`."""
    return found.sites.assign(reason=kept_outcomes(found)["reason"])


@lru_cache(maxsize=4)
def wanted(found: Adopted) -> pd.DataFrame:
    """The same, without their years, for the rows that are sites to connect. Callers must not modify the result."""
    table = kept_outcomes(found)
    return found.costed.assign(reason=table["reason"])[table["stage"] != "site"]


def left_out(found: Adopted) -> pd.Series:
    """How many of the sites to connect each reason keeps out, the largest first."""
    reasons = wanted(found)["reason"]
    return reasons[reasons != ""].value_counts()


def doubtfully_abroad(found: Adopted) -> list[str]:
    """The names of the connected sites abroad that nobody has confirmed. Formats 1 and 2 chose such rows."""
    if found.abroad.empty:
        return []
    listed = found.candidates.sites
    return found.abroad["name"].drop(listed.index[is_confirmed(found.scenario, listed)], errors="ignore").tolist()


@lru_cache(maxsize=4)
def list_has_changed(found: Adopted) -> bool:
    """Whether the plan's list, as it is read now, is no longer the one from which the programme was chosen."""
    scenario = found.scenario
    if LIST not in scenario.uploads:
        return False
    try:
        listed = from_list(scenario, held_list(scenario)).forcing(forced_sites(scenario))
    except InputError:
        return True
    numbers = [name for name in NUMBERS if name != "people" or not found.programme.people_raster]
    compared = [
        "site_id",
        "province",
        "kind",
        "forced",
        "set_aside",
        "built",
        *numbers,
    ]  # no name: it may be translated
    today, then = (own.sites[compared].reset_index(drop=True) for own in (listed, listed_rows(found.candidates)))
    return listed.unread_rows != found.programme.unread_rows or not today.equals(then)

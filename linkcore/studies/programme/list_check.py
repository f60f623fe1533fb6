"""A list put to the first two stages: every row of its file, with its zones, its smallest kit and its outcome."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.array_cache import kept_if_repeated
from linkcore.io.formats.table import distinct
from linkcore.io.sites.reading import SiteList
from linkcore.link.geometry import look_angles
from linkcore.network.cautions import caution_keys
from linkcore.network.connections import Assessment
from linkcore.network.subjects import subject_of
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import list_stations, positions
from linkcore.studies.coverage.zones import band_zones
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.outcomes import Tally, link_stage, outcomes, tally
from linkcore.studies.programme.prospects import SITES_AT_ONCE, prospects
from linkcore.studies.programme.survey import Progress, Survey

_OF_THE_LINK = {"margin_db": np.nan, "availability_pct": np.nan, "spot": "", "cautions": ""}


@dataclass(frozen=True, eq=False)
class ListCheck:
    """`table` and the file's own `cells` have a row for every row of the file, in its order, indexed by its number."""

    table: pd.DataFrame
    cells: pd.DataFrame
    tally: Tally

    @cached_property
    def whole(self) -> pd.DataFrame:
        """The results, and then the file's cells. A column of the file that has one of our names is renamed."""
        names = distinct(["row", *self.table.columns, *self.cells.columns])
        return self.table.join(self.cells.set_axis(names[len(self.table.columns) + 1 :], axis=1)).reset_index()


def _link_results(network: Scenario, sites: pd.DataFrame, kits: pd.DataFrame) -> pd.DataFrame:
    """For sites whose kits are all for one connection."""
    connection_id = kits["connection"].iloc[0]
    stations = list_stations(network, sites, pd.Series(subject_of(network, connection_id).terminal, sites.index))
    sized = replace(stations, dish_m=kits["dish_m"].to_numpy(), power_w=kits["power_w"].to_numpy())
    with kept_if_repeated(sized.lat_deg):
        assessed = Assessment(network, connection_id, sized)
        results = assessed.margin_db, assessed.availability_pct, assessed.links[0].terminal_beam.spot
        return pd.DataFrame(dict(zip(_OF_THE_LINK, (*results, caution_keys(assessed)), strict=True)), sites.index)


def _kit_results(network: Scenario, sites: pd.DataFrame, kits: pd.DataFrame) -> pd.DataFrame:
    kits = kits[kits["dish_m"].notna()]
    batches = kits.groupby(["connection", np.arange(len(kits)) // SITES_AT_ONCE])
    parts = [_link_results(network, sites.loc[batch.index], batch) for _key, batch in batches]
    return pd.concat(parts or [pd.DataFrame(_OF_THE_LINK, [])]).reindex(sites.index).fillna(_OF_THE_LINK)


def _pointing(scenario: Scenario, sites: pd.DataFrame) -> pd.DataFrame:
    look = look_angles(*positions(sites), scenario.satellite.lon_deg)
    names = ("azimuth_deg", "elevation_deg", "skew_deg")
    return pd.DataFrame({name: np.where(look.elevation_deg > 0, getattr(look, name), np.nan) for name in names})


def unplaced_rows(listed: SiteList) -> pd.DataFrame:
    """The rows that have no position, by their numbers, with the cause as their `warning`."""
    rows = listed.rejected.set_index("row")
    provinces = listed.cells.loc[rows.index].get(listed.columns.get("province"), "")
    return rows[["name", "site_id"]].assign(province=provinces, reason="position", warning=rows["reason"])


def _own_columns(listed: SiteList) -> pd.DataFrame:
    """The file's cells but for its names. Coordinates are numbers, unless some were not written as plain ones."""
    cells = listed.cells.drop(columns=listed.columns.get("name", []))
    for header in {listed.columns[key] for key in ("lat", "lon") if key in listed.columns} & set(cells):
        numbers = pd.to_numeric(cells[header], errors="coerce").astype(float)
        if (np.isfinite(numbers) | (cells[header] == "")).all():
            cells[header] = numbers
    return cells


def check_list(
    scenario: Scenario, listed: SiteList, candidates: Candidates, survey: Survey, progress: Progress = float
) -> ListCheck:
    """`candidates` are those of the list, and `survey` is theirs."""
    needs = with_needs(scenario.programme, candidates.sites)
    kits = link_stage(
        scenario, needs, prospects(scenario, survey, needs, (needs["set_aside"] == "").to_numpy(), progress)
    )
    needs, kits = needs.set_axis(listed.sites.index), kits.set_axis(listed.sites.index)
    # A built site is checked where it stands, even if the list moves it.
    sites = listed.sites.assign(**needs[["site_id", "lat_deg", "lon_deg", "hs_km", "r001_mm_h"]])
    outcome = outcomes(needs["set_aside"], kits["obstacle"]).assign(built=needs["built"])
    results = _kit_results(survey.network, sites, kits)
    parts = [
        sites[["row", "name"]].assign(province=sites["counted_province"], reason=outcome["reason"]),
        kits[["connection", "dish_m", "amplifier_w"]].rename(columns={"amplifier_w": "power_w"}),
        results[["margin_db", "availability_pct"]],
        band_zones(scenario, sites),
        results[["spot"] if scenario.spots else []],
        needs[["down_mbps", "up_mbps"]].astype(float).where(needs["set_aside"] == ""),
        sites[["lat_deg", "lon_deg"]],
        _pointing(scenario, sites),
        sites[["site_id", "warning"]].assign(cautions=results["cautions"]),
    ]
    placed = pd.concat(parts, axis=1).set_index("row")
    texts = placed.columns.difference(placed.select_dtypes("number").columns)
    table = pd.concat([placed, unplaced_rows(listed)]).reindex(listed.cells.index).fillna(dict.fromkeys(texts, ""))
    table = table.astype(dict.fromkeys(texts, "str")).rename_axis("row")
    return ListCheck(table, _own_columns(listed), tally(outcome, len(listed.rejected), "link"))

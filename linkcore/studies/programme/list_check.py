"""A list put to the first two stages: every row of its file, with its zones, its smallest kit and its outcome."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.io.formats.table import distinct
from linkcore.io.sites.reading import SiteList
from linkcore.link.geometry import look_angles
from linkcore.network.connections import Assessment
from linkcore.network.subjects import subject_of
from linkcore.network.tables import result_table
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import list_stations, positions
from linkcore.studies.coverage.zones import band_zones
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.outcomes import Tally, link_stage, outcomes, tally
from linkcore.studies.programme.prospects import prospects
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


def _kit_results(network: Scenario, sites: pd.DataFrame, kits: pd.DataFrame) -> pd.DataFrame:
    results = pd.DataFrame(_OF_THE_LINK, sites.index)
    for connection_id, kit in kits[kits["dish_m"].notna()].groupby("connection"):
        rows, terminal_id = sites.loc[kit.index], subject_of(network, connection_id).terminal
        stations = list_stations(network, rows, pd.Series(terminal_id, rows.index))
        sized = replace(stations, dish_m=kit["dish_m"].to_numpy(), power_w=kit["power_w"].to_numpy())
        assessed = Assessment(network, connection_id, sized)
        table = result_table(assessed, rows["name"].tolist()).assign(spot=assessed.links[0].terminal_beam.spot)
        for name in _OF_THE_LINK:
            results.loc[kit.index, name] = table[name].to_numpy()
    return results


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

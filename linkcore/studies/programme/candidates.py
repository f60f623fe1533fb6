"""The candidate sites of a programme: from a user's list, from the scenario, or as a worked example."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import is_among
from linkcore.errors import InputError
from linkcore.geo.distance import distance_km
from linkcore.geo.places import bundled_places
from linkcore.geo.territory import spelling
from linkcore.i18n import _, listing
from linkcore.io.formats import headers
from linkcore.io.formats.table import distinct
from linkcore.io.sites.identity import site_id_for
from linkcore.io.sites.kinds import named_profile
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.scenario.names import suggestion
from linkcore.studies.coverage.rows import NO_SITE, is_confirmed, looks_misplaced, row_reasons
from linkcore.studies.coverage.site_lists import positions
from linkcore.studies.programme.built import built_ids, chosen_ids
from linkcore.studies.programme.matching import ANY_NAME_KM, matches
from linkcore.studies.programme.required import cells_of

# What a candidate brings with it. NaN in the numbers means: as its profile, or as the maps.
TEXTS = ["name", "province", "site_id", "kind", "suggested_profile", "forced", "cells"]
NUMBERS = ["lat_deg", "lon_deg", "hs_km", "r001_mm_h", "down_mbps", "people", "priority", "mains"]
FLAGS = ["built", "unlisted"]
PEOPLE_SOURCE = ("people_listed", "people_counted", "people_raster", "people_radius_km", "people_cell_km")
# What a built site keeps, whatever a newer list says.
_AS_BUILT = ["lat_deg", "lon_deg", "hs_km", "r001_mm_h", "kind", "suggested_profile", "down_mbps", "mains"]

_EXAMPLE_PLACES = 60  # it is planned anew after every edit, so it is kept short


@dataclass(frozen=True, eq=False)
class Candidates:
    """`sites` has a row a candidate, by its id, with `TEXTS`, `NUMBERS`, `FLAGS` and `set_aside` (see `NO_SITE`)."""

    sites: pd.DataFrame
    unread_rows: int = 0
    people_source: Mapping[str, Any] = field(default_factory=dict)  # some of the programme's `PEOPLE_SOURCE`
    notes: tuple[str, ...] = ()
    is_example: bool = False
    listed_as_built: frozenset[str] = frozenset()  # the built sites that the list itself calls so

    def forcing(self, forced: Mapping[str, str]) -> "Candidates":
        """With some sites forced `in` or `out`, or freed by an empty string. The keys are of `site_id`."""
        wanted = self.sites["site_id"].map(dict(forced)).astype("str").fillna(self.sites["forced"])
        return replace(self, sites=self.sites.assign(forced=wanted))


def without_programme(scenario: Scenario) -> Scenario:
    """The existing network alone: no candidates, and nothing that was bought for them."""
    existing = {key: site for key, site in scenario.sites.items() if site.status == "existing"}
    bought = [
        f"sites.{key}.equipment.{terminal_id}.bought_w"
        for key, site in existing.items()
        for terminal_id, own in site.equipment.items()
        if own.bought_w is not None
    ]
    if not scenario.candidates and len(existing) == len(scenario.sites):
        return scenario
    return edited(scenario, {"candidates": None, "sites": existing, **dict.fromkeys(bought)})


def network_of(scenario: Scenario) -> Scenario:
    """The existing network with none of the programme's settings, so that a survey outlasts a change to them."""
    unread = ["programme", "traffic.price_usd_mhz", "outages.climatic_ratio", *LOADED_KEYS]
    return edited(without_programme(scenario), dict.fromkeys(unread))


def _framed(columns: Mapping[str, Any], ids: list[str]) -> pd.DataFrame:
    blank = {
        **dict.fromkeys([*TEXTS, "set_aside"], ""),
        **dict.fromkeys(NUMBERS, np.nan),
        **dict.fromkeys(FLAGS, False),
    }
    table = pd.DataFrame(blank | {name: np.asarray(column) for name, column in columns.items()}, index=ids)
    if (unnamed := table["site_id"] == "").any():
        places = table.loc[unnamed, ["name", "lat_deg", "lon_deg"]].itertuples(index=False)
        table.loc[unnamed, "site_id"] = [site_id_for(*place) for place in places]
    table["site_id"] = distinct(table["site_id"].tolist())
    return table.astype(dict.fromkeys([*TEXTS, "set_aside"], "str") | dict.fromkeys(NUMBERS, float))


def _new_ids(scenario: Scenario, names: list[str], rows: Iterable[int] = ()) -> list[str]:
    """A repeated name is told apart by its row in the file, which stays the same when another row is corrected."""
    taken, ids = {key for key, site in scenario.sites.items() if site.status == "existing"}, []
    for position, name in zip(list(rows) or range(1, len(names) + 1), names, strict=True):
        key = new_id(name, ())
        ids.append(new_id(f"{key[:40]} {position}", taken) if key in taken else key)
        taken.add(ids[-1])
    return ids


def with_kind_column(found: SiteList, kind_column: str | None) -> SiteList:
    """`kind_column` names the column of kinds; None keeps the list's own, and an empty string uses none."""
    if kind_column is None:
        return found
    header = headers.find(kind_column, found.headers)
    if kind_column and header is None:
        message = _("The list has no column “{column}” to take the kinds from. {hint}")
        raise InputError(message.format(column=kind_column, hint=suggestion(kind_column, found.extra.columns)))
    return found.with_kinds_from(header)


def _ids_carried_over(scenario: Scenario, listed: pd.DataFrame, earlier_ids: list[str | None]) -> list[str]:
    """A matched row has its earlier id, and no other row may take that of an earlier candidate."""
    earlier, ids = {*scenario.sites, *scenario.candidates}, []
    taken = earlier | set(listed.index)
    for key, earlier_id in zip(listed.index.tolist(), earlier_ids, strict=True):
        ids.append(earlier_id or (new_id(key, taken) if key in earlier else key))
        taken.add(ids[-1])
    return ids


def _built_notes(listed: pd.DataFrame, built: pd.DataFrame) -> tuple[str, ...]:
    """Where the list's rows for the built sites say what the programme does not follow."""
    moved_km = distance_km(*positions(listed), *positions(built.loc[listed.index]))
    moved, closed = listed[moved_km > ANY_NAME_KM], listed[listed["set_aside"] == "closed"]
    cases = {
        _("Built, so kept, though no longer in the list: {names}."): built.drop(listed.index),
        _("Built, so kept in place, though moved in the list: {names}."): moved,
        _("Built, so still paid for, though closed in the list: {names}."): closed,
    }
    return tuple(text.format(names=listing(rows["name"].tolist(), 3)) for text, rows in cases.items() if len(rows))


def _carried_over(scenario: Scenario, listed: Candidates, *, has_codes: bool) -> Candidates:
    """A newer list's candidates, matched with those of the scenario's programme."""
    earlier = from_scenario(scenario).sites
    matched, keys = matches(listed.sites, earlier, has_codes=has_codes).tolist(), earlier.index.tolist()
    sites = listed.sites.set_axis(
        _ids_carried_over(scenario, listed.sites, [keys[at] if at >= 0 else None for at in matched])
    )
    said_built = sites.index[(sites["set_aside"] == "existing") & is_among(sites.index, chosen_ids(scenario))]
    built = sites.index[sites.index.isin([*said_built, *built_ids(scenario)])]
    notes = _built_notes(sites.loc[built], earlier[earlier["built"] | earlier.index.isin(built)])
    sites, place = sites.copy(), ["lat_deg", "lon_deg"]
    moved = built[(sites.loc[built, place] != earlier.loc[built, place]).any(axis=1)]
    sites.loc[moved, "province"] = earlier.loc[moved, "province"]
    # An id that was made from the name and the position would change with them.
    renamed = built[:0] if has_codes else built[~is_among(earlier.loc[built, "site_id"], sites["site_id"])]
    sites.loc[renamed, "site_id"] = earlier.loc[renamed, "site_id"]
    sites.loc[built, _AS_BUILT] = earlier.loc[built, _AS_BUILT]
    sites.loc[built, ["set_aside", "built"]] = "", True
    return replace(listed, sites=sites, notes=notes, listed_as_built=frozenset(said_built))


def from_list(scenario: Scenario, found: SiteList) -> Candidates:
    """A candidate for each row that has a position. Those that are no site to connect are `set_aside`.

    They stand in the list's order. A row that the scenario's programme knows has the same id as there.
    """
    sites = found.sites
    if sites.empty:
        raise InputError(
            _(
                "The list has no site with a usable position, so there is nothing to plan. Check its latitude and "
                "longitude columns."
            )
        )
    # A candidate holds a suggestion only where the name of its kind does not give it.
    by_name = sites["kind"].map({kind: named_profile(kind) for kind in sites["kind"].unique()})
    columns = {
        **{name: sites[name] for name in ("site_id", "kind", "lat_deg", "lon_deg", "hs_km", "r001_mm_h")},
        "name": sites["name"].str[:500],
        "province": sites["counted_province"],
        "suggested_profile": sites["suggested_profile"].mask(sites["suggested_profile"] == by_name, ""),
        "down_mbps": sites["demand_mbps"].clip(upper=100_000),
        "people": sites["population"],
        "priority": sites["priority"],
        "mains": sites["mains"],
        "cells": cells_of(scenario.programme, found),
        "set_aside": row_reasons(scenario, sites),
    }
    table = _framed(columns, _new_ids(scenario, sites["name"].tolist(), sites["row"]))
    source: dict[str, Any] = {"people_listed": True} if sites["population"].notna().any() else {}
    source |= {"people_counted": found.people_counted} if source and found.people_counted else {}
    listed = Candidates(table, len(found.rejected), source)
    return _carried_over(scenario, listed, has_codes="id" in found.columns) if scenario.candidates else listed


@lru_cache(maxsize=2)
def from_scenario(scenario: Scenario) -> Candidates:
    """The candidates of the programme that the scenario holds. Callers must not modify the result."""
    held = scenario.candidates.values()
    columns: dict[str, Any] = {name: [getattr(own, name) or "" for own in held] for name in TEXTS}
    columns |= {name: np.array([getattr(own, name) for own in held], dtype=float) for name in NUMBERS}
    columns["built"] = pd.Index(list(scenario.candidates)).isin(built_ids(scenario))
    columns["unlisted"] = np.array([bool(own.unlisted) for own in held], dtype=bool)
    columns["set_aside"] = [own.reason if own.reason in NO_SITE else "" for own in held]
    programme = scenario.programme
    source = programme.model_dump(include=set(PEOPLE_SOURCE), exclude_none=True)
    return Candidates(_framed(columns, list(scenario.candidates)), programme.unread_rows, source)


def listed_rows(kept: Candidates) -> Candidates:
    """A programme's candidates, without the built sites that its list no longer has."""
    return replace(kept, sites=kept.sites[~kept.sites["unlisted"]])


@lru_cache(maxsize=2)
def without_their_list(scenario: Scenario) -> Candidates:
    """A kept programme's candidates, to choose from again. One that was saved long ago may hold a row abroad."""
    kept = listed_rows(from_scenario(scenario))
    is_doubtful = looks_misplaced(scenario, kept.sites) & ~is_confirmed(scenario, kept.sites) & ~kept.sites["built"]
    return replace(kept, sites=kept.sites.assign(set_aside=kept.sites["set_aside"].mask(is_doubtful, "position")))


def example(scenario: Scenario) -> Candidates:
    """The territory's largest places that have no site yet, each as a site of unknown kind."""
    have = {spelling(site.name) for site in scenario.sites.values()}
    places = [
        place for place in bundled_places(scenario.territory) if spelling(place.name) not in have and place.province
    ]
    places = places[:_EXAMPLE_PLACES]
    columns = {name: [getattr(place, name) for place in places] for name in ("name", "province", "lat_deg", "lon_deg")}
    return Candidates(_framed(columns, _new_ids(scenario, columns["name"])), is_example=True)

"""The candidate sites of a programme: from a user's list, from the scenario, or as a worked example."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.geo.places import bundled_places
from linkcore.geo.territory import spelling
from linkcore.i18n import _, listing, number
from linkcore.io.formats import headers, numbers
from linkcore.io.formats.text import words
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.base import suggestion
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import MAX_CANDIDATES
from linkcore.studies.coverage.site_lists import known_ids

# What a candidate brings with it. NaN in the numbers means: as its profile, or as the maps.
TEXTS = ["name", "province", "kind", "forced"]
NUMBERS = ["lat_deg", "lon_deg", "hs_km", "r001_mm_h", "down_mbps", "people", "priority", "mains"]
# A row with one of these reasons is not a candidate at all, whatever the budget.
SET_ASIDE = ("existing", "position")
PEOPLE_SOURCE = ("people_listed", "people_raster", "people_radius_km", "people_cell_km")

_HEADERS = {
    "kind": "kind facilitytype type tipo amenity healthcare tipounidade tipodeunidade tipologia category categoria",
    "priority": "priority prioridade weight peso",
    "mains": "mains mainspower power electricity grid energia electricidade eletricidade redeelectrica redeeletrica",
    "status": "status estado situacao",
}
_MAINS = dict.fromkeys(["yes", "y", "true", "1", "sim", "s", "grid", "mains", "rede"], 1.0)
_MAINS |= dict.fromkeys(["no", "n", "false", "0", "nao", "none", "offgrid", "sem"], 0.0)
_EXISTING = ("existing", "existente", "connected", "ligado", "ligada")
_EXAMPLE_PLACES = 60  # it is planned anew after every edit, so it is kept short


@dataclass(frozen=True, eq=False)
class Candidates:
    """`sites` has a row a candidate, indexed by an id, with `TEXTS`, `NUMBERS` and `set_aside` (one of `SET_ASIDE`)."""

    sites: pd.DataFrame
    unread_rows: int = 0
    people_source: Mapping[str, Any] = field(default_factory=dict)  # some of the programme's `PEOPLE_SOURCE`
    notes: tuple[str, ...] = ()
    is_example: bool = False

    def forcing(self, forced: Mapping[str, str]) -> "Candidates":
        """With some sites forced `in` or `out`, or freed by an empty string."""
        own = pd.Series(forced, dtype="str").reindex(self.sites.index)
        return replace(self, sites=self.sites.assign(forced=own.fillna(self.sites["forced"])))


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


def _framed(columns: Mapping[str, Any], ids: list[str]) -> pd.DataFrame:
    blank = {**dict.fromkeys([*TEXTS, "set_aside"], ""), **dict.fromkeys(NUMBERS, np.nan)}
    table = pd.DataFrame(blank | {name: np.asarray(column) for name, column in columns.items()}, index=ids)
    return table.astype(dict.fromkeys([*TEXTS, "set_aside"], "str") | dict.fromkeys(NUMBERS, float))


def _new_ids(scenario: Scenario, names: list[str], rows: Iterable[int] = ()) -> list[str]:
    """A repeated name is told apart by its row in the file, which stays the same when another row is corrected."""
    taken, ids = {key for key, site in scenario.sites.items() if site.status == "existing"}, []
    for position, name in zip(list(rows) or range(1, len(names) + 1), names, strict=True):
        key = new_id(name, ())
        ids.append(new_id(f"{key[:40]} {position}", taken) if key in taken else key)
        taken.add(ids[-1])
    return ids


def suggested_column(found: SiteList, fact: str) -> str | None:
    """The list's column for `kind`, `priority`, `mains` or `status`, by its header."""
    # OpenStreetMap's @type tells a node from a way, not a school from a clinic.
    by_spelling = {"".join(words(header)): header for header in reversed(found.extra.columns) if header[0] != "@"}
    return next((by_spelling[name] for name in _HEADERS[fact].split() if name in by_spelling), None)


def _priority(text: str) -> float:
    value = numbers.parse_number(text, None)
    if not 0.001 <= value <= 1000:
        raise InputError(text)
    return value


def _own_values(found: SiteList, fact: str) -> tuple[pd.Series, list[str]]:
    """Priority or mains power as a number, with a note on the cells that could not be used."""
    if (header := suggested_column(found, fact)) is None:
        return pd.Series(np.nan, found.sites.index), []
    cells, values, unread = found.extra[header], {}, []
    for text in (text for text in cells.unique() if text):
        try:
            values[text] = _priority(text) if fact == "priority" else _MAINS["".join(words(text))]
        except (InputError, KeyError):
            unread.append(f"“{text[:30]}”")
    wanted = (
        _("a number from 0.001 to 1000, higher for a site that counts more") if fact == "priority" else _("yes or no")
    )
    text = _("In column {column}, {cells} could not be used: it should hold {wanted}.")
    notes = [text.format(column=header, cells=listing(unread, 3), wanted=wanted)] if unread else []
    if fact == "priority" and values:
        notes.append(
            _("Column {column} is used as a weight: a site with 2 counts as two sites with 1.").format(column=header)
        )
    return cells.map(values).astype(float), notes


def from_list(scenario: Scenario, found: SiteList, kind_column: str | None = None) -> Candidates:
    """`kind_column` names the column of kinds; None looks for one, and an empty string uses none."""
    sites = found.sites
    if sites.empty:
        raise InputError(
            _(
                "The list has no site with a usable position, so there is nothing to plan. Check its latitude and "
                "longitude columns."
            )
        )
    if len(sites) > MAX_CANDIDATES:
        message = _("A programme may have at most {most} candidates, not {count}. Split the list.")
        raise InputError(message.format(most=number(MAX_CANDIDATES), count=number(len(sites))))
    header = suggested_column(found, "kind") if kind_column is None else headers.find(kind_column, list(found.extra))
    if kind_column and header is None:
        message = _("The list has no column “{column}” to take the kinds from. {hint}")
        raise InputError(message.format(column=kind_column, hint=suggestion(kind_column, found.extra.columns)))
    is_existing = [bool(key) and scenario.sites[key].status == "existing" for key in known_ids(scenario, sites)]
    if status := suggested_column(found, "status"):
        is_existing = found.extra[status].map(spelling).isin(_EXISTING) | np.array(is_existing)
    (priority, priority_notes), (mains, mains_notes) = (_own_values(found, fact) for fact in ("priority", "mains"))
    columns = {
        **{name: sites[name] for name in ("province", "lat_deg", "lon_deg", "hs_km", "r001_mm_h")},
        "name": sites["name"].str[:500],
        "kind": found.extra[header].str[:200] if header else [""] * len(sites),
        "down_mbps": sites["demand_mbps"].clip(upper=100_000),
        "people": sites["population"],
        "priority": priority,
        "mains": mains,
        "set_aside": np.select([is_existing, sites["mistyped"]], SET_ASIDE, ""),
    }
    table = _framed(columns, _new_ids(scenario, sites["name"].tolist(), sites["row"]))
    source = {"people_listed": True} if sites["population"].notna().any() else {}
    return Candidates(table, len(found.rejected), source, (*priority_notes, *mains_notes))


def from_scenario(scenario: Scenario) -> Candidates:
    """The candidates of the programme that the scenario holds."""
    held = scenario.candidates.values()
    columns: dict[str, Any] = {name: [getattr(own, name) or "" for own in held] for name in TEXTS}
    columns |= {name: np.array([getattr(own, name) for own in held], dtype=float) for name in NUMBERS}
    columns["set_aside"] = [own.reason if own.reason in SET_ASIDE else "" for own in held]
    programme = scenario.programme
    source = programme.model_dump(include=set(PEOPLE_SOURCE), exclude_none=True)
    return Candidates(_framed(columns, list(scenario.candidates)), programme.unread_rows, source)


def example(scenario: Scenario) -> Candidates:
    """The territory's largest places that have no site yet, each as a site of unknown kind."""
    have = {spelling(site.name) for site in scenario.sites.values()}
    places = [
        place for place in bundled_places(scenario.territory) if spelling(place.name) not in have and place.province
    ]
    places = places[:_EXAMPLE_PLACES]
    columns = {name: [getattr(place, name) for place in places] for name in ("name", "province", "lat_deg", "lon_deg")}
    return Candidates(_framed(columns, _new_ids(scenario, columns["name"])), is_example=True)

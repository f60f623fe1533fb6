"""Site lists, from any form that users bring."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import numbers
from linkcore.io.formats.crs import COMMON_CRS, CrsError
from linkcore.io.formats.headers import FIELD_ALIASES, FIELDS, MEANING_FIELDS, MEASURED_FIELDS, ColumnsError
from linkcore.io.formats.sources import MAP_ENDINGS, TABLE_ENDINGS, any_bytes, choose, table_layers
from linkcore.io.formats.table import Table, distinct
from linkcore.io.formats.text import quoted, words
from linkcore.io.sites import identity, meaning_columns, measured, mending, quantities
from linkcore.io.sites.meanings import Meanings, checked, doubts, read_kinds, read_values
from linkcore.io.sites.positions import Positions, map_columns, read_positions
from linkcore.resources import DATA_DIR

__all__ = [
    "COMMON_CRS",
    "FIELDS",
    "FIELD_ALIASES",
    "SITE_ENDINGS",
    "ColumnsError",
    "CrsError",
    "SiteList",
    "read_sites",
    "template_table",
]

SITE_ENDINGS = (*TABLE_ENDINGS, *MAP_ENDINGS, ".gpx", ".osm")

_ROLES = {"hub": "hub", "gateway": "hub", "teleport": "hub", "teleporto": "hub", "minihub": "minihub", "vsat": "vsat"}
_SUMS = frozenset(words("total totals totais totalgeral grandtotal subtotal sum soma"))
_AVERAGES = frozenset(words("average mean media"))
_QUANTITIES = {
    "altitude": ("hs_km", quantities.ALTITUDE),
    "rain_rate": ("r001_mm_h", quantities.RAIN_RATE),
    "demand": ("demand_mbps", quantities.DEMAND),
    "population": ("population", quantities.POPULATION),
    "esn0_down": ("measured_down_db", quantities.ESN0),
    "esn0_up": ("measured_up_db", quantities.ESN0),
}


@dataclass(frozen=True, eq=False)
class SiteList:
    """A list of sites as it was read. Every row of the file is in `sites` or in `rejected`."""

    # row, name, lat_deg, lon_deg, province, role, terminal, hs_km, r001_mm_h, demand_mbps, population, warning,
    # measured_down_db, measured_up_db,
    # site_id, kind, suggested_profile, mains (1, 0 or NaN), priority, excluded (empty or one of `meanings.EXCLUSIONS`)
    sites: pd.DataFrame
    # The columns that `sites` does not replace, as text, with its index. Some of them may have a meaning.
    extra: pd.DataFrame
    # row, name, column, reason, site_id, then the row's own cells
    rejected: pd.DataFrame
    headers: tuple[str, ...]
    # The header that was used for each field.
    columns: dict[str, str]
    # The file's own cells, as text, indexed by the number of the row.
    cells: pd.DataFrame
    # The rows that look swapped or lack a sign, with `mending.MOVE_COLUMNS`. They were moved only if `mended`.
    moves: pd.DataFrame
    mended: bool = False
    # The numbers of the rows that had no usable position and were given one.
    corrected: tuple[int, ...] = ()
    layers: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    # The one of `layers` that was read.
    layer: str = ""
    # For each field of `meanings.CODES` that is in use, its distinct values, the commonest first: `text`, `rows`,
    # `meaning` (a code, or empty if it is blank or not understood) and `chosen` (whether the user gave the meaning).
    values: dict[str, pd.DataFrame] = field(default_factory=dict)
    # `columns` as the user's file has them. They differ for a table that was made from a list that had been read.
    headings: dict[str, str] = field(default_factory=dict)

    @property
    def unused(self) -> tuple[str, ...]:
        """The headers that no field took."""
        return tuple(header for header in self.headers if header not in self.columns.values())

    @property
    def people_counted(self) -> str:
        """Whom the column of people counts: a key of `meanings.PEOPLE_COUNTED`."""
        return meaning_columns.people_counted(self.headings.get("population", ""))

    def with_kinds_from(self, header: str | None) -> "SiteList":
        """The same list with another of its `headers` as the column of kinds, or with none."""
        rows, kinds = read_kinds(self.cells, self.headings, header)
        sites = self.sites.assign(**rows.loc[self.sites["row"]].set_axis(self.sites.index))
        columns = {key: own for key, own in (self.columns | {"kind": header or ""}).items() if own}
        values = {key: own for key, own in (self.values | {"kind": kinds}).items() if own["text"].ne("").any()}
        return replace(self, sites=sites, columns=columns, values=values)


@dataclass(frozen=True)
class Choices:
    """What the user has said about how to read a table. `read_sites` explains most of them."""

    columns: Mapping[str, str | None]
    meanings: Meanings = field(default_factory=dict)
    crs: str | None = None
    mend: bool = False
    corrections: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # For a table that was made from a list: the header that each field had in the file.
    headings: Mapping[str, str] = field(default_factory=dict)


def read_sites(
    data: bytes,
    filename: str,
    *,
    columns: Mapping[str, str | None] | None = None,
    crs: str | None = None,
    layer: str | None = None,
    territory: BaseGeometry | None = None,
    rain_zones: Mapping[str, float] | None = None,
    mend: bool = False,
    corrections: Mapping[str, tuple[float, float]] | None = None,
    meanings: Meanings | None = None,
) -> SiteList:
    """Read a site list. A row with no usable position is set aside; a bad optional value gives a warning.

    `columns` maps a key of `FIELDS` to a header, or to None to leave the field unused. `crs` is an EPSG code.
    `territory` is where the sites are expected, and `rain_zones` gives the mm/h of each rain-zone letter.
    `mend` moves the sites that look swapped, or lack a minus sign, into the territory.
    `corrections` gives a latitude and a longitude, by `site_id`, to rows that would be set aside.
    `meanings` gives a code of `meanings.CODES` to a cell's text, as in `{"mains": {"Solar": "mains"}}`.
    """
    chosen = by_field(columns or {})
    choices = Choices(chosen, checked(meanings or {}), crs, mend, corrections or {})

    def read(load: Callable[[], Table]) -> SiteList:
        return sites_in(load(), choices, territory, rain_zones)

    with any_bytes():
        tables = table_layers(data, filename, [header for header in chosen.values() if header], "sites")
        readers = {name: partial(read, load) for name, load in tables.items()}
        result, name, notes = choose(readers, layer, lambda found: len(found.sites) > 0)
    return replace(result, layers=tuple(filter(None, tables)), layer=name, notes=(*notes, *result.notes))


def by_field(columns: Mapping[str, str | None]) -> dict[str, str | None]:
    """With each field under its name in `FIELDS`."""
    for alias, key in FIELD_ALIASES.items():
        if alias in columns and columns.get(key, columns[alias]) != columns[alias]:
            raise InputError(
                _("{alias} and {field} are the same field. Give one of them.").format(alias=alias, field=key)
            )
    return {FIELD_ALIASES.get(key, key): header for key, header in columns.items()}


def template_table() -> pd.DataFrame:
    """A small site list to start from."""
    return pd.read_csv(DATA_DIR / "sites_template.csv")


def corrected_list(found: SiteList) -> pd.DataFrame:
    """The file's rows, led by the positions that are in use. Read again, it gives the same sites and ids."""
    as_typed = _("{column} as typed")
    old = {found.columns[key] for key in ("lat", "lon", "position") if key in found.columns}
    cells = found.cells.rename(columns={header: as_typed.format(column=header) for header in old})
    used = found.sites.set_index("row")[["lat_deg", "lon_deg"]].reindex(cells.index)
    if "id" not in found.columns:
        cells["site_id (2)" if "site_id" in cells else "site_id"] = pd.concat(
            [part.set_index("row")["site_id"] for part in (found.sites, found.rejected)]
        )
    table = pd.concat([used, cells], axis=1).reset_index(drop=True)
    return table.set_axis(distinct(["latitude", "longitude", *cells.columns]), axis=1)


def _roles(cells: pd.Series) -> tuple[pd.Series, dict[int, str]]:
    known = {cell: _ROLES.get("".join(words(cell)), "") for cell in cells.unique()}
    unknown = cells[cells.isin([cell for cell, role in known.items() if not role and not numbers.is_missing(cell)])]
    problems = {n: _("{value} is not hub, minihub or VSAT.").format(value=quoted(cell)) for n, cell in unknown.items()}
    return cells.map(known).astype("str"), problems


def _trusted_cells(table: Table) -> pd.DataFrame:
    """Without the cells of rows in which they may have slipped into the wrong columns."""
    if not table.faults or table.geometries is not None:
        return table.text
    cells = table.text.copy()
    cells.loc[list(table.faults)] = ""
    return cells


def _made_ids(table: Table, columns: Mapping[str, str], names: list[str], found: Positions) -> list[str]:
    typed = table.text[[columns[key] for key in ("lat", "lon", "position") if key in columns]]
    return identity.made_ids(names, found.lat_deg, found.lon_deg, typed)


def total_label(table: Table, columns: Mapping[str, str]) -> str | None:
    """The column in which the last row calls itself a total: that of the names, or else the first."""
    if table.geometries is not None or len(table.rows) < 2:
        return None
    first = table.headers[0]
    # "Média" in a first column of priorities is no average.
    labels = {first: _SUMS} | {columns.get("name", first): _SUMS | _AVERAGES}
    return next((own for own, known in labels.items() if "".join(words(table.text[own].iloc[-1])) in known), None)


def _excluded(sites: pd.DataFrame, names: list[str]) -> pd.Series:
    """Of rows that repeat each other, one that is connected speaks for the site, and a closed one only if all are."""
    precedence = np.select([sites["excluded"] == "existing", sites["excluded"] == "closed"], [0, 2], 1)
    return sites["excluded"].mask(
        identity.repeats([names[n] for n in sites.index.tolist()], sites, precedence), "repeated"
    )


def sites_in(
    table: Table, choices: Choices, territory: BaseGeometry | None, rain_zones: Mapping[str, float] | None
) -> SiteList:
    """The reading of one table, which may have come from no file."""
    columns, notes = map_columns(table, choices.columns)
    found = read_positions(table, columns, choices.crs, territory=territory)
    notes = [*table.notes, *notes, *found.notes]

    def text(key: str) -> pd.Series:
        return table.text[columns[key]] if key in columns else pd.Series("", table.text.index, "str")

    unnamed = _("Row {row}")
    numbered = [unnamed.format(row=row) for row in table.rows.tolist()]
    names = [name or stand_in for name, stand_in in zip(text("name").tolist(), numbered, strict=True)]
    plain_names = ["" if name == own else identity.plain_name(name) for name, own in zip(names, numbered, strict=True)]
    made_ids, cells = _made_ids(table, columns, plain_names, found), _trusted_cells(table)
    replaced = {header for key, header in columns.items() if key not in (*MEANING_FIELDS, *MEASURED_FIELDS)}
    extra = table.text.drop(columns=list(replaced))
    columns |= measured.detect(cells.drop(columns=list(set(columns.values()))), choices.columns)
    notes += measured.doubts(table.headers, columns, choices.columns)
    free = cells.drop(columns=list(set(columns.values())))
    columns |= meaning_columns.detect(free, {*columns, *choices.columns}, made_ids)
    columns = {key: columns[key] for key in FIELDS if key in columns}
    site_ids = identity.row_ids(made_ids, cells[columns["id"]] if "id" in columns else None, table.text, found.problems)
    # A sum of latitudes can be a valid latitude, and the row would count every demand and population twice.
    if label := total_label(table, columns):
        found.crossed.discard(len(names) - 1)
        found.problems[len(names) - 1] = (label, _("The last row is a total, not a site."))
    corrected = mending.correct(found, site_ids, choices.corrections)
    moves, warnings = mending.slips(found, table.rows, names, territory, mend=choices.mend)
    sites = pd.DataFrame({"row": table.rows, "name": names, "lat_deg": found.lat_deg, "lon_deg": found.lon_deg})
    sites["province"] = text("province")
    problems = {}
    sites["role"], problems["role"] = _roles(text("role"))
    sites["terminal"] = text("terminal")
    file_mark = numbers.decimal_mark([*text("lat")[:200], *text("lon")[:200]])
    for key, (name, quantity) in _QUANTITIES.items():
        sites[name] = np.nan
        if key in columns:
            zones = rain_zones if key == "rain_rate" else None
            values = quantities.read_quantity(table, columns[key], quantity, file_mark, zones)
            sites[name], problems[key] = values.values, values.problems
            notes += values.notes

    remarks = defaultdict(list)
    for key, reasons in problems.items():
        for position, reason in reasons.items():
            remarks[position].append(
                _("Column {column} was not used: {reason}").format(column=columns[key], reason=reason)
            )
    for position in corrected:
        remarks[position].append(_("The position was typed in, and is not the file's."))
        if position in table.faults and table.geometries is None:
            remarks[position].append(_("Its cells may be in the wrong columns, so its other figures were not used."))
            sites.loc[position, [name for name, _quantity in _QUANTITIES.values()]] = np.nan
    for position, more in remarks.items():
        warnings[position] = " ".join([warnings[position], *more]).strip()
    sites["warning"] = pd.Series(warnings, dtype="str")

    headings = columns | dict(choices.headings)
    kinds, kind_values = read_kinds(cells, headings, columns.get("kind"), () if "kind" in choices.columns else names)
    meant, value_tables = read_values(cells, columns, choices.meanings)
    sites = sites.assign(site_id=pd.array(site_ids, "str"), **kinds, **meant)

    aside = sorted(found.problems)
    rejected = sites.loc[aside, ["row", "name"]]
    for n, name in enumerate(("column", "reason")):
        rejected[name] = pd.Series([found.problems[position][n] for position in aside], aside, "str")
    rejected = pd.concat([rejected, sites.loc[aside, "site_id"], table.text.loc[aside]], axis=1)
    rejected.columns = distinct(rejected.columns)
    placed = sites.drop(index=aside)
    return SiteList(
        sites=placed.assign(excluded=_excluded(placed, plain_names)).reset_index(drop=True),
        extra=extra.drop(index=aside).reset_index(drop=True),
        rejected=rejected.reset_index(drop=True),
        headers=table.headers,
        columns=columns,
        cells=table.text.set_axis(table.rows),
        moves=moves,
        mended=choices.mend and len(moves) > 0,
        corrected=tuple(table.rows[corrected].tolist()),
        notes=(*notes, *doubts(cells, columns, choices.columns)),
        values=({"kind": kind_values} if kind_values["text"].ne("").any() else {}) | value_tables,
        headings=headings,
    )

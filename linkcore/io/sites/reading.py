"""Site lists, from any form that users bring."""

import codecs
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from linkcore.i18n import _
from linkcore.io.formats import numbers
from linkcore.io.formats.crs import COMMON_CRS, CrsError
from linkcore.io.formats.headers import FIELDS, ColumnsError
from linkcore.io.formats.sources import MAP_ENDINGS, TABLE_ENDINGS, any_bytes, choose, table_layers
from linkcore.io.formats.table import Table, distinct
from linkcore.io.formats.text import quoted, words
from linkcore.io.sites import mending, quantities
from linkcore.io.sites.positions import map_columns, read_positions
from linkcore.resources import DATA_DIR

__all__ = ["COMMON_CRS", "FIELDS", "SITE_ENDINGS", "ColumnsError", "CrsError", "SiteList", "read_sites", "template_csv"]

SITE_ENDINGS = (*TABLE_ENDINGS, *MAP_ENDINGS, ".gpx", ".osm")

_ROLES = {"hub": "hub", "gateway": "hub", "teleport": "hub", "teleporto": "hub", "minihub": "minihub", "vsat": "vsat"}
_TOTALS = frozenset(words("total totals totais totalgeral grandtotal subtotal sum soma average mean media"))
_QUANTITIES = {
    "altitude": ("hs_km", quantities.ALTITUDE),
    "rain_rate": ("r001_mm_h", quantities.RAIN_RATE),
    "demand": ("demand_mbps", quantities.DEMAND),
    "population": ("population", quantities.POPULATION),
}


@dataclass(frozen=True, eq=False)
class SiteList:
    """A list of sites as it was read. Every row of the file is in `sites` or in `rejected`."""

    # row, name, lat_deg, lon_deg, province, role, terminal, hs_km, r001_mm_h, demand_mbps, population, warning
    sites: pd.DataFrame
    # The columns that are not used, as text, with the index of `sites`.
    extra: pd.DataFrame
    # row, name, column, reason, then the row's own cells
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
    corrections: Mapping[int, tuple[float, float]] | None = None,
) -> SiteList:
    """Read a site list. A row with no usable position is set aside; a bad optional value gives a warning.

    `columns` maps a key of `FIELDS` to a header, or to None to leave the field unused. `crs` is an EPSG code.
    `territory` is where the sites are expected, and `rain_zones` gives the mm/h of each rain-zone letter.
    `mend` moves the sites that look swapped, or lack a minus sign, into the territory.
    `corrections` gives a latitude and a longitude, by the row's number, to rows that would be set aside.
    """
    chosen = columns or {}

    def read(load: Callable[[], Table]) -> SiteList:
        return _site_list(load(), chosen, crs, territory, rain_zones, mend, corrections or {})

    with any_bytes():
        tables = table_layers(data, filename, [header for header in chosen.values() if header], "sites")
        readers = {name: partial(read, load) for name, load in tables.items()}
        result, name, notes = choose(readers, layer, lambda found: len(found.sites) > 0)
    return replace(result, layers=tuple(filter(None, tables)), layer=name, notes=(*notes, *result.notes))


def sites_in(
    table: Table, columns: Mapping[str, str | None], territory: BaseGeometry, rain_zones: Mapping[str, float]
) -> SiteList:
    """The same reading, for a table that came from no file."""
    return _site_list(table, columns, None, territory, rain_zones, False, {})


def template_csv() -> bytes:
    """A small site list to start from. The byte-order mark makes Excel read its accents."""
    text = (DATA_DIR / "sites_template.csv").read_text(encoding="utf-8")
    return codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode()


def corrected_list(found: SiteList) -> pd.DataFrame:
    """The file's rows, led by the positions that are in use. Read again, it gives the same sites."""
    as_typed = _("{column} as typed")
    old = {found.columns[key] for key in ("lat", "lon", "position") if key in found.columns}
    cells = found.cells.rename(columns={header: as_typed.format(column=header) for header in old})
    used = found.sites.set_index("row")[["lat_deg", "lon_deg"]].reindex(cells.index)
    table = pd.concat([used, cells], axis=1).reset_index(drop=True)
    return table.set_axis(distinct(["latitude", "longitude", *cells.columns]), axis=1)


def _roles(cells: pd.Series) -> tuple[pd.Series, dict[int, str]]:
    known = {cell: _ROLES.get("".join(words(cell)), "") for cell in cells.unique()}
    unknown = cells[cells.isin([cell for cell, role in known.items() if not role and not numbers.is_missing(cell)])]
    problems = {n: _("{value} is not hub, minihub or VSAT.").format(value=quoted(cell)) for n, cell in unknown.items()}
    return cells.map(known).astype("str"), problems


def _site_list(
    table: Table,
    chosen: Mapping[str, str | None],
    crs: str | None,
    territory: BaseGeometry | None,
    rain_zones: Mapping[str, float] | None,
    mend: bool,
    corrections: Mapping[int, tuple[float, float]],
) -> SiteList:
    columns, notes = map_columns(table, chosen)
    found = read_positions(table, columns, crs, territory=territory)
    notes = [*table.notes, *notes, *found.notes]

    def text(key: str) -> pd.Series:
        return table.text[columns[key]] if key in columns else pd.Series("", table.text.index, "str")

    unnamed = _("Row {row}")
    names = [
        name or unnamed.format(row=row) for name, row in zip(text("name").tolist(), table.rows.tolist(), strict=True)
    ]
    # A sum of latitudes can be a valid latitude, and the row would count every demand and population twice.
    label = columns.get("name") or next(iter(table.headers), "")
    if table.geometries is None and len(names) > 1 and "".join(words(table.text[label].iloc[-1])) in _TOTALS:
        found.crossed.discard(len(names) - 1)
        found.problems[len(names) - 1] = (label, _("The last row is a total, not a site."))
    corrected = mending.correct(found, table.rows, corrections)
    moves, warnings = mending.slips(found, table.rows, names, territory, mend=mend)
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

    aside = sorted(found.problems)
    rejected = sites.loc[aside, ["row", "name"]]
    for n, name in enumerate(("column", "reason")):
        rejected[name] = pd.Series([found.problems[position][n] for position in aside], aside, "str")
    rejected = pd.concat([rejected, table.text.loc[aside]], axis=1)
    rejected.columns = distinct(rejected.columns)
    extra = table.text.drop(columns=list(set(columns.values())))
    return SiteList(
        sites=sites.drop(index=aside).reset_index(drop=True),
        extra=extra.drop(index=aside).reset_index(drop=True),
        rejected=rejected.reset_index(drop=True),
        headers=table.headers,
        columns=columns,
        cells=table.text.set_axis(table.rows),
        moves=moves,
        mended=mend and len(moves) > 0,
        corrected=tuple(table.rows[corrected].tolist()),
        notes=tuple(notes),
    )

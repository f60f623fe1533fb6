"""The position of each row of a table: which columns hold it, and what they say."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.io.formats import headers, numbers
from linkcore.io.formats.coordinates import parse_angle, parse_pair, range_problem
from linkcore.io.formats.crs import LARGEST_ANGLE_DEG, Projection, check_kind, projection
from linkcore.io.formats.grid import coordinates_in
from linkcore.io.formats.headers import FIELDS, ColumnsError
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, words

_LOCATING = ("lat", "lon", "position")
_SAMPLE_ROWS = 50


@dataclass
class Positions:
    """The latitude and longitude of each row, and why some rows have none."""

    lat_deg: NDArray[np.float64]
    lon_deg: NDArray[np.float64]
    # The column and the reason, for each row that has no position.
    problems: dict[int, tuple[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def _columns_by_content(table: Table) -> dict[str, str]:
    """For rows with no header: the coordinates, if only one reading is possible, and the first text as the name."""
    found: dict[str, str] = {}
    singles, pairs = {}, []
    for header in table.headers:
        cells = [cell for cell in table.text[header][:_SAMPLE_ROWS] if not numbers.is_missing(cell)]
        kinds = [coordinates_in(cell) for cell in cells]
        if 2 * kinds.count(2) > len(kinds):
            pairs.append(header)
        elif 2 * kinds.count(1) > len(kinds):
            singles[header] = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == 1]
        elif table.text[header].ne("").any():
            found.setdefault("name", header)
    # Whole numbers beside two columns of fractions are counts or codes.
    fractional = [header for header, cells in singles.items() if not all(cell.isdecimal() for cell in cells)]
    axes = list(singles) if len(singles) == 2 else fractional
    if len(pairs) == 1 and len(fractional) < 2:
        found["position"] = pairs[0]
    elif len(axes) == 2 and not pairs:
        first = parse_angle(singles[axes[0]][0])
        if abs(first.value_deg) <= LARGEST_ANGLE_DEG:
            found["lat"], found["lon"] = reversed(axes) if first.axis == "lon" else axes
    return found


def _named_columns(table: Table, chosen: Mapping[str, str | None], found: dict[str, str]) -> dict[str, str]:
    named = {}
    for key, wanted in chosen.items():
        if key not in FIELDS:
            raise InputError(
                _("{field} is not a field. The fields are {fields}.").format(
                    field=quoted(key), fields=listing(list(FIELDS), most=len(FIELDS))
                )
            )
        if wanted is None:
            continue
        if (header := headers.find(wanted, table.headers)) is None:
            raise _columns_error(_("There is no column {name}.").format(name=quoted(wanted)), table, found)
        named[key] = header
    return named


def _columns_error(cause: str, table: Table, columns: Mapping[str, str]) -> ColumnsError:
    shown = listing([quoted(header) for header in table.headers], most=12)
    return ColumnsError(
        _("{cause} The columns are {headers}.").format(cause=cause, headers=shown), table.headers, columns
    )


def map_columns(table: Table, chosen: Mapping[str, str | None]) -> tuple[dict[str, str], list[str]]:
    """The header for each field, with notes on every choice that could have gone another way."""
    found = headers.detect(table.headers) if table.has_header else _columns_by_content(table)
    if table.has_header and not found.keys() & set(_LOCATING) and (pairs := _columns_by_content(table).get("position")):
        # Whatever its header, such as "Location", a column of pairs can be nothing else.
        found = {key: header for key, header in found.items() if header != pairs} | {"position": pairs}
    named = _named_columns(table, chosen, found)
    dropped = set(chosen)
    has_geometry = table.geometries is not None and not shapely.is_missing(table.geometries).all()
    if "position" in named or (has_geometry and not named.keys() & {"lat", "lon"}):
        dropped |= set(_LOCATING)
    elif named.keys() & {"lat", "lon"}:
        dropped.add("position")
    kept = {key: header for key, header in found.items() if key not in dropped and header not in named.values()}
    columns = {key: header for key in FIELDS if (header := (kept | named).get(key))}

    if "position" in named and named.keys() & {"lat", "lon"}:
        raise _columns_error(_("Choose one column for both coordinates, or one for each, not both."), table, columns)
    if not headers.locates(columns) and (not has_geometry or columns.keys() & {"lat", "lon"}):
        raise _columns_error(_("The latitude and longitude columns were not recognised."), table, columns)
    if "position" in columns:
        columns = {key: header for key, header in columns.items() if key not in ("lat", "lon")}
    elif "lat" in columns and columns["lat"] == columns["lon"]:
        raise _columns_error(_("Latitude and longitude cannot be the same column."), table, columns)
    elif "lat" in kept and _has_minutes_apart(table, columns["lat"]):
        cause = _("Degrees and minutes are in separate columns. Join them into one column for each coordinate.")
        raise _columns_error(cause, table, columns)

    notes = []
    if table.has_header and "position" in kept and not headers.candidates("position", [kept["position"]]):
        notes.append(_("The coordinates were read from column {column}.").format(column=quoted(kept["position"])))
    if not table.has_header and kept:
        uses = [f"{header}: {_(FIELDS[key])}" for key, header in columns.items()]
        notes.append(_("There is no header row. The columns were read as {uses}.").format(uses=listing(uses, most=12)))
    for key in (key for key in columns if key in kept and key != "name"):
        if others := [other for other in headers.candidates(key, table.headers) if other not in columns.values()]:
            notes.append(
                _("{field} was read from column {used}, not from {others}.").format(
                    field=_(FIELDS[key]), used=quoted(columns[key]), others=listing(list(map(quoted, others)))
                )
            )
    return columns, notes


def _has_minutes_apart(table: Table, lat_header: str) -> bool:
    if not table.text[lat_header].str.fullmatch(r"[+-]?[0-9]*[°º]?").all():
        return False
    following = table.headers[table.headers.index(lat_header) + 1 :][:1]
    # Under a merged header, the column of minutes has no header of its own.
    unnamed = _("Column {n}").format(n="")
    return any({"min", "mins", "minutes", "minutos"} & set(words(header)) for header in table.headers) or any(
        table.has_header and header.startswith(unnamed) and not table.faults for header in following
    )


def _axis(table: Table, header: str, axis: str, found: Positions, *, projected: bool) -> NDArray[np.float64]:
    """One coordinate of every row, NaN where it cannot be read."""
    text = table.text[header]
    values = table.plain_numbers(header, doubt_thousands=projected)
    unsigned = values > 0
    rest = np.flatnonzero(np.isnan(values))
    mark = numbers.decimal_mark(text[:_SAMPLE_ROWS]) if projected else None
    for position, cell in zip(rest.tolist(), text.iloc[rest].tolist(), strict=True):
        try:
            if numbers.is_missing(cell):
                raise InputError(_("The coordinate is missing."))
            if projected:
                values[position] = _metres(cell, mark)
                continue
            values[position], unsigned[position] = _degrees(cell, axis)
        except InputError as error:
            found.problems.setdefault(position, (header, str(error)))
    if not projected and headers.states_negative_side(header) and unsigned.any():
        values[unsigned] *= -1
        found.notes.append(
            _("Values with no sign in column {column} were read as south or west, as its header says.").format(
                column=quoted(header)
            )
        )
    return values


def _degrees(cell: str, axis: str) -> tuple[float, bool]:
    """The value, and whether it has neither a sign nor a hemisphere."""
    try:
        angle = parse_angle(cell)
    except InputError:
        if not re.fullmatch(r"\d{1,3}(?:[ .,]\d{3})+(?:[.,]\d+)?", cell[:40]):
            raise
        # Grouped thousands are no angle, but they show that the file is projected.
        return _metres(cell, None), False
    if angle.axis not in ("", axis):
        raise InputError(
            _("The hemisphere of {value} belongs to the other coordinate. Are the columns swapped?").format(
                value=quoted(cell)
            )
        )
    return angle.value_deg, not angle.axis and not angle.signed


def _metres(cell: str, mark: str | None) -> float:
    digits, unit = numbers.split_unit(cell)
    if words(unit) not in ([], ["m"], ["e"], ["n"], ["me"], ["mn"], ["m", "e"], ["m", "n"], ["m", "s"]):
        raise numbers.not_a_number(cell)
    # An easting of 312.345 is in thousands unless its column says otherwise.
    return numbers.parse_number(digits, mark or numbers.other_mark(numbers.two_way_separator(digits) or ","))


def _read_pairs(table: Table, header: str, found: Positions, *, projected: bool) -> None:
    lon_first = projected or headers.lon_comes_first(header)
    for position, cell in enumerate(table.text[header].tolist()):
        try:
            if numbers.is_missing(cell):
                raise InputError(_("The coordinates are missing."))
            found.lat_deg[position], found.lon_deg[position] = parse_pair(cell, lon_first=lon_first)
        except InputError as error:
            found.problems.setdefault(position, (header, str(error)))


def _read_points(geometries: NDArray[np.object_], found: Positions) -> None:
    counts = shapely.get_num_coordinates(geometries)
    found.lon_deg[counts == 1], found.lat_deg[counts == 1] = shapely.get_coordinates(geometries[counts == 1]).T
    for position in np.flatnonzero(~np.isfinite(found.lat_deg) | ~np.isfinite(found.lon_deg)).tolist():
        reason = _("The feature is not a single point.") if counts[position] > 1 else _("The coordinates are missing.")
        found.problems.setdefault(position, ("", reason))


def _reproject(found: Positions, way: Projection, column: str) -> None:
    x, y = found.lon_deg, found.lat_deg
    found.lon_deg, found.lat_deg = way.to_lon_lat(x, y).T
    found.notes += way.notes
    if way.projected:
        for position in np.flatnonzero(np.maximum(np.abs(x), np.abs(y)) <= LARGEST_ANGLE_DEG).tolist():
            reason = _("The coordinates look like degrees, but {crs} is a projected system.").format(crs=way.name)
            found.problems.setdefault(position, (column, reason))
    for position in np.flatnonzero(np.isnan(found.lat_deg)).tolist():
        found.problems.setdefault(position, (column, way.misfit()))


def read_positions(table: Table, columns: Mapping[str, str], crs: str | None, *, vertices: bool = False) -> Positions:
    """WGS-84 positions from the mapped columns, else from the geometries.

    `vertices` allows what an outline may have and a site may not: the point 0, 0 and longitudes up to 360.
    """
    size = len(table.rows)
    found = Positions(np.full(size, np.nan), np.full(size, np.nan))
    found.problems = {position: ("", reason) for position, reason in table.faults.items()}
    # A layer's own system describes its geometries, not its columns.
    way = projection(None if headers.locates(columns) else table.crs, crs)
    projected = way is not None and way.projected
    if "position" in columns:
        _read_pairs(table, columns["position"], found, projected=projected)
    elif "lat" in columns:
        found.lat_deg = _axis(table, columns["lat"], "lat", found, projected=projected)
        found.lon_deg = _axis(table, columns["lon"], "lon", found, projected=projected)
    elif table.geometries is not None:
        _read_points(table.geometries, found)
    check_kind(found.lon_deg, found.lat_deg, way)

    both = ", ".join(columns[key] for key in _LOCATING if key in columns)
    if not vertices:
        for position in np.flatnonzero((found.lat_deg == 0) & (found.lon_deg == 0)).tolist():
            found.problems.setdefault(position, (both, _("0, 0 stands for a position that is not known.")))
    if not projected:
        for axis, values, most in (("lat", found.lat_deg, 90), ("lon", found.lon_deg, 360 if vertices else 180)):
            for position in np.flatnonzero(np.abs(values) > most).tolist():
                found.problems.setdefault(position, (columns.get(axis, both), range_problem(axis, values[position])))
    if way:
        _reproject(found, way, both)
    return found

"""The position of each row of a table: which columns hold it, and what they say."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.formats import headers, limits, numbers
from linkcore.io.formats.coordinates import near_territory, parse_angle, parse_pair, range_problem
from linkcore.io.formats.crs import LARGEST_ANGLE_DEG, Projection, check_kind, projection
from linkcore.io.formats.grid import coordinates_in
from linkcore.io.formats.headers import FIELDS, ColumnsError
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, words
from linkcore.io.sites import outlines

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
    # The rows with a problem that would go if their two coordinates changed places.
    crossed: set[int] = field(default_factory=set)
    # The width of each outline whose centre stands for it.
    widths_km: dict[int, float] = field(default_factory=dict)


def _sample(table: Table, header: str) -> list[str]:
    cells = table.text[header]
    return [cell for cell in cells[cells.ne("")][:_SAMPLE_ROWS] if not numbers.is_missing(cell)]


def _holds_positions(table: Table, header: str) -> bool:
    cells = _sample(table, header)
    return 2 * sum(coordinates_in(cell) == 2 or outlines.is_shape(cell) for cell in cells) > len(cells)


def _columns_by_header(table: Table) -> dict[str, str]:
    """The headers decide, but a column that is full of positions can be nothing else, whatever it is called."""
    found = headers.detect(table.headers)
    # A survey's question "Local" or "Location" may hold a name or a point.
    not_names: set[str] = set()
    while (name := found.get("name")) and _holds_positions(table, name):
        not_names.add(name)
        found = headers.detect([header for header in table.headers if header not in not_names])
    if not found.keys() & set(_LOCATING) and (pairs := _columns_by_content(table).get("position")):
        found = {key: header for key, header in found.items() if header != pairs} | {"position": pairs}
    return found


def _columns_by_content(table: Table) -> dict[str, str]:
    """For rows with no header: the coordinates, if only one reading is possible, and the first text as the name."""
    found: dict[str, str] = {}
    singles, pairs, shapes = {}, [], []
    for header in table.headers:
        cells = _sample(table, header)
        kinds = [coordinates_in(cell) for cell in cells]
        if 2 * kinds.count(2) > len(kinds):
            pairs.append(header)
        elif 2 * kinds.count(1) > len(kinds):
            singles[header] = [cell for cell, kind in zip(cells, kinds, strict=True) if kind == 1]
        elif 2 * (kinds.count(2) + sum(map(outlines.is_shape, cells))) > len(cells):
            shapes.append(header)
        elif table.text[header].ne("").any():
            found.setdefault("name", header)
    # Whole numbers beside two columns of fractions are counts or codes.
    fractional = [header for header, cells in singles.items() if not all(cell.isdecimal() for cell in cells)]
    axes = list(singles) if len(singles) == 2 else fractional
    pairs = pairs or (shapes if len(axes) != 2 else [])
    # A survey's point has four numbers, so other columns of fractions cannot be mistaken for it.
    if len(pairs) == 1 and (len(fractional) < 2 or (table.has_header and _is_a_survey_point(table, pairs[0]))):
        found["position"] = pairs[0]
    elif len(axes) == 2 and not pairs:
        first = parse_angle(singles[axes[0]][0])
        if abs(first.value_deg) <= LARGEST_ANGLE_DEG:
            found["lat"], found["lon"] = reversed(axes) if first.axis == "lon" else axes
    return found


def _is_a_survey_point(table: Table, header: str) -> bool:
    return all(len(cell.split()) == 4 for cell in _sample(table, header))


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
    found = _columns_by_header(table) if table.has_header else _columns_by_content(table)
    named = _named_columns(table, chosen, found)
    dropped = set(chosen)
    has_geometry = table.geometries is not None and not shapely.is_missing(table.geometries).all()
    if "position" in named or (has_geometry and not named.keys() & {"lat", "lon"}):
        dropped |= set(_LOCATING)
    elif named.keys() & {"lat", "lon"}:
        dropped.add("position")
    # The names can be the ids too, or tell the kinds.
    shared = {found.get("name")} - {header for key, header in named.items() if key not in headers.MEANING_FIELDS}
    claimed = set(named.values()) - shared
    kept = {key: header for key, header in found.items() if key not in dropped and header not in claimed}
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
    pairs = headers.axis_pairs(table.headers)
    for key in (key for key in columns if key in kept and key != "name"):
        rivals = headers.candidates(key, table.headers) + [lat for lat, _lon in pairs if key == "lat"]
        if others := [other for other in dict.fromkeys(rivals) if other not in columns.values()]:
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
            _(
                "The hemisphere of {value} belongs to the other coordinate: a latitude takes N or S, and a "
                "longitude E or W. Are the columns swapped?"
            ).format(value=quoted(cell))
        )
    return angle.value_deg, not angle.axis and not angle.signed


def _metres(cell: str, mark: str | None) -> float:
    digits, unit = numbers.split_unit(cell)
    if words(unit) not in ([], ["m"], ["e"], ["n"], ["me"], ["mn"], ["m", "e"], ["m", "n"], ["m", "s"]):
        raise numbers.not_a_number(cell)
    # An easting of 312.345 is in thousands unless its column says otherwise.
    return numbers.parse_number(digits, mark or numbers.other_mark(numbers.two_way_separator(digits) or ","))


def _find_crossed(table: Table, columns: Mapping[str, str], found: Positions) -> None:
    """Rows such as 13.2E, 8.8S, whose letters show that each coordinate is in the other's column."""
    lats, lons = (table.text[columns[axis]].tolist() for axis in ("lat", "lon"))
    for position in found.problems.keys() - table.faults.keys():
        if lats[position] and lons[position]:
            with suppress(InputError):
                as_lat, as_lon = parse_angle(lats[position]), parse_angle(lons[position])
                if as_lat.axis != "lat" and as_lon.axis != "lon":
                    found.lat_deg[position], found.lon_deg[position] = as_lat.value_deg, as_lon.value_deg
                    found.crossed.add(position)


def _read_pairs(
    table: Table, header: str, found: Positions, *, projected: bool, shapes: NDArray[np.object_] | None
) -> None:
    """A cell that holds an outline is put into `shapes`, if that is given."""
    lon_first = projected or headers.lon_comes_first(header)
    vertices = 0
    for position, cell in enumerate(table.text[header].tolist()):
        try:
            if numbers.is_missing(cell) or cell in ("[]", "[null, null]", "[None, None]"):
                raise InputError(_("The coordinates are missing."))
            if shapes is not None and outlines.is_shape(cell):
                shapes[position] = outlines.shape_in(cell)
                limits.check("vertices", vertices := vertices + shapely.get_num_coordinates(shapes[position]))
            else:
                found.lat_deg[position], found.lon_deg[position] = parse_pair(cell, lon_first=lon_first)
        except limits.LimitError:
            raise
        except InputError as error:
            found.problems.setdefault(position, (header, str(error)))


def _order_brackets(table: Table, header: str, found: Positions, territory: BaseGeometry | None) -> None:
    """DHIS2 and GeoJSON write [longitude, latitude]. A list that fits the territory only the other way keeps that."""
    if headers.lon_comes_first(header) or headers.lat_comes_first(header):
        return
    rows = table.text[header].str.fullmatch(r"\[[-+0-9., eE]+\]").to_numpy() & np.isfinite(found.lat_deg)
    first, second = found.lat_deg[rows], found.lon_deg[rows]
    if not rows.any():
        return
    if near_territory(first, second, territory).sum() > near_territory(second, first, territory).sum():
        note = _("Column {column} was read as [latitude, longitude], which puts its sites in the territory.")
    else:
        found.lat_deg[rows], found.lon_deg[rows] = second, first
        note = _("Column {column} was read as [longitude, latitude], which is the order in DHIS2 and GeoJSON.")
    found.notes.append(note.format(column=quoted(header)))


def _read_shapes(shapes: NDArray[np.object_], column: str, found: Positions, *, projected: bool) -> None:
    """A point is itself, and an outline is its centre."""
    rows = np.flatnonzero(~shapely.is_missing(shapes))
    found.lon_deg[rows], found.lat_deg[rows], widths_km = outlines.centres(shapes[rows], projected=projected)
    found.widths_km = dict(zip(rows[widths_km > 0].tolist(), widths_km[widths_km > 0].tolist(), strict=True))
    for position in np.flatnonzero(~np.isfinite(found.lat_deg) | ~np.isfinite(found.lon_deg)).tolist():
        is_line = shapely.get_num_coordinates(shapes[position]) > 1
        reason = (
            _("The feature is a line, not a point or a building.") if is_line else _("The coordinates are missing.")
        )
        found.problems.setdefault(position, (column, reason))


def _judge_outlines(found: Positions, column: str) -> None:
    """A district's centre is no site, so only an outline of the size of a campus may stand for one."""
    text = _("The feature is {width} km across, too large to be one site. Its centre is at {position}.")
    for position, width_km in found.widths_km.items():
        if width_km > outlines.WIDEST_SITE_KM:
            centre = f"{found.lat_deg[position]:.4f}, {found.lon_deg[position]:.4f}"
            found.problems.setdefault(position, (column, text.format(width=number(width_km, 1), position=centre)))
    if count := len(found.widths_km.keys() - found.problems.keys()):
        note = ngettext(
            "{count} site is drawn as a building or an area. Its centre was used.",
            "{count} sites are drawn as buildings or areas. Their centres were used.",
            count,
        )
        found.notes.append(note.format(count=number(count)))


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


def read_positions(
    table: Table,
    columns: Mapping[str, str],
    crs: str | None,
    *,
    vertices: bool = False,
    territory: BaseGeometry | None = None,
) -> Positions:
    """WGS-84 positions from the mapped columns, else from the geometries.

    `vertices` allows what an outline may have and a site may not: the point 0, 0 and longitudes up to 360.
    `territory` is where the positions are expected.
    """
    size = len(table.rows)
    found = Positions(np.full(size, np.nan), np.full(size, np.nan))
    found.problems = {position: ("", reason) for position, reason in table.faults.items()}
    # A layer's own system describes its geometries, not its columns.
    way = projection(None if headers.locates(columns) else table.crs, crs)
    projected = way is not None and way.projected
    if "position" in columns:
        shapes = None if vertices else np.full(size, None, object)
        _read_pairs(table, columns["position"], found, projected=projected, shapes=shapes)
        if shapes is not None:
            if not projected:
                _order_brackets(table, columns["position"], found, territory)
            _read_shapes(shapes, columns["position"], found, projected=projected)
    elif "lat" in columns:
        found.lat_deg = _axis(table, columns["lat"], "lat", found, projected=projected)
        found.lon_deg = _axis(table, columns["lon"], "lon", found, projected=projected)
        if way is None:
            _find_crossed(table, columns, found)
    elif table.geometries is not None:
        _read_shapes(table.geometries, "", found, projected=projected)
    check_kind(found.lon_deg, found.lat_deg, way)

    both = ", ".join(columns[key] for key in _LOCATING if key in columns)
    if not vertices:
        for position in np.flatnonzero((found.lat_deg == 0) & (found.lon_deg == 0)).tolist():
            found.problems.setdefault(
                position, (both, _("0, 0 stands for a position that is not known. Give the site's real coordinates."))
            )
    if not projected:
        for axis, values, most in (("lat", found.lat_deg, 90), ("lon", found.lon_deg, 360 if vertices else 180)):
            for position in np.flatnonzero(np.abs(values) > most).tolist():
                if axis == "lat" and way is None and position not in found.problems:
                    found.crossed.add(position)
                found.problems.setdefault(position, (columns.get(axis, both), range_problem(axis, values[position])))
    if way:
        _reproject(found, way, both)
    _judge_outlines(found, both)
    return found

"""A fibre network from any map file or table: its nodes and its routes, without what is not built fibre."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing, number
from linkcore.io.formats import headers
from linkcore.io.formats.crs import CrsError
from linkcore.io.formats.geojson import DAMAGE
from linkcore.io.formats.limits import LimitError
from linkcore.io.formats.sources import any_bytes, choose, table_layers
from linkcore.io.formats.table import XY, Table, finite_xy
from linkcore.io.formats.text import quoted, words
from linkcore.io.shapes.features import in_wgs84
from linkcore.io.shapes.fibre_status import Objection, by_name, objections, unstated
from linkcore.io.shapes.outlines import Remarks, simple_parts
from linkcore.io.shapes.shape_cells import with_geometries
from linkcore.io.sites.outlines import WIDEST_SITE_KM, centres
from linkcore.io.sites.positions import map_columns, read_positions
from linkcore.io.sites.reading import SITE_ENDINGS, total_label

FIBRE_ENDINGS = SITE_ENDINGS

_CAUSES = {
    "not_fibre": N_("Set aside as not fibre: {count} ({values})."),
    "not_built": N_("Set aside as not built, or not in service: {count} ({values})."),
    "no_access": N_("Set aside as not open to a connection: {count} ({values})."),
    "not_understood": N_(
        "Set aside because linkcore cannot tell whether they are built fibre: {count} ({values}). If they are, write "
        "“operational” for their status and “fibre” for their medium."
    ),
}
_NO_POSITION = N_("Skipped, because their geometry is missing or damaged: {places}.")
_AREAS = N_("Skipped, because an area is neither a node nor a route: {places}.")
_VERTEX_WORDS = frozenset(words("vertex vertice"))
_ORDER_WORDS = _VERTEX_WORDS | frozenset(words("order ordem seq sequence sequencia"))
_END_WORDS = frozenset(words("start from origin origem inicio de a 1")), frozenset(words("end to destino fim para b 2"))


@dataclass
class FibreFile:
    """What can be joined, in WGS-84, with the `notes` that say what was set aside and why."""

    nodes: list[XY] = field(default_factory=list)  # longitude, latitude
    routes: list[LineString] = field(default_factory=list)
    set_aside: list[Objection] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    layers: tuple[str, ...] = ()
    # The nodes that the routes name as their ends. They count only in a file that has no nodes of its own.
    route_ends: list[XY] = field(default_factory=list)


def _positions(table: Table, columns: dict[str, str], crs: str | None, notes: list[str]) -> NDArray[np.float64]:
    """A row of longitude and latitude for each of the table's. One node less is another plan, so none may be lost."""
    positions = read_positions(table, columns, crs)
    if positions.problems:
        rows = listing([str(table.rows[position]) for position in sorted(positions.problems)], 12)
        message = _("These rows of the fibre points have no usable position: {rows}. {reason}")
        raise InputError(message.format(rows=rows, reason=positions.problems[min(positions.problems)][1]))
    notes += positions.notes
    return np.column_stack([positions.lon_deg, positions.lat_deg])


def _end_columns(table: Table) -> list[dict[str, str]]:
    """Such as `start_lat` to `end_lon`, in a table that has a row for each link."""
    pairs = headers.axis_pairs(table.headers)
    ends = [[pair for pair in pairs if end & set(words(pair[0]))] for end in _END_WORDS]
    is_clear = len(pairs) == 2 and all(len(end) == 1 for end in ends)
    return [dict(zip(("lat", "lon"), end[0], strict=True)) for end in ends] if is_clear else []


def _route_starts(table: Table) -> list[int] | None:
    """Where each route begins, if the rows are numbered vertices. A list that merely numbers its nodes gives None."""
    for header in table.headers:
        if _ORDER_WORDS & set(words(header)) and table.text[header].str.fullmatch("[0-9]{1,9}").all():
            order = table.text[header].astype(int).to_numpy()
            starts = np.flatnonzero(order == order.min()).tolist()
            is_rising = all((np.diff(run) > 0).all() and len(run) > 1 for run in np.split(order, starts[1:]))
            if starts[0] == 0 and is_rising and (len(starts) > 1 or _VERTEX_WORDS & set(words(header))):
                return starts
    return None


def _shapes_of_rows(table: Table, crs: str | None, kept: NDArray[np.bool_], notes: list[str]) -> list[BaseGeometry]:
    """A table with coordinates in its columns has a node, a link or a vertex in each row."""
    rows = np.flatnonzero(kept)
    faults = {at: table.faults[row] for at, row in enumerate(rows.tolist()) if row in table.faults}
    stored = {header: numbers[rows] for header, numbers in table.stored.items()}
    built = Table(table.text.iloc[rows].reset_index(drop=True), table.rows[rows], stored, faults=faults)
    if ends := _end_columns(table):
        starts, stops = (_positions(built, columns, crs, notes) for columns in ends)
        notes.append(_("Each row was read as a straight route between two nodes."))
        return [*map(Point, [*starts, *stops]), *map(LineString, zip(starts, stops, strict=True))]
    unused = dict.fromkeys(headers.FIELDS.keys() - {"name", "lat", "lon", "position"})
    columns, column_notes = map_columns(table, unused)
    notes += column_notes
    xy = np.full((len(kept), 2), np.nan)
    xy[rows] = _positions(built, columns, crs, notes)
    if (first_rows := _route_starts(table)) is None:
        return list(shapely.points(xy[rows]))
    notes.append(_("The rows were read as the vertices of routes, not as nodes."))
    spans = pairwise([*first_rows, len(xy)])
    return [LineString(xy[start:end]) for start, end in spans if kept[start:end].all()]


def _named_ends(table: Table, kept: NDArray[np.bool_]) -> list[XY]:
    """In OFDS's GeoJSON, a span carries the whole record of the node at each end."""
    positions, records = [], []
    for header in (header for header in ("start", "end") if header in table.headers):
        for cell in table.text[header][kept].tolist():
            with suppress(*DAMAGE):
                node = json.loads(cell)
                positions.append(finite_xy(node["location"]["coordinates"]))
                records.append({key: str(node.get(key, "")) for key in ("name", "status", "accessPoint")})
    objected = objections(pd.DataFrame(records))
    return [xy for at, xy in enumerate(positions) if at not in objected and abs(xy[0]) <= 180 and abs(xy[1]) <= 90]


def _shapes_of_features(table: Table, crs: str | None, kept: NDArray[np.bool_], notes: list[str]) -> list[BaseGeometry]:
    geometries, crs_notes = in_wgs84(table, crs)
    shapes, remarks = [], Remarks()
    for position in np.flatnonzero(kept).tolist():
        if not (parts := simple_parts(geometries[position])):
            remarks.add(_NO_POSITION, table.place(position))
        for part in parts:
            if not isinstance(part, shapely.Polygon):
                shapes.append(part)
                continue
            (lon_deg,), (lat_deg,), (width_km,) = centres(np.array([part], object), projected=False)
            if width_km <= WIDEST_SITE_KM:  # an exchange that is drawn as its building
                shapes.append(Point(lon_deg, lat_deg))
            else:
                remarks.add(_AREAS, table.place(position))
    notes += [*crs_notes, *remarks.notes()]
    return shapes


def _add_layer(network: FibreFile, name: str, load: Callable[[], Table], crs: str | None) -> None:
    table = with_geometries(load(), points=True)
    objected = objections(table.text)
    if cause := by_name(name):
        objected = dict.fromkeys(range(len(table.rows)), Objection(cause, _("Sheet or layer"), name))
    kept, notes = ~np.isin(np.arange(len(table.rows)), list(objected)), list(table.notes)
    if total_label(table, headers.detect(table.headers)):  # a sum of latitudes can be a latitude too
        kept[-1] = False
        objected.pop(len(kept) - 1, None)
        notes.append(_("The last row is a total, and was skipped."))
    for header, count in unstated(table.text[kept]).items():
        notes.append(
            _("Taken as built fibre, although {column} is empty: {count}.").format(
                column=quoted(header), count=number(count)
            )
        )
    has_shapes = table.geometries is not None and (table.faults or not shapely.is_missing(table.geometries).all())
    read = _shapes_of_features if has_shapes or table.is_sheet else _shapes_of_rows
    shapes = read(table, crs, kept, notes)
    network.nodes += [(shape.x, shape.y) for shape in shapes if isinstance(shape, Point)]
    network.routes += [shape for shape in shapes if isinstance(shape, LineString)]
    network.route_ends += _named_ends(table, kept)
    network.set_aside += objected.values()
    network.notes += notes


def _set_aside_notes(set_aside: Iterable[Objection]) -> list[str]:
    counts, notes = Counter(set_aside), []
    for cause, message in _CAUSES.items():
        if alike := {objection: count for objection, count in counts.most_common() if objection.cause == cause}:
            values = [
                f"{objection.column[:40]} {quoted(objection.value)}" + (f": {number(count)}" if len(alike) > 1 else "")
                for objection, count in alike.items()
            ]
            notes.append(_(message).format(count=number(sum(alike.values())), values=listing(values, 6)))
    return notes


def read_fibre(data: bytes, filename: str, *, crs: str | None = None, layer: str | None = None) -> FibreFile:
    """Every sheet or layer is read unless one is named, because nodes and routes usually stand in two."""
    network, refusals = FibreFile(), dict[str, InputError]()
    with any_bytes():
        layers = table_layers(data, filename, (), "sites")
        network.layers = tuple(filter(None, layers))
        names = [choose(layers, layer, bool)[1]] if layer or not layers else list(layers)
        for name in names:
            try:
                _add_layer(network, name, layers[name], crs)
            except InputError as error:
                if len(layers) > 1:
                    error.args = (_("In {name}: {message}").format(name=quoted(name), message=error),)
                if isinstance(error, CrsError | LimitError):
                    raise
                refusals[name] = error
    if len(refusals) == len(names):
        raise next(iter(refusals.values()))
    if len(names) > 1:
        read = listing([quoted(name) for name in names if name not in refusals], 12)
        network.notes += [_("Read as fibre: {layers}.").format(layers=read), *map(str, refusals.values())]
    network.notes = [*_set_aside_notes(network.set_aside), *dict.fromkeys(network.notes)]
    if not network.nodes and network.route_ends:
        network.nodes = network.route_ends
        network.notes.append(_("The nodes are those that the file names at the ends of its routes."))
    if not network.nodes and not network.routes:
        raise InputError(" ".join([_("The file holds no node or route of built fibre."), *network.notes]))
    return network

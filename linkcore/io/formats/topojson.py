"""TopoJSON: GeoJSON whose outlines are lists of shared arcs, perhaps stored as steps on a grid of whole numbers."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import limits
from linkcore.io.formats.geojson import DAMAGE, feature_table, parse_json
from linkcore.io.formats.table import XY, Table, distinct, finite_xy
from linkcore.io.formats.text import clean, encodable

_OPENING = re.compile(r'\s*\{\s*"')
_MARK = re.compile(r'"type"\s*:\s*"Topology"')
# How many lists lie around one line of arcs.
_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def _transform(document: dict[str, Any]) -> tuple[XY, XY] | None:
    """The scale and the offset of a quantised file."""
    if (given := document.get("transform")) is None:
        return None
    try:
        return finite_xy(given["scale"]), finite_xy(given["translate"])
    except DAMAGE:
        raise InputError(_("The TopoJSON file's “transform” is damaged, so its positions are not known.")) from None


class _Topology:
    """The arcs of one file, from which its objects are rebuilt as GeoJSON."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._document, self._transform = document, _transform(document)
        self._decoded: dict[int, NDArray[np.float64]] = {}
        self._vertices = 0

    def _placed(self, xy: NDArray[np.float64]) -> NDArray[np.float64]:
        return xy if self._transform is None else xy * self._transform[0] + self._transform[1]

    def _arc(self, index: Any) -> NDArray[np.float64]:
        """Index −1 is arc 0 backwards, −2 is arc 1 backwards, and so on."""
        if isinstance(index, bool) or index != int(index):
            raise TypeError
        own = max(int(index), ~int(index))
        positions = self._document["arcs"][own]
        # A small file can use one long arc many times, so each use counts, and before any work is done on it.
        self._vertices += max(len(positions) - 1, 1)
        limits.check("vertices", self._vertices)
        if own not in self._decoded:
            xy = _pairs(positions)
            self._decoded[own] = self._placed(xy if self._transform is None else xy.cumsum(axis=0))
        return self._decoded[own][:: 1 if index >= 0 else -1]

    def _lines(self, indices: Any, depth: int, least: int) -> list[Any]:
        if not isinstance(indices, list):
            raise TypeError
        if depth or not indices:
            return [self._lines(part, depth - 1, least) for part in indices]
        line: list[list[float]] = []
        for index in indices:
            arc = self._arc(index).tolist()
            line += arc[1:] if line[-1:] == arc[:1] else arc
        # Quantising can shrink an islet to a point, which must not spoil the rest of its feature.
        return line + line[:1] * (least - len(line))

    def _geometry(self, item: Any) -> dict[str, Any] | None:
        kind = item["type"]
        if kind is None:
            return None
        if kind == "GeometryCollection":
            return {"type": kind, "geometries": [self._geometry(part) for part in item["geometries"]]}
        if kind == "Point":
            return {"type": kind, "coordinates": self._placed(_pairs([item["coordinates"]]))[0].tolist()}
        if kind == "MultiPoint":
            return {"type": kind, "coordinates": self._placed(_pairs(item["coordinates"])).tolist()}
        return {"type": kind, "coordinates": self._lines(item["arcs"], _DEPTHS[kind], 4 if "Polygon" in kind else 2)}

    def table(self, item: Any, row_limit: str) -> Table:
        """One object. The members of a collection are its features."""
        is_collection = isinstance(item, dict) and item.get("type") == "GeometryCollection"
        features = item["geometries"] if is_collection and isinstance(item.get("geometries"), list) else [item]
        with np.errstate(over="ignore", invalid="ignore"):  # a position that is not finite is refused further on
            return feature_table(self._document, features, row_limit, self._geometry)


def _pairs(positions: Any) -> NDArray[np.float64]:
    """Heights and whatever else follows x and y are dropped."""
    if not positions or not all(isinstance(position, list) for position in positions):
        raise TypeError
    return np.array(list(map(finite_xy, positions)))


def topology_layers(text: str, notes: list[str], row_limit: str) -> dict[str, Callable[[], Table]]:
    """A reader for each object of a TopoJSON file, by its name. Other JSON gives none. Each table gets `notes`."""
    document = parse_json(text) if _OPENING.match(text) and _MARK.search(text) else None
    if not isinstance(document, dict) or document.get("type") != "Topology":
        return {}
    objects = document.get("objects")
    if not objects or not isinstance(objects, dict):
        raise InputError(_("The TopoJSON file has no objects, so there is nothing to read."))
    if len(objects) > limits.MAX_MEMBERS:
        message = _("The TopoJSON file is over the limit of {limit} objects. Put its features in one object.")
        raise limits.LimitError(message.format(limit=number(limits.MAX_MEMBERS)))
    topology, names = _Topology(document), distinct(clean(encodable(name)) for name in objects)

    def read(item: Any) -> Table:
        table = topology.table(item, row_limit)
        table.notes[:0] = notes
        return table

    return {name: partial(read, item) for name, item in zip(names, objects.values(), strict=True)}

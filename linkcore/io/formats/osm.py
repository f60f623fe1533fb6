"""OpenStreetMap's own forms, Overpass JSON and OSM XML: a row for each element that has tags."""

from collections.abc import Mapping, Sequence
from typing import Any

import shapely

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits, markup
from linkcore.io.formats.table import XY, Table, finite_xy, from_features

# An element as Overpass writes it in JSON.
_Element = Mapping[str, Any]
_KINDS = ("node", "way", "relation")
# Tags that the corners and doors of a building carry, and that make no place of them.
_INCIDENTAL = frozenset(["created_by", "source", "entrance", "barrier"])


def _xy(point: _Element) -> XY:
    return finite_xy([point["lon"], point["lat"]])


class _Map:
    """The elements of a file, which refer to one another by id."""

    def __init__(self, elements: Sequence[_Element]) -> None:
        self._by_id = {(str(element.get("type")), str(element.get("id"))): element for element in elements}
        self._vertices = 0

    def _line(self, element: _Element) -> list[XY]:
        """The vertices of a way or a node, whether they are given in place or by reference."""
        points = element.get("geometry") or [self._by_id["node", str(key)] for key in element.get("nodes", ())]
        # Many elements can share one long way, so vertices count each time that they are used.
        self._vertices += len(points)
        limits.check("vertices", self._vertices)
        return [_xy(element)] if "lat" in element else [_xy(point) for point in points if point]

    def _outline(self, element: _Element) -> shapely.Geometry | None:
        if element["type"] == "way":
            line = self._line(element)
            return shapely.LineString(line) if len(line) > 1 else None
        members = [
            member if "geometry" in member or "lat" in member else self._by_id[member["type"], str(member["ref"])]
            for member in element.get("members", ())
        ]
        points = [xy for member in members for xy in self._line(member)]
        return shapely.MultiPoint(points).convex_hull if points else None

    def geometry(self, element: _Element) -> shapely.Geometry | XY | None:
        """None if the file lacks the nodes of a way, as it does after a query with neither `center` nor `geom`."""
        try:
            if "lat" in element or "center" in element:
                return _xy(element.get("center", element))
            if (outline := self._outline(element)) is not None or "bounds" not in element:
                return outline
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            pass
        try:
            low, high = (
                finite_xy([element["bounds"][end + axis] for axis in ("lon", "lat")]) for end in ("min", "max")
            )
        except (LookupError, TypeError, ValueError, OverflowError):
            return None
        return shapely.box(*low, *high)


def from_elements(elements: Sequence[_Element], row_limit: str) -> Table:
    """Elements with no tags of their own are the corners of the others."""
    elements = [element for element in elements if element.get("type") in _KINDS]
    tagged = [each for each in elements if isinstance(each.get("tags"), dict) and each["tags"].keys() - _INCIDENTAL]
    if not tagged:
        raise InputError(_("The OpenStreetMap file has no element with tags. End the query with “out center;”."))
    limits.check(row_limit, len(tagged))
    known = _Map(elements)
    records = [{"@id": f"{each['type']}/{each.get('id', '')}"} | each["tags"] for each in tagged]
    geometries = [known.geometry(each) for each in tagged]
    table = from_features(records, geometries)
    if any(geometry is None for geometry in geometries):
        table.notes.append(_("Some elements have no position in this file. End the query with “out center;”."))
    return table


def read_osm(text: str, row_limit: str) -> Table:
    """OSM XML."""
    limits.check("vertices", text.count("<node"))
    elements = []
    for kind, source in markup.closed_elements(text, _KINDS):
        corners = [corner.attrib for corner in source.iterfind("nd")]
        element: dict[str, Any] = {**source.attrib, "type": kind}
        element["tags"] = {tag.get("k", ""): tag.get("v", "") for tag in source.iterfind("tag")}
        element["nodes"] = [corner.get("ref") for corner in corners]
        element["geometry"] = [corner for corner in corners if "lat" in corner]
        element["members"] = [
            member.attrib | ({"geometry": [corner.attrib for corner in member]} if len(member) else {})
            for member in source.iterfind("member")
        ]
        element |= {child.tag: child.attrib for child in source if child.tag in ("center", "bounds")}
        # An editor keeps what its user has deleted until the change is sent.
        if source.get("action") != "delete" and source.get("visible") != "false":
            elements.append(element)
    return from_elements(elements, row_limit)

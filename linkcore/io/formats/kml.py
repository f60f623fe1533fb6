"""KML, parsed here so that no link or entity in it is ever followed."""

import re
from collections import Counter
from xml.etree.ElementTree import Element, ParseError

import shapely
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits, markup
from linkcore.io.formats.table import XY, Table, collection, finite_xy, from_features
from linkcore.io.formats.text import PLAIN_SIGNS, quoted

_DEEPEST = 200


def _vertices(element: Element | None) -> list[XY]:
    text = "".join(item.text or "" for item in element.iter("coordinates")) if element is not None else ""
    tuples = [item.split(",") for item in re.sub(" ?, ?", ",", " ".join(text.translate(PLAIN_SIGNS).split())).split()]
    # Four or more numbers in a tuple come from decimal commas, and would give another place.
    if not tuples or any(len(item) not in (2, 3) for item in tuples):
        raise ValueError
    return [finite_xy(item) for item in tuples]


def _geometry(placemark: Element) -> BaseGeometry | XY | None:
    parts: list[BaseGeometry | XY] = []
    waiting = list(placemark)
    while waiting:
        element = waiting.pop()
        if element.tag == "MultiGeometry":
            waiting += element
        elif element.tag == "Point":
            (xy,) = _vertices(element)
            parts.append(xy)
        elif element.tag == "LineString":
            parts.append(shapely.linestrings(_vertices(element)))
        elif element.tag == "LinearRing":
            parts.append(shapely.LineString(shapely.LinearRing(_vertices(element))))
        elif element.tag == "Polygon":
            holes = [_vertices(ring) for ring in element.iterfind("innerBoundaryIs/LinearRing")]
            parts.append(shapely.Polygon(_vertices(element.find("outerBoundaryIs")), holes))
    return collection(parts) if len(parts) > 1 else parts[0] if parts else None


def _record(placemark: Element, folder: str | None) -> dict[str, str]:
    record = {"name": placemark.findtext("name"), "description": placemark.findtext("description"), "folder": folder}
    data = [(item.get("name", ""), item.findtext("value")) for item in placemark.iter("Data")]
    data += [(item.get("name", ""), item.text) for item in placemark.iter("SimpleData")]
    for key, value in data:
        record[key + " (2)" if record.get(key) not in (None, value) else key] = value or ""
    return {key: value for key, value in record.items() if value is not None}


def read_kml(text: str, row_limit: str) -> Table:
    limits.check(row_limit, text.count("<Placemark"))
    limits.check("cells", text.count("<"))
    records, geometries, faults = [], [], {}
    path: list[Element] = []
    folders: list[str | None] = [None]
    seen: Counter[str] = Counter()
    commas = 0
    try:
        for event, element in markup.events(markup.undeclared(text), "start", "end"):
            if event == "start":
                element.tag = markup.local(element.tag)
                if not path and element.tag not in ("kml", "Document", "Folder", "Placemark"):
                    message = _("The file is XML ({tag}), but not KML or GPX. Export its data as CSV or GeoJSON.")
                    raise InputError(message.format(tag=quoted(element.tag)))
                if element.tag == "Folder":
                    folders.append(None)
                if len(path) > _DEEPEST:
                    raise InputError(_("The file is nested too deeply to be KML."))
                path.append(element)
                continue
            path.pop()
            seen[element.tag] += 1
            if element.tag == "coordinates":
                commas += (element.text or "").count(",")
                limits.check("vertices", commas // 2)
            elif element.tag == "name" and path[-1].tag == "Folder":
                folders[-1] = element.text
            elif element.tag == "Folder":
                folders.pop()
            elif element.tag == "Placemark":
                records.append(_record(element, folders[-1]))
                try:
                    geometries.append(_geometry(element))
                except (ValueError, shapely.GEOSException):
                    geometries.append(None)
                    faults[len(records) - 1] = _("The geometry is damaged.")
                element.clear()
    except ParseError as error:
        raise markup.invalid(error) from None
    if seen["NetworkLink"] and not records:
        raise InputError(
            _("The file holds only links to other files, which are not followed. Save their content as KML.")
        )
    table = from_features(records, geometries)
    table.faults = faults
    if seen["NetworkLink"]:
        table.notes.append(_("Links to other files were not followed: {count}.").format(count=seen["NetworkLink"]))
    if seen["GroundOverlay"]:
        table.notes.append(_("Picture overlays were skipped: {count}.").format(count=seen["GroundOverlay"]))
    return table

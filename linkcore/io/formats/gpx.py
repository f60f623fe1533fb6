"""GPX, as GPS units and telephones write it: a row a waypoint."""

from collections import Counter
from xml.etree.ElementTree import Element

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits, markup
from linkcore.io.formats.table import XY, Table, finite_xy, from_features

_Point = tuple[dict[str, str], XY | None]


def _point(element: Element) -> _Point:
    """Its fields, with those that a maker has added under `extensions`, and its position unless that is damaged."""
    record: dict[str, str] = {}
    for child in [*element, *element.iter()]:
        if not len(child) and (text := (child.text or "").strip()):
            record.setdefault(markup.local(child.tag), text)
    try:
        # Some programs follow the telephone's language, and write a decimal comma.
        return record, finite_xy([element.get(axis, "").replace(",", ".") for axis in ("lon", "lat")])
    except ValueError:
        return record, None


def read_gpx(text: str, row_limit: str) -> Table:
    """The waypoints, or the points of the routes if there is none. A track is a journey, and gives no row."""
    points: dict[str, list[_Point]] = {"wpt": [], "rtept": []}
    seen: Counter[str] = Counter()
    for tag, element in markup.closed_elements(text, ("wpt", "rtept", "trkpt", "rte", "trk")):
        seen[tag] += 1
        limits.check(row_limit if tag in points else "vertices", seen[tag])
        if tag in points:
            points[tag].append(_point(element))
    if not (found := points["wpt"] or points["rtept"]):
        raise InputError(
            _("The GPX file has no waypoints. A track is a journey, not a list of sites: export the waypoints.")
        )
    table = from_features([record for record, _xy in found], [xy for _record, xy in found])
    table.faults = {n: _("The geometry is damaged.") for n, (_record, xy) in enumerate(found) if xy is None}
    if not points["wpt"]:
        table.notes.append(_("The GPX file has no waypoints, so the points of its routes were read."))
    if skipped := seen["trk"] + (seen["rte"] if points["wpt"] else 0):
        table.notes.append(_("Tracks and routes were skipped: {count}.").format(count=skipped))
    return table

"""JSON that is a list of records and not GeoJSON, as DHIS2, KoboToolbox, ODK Central and Overpass write it."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from linkcore.i18n import _, number
from linkcore.io.formats import limits, osm
from linkcore.io.formats.table import Table, from_features

_MAP_TYPE = re.compile(r'"type"\s*:\s*"(?:FeatureCollection|Feature|Topology|GeometryCollection)"')
# Where DHIS2, Overpass, KoboToolbox and ODK Central put their records.
_HOLDERS = ("organisationUnits", "elements", "results", "value")
_DEEPEST = 8
# DHIS2's geoFeatures shorten their keys.
_GEO_FEATURE = {"na": "name", "co": "coordinates", "le": "level", "pn": "parent"}


def _is_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _cells(record: Mapping[str, Any], prefix: str = "", depth: int = 0) -> Iterator[tuple[str, object]]:
    """A group's fields become columns such as `parent/name`. A geometry stays one cell."""
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEEPEST and not {"type", "coordinates"} <= value.keys():
            yield from _cells(value, f"{prefix}{key[:200]}/", depth + 1)
        else:
            yield prefix + key, value


def _rows(records: list[dict[str, Any]]) -> list[dict[str, object]]:
    # Each header is held once, since a group's long name is repeated before every field in it.
    headers = dict(_GEO_FEATURE) if {"na", "ty"} <= records[0].keys() else {}

    def header(key: str) -> str:
        if key not in headers:
            limits.check("columns", len(headers))
        return headers.setdefault(key, key)

    return [{header(key): value for key, value in _cells(record)} for record in records]


def _paging_notes(document: object, count: int) -> list[str]:
    """A server hands out its records a page at a time, and one page looks like a whole list."""
    about = document if isinstance(document, dict) else {}
    pager = about["pager"] if isinstance(about.get("pager"), dict) else {}
    totals = [pager.get("total"), about.get("count"), about.get("@odata.count")]
    total = next((total for total in totals if isinstance(total, int) and count < total < 10**12), None)
    message = _("The file is one page of a longer list: it has {count} of {total} records. Export them all.")
    notes = [message.format(count=number(count), total=number(total))] if total else []
    if "error" in str(about.get("remark")):
        notes.append(_("The server stopped before the end of the query, so the list may be incomplete."))
    return notes


def read_records(text: str, row_limit: str) -> Table | None:
    """A row a record. None if the text is something else, which the reader of GeoJSON then reads or explains."""
    if _MAP_TYPE.search(text):
        return None
    limits.check("vertices", text.count("[") // 2)
    limits.check("cells", text.count(",") // 2 + text.count("{"))
    try:
        document = json.loads(text, strict=False)
    except (RecursionError, ValueError):
        return None
    lists = {key: value for key, value in document.items() if _is_records(value)} if isinstance(document, dict) else {}
    holder = next((key for key in _HOLDERS if key in lists), next(iter(lists)) if len(lists) == 1 else None)
    if not _is_records(records := document if holder is None else lists[holder]):
        return None
    if holder == "elements" and records[0].get("type") in ("node", "way", "relation", "count", "area"):
        table = osm.from_elements(records, row_limit)
    else:
        limits.check(row_limit, len(records))
        table = from_features(_rows(records), [None] * len(records))
        table.geometries = None
    table.notes += _paging_notes(document, len(records))
    return table

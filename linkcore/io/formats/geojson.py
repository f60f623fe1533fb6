"""GeoJSON, parsed here so that no link in it is ever followed."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.table import XY, Table, collection, finite_xy, from_features

_SINGLE = ("Point", "LineString", "Polygon")
_GEOMETRIES = (*_SINGLE, *("Multi" + kind for kind in _SINGLE), "GeometryCollection")
# What JSON of the wrong shape raises when it is taken for a geometry.
DAMAGE = (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError, shapely.GEOSException)


def _vertices(positions: Any) -> list[XY]:
    if not positions or not all(isinstance(position, list) for position in positions):
        raise TypeError
    return list(map(finite_xy, positions))


def _geometry(item: Any) -> BaseGeometry | XY | None:
    if item is None:
        return None
    kind = item["type"]
    if kind == "GeometryCollection":
        return collection([_geometry(part) for part in item["geometries"]])
    coordinates = item["coordinates"]
    if not coordinates:
        return None
    if kind == "Point":
        return _vertices([coordinates])[0]
    if kind == "LineString":
        return shapely.linestrings(_vertices(coordinates))
    if kind == "Polygon":
        shell, *holes = (np.array(_vertices(ring)) for ring in coordinates)
        return shapely.Polygon(shell, holes)
    if kind not in _GEOMETRIES:
        raise ValueError
    parts = [_geometry({"type": kind.removeprefix("Multi"), "coordinates": part}) for part in coordinates]
    return collection(parts)


def _declared_crs(document: dict[str, Any]) -> str | None:
    crs = document.get("crs")
    if not crs:
        return None
    details = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(details, dict):
        # A link is handed on as a name: it is refused as unknown, and never opened.
        return str(details.get("name") or details.get("code") or details.get("href") or crs)
    return str(crs)


def parse_json(text: str) -> Any:
    """The content of a map file in JSON that is within the limits."""
    # Every vertex opens a bracket, and rings add less than as many again.
    limits.check("vertices", text.count("[") // 2)
    limits.check("cells", text.count(",") // 2 + text.count("{"))
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            _(
                "The file is not valid JSON at line {line}, column {column}. Correct it there, or export the file"
                " again."
            ).format(line=error.lineno, column=error.colno)
        ) from None
    except (RecursionError, ValueError):
        raise InputError(_("The file is not valid JSON. Export it again.")) from None


def read_geojson(text: str, row_limit: str) -> Table:
    document = parse_json(text)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        features = document["features"]
    elif kind == "Feature":
        features = [document]
    elif kind in _GEOMETRIES:
        features = [{"geometry": document}]
    else:
        raise InputError(_("The file is JSON, but not GeoJSON: it has no features. Export the data as GeoJSON or CSV."))
    return feature_table(document, features, row_limit, lambda feature: feature.get("geometry"))


def feature_table(
    document: dict[str, Any], features: list[Any], row_limit: str, geometry_of: Callable[[Any], Any]
) -> Table:
    """A row a feature. `geometry_of` gives a feature's geometry as GeoJSON has it."""
    limits.check(row_limit, len(features))
    records, geometries, faults = [], [], {}
    for position, feature in enumerate(features):
        properties = feature.get("properties") if isinstance(feature, dict) else None
        record = properties if isinstance(properties, dict) else {}
        records.append({"id": feature["id"]} | record if isinstance(feature, dict) and "id" in feature else record)
        try:
            geometries.append(_geometry(geometry_of(feature)))
        except limits.LimitError:
            raise
        except DAMAGE:
            geometries.append(None)
            faults[position] = _("The geometry is damaged.")
    table = from_features(records, geometries)
    table.crs, table.faults = _declared_crs(document), faults
    return table

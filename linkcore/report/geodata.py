"""A programme's candidates, sites, zones, margin contours and hops, as GeoJSON for QGIS and as KMZ for Google Earth."""

import html
import io
import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import pandas as pd
import shapely
from shapely.geometry import mapping

from linkcore.geo.territory import border
from linkcore.i18n import N_, _
from linkcore.imports import import_turn
from linkcore.io.formats.export import to_json
from linkcore.network.beams import zone_outlines
from linkcore.network.cautions import CAUTIONS
from linkcore.network.footprints import surface_of
from linkcore.network.second_hub import second_hub_name, second_hub_of, stands_outside_beam
from linkcore.network.subjects import subject_ids
from linkcore.network.verdict import is_connected, is_left_out
from linkcore.present import columns, style, values, verdicts
from linkcore.present.field_map import contour_lines
from linkcore.report.findings import Findings
from linkcore.report.story import Story
from linkcore.scenario.base import outline
from linkcore.scenario.footprints import Footprint
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Spot, Zone
from linkcore.studies.backhaul import words as backhaul
from linkcore.studies.backhaul.hops import saved_hops_table
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.columns import REASONS
from linkcore.studies.programme.outcomes import judged, with_released_reasons

_LAYERS = {
    "candidate": N_("Programme"),
    "site": N_("Sites"),
    "gateway": N_("Second gateway"),
    "zone": N_("Zones"),
    "contour": N_("Margin contours"),
    "hop": N_("Microwave hops"),
}
_COLOURS = {"meets": style.GOOD, "misses": style.BAD, "neutral": style.NO_SERVICE, "zero": style.INK, "zone": "#e69f00"}
_SITE_COLUMNS = [
    "role", "province", "service", "planned", "coverage", "margin_db", "availability_pct", "target_pct",
    "outage_hours", "dish_m", "cut_off_hours", "verdict", "cautions",
]  # fmt: skip
_CANDIDATE_COLUMNS = ["province", "kind", "connected", "reason", "people", "dish_m", "amplifier_w"]
_MOST_LEVELS = 16
_ICON = "site.png"


@dataclass(frozen=True)
class Feature:
    """`look` is a key of `_COLOURS`. `about` is for people, and `properties` for programs."""

    layer: str
    name: str
    geometry: shapely.Geometry
    look: str
    about: list[str]
    properties: dict[str, Any]


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return list(json.loads(to_json(table)))  # plain types, with null for a missing number


def _sites(found: Findings) -> Iterator[Feature]:
    """A site is blue if it is connected, red if it is left out, and grey if it does not take the connection."""
    table, title = found.sites[_SITE_COLUMNS].copy(), verdicts.subject_name(found.subject)
    for key in subject_ids(found.scenario):
        table[f"margin_db_{key}"] = found.table(key)["margin_db"]
    looks = np.select([is_connected(table), is_left_out(table)], ["meets", "misses"], "neutral").tolist()
    for properties, site, look in zip(_records(table), found.sites.to_dict("records"), looks, strict=True):
        by_hop = verdicts.hop_sentence(found.subject, site)
        about = [values.word(site["role"]), by_hop or f"{title}: {verdicts.row_verdict(site)}"]
        yield Feature("site", site["name"], shapely.Point(site["lon_deg"], site["lat_deg"]), look, about, properties)


def _second_gateway(scenario: Scenario) -> Iterator[Feature]:
    """It is red if it stands outside the beam of any service that it should carry."""
    if (second := second_hub_of(scenario)) is None:
        return
    in_beam = not any(stands_outside_beam(scenario, service) for service in scenario.services.values())
    about = [f"{second.hub.name}: {values.amount(second.apart_km, 'km', 1)}"]
    about += [] if in_beam else [_(CAUTIONS["second_hub_outside"])]
    properties = {"hub": second.hub.name, "from_hub_km": second.apart_km, "in_beam": in_beam}
    place = shapely.Point(round(second.lon_deg, 6), round(second.lat_deg, 6))
    yield Feature("gateway", second_hub_name(scenario), place, "meets" if in_beam else "misses", about, properties)


def _candidates(found: Adopted) -> Iterator[Feature]:
    """One is blue if it is connected, grey if it is not chosen, and red if a later change has cut it off."""
    sites, programme = judged(found), found.programme
    is_chosen = sites["way"] != ""
    own = {
        "way": sites["connection"].where(sites["way"] == "vsat", sites["way"]),
        "year": found.calendar_year(sites["year"]).astype("Int64"),
        **{name: sites[name].where(is_chosen) for name in MONEY},
        "screened": sites["screened"].astype(object).where(sites["way"] == "hop", None),
        "built": sites["built"],
        "prices_confirmed": programme.prices_confirmed,
    }
    records = _records(with_released_reasons(sites).assign(**own)[[*_CANDIDATE_COLUMNS, *own]])
    for properties, site, way in zip(records, sites.itertuples(), words.way_titles(found), strict=True):
        about = [site.kind, _(REASONS[site.reason]) if site.reason else ""]
        if way:
            cost = f"{_('Cost')}: {words.money(programme, site.cost_usd)}, {words.price_basis(programme)}"
            when = _("Built") if site.built else f"{_('Year')}: {properties['year']}"
            about += [way, words.equipment_text(found, site), when, cost]
        look = "meets" if site.connected else "misses" if way else "neutral"
        place = shapely.Point(site.lon_deg, site.lat_deg)
        yield Feature("candidate", site.name, place, look, list(filter(None, about)), properties)


def _areas(scenario: Scenario) -> Iterator[tuple[str, Zone | Spot | Footprint, str, float]]:
    """Each outline with its name, its owner, and how far its level lies under the one that the owner states."""
    for key, (_beam, wkt) in zone_outlines(scenario).items():
        if key in scenario.zones:
            yield key, scenario.zones[key], wkt, 0
        elif key in scenario.spots:
            yield key, scenario.spots[key], wkt, scenario.conditions.spot_inside_db
        else:
            for relative_db, area in surface_of(footprint := scenario.footprints[key]).areas.items():
                yield f"{key} {relative_db:g} dB", footprint, area.wkt, -relative_db


def _zones(found: Findings) -> Iterator[Feature]:
    scenario = found.scenario
    for name, part, wkt, drop_db in _areas(scenario):
        levels = {key: getattr(part, key) for key in ("eirp_dbw", "gt_dbk")}
        levels = {key: None if level is None else round(level - drop_db, 6) for key, level in levels.items()}
        about = [
            f"{label}: {values.amount(level, unit)}"
            for label, unit, level in zip((_("EIRP"), _("G/T")), ("dBW", "dB/K"), levels.values(), strict=True)
            if level is not None
        ]
        shape = shapely.orient_polygons(outline(wkt))
        yield Feature("zone", name, shape, "zone", about, {"beam": part.beam, "spot": isinstance(part, Spot), **levels})


def _contours(found: Findings) -> Iterator[Feature]:
    """At whole decibels, and at wider steps over a wide range. Zero is always a level."""
    grid, margins_db = found.field.grid, found.field.cells.margin_db
    if np.isnan(margins_db).all():
        return
    low, high = np.nanmin(margins_db), np.nanmax(margins_db)
    step = max(np.ceil((high - low) / _MOST_LEVELS), 1)
    raster, home = grid.raster(margins_db), border(found.scenario.territory)
    for level in (step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0).tolist():
        lines = shapely.MultiLineString(contour_lines(grid.lon_axis_deg, grid.lat_axis_deg, raster, level))
        within = [part for part in shapely.get_parts(lines.intersection(home)) if part.length]
        if within:
            shape = shapely.transform(shapely.MultiLineString(within), lambda points: points.round(5))
            look = "meets" if level > 0 else "misses" if level else "zero"
            name = values.margin(level) if level else _("Target just met (0 dB)")
            properties = {"service": found.subject.id, "margin_db": level, "target_pct": found.subject.target_pct}
            yield Feature(
                "contour", name, shape, look, [_(found.subject.title), columns.explanation("margin_db")], properties
            )


def _hops(found: Findings) -> Iterator[Feature]:
    for hop, row in zip(found.scenario.hops.values(), _records(saved_hops_table(found.scenario)), strict=True):
        line = shapely.LineString([(hop.lon_a_deg, hop.lat_a_deg), (hop.lon_b_deg, hop.lat_b_deg)])
        about, look = [backhaul.hop_verdict(hop), *backhaul.hop_caveats(hop)], row["hop_verdict"] == "works"
        properties = {name: row[name] for name in backhaul.SAVED_COLUMNS[1:]}
        yield Feature("hop", hop.title, line, "meets" if look else "misses", about, properties)


def features_of(story: Story) -> list[Feature]:
    found = story.existing
    return [
        *(_candidates(story.programme) if story.programme else ()),
        *_sites(found),
        *_second_gateway(found.scenario),
        *_zones(found),
        *_contours(found),
        *_hops(found),
    ]


def to_geojson(story: Story) -> bytes:
    """Keys and codes are the same in every language. `layer` tells the kinds of feature apart."""
    features = [
        {
            "type": "Feature",
            "properties": {"layer": feature.layer, "name": feature.name, **feature.properties},
            "geometry": mapping(feature.geometry),
        }
        for feature in features_of(story)
    ]
    about = {"name": story.findings.scenario.name, "description": story.provenance.stamp}
    collection = {"type": "FeatureCollection", **about, "provenance": story.provenance.record, "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    *outer, last = path.split("/")
    for name in outer:
        parent = SubElement(parent, name)
    child = SubElement(parent, last, attributes)
    child.text = text
    return child


def _add_geometry(parent: Element, shape: shapely.Geometry) -> None:
    def points(line: shapely.Geometry) -> str:
        return " ".join(f"{lon:.6f},{lat:.6f}" for lon, lat in line.coords)

    if shape.geom_type.startswith("Multi"):
        many = _add(parent, "MultiGeometry")
        for part in shape.geoms:
            _add_geometry(many, part)
        return
    element = _add(parent, shape.geom_type)
    if shape.geom_type != "Point":
        _add(element, "tessellate", "1")
    if shape.geom_type == "Polygon":
        _add(element, "outerBoundaryIs/LinearRing/coordinates", points(shape.exterior))
        for hole in shape.interiors:
            _add(element, "innerBoundaryIs/LinearRing/coordinates", points(hole))
    else:
        _add(element, "coordinates", points(shape))


def _add_description(parent: Element, lines: list[str]) -> None:
    """Google Earth reads a description as HTML, so it is escaped once for that and once more as XML."""
    _add(parent, "description", "<br>".join(map(html.escape, lines)))


def _add_data(parent: Element, properties: dict[str, Any]) -> None:
    data = _add(parent, "ExtendedData")
    for name, value in properties.items():
        if value is not None:
            _add(_add(data, "Data", name=name), "value", value if isinstance(value, str) else json.dumps(value))


def _add_styles(document: Element) -> None:
    for look, css in _COLOURS.items():
        own, colour = _add(document, "Style", id=look), css[5:7] + css[3:5] + css[1:3]  # KML has blue first
        icon, line = _add(own, "IconStyle"), _add(own, "LineStyle")
        _add(icon, "color", "ff" + colour)
        _add(icon, "scale", "0.7")
        _add(icon, "Icon/href", _ICON)
        _add(line, "color", "ff" + colour)
        _add(line, "width", "4" if look == "zero" else "2")
        _add(own, "PolyStyle/color", "14" + colour)
        _add(own, "BalloonStyle/text", "$[description]")  # the usual balloon would read the name as HTML


def _icon() -> bytes:
    """A white disc for the styles to tint. Google Earth's own icons come from the internet."""
    with import_turn:  # slow to import
        from matplotlib.image import imsave

    radius = np.hypot(*(np.indices((64, 64)) - 31.5))
    shade, opacity = np.clip(25 - radius, 0, 1), np.clip(29 - radius, 0, 1)
    imsave(file := io.BytesIO(), np.dstack([shade, shade, shade, opacity]), format="png")
    return file.getvalue()


def to_kmz(story: Story) -> bytes:
    root, provenance = Element("kml", xmlns="http://www.opengis.net/kml/2.2"), story.provenance
    document = _add(root, "Document")
    _add(document, "name", story.title)
    facts = [f"{label}: {text}" for label, text in provenance.facts.values()]
    _add_description(document, [*provenance.notices, *facts, _("Main assumptions"), *provenance.assumption_lines])
    _add_styles(document)
    _add_data(document, provenance.record)
    for layer, features in groupby(features_of(story), lambda feature: feature.layer):
        folder = _add(document, "Folder")
        _add(folder, "name", _(_LAYERS[layer]))
        for feature in features:
            mark = _add(folder, "Placemark")
            _add(mark, "name", feature.name)
            _add_description(mark, [feature.name, *feature.about])
            _add(mark, "styleUrl", f"#{feature.look}")
            _add_data(mark, feature.properties)
            _add_geometry(mark, feature.geometry)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", tostring(root, encoding="utf-8", xml_declaration=True))
        archive.writestr(_ICON, _icon())
    return file.getvalue()

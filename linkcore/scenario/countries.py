"""The bundled countries, by code or by name, which a zone or a territory may name in place of an outline."""

import csv
import difflib
import json
from functools import cache
from pathlib import Path

import shapely

from linkcore.i18n import LANGUAGES, _, country_name, listing, speaking
from linkcore.resources import DATA_DIR
from linkcore.scenario.names import spelling


def named_outlines(path: Path) -> list[tuple[str, shapely.Geometry]]:
    """The features of a bundled GeoJSON file."""
    text = path.read_text(encoding="utf-8")
    names = [feature["properties"]["name"] for feature in json.loads(text)["features"]]
    return list(zip(names, shapely.get_parts(shapely.from_geojson(text)), strict=True))


@cache
def country_outlines() -> dict[str, shapely.Geometry]:
    """By two-letter code, or by name for the few territories that have none."""
    found: dict[str, shapely.Geometry] = {}
    for code, polygon in named_outlines(DATA_DIR / "countries.geojson"):
        found[code] = shapely.union(found[code], polygon) if code in found else polygon
    return found


@cache
def country_wkt(code: str) -> str:
    return str(shapely.to_wkt(country_outlines()[code], rounding_precision=2))


def country_names() -> dict[str, str]:
    """By code, in the reader's language and in alphabetical order."""
    return dict(sorted(((code, country_name(code)) for code in country_outlines()), key=lambda own: spelling(own[1])))


@cache
def _codes() -> dict[str, str]:
    """By the spelling of every name and code that a country has."""
    names = [(code, code) for code in country_outlines()]
    with (DATA_DIR / "country_names.csv").open(encoding="utf-8", newline="") as file:
        names += [(row[column], row["code"]) for row in csv.DictReader(file) for column in ("long_code", "name")]
    for language in LANGUAGES:
        with speaking(language):
            names += [(name, code) for code, name in country_names().items()]
    return {spelling(name): code for name, code in names if code in country_outlines()}


def country_code(name: str) -> str:
    """From a code, or a name in any of the product's languages. Raises a `ValueError` that proposes the nearest."""
    if name in country_outlines():
        return name
    if spelling(name) not in _codes():
        wanted, known = spelling(name[:80]), _codes()
        near = difflib.get_close_matches(wanted, known, n=1, cutoff=0.75)
        parts = [spelling(word) for word in name[:80].split() if len(word) > 3]
        near = [own for own in known if any(part in own for part in parts)] or near
        names = list(dict.fromkeys(country_name(known[own]) for own in near))
        hint = _("Similar names: {names}.").format(names=listing(names)) if names else _("Try its two-letter code.")
        raise ValueError(_("No bundled country is called “{name}”. {hint}").format(name=name[:80], hint=hint))
    return _codes()[spelling(name)]

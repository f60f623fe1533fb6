"""What a browser needs to draw the parts of a map that depend on its zoom: see pages/shared/map_overlay.js."""

import json
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.arrays import Array
from linkcore.geo.places import spelled_places
from linkcore.i18n import _, number
from linkcore.present import style
from linkcore.present.beam_map import LABEL_INK, AreaLabel
from linkcore.scenario.ground import Territory

MOST_COUNTED = 25_000  # more sites would take a browser seconds to receive, at every click
COUNTED = "counted"  # the `meta` of a trace whose sites are gathered into counts
# A site's standing. One that is apart is not asked to work, so it can neither pass nor fail.
GOOD, FAILING, APART = 0, 1, 2


def counted_keys(sites: pd.DataFrame, standings: Array) -> Array:
    """The `customdata` of sites on a map that has an overlay."""
    provinces = sites["province"].fillna("") if "province" in sites else np.full(len(sites), "")
    return np.column_stack([np.asarray(column, dtype=object) for column in (sites.index, standings, provinces)])


@lru_cache(maxsize=4)
def _towns_json(territory: Territory) -> str:
    """Largest first."""
    towns = [
        (place.name, round(place.lon_deg, 4), round(place.lat_deg, 4), place.province, " ".join(spellings[1:]))
        for place, spellings in spelled_places(territory)
    ]
    return json.dumps(towns, ensure_ascii=False, separators=(",", ":"))


def add_overlay(
    figure: go.Figure,
    territory: Territory,
    areas: Sequence[AreaLabel],
    chosen: str | int | None,
    *,
    failing: str,
    apart: str,
) -> None:
    """Counts, names, a scale bar and a search. `failing` and `apart` are what this map calls sites of those kinds."""
    words = {
        "failing": failing,
        "apart": apart,
        "sites": _("{count} sites"),
        "crowd": _("Sites close together"),
        "open": _("Click to zoom in"),
        "list": _("Click to list them"),
        "search": _("Find a site or place"),
        "nothing": _("No site or place has that name."),
        "more": _("{count} more: type more of the name"),
        "site": _("Site"),
        "town": _("Place"),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
        "whole": _("Back to the whole view"),
        "north": _("at {degrees}°N"),
        "south": _("at {degrees}°S"),
        "thousands": number(10_000)[2:-3],
    }
    labels = [
        {"lines": area.lines, "path": area.svg_path, "at": area.places[0].tolist() if len(area.places) else None}
        for area in areas
    ]
    colours = {"ink": style.INK, "failing": style.BAD, "apart": style.NO_SERVICE, "area": LABEL_INK}
    overlay: dict[str, object] = {"words": words, "areas": labels, "chosen": chosen, "colours": colours}
    overlay["whole"] = figure.layout.xaxis.range, figure.layout.yaxis.range
    # As text, because Plotly would copy and check every item of a list.
    figure.layout.meta = {"overlay": json.dumps(overlay, default=int), "towns": _towns_json(territory)}

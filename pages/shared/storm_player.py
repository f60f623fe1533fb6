"""The stormy day's player. Python works out every frame, and the browser only paints them and blends between them."""

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import streamlit as st
from scipy import ndimage

from linkcore.arrays import Array
from linkcore.geo.territory import border, countries, provinces
from linkcore.i18n import _, language, number, separators
from linkcore.present import basemap, style
from linkcore.studies.risk import storm_figures, storm_words
from linkcore.studies.risk.storm import STEPS, StormDay
from linkcore.studies.risk.storm_rain import rain_grid

_SHADES = 23  # more would not show, and would make the rain pack worse
_STEPS_A_SECOND = (10, 2)  # in quiet hours, and in the storm
_HERE = Path(__file__).parent
SCRIPT = "".join((_HERE / name).read_text(encoding="utf-8") for name in ("storm_map.js", "storm_player.js"))
STYLE = (_HERE / "storm_player.css").read_text(encoding="utf-8")


def _packed(values: Array, kind: str) -> str:
    return base64.b64encode(zlib.compress(values.astype(kind).tobytes(), 5)).decode()


def _rings(shapes: Iterable[shapely.Geometry], view: basemap.View) -> list[list[list[float]]]:
    parts = shapely.get_parts(shapely.simplify(list(shapes), view.span_deg / 2500))
    return [shapely.get_coordinates(ring).round(4).tolist() for ring in shapely.get_rings(parts)]


def _pace(day: StormDay) -> list[float]:
    """Quiet hours pass quickly. The storm is slow enough to read, and for the map not to flash."""
    is_stormy = ndimage.maximum_filter1d(day.runs[0].far_end_leads.astype(float), 5)
    return np.interp(ndimage.uniform_filter1d(is_stormy, 5), [0, 1], _STEPS_A_SECOND).round(1).tolist()


@lru_cache(maxsize=4)
def _pictures(day: StormDay) -> dict[str, Any]:
    """What is the same in every language."""
    view, grid, home = storm_figures.storm_view(day), rain_grid(day), border(day.territory)
    half_deg, frame = (grid.lon_deg[1] - grid.lon_deg[0]) / 2, view.box(spare=1.0)
    land = [country.outline.intersection(frame) for country in countries() if country.outline.intersects(frame)]
    return {
        "view": {side: getattr(view, side) for side in ("west", "south", "east", "north", "stretch")},
        "ground": {
            "abroad": _rings(land, view),
            "home": _rings([home], view),
            "provinces": _rings((province.outline for province in provinces(day.territory)), view),
        },
        "towns": [
            {"name": town.name, "lat": town.lat_deg, "lon": town.lon_deg}
            for town in storm_figures.main_towns(day, view)
        ],
        "grid": {
            "west": grid.lon_deg[0] - half_deg,
            "east": grid.lon_deg[-1] + half_deg,
            "north": grid.lat_deg[0] + half_deg,
            "south": grid.lat_deg[-1] - half_deg,
            "rows": len(grid.lat_deg),
            "columns": len(grid.lon_deg),
            "shades": _SHADES,
        },
        "rain": _packed(np.rint(grid.shades * _SHADES), "u1"),
        "states": _packed(np.array([run.states for run in day.runs]), "u1"),
        "lat": _packed(day.sites["lat_deg"].to_numpy(), "<f4"),
        "lon": _packed(day.sites["lon_deg"].to_numpy(), "<f4"),
        "clock": [storm_words.clock(step) for step in range(STEPS)],
        "steps_a_second": _pace(day),
        "worst": day.worst_step,
        "planned": 1 + day.second_is_planned,
        "sizes": storm_figures.STATE_SIZES,
        "colours": {
            "states": storm_figures.STATE_COLOURS,
            "rain": storm_figures.RAIN_STOPS,
            "sea": basemap.SEA,
            "land": basemap.LAND,
            "ink": style.INK,
            "muted": style.MUTED,
            "rule": style.RULE,
        },
    }


def _words(day: StormDay) -> dict[str, Any]:
    fine, slow, cut_off = storm_words.state_names()
    return {
        "fine": fine,
        "slow": slow,
        "cut_off": cut_off,
        "weather": [_("Dry"), _("Rain"), _("Heavy rain")],
        "simulated": _("Simulated day"),
        "light": _("Cloud"),
        "heavy": _("Heavy rain"),
        "line": _("Sites affected: up to {count}").format(count=number(day.runs[0].affected.max())),
        "with_one": _("With one gateway"),
        "play": _("Play"),
        "pause": _("Pause"),
        "time": _("Time of day"),
        "enlarge": _("Full screen"),
        "map": _("Map of the rain and the sites"),
    }


@lru_cache(maxsize=8)
def frames(day: StormDay, _language: str) -> dict[str, Any]:
    """All that the browser needs. Its `id` tells a new day from one that a rerun has sent again."""
    titles = storm_words.gateway_titles(day)
    labels = [style.shortened(day.far_end.name, 18), _("Second gateway")]
    data = _pictures(day) | {
        "words": _words(day),
        "thousands": separators()[1],
        "causes": storm_words.causes(day),
        "gateways": [
            {"title": title, "label": label, "lat": place.lat_deg, "lon": place.lon_deg, "weather": weather.tolist()}
            for place, title, label, weather in zip(day.gateways, titles, labels, day.gateway_weather, strict=False)
        ],
        "runs": [
            {
                "counts": run.counts.tolist(),
                "cause": storm_words.cause_by_step(day, run).tolist(),
                "total": storm_words.day_total(day, run),
            }
            for run in day.runs
        ],
    }
    return data | {"id": hashlib.sha256(json.dumps(data).encode()).hexdigest()}


def play(day: StormDay, key: str, spare_rem: float = 15) -> None:
    """The player fills the screen's height, less `spare_rem`. The browser keeps the user's place under `key`."""
    component = st.components.v2.component("linkcore_storm", js=SCRIPT, css=STYLE)
    component(key=key, data=frames(day, language()) | {"key": key, "spare": spare_rem})

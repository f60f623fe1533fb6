"""The ways that take nothing from the satellite: fibre, and a service bought from another operator."""

from typing import Any

import pandas as pd
import shapely

from linkcore.errors import InputError
from linkcore.geo.distance import covers
from linkcore.geo.territory import border
from linkcore.i18n import _
from linkcore.io.shapes.reading import ShapeSet, outline_of
from linkcore.scenario.base import outline
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Programme
from linkcore.studies.coverage.importing import rounded_wkt
from linkcore.studies.programme.fibre import can_be_joined, fibre_needed_km


def loading_area(scenario: Scenario, shapes: ShapeSet) -> dict[str, Any]:
    """The edit by which the bought service is sold only within these outlines."""
    area = outline_of(shapes.drawing.features)
    if not shapely.intersects(area, border(scenario.territory)):
        message = _("None of this area lies in {territory}. Are latitude and longitude swapped?")
        raise InputError(message.format(territory=scenario.territory.name))
    return {"programme.bought_area_wkt": rounded_wkt(area)}


def by_fibre(programme: Programme, sites: pd.DataFrame) -> pd.DataFrame:
    length_km = fibre_needed_km(programme, sites["lat_deg"].to_numpy(), sites["lon_deg"].to_numpy())
    return pd.DataFrame({"way": "fibre", "length_km": length_km})[length_km <= programme.fibre_km]


def by_bought_service(programme: Programme, sites: pd.DataFrame) -> pd.DataFrame:
    area, options = programme.bought_area_wkt, pd.DataFrame({"way": ["bought"] * len(sites)})
    return options[covers(outline(area), sites["lat_deg"], sites["lon_deg"])] if area else options


def ground_options(programme: Programme, sites: pd.DataFrame) -> list[pd.DataFrame]:
    """A table for each allowed way, with a row for each site that it reaches, indexed by the site's position."""
    options = [by_fibre(programme, sites)] if can_be_joined(programme) else []
    return options + ([by_bought_service(programme, sites)] if programme.bought else [])

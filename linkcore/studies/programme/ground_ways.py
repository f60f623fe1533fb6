"""The ways that take nothing from the satellite: fibre, and a service bought from another operator."""

import numpy as np
import pandas as pd

from linkcore.geo.distance import covers, distance_km
from linkcore.link.geometry import earth_fixed_km
from linkcore.scenario.base import outline
from linkcore.scenario.programme import Programme


def _by_fibre(programme: Programme, sites: pd.DataFrame) -> pd.DataFrame:
    from scipy.spatial import KDTree

    lat_deg, lon_deg = np.array(programme.fibre_lat_deg), np.array(programme.fibre_lon_deg)
    here = sites["lat_deg"].to_numpy(), sites["lon_deg"].to_numpy()
    nearest = KDTree(np.column_stack(earth_fixed_km(lat_deg, lon_deg))).query(np.column_stack(earth_fixed_km(*here)))[1]
    length_km = (programme.route_factor * distance_km(*here, lat_deg[nearest], lon_deg[nearest])).round(2)
    return pd.DataFrame({"way": "fibre", "length_km": length_km})[length_km <= programme.fibre_km]


def _by_bought_service(programme: Programme, sites: pd.DataFrame) -> pd.DataFrame:
    area, options = programme.bought_area_wkt, pd.DataFrame({"way": ["bought"] * len(sites)})
    return options[covers(outline(area), sites["lat_deg"], sites["lon_deg"])] if area else options


def ground_options(programme: Programme, sites: pd.DataFrame) -> list[pd.DataFrame]:
    """A table for each allowed way, with a row for each site that it reaches, indexed by the site's position."""
    options = [_by_fibre(programme, sites)] if programme.fibre_lat_deg else []
    return options + ([_by_bought_service(programme, sites)] if programme.bought else [])

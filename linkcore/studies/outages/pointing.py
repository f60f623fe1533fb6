"""The installer's pointing sheet."""

import datetime

import numpy as np
import pandas as pd

from linkcore.link import compass
from linkcore.link.geometry import look_angles
from linkcore.network.stations import site_labels
from linkcore.scenario.model import Scenario


def pointing_sheet(scenario: Scenario, date: datetime.date) -> pd.DataFrame:
    """A row a site, indexed by its id. The angles are NaN where the satellite is below the horizon.

    The magnetic azimuth is also NaN near a magnetic pole, where a compass is of no use.
    """
    sites = pd.DataFrame(
        [(site.role, site.province, site.lat_deg, site.lon_deg) for site in scenario.sites.values()],
        index=list(scenario.sites),
        columns=["role", "province", "lat_deg", "lon_deg"],
    )
    sites.insert(0, "name", list(site_labels(scenario).values()))
    lat_deg, lon_deg = sites["lat_deg"].to_numpy(float), sites["lon_deg"].to_numpy(float)
    look = look_angles(lat_deg, lon_deg, scenario.satellite.lon_deg)
    declination_deg, weak = compass.declination(lat_deg, lon_deg, date)
    angles = {
        "azimuth_deg": look.azimuth_deg,
        "magnetic_azimuth_deg": np.where(weak, np.nan, (look.azimuth_deg - declination_deg) % 360),
        "elevation_deg": look.elevation_deg,
        "skew_deg": look.skew_deg,
        "range_km": look.range_km,
    }
    edition = compass.edition_for(date)
    return sites.assign(
        **{name: np.where(look.elevation_deg > 0, angle, np.nan) for name, angle in angles.items()},
        declination_deg=declination_deg,
        satellite_lon_deg=scenario.satellite.lon_deg,
        magnetic_model=edition.name,
        magnetic_date=date.isoformat(),
        magnetic_model_valid=edition.covers(date),
    )

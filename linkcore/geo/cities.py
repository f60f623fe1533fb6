"""The world's larger cities, and the first few of every country."""

import csv
from dataclasses import dataclass
from functools import cache

import numpy as np

from linkcore.geo.distance import distance_km
from linkcore.resources import DATA_DIR


@dataclass(frozen=True)
class City:
    """`country` is a two-letter code. The offset is that of standard time."""

    name: str
    country: str
    lat_deg: float
    lon_deg: float
    utc_offset_hours: float


@cache
def cities() -> tuple[City, ...]:
    """Largest first."""
    with (DATA_DIR / "cities.csv").open(encoding="utf-8", newline="") as file:
        _header, *rows = csv.reader(file)
    return tuple(City(name, country, *map(float, numbers)) for name, country, *numbers in rows)


def nearest_city(lat_deg: float, lon_deg: float) -> City:
    lat, lon = np.array([(city.lat_deg, city.lon_deg) for city in cities()]).T
    return cities()[int(distance_km(lat_deg, lon_deg, lat, lon).argmin())]

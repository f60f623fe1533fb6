"""Magnetic declination, from the World Magnetic Model."""

import datetime
import threading
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pygeomag import GeoMag, decimal_year_from_date

from linkcore.arrays import Array
from linkcore.propagation import maps

# The editions that come with pygeomag. Each holds for five years.
_EPOCHS = (2010, 2015, 2020, 2025)
# The model's own caution zone: in a weaker horizontal field, a compass is not to be trusted.
_WEAK_NT = 6000.0
_DEGREES, _SHAPE = maps.Lattice(-90, 1, -180, 1), (181, 361)

_calculating = threading.Lock()  # a GeoMag keeps its working in itself


@dataclass(frozen=True)
class Edition:
    """One edition of the World Magnetic Model, and the years for which it holds."""

    name: str
    first_year: int
    last_year: int

    def covers(self, date: datetime.date) -> bool:
        return self.first_year <= date.year <= self.last_year


def edition_for(date: datetime.date) -> Edition:
    """The edition that holds on a date, or else the nearest."""
    epoch = max((epoch for epoch in _EPOCHS if epoch <= date.year), default=_EPOCHS[0])
    with _calculating:
        return Edition(_model(epoch).model, epoch, epoch + 4)


@lru_cache(maxsize=len(_EPOCHS))
def _model(epoch: int) -> GeoMag:
    return GeoMag(base_year=epoch)


@lru_cache(maxsize=20_000)
def _horizontal_nt(node: int, epoch: int, year: float) -> complex:
    """North as the real part and east as the imaginary part, at sea level."""
    row, column = divmod(node, _SHAPE[1])
    with _calculating:
        field = _model(epoch).calculate(row - 90, column - 180, 0, year, allow_date_outside_lifespan=True)
    return complex(field.x, field.y)


def declination(lat_deg: Array, lon_deg: Array, date: datetime.date) -> tuple[Array, Array]:
    """Degrees by which a compass points east of true north, and whether the field is too weak to steer by.

    The field is smooth, so it is interpolated between whole degrees, which keeps a long list quick.
    """
    epoch, year = edition_for(date).first_year, decimal_year_from_date(date)
    field_nt = np.zeros(lat_deg.shape, dtype=complex)
    for nodes, weight in maps.corners(_DEGREES, _SHAPE, lat_deg, lon_deg):
        field_nt += weight * np.array([_horizontal_nt(node, epoch, year) for node in nodes.tolist()])
    return np.angle(field_nt, deg=True), np.abs(field_nt) < _WEAK_NT

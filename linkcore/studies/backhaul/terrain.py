"""The ground between two places: from a profile, from SRTM tiles or from the ITU's map."""

import math

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.errors import InputError
from linkcore.geo.distance import WGS84, distance_km
from linkcore.geo.places import Place
from linkcore.i18n import _, number
from linkcore.io.terrain import srtm
from linkcore.io.terrain.profiles import Profile
from linkcore.propagation import climate
from linkcore.scenario.backhaul import Backhaul, Hop, Terrain, length_fault

STEPS = 200

_ARC_SECOND_KM = 0.0309
_WIDEST_VOID_KM = 0.3


def geodesic(lat_a: Values, lon_a: Values, lat_b: Values, lon_b: Values, shares: Array) -> tuple[Array, Array, Array]:
    """Distance, latitude and longitude at shares of the way from A to B: a row a path, a column a share."""
    lon1, lat1, lon2, lat2 = (end.tolist() for end in np.broadcast_arrays(*np.atleast_1d(lon_a, lat_a, lon_b, lat_b)))
    bearing, _back, metres = WGS84.inv(lon1, lat1, lon2, lat2)
    along_m = np.outer(metres, shares)
    lon1, lat1, bearing = (np.repeat(value, len(shares)).tolist() for value in (lon1, lat1, bearing))
    lon, lat, _back = WGS84.fwd(lon1, lat1, bearing, along_m.ravel().tolist())
    return np.round(along_m / 1000, 6), np.reshape(lat, along_m.shape), np.reshape(lon, along_m.shape)


def map_ground(lat_a: Values, lon_a: Values, lat_b: Values, lon_b: Values) -> tuple[Array, Array]:
    """Distances and elevations from the ITU's 1/12° map, a row a path."""
    along_km, lat, lon = geodesic(lat_a, lon_a, lat_b, lon_b, np.linspace(0, 1, STEPS + 1))
    return along_km, np.round(climate.altitude_km(lat, lon) * 1000, 1)


def _ends(a: Place, b: Place) -> tuple[float, float, float, float]:
    return a.lat_deg, a.lon_deg, b.lat_deg, b.lon_deg


def _length_km(a: Place, b: Place) -> float:
    length_km = distance_km(*_ends(a, b)).item()
    if fault := length_fault(length_km):
        raise InputError(fault)
    return length_km


def map_profile(a: Place, b: Place) -> Profile:
    """The ground between two places, from the ITU's coarse map."""
    _length_km(a, b)
    along_km, ground_m = map_ground(*_ends(a, b))
    return Profile(tuple(along_km[0].tolist()), tuple(ground_m[0].tolist()))


def _samples(a: Place, b: Place, cells: int) -> tuple[Array, Array, Array]:
    """Two to each cell of a tile with that many a side, so that no ridge is stepped over."""
    steps = math.ceil(_length_km(a, b) / (_ARC_SECOND_KM * 1800 / cells))
    along_km, lat, lon = geodesic(*_ends(a, b), np.linspace(0, 1, steps + 1))
    return along_km[0], lat[0], lon[0]


def tiles_needed(a: Place, b: Place) -> list[srtm.Corner]:
    """The SRTM tiles under the path between two places."""
    return srtm.corners_under(*_samples(a, b, 3600)[1:])


def tile_profile(a: Place, b: Place, tiles: srtm.Tiles) -> Profile:
    """The ground between two places, from SRTM tiles.

    A narrow void is bridged, and said to be. A wide one could hide a hill, and is refused.
    """
    along_km, lat, lon = _samples(a, b, max((len(grid) - 1 for grid in tiles.values()), default=1200))
    ground_m, notes = srtm.heights_m(tiles, lat, lon), []
    if (void := np.isnan(ground_m)).any():
        known_km = np.concatenate([along_km[:1], along_km[~void], along_km[-1:]])
        widest = np.diff(known_km).argmax()
        start_km, end_km = known_km[widest : widest + 2]
        if end_km - start_km > _WIDEST_VOID_KM or void.all():
            message = _(
                "The tiles have a void from {start} to {end} km along the path. Use void-filled tiles or a profile."
            )
            raise InputError(message.format(start=number(start_km, 2), end=number(end_km, 2)))
        ground_m = np.interp(along_km, along_km[~void], ground_m[~void])
        message = _("Voids in the tiles were bridged by straight lines. The widest is {width} m, at {start} km.")
        notes.append(message.format(width=number((end_km - start_km) * 1000), start=number(start_km, 2)))
    return Profile(tuple(along_km.tolist()), tuple(ground_m.round(1).tolist()), (), tuple(notes))


def hop_between(a: Place, b: Place, design: Backhaul, profile: Profile, terrain: Terrain) -> Hop:
    """The hop that joins two places over a profile, or an error if it cannot be that long."""
    if fault := length_fault(profile.distance_km[-1]):
        raise InputError(fault)
    ends = {"name_a": a.name[:500], "lat_a_deg": a.lat_deg, "lon_a_deg": a.lon_deg}
    ends |= {"name_b": b.name[:500], "lat_b_deg": b.lat_deg, "lon_b_deg": b.lon_deg}
    ground = {name: getattr(profile, name) for name in ("distance_km", "elevation_m", "clutter_m")}
    return Hop.model_validate({**ends, **ground, "terrain": terrain, "design": design})

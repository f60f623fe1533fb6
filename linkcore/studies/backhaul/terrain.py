"""The ground between two places: from a profile, from elevation tiles or from the ITU's map."""

import math
from collections.abc import Iterator

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.errors import InputError
from linkcore.geo.distance import WGS84, distance_km
from linkcore.geo.places import Place
from linkcore.i18n import _, listing, number
from linkcore.io.terrain import srtm
from linkcore.io.terrain.grids import DEGREE_M, Tiles
from linkcore.io.terrain.profiles import Profile
from linkcore.propagation import climate
from linkcore.scenario.backhaul import Backhaul, Hop, Terrain, length_fault
from linkcore.scenario.model import Scenario

STEPS = 200

_SHORTEST_STEP_M = 5.0
_WIDEST_VOID_KM = 0.3
_PATHS_AT_ONCE, _POINTS_AT_ONCE = 1000, 500_000
# Only in high mountains does the real ground lie this far from the ITU's smoothed map.
_UNLIKE_MAP_M = 500.0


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


def _steps(tiles: Tiles, ends_deg: Array) -> Array:
    """For each path, two steps to a cell of its finest tile, so that no ridge is missed; 0 if it meets no tile."""
    lat_a, lon_a, lat_b, lon_b = ends_deg.T
    along_km, lat, lon = geodesic(lat_a, lon_a, lat_b, lon_b, np.linspace(0, 1, STEPS + 1))
    cell_m = tiles.cell_m(lat.ravel(), lon.ravel()).reshape(lat.shape).min(axis=1)
    return np.ceil(along_km[:, -1] * 1000 / np.maximum(cell_m / 2, _SHORTEST_STEP_M)).astype(int)


def _samples(ends_deg: Array, steps: int) -> Array:
    """Rows of distance, latitude and longitude along one path."""
    lat_a, lon_a, lat_b, lon_b = ends_deg
    return np.concatenate(geodesic(lat_a, lon_a, lat_b, lon_b, np.linspace(0, 1, max(steps, 2) + 1)))


def _widest_void_km(along_km: Array, ground_m: Array) -> tuple[float, float]:
    """Where the longest stretch between two known heights starts and ends."""
    known_km = np.concatenate([along_km[:1], along_km[~np.isnan(ground_m)], along_km[-1:]])
    widest = np.diff(known_km).argmax()
    return known_km[widest], known_km[widest + 1]


def _bridged(along_km: Array, ground_m: Array) -> Array | None:
    """The ground with its narrow voids bridged. None if a void is wide enough to hide a hill."""
    (start_km, end_km), known = _widest_void_km(along_km, ground_m), ~np.isnan(ground_m)
    if end_km - start_km > _WIDEST_VOID_KM or not known.any():
        return None
    return np.interp(along_km, along_km[known], ground_m[known]).round(1)


def tiles_needed(a: Place, b: Place) -> list[srtm.Corner]:
    """The square degrees under the path between two places."""
    return srtm.corners_under(*_samples(np.array(_ends(a, b)), math.ceil(_length_km(a, b) * 100))[1:])


def _hub_positions(scenario: Scenario) -> Array:
    positions = [(site.lat_deg, site.lon_deg) for site in scenario.sites.values() if site.role != "vsat"]
    return np.reshape(positions, (-1, 2))


def tiles_in_reach(scenario: Scenario) -> set[srtm.Corner]:
    """The square degrees that a hop to one of the scenario's hubs or minihubs could cross."""
    reach_deg, corners = 1.02 * scenario.backhaul.search_km * 1000 / DEGREE_M, set[srtm.Corner]()
    for lat, lon in _hub_positions(scenario):
        across_deg = min(reach_deg / math.cos(math.radians(min(abs(lat) + reach_deg, 89.9))), 180)
        rows, columns = (
            range(math.floor(x - d), math.floor(x + d) + 1) for x, d in ((lat, reach_deg), (lon, across_deg))
        )
        corners |= {(row, (column + 180) % 360 - 180) for row in rows for column in columns}
    return corners


def _doubts(ground_m: Array, lat: Array, lon: Array) -> list[str]:
    """A raster of something else, or of feet that it does not declare, shows against the ITU's map."""
    apart_m = (ground_m - climate.altitude_km(lat, lon) * 1000)[~np.isnan(ground_m)]
    if not apart_m.size or (usual_m := np.median(np.abs(apart_m))) < _UNLIKE_MAP_M:
        return []
    message = _("The tiles differ from the ITU's map by about {height} m. Check that they hold heights in metres.")
    return [message.format(height=number(round(usual_m, -1)))]


def doubts_at_hubs(scenario: Scenario, tiles: Tiles) -> list[str]:
    """What is suspect about some tiles, judged at the hubs and minihubs, where every screened hop ends."""
    lat, lon = _hub_positions(scenario).T
    return _doubts(tiles.heights_m(lat, lon), lat, lon) if lat.size else []


def tile_profile(a: Place, b: Place, tiles: Tiles) -> Profile:
    """The ground between two places, from elevation tiles.

    A narrow void is bridged, and said to be. A wide one could hide a hill, and is refused.
    """
    _length_km(a, b)
    ends_deg = np.array(_ends(a, b))
    along_km, lat, lon = _samples(ends_deg, _steps(tiles, ends_deg[None])[0] or STEPS)
    if (bare := np.isinf(tiles.cell_m(lat, lon))).any():
        names = listing([srtm.tile_name(corner) for corner in srtm.corners_under(lat[bare], lon[bare])], 8)
        message = _("Terrain is missing for part of the path. Add {names}, or a GeoTIFF of the same ground.")
        raise InputError(message.format(names=names))
    read_m = tiles.heights_m(lat, lon)
    (start_km, end_km), notes = _widest_void_km(along_km, read_m), _doubts(read_m, lat, lon)
    if (ground_m := _bridged(along_km, read_m)) is None:
        message = _(
            "The tiles have a void from {start} to {end} km along the path. Use void-filled tiles or a profile."
        )
        raise InputError(message.format(start=number(start_km, 2), end=number(end_km, 2)))
    if np.isnan(read_m).any():
        message = _("Voids in the tiles were bridged by straight lines. The widest is {width} m, at {start} km.")
        notes.append(message.format(width=number((end_km - start_km) * 1000), start=number(start_km, 2)))
    return Profile(tuple(along_km.tolist()), tuple(ground_m.tolist()), (), tuple(notes))


def _tile_ground(tiles: Tiles, ends_deg: Array, steps: Array) -> tuple[Array, Array, list[str]]:
    paths = [_samples(ends, count) for ends, count in zip(ends_deg, steps, strict=True)]
    lengths = [path.shape[1] for path in paths]
    read = np.split(tiles.heights_m(*np.hstack(paths)[1:]), np.cumsum(lengths)[:-1])
    rows, sources = [], []
    for (along_km, lat, lon), read_m in zip(paths, read, strict=True):
        source, void = "tiles", np.isnan(read_m)
        if (ground_m := _bridged(along_km, read_m)) is None:
            # A hill that the tiles do show must still block the hop.
            source, ground_m = "map" if void.all() else "mixed", read_m.copy()
            ground_m[void] = climate.altitude_km(lat[void], lon[void]) * 1000
        # Repeating a point makes the rows equally long, and changes no clearance.
        points = np.r_[0, np.ones(max(lengths) - len(along_km), int), 1 : len(along_km)]
        rows.append((along_km[points], ground_m[points]))
        sources.append(source)
    along, ground = np.swapaxes(rows, 0, 1)
    return along, ground, sources


def grounds(ends_deg: Array, tiles: Tiles | None) -> Iterator[tuple[Array, Array, Array, list[str]]]:
    """The ground under many paths, each a row of `ends_deg`: from the tiles where they reach, else from the ITU's map.

    It comes in batches: the positions of some paths, their distances and elevations (a row a path), and their sources.
    """
    order = np.lexsort(ends_deg.T[2:])  # paths to one hub share their tiles
    for start in range(0, len(order), _PATHS_AT_ONCE):
        part = order[start : start + _PATHS_AT_ONCE]
        steps = _steps(tiles, ends_deg[part]) if tiles else np.zeros(len(part), int)
        if (bare := part[steps == 0]).size:
            yield bare, *map_ground(*ends_deg[bare].T), ["map"] * len(bare)
        part, steps, count = part[steps > 0], steps[steps > 0], _POINTS_AT_ONCE // (steps.max() + 1)
        for first in range(0, len(part), count):
            some = slice(first, first + count)
            yield part[some], *_tile_ground(tiles or Tiles(), ends_deg[part[some]], steps[some])


def hop_between(a: Place, b: Place, design: Backhaul, profile: Profile, terrain: Terrain) -> Hop:
    """The hop that joins two places over a profile, or an error if it cannot be that long."""
    if fault := length_fault(profile.distance_km[-1]):
        raise InputError(fault)
    ends = {"name_a": a.name[:500], "lat_a_deg": a.lat_deg, "lon_a_deg": a.lon_deg}
    ends |= {"name_b": b.name[:500], "lat_b_deg": b.lat_deg, "lon_b_deg": b.lon_deg}
    ground = {name: getattr(profile, name) for name in ("distance_km", "elevation_m", "clutter_m")}
    return Hop.model_validate({**ends, **ground, "terrain": terrain, "design": design})

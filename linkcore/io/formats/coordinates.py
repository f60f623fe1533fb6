"""Latitudes and longitudes as people write them. South and west are negative."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import N_, _
from linkcore.io.formats.text import PLAIN_SIGNS, clean, quoted

_LONGEST = 120
_MARKS = PLAIN_SIGNS | str.maketrans(
    dict.fromkeys("º˚⁰ᵒ", "°") | dict.fromkeys("′’‘´`ʹ", "'") | dict.fromkeys("″”“¨ʺ", '"')
)
_REWRITES = [
    (re.compile(pattern, flags), replacement)
    for pattern, replacement, flags in (
        (r"' ?'", '"', 0),
        # Here a small s stands for seconds, not south.
        (r"(?<=\d) ?d ?(\d+) ?m ?([\d.,]+) ?s(?![a-z]{2})", r"""°\1'\2" """, 0),
        (r"(?<=\d) ?d ?([\d.,]+) ?m", r"°\1'", 0),
        (r"(?<=\d)o(?= ?[\d.,]+ ?')", "°", 0),
        (r"(?<=\d) ?(?:degrees|deg|graus)", "°", re.I),
        (r"(?<![a-z])(?:north|norte)(?![a-z])", "N", re.I),
        (r"(?<![a-z])(?:south|sul)(?![a-z])", "S", re.I),
        (r"(?<![a-z])(?:east|leste|este|l)(?![a-z])", "E", re.I),
        (r"(?<![a-z])(?:west|oeste|o)(?![a-z])", "W", re.I),
    )
]
_PART = r"\d{1,9}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[+-])?\ ?
    (?P<deg>{_PART}|[.]\d+|\d+[.]|\d(?:[.,]\d+)?E[+-]\d{{1,2}})
    (?:\ ?°|(?:\ ?[°:]\ ?|\ )(?P<min>{_PART})
        (?:\ ?'|(?:\ ?[':]\ ?|\ )(?P<sec>{_PART})(?:\ ?["'])?)?
    )?
    \ ?(?P<after>[NSEW])?""",
    re.VERBOSE | re.ASCII,
)
_PLAIN_PAIR = re.compile(r"(-?\d+\.\d+)(?:[,;] ?| )(-?\d+\.\d+)", re.ASCII)
# As ODK and KoboToolbox write a point: latitude, longitude, altitude and accuracy.
_GEOPOINT = re.compile(r"(-?\d{1,2}\.\d+) (-?\d{1,3}\.\d+)(?: -?\d+(?:\.\d+)?(?:E-?\d+)?){2}", re.ASCII)
_WKT_POINT = re.compile(r"POINT ?Z? ?\( ?(\S+) (\S+)(?: \S+)? ?\)")
_LABELLED = re.compile(r"(LAT|LON|LNG)[A-Z]*\.? ?[:=]? ?(.+?)[ ,;/]*(LAT|LON|LNG)[A-Z]*\.? ?[:=]? ?(.+)")
_SURE_SEPARATOR = re.compile(r"[;/|]|, ")
_POSSIBLE_SEPARATOR = re.compile(r"[ ,]|(?<=[NSEW])(?=[\d+-])|(?<=[\d°'\"])(?=[NSEW])")

# The coast in a small-scale outline can be a few kilometres from the real one.
_TERRITORY_TOLERANCE_DEG = 0.1
# In a list that has one slip throughout, a site this far over the border is taken to have it too.
_BORDERLAND_DEG = 1.0
_SLIPS = (
    (False, -1, 1, N_("Outside the territory: the latitude probably has the wrong sign. {mended} is inside.")),
    (True, 1, 1, N_("Outside the territory: latitude and longitude are probably swapped. {mended} is inside.")),
    (False, 1, -1, N_("Outside the territory: the longitude probably has the wrong sign. {mended} is inside.")),
    (False, -1, -1, N_("Outside the territory: both coordinates probably have the wrong sign. {mended} is inside.")),
    *(
        (True, *signs, N_("Outside the territory: probably swapped, and with a wrong sign. {mended} is inside."))
        for signs in ((-1, 1), (1, -1), (-1, -1))
    ),
)
_LIKE_THE_REST = N_("Outside the territory: probably mistyped like the rest of the list. {mended} is near it.")
_SWAP = 1  # its place among the slips
_FORGOTTEN_MINUS = N_("Outside the territory: the latitude probably lacks its minus sign. {mended} is inside.")


class Angle(NamedTuple):
    """A latitude or a longitude as it was read, with how it was written."""

    value_deg: float
    axis: str  # "lat" or "lon" if a hemisphere letter says so, else ""
    parts: int = 1  # 1 for degrees, 2 with minutes, 3 with seconds
    signed: bool = False


class Slips(NamedTuple):
    """Points outside a territory that come inside it once a slip of the hand is undone."""

    points: NDArray[np.intp]
    # Where each belongs.
    lat_deg: NDArray[np.float64]
    lon_deg: NDArray[np.float64]
    swapped: NDArray[np.bool_]
    wrong_sign: NDArray[np.bool_]
    # Whether another slip would explain the point too, and put it elsewhere.
    doubtful: NDArray[np.bool_]
    warnings: list[str]


def _normalised(text: str) -> str:
    text = clean(text).translate(_MARKS)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return " ".join(text.upper().split())


def _angle(text: str) -> Angle | None:
    """None if `text` does not have the form of an angle; an error if it has, but cannot be one."""
    match = _ANGLE.fullmatch(text.strip())
    if not match or (match["before"] and match["after"]):
        return None
    parts = [part.replace(",", ".") for part in match.group("deg", "min", "sec") if part]
    if not all(part.isdecimal() for part in parts[:-1]):
        return None
    degrees, minutes, seconds = (*map(float, parts), 0.0, 0.0)[:3]
    # Rounding leaves 60 seconds in many published lists.
    if minutes >= 60 or seconds > 60:
        raise InputError(_("{value} has minutes or seconds of 60 or more.").format(value=quoted(text)))
    letter, sign = match["before"] or match["after"], match["sign"]
    if (sign == "-" and letter in ("N", "E")) or (sign == "+" and letter in ("S", "W")):
        raise InputError(_("In {value} the sign contradicts the hemisphere.").format(value=quoted(text)))
    value_deg = degrees + minutes / 60 + seconds / 3600
    axis = "" if not letter else "lat" if letter in "NS" else "lon"
    return Angle(-value_deg if sign == "-" or letter in ("S", "W") else value_deg, axis, len(parts), bool(sign))


def parse_angle(text: str) -> Angle:
    """One coordinate in decimal degrees, or in degrees, minutes and seconds. Its range is not checked."""
    angle = (_angle(text) or _angle(_normalised(text))) if len(text) <= _LONGEST else None
    if angle is None:
        raise InputError(_("{value} is not a coordinate.").format(value=quoted(text)))
    return angle


def _pairs(text: str) -> list[tuple[Angle, Angle]]:
    """Every way to read `text` as two angles."""
    if match := _WKT_POINT.fullmatch(text):
        return _labelled_pair(match[2], match[1])
    if (match := _LABELLED.fullmatch(text)) and (match[1] == "LAT") != (match[3] == "LAT"):
        return _labelled_pair(*(match.group(2, 4) if match[1] == "LAT" else match.group(4, 2)))
    text = text.strip("()[] ")
    if len(halves := _SURE_SEPARATOR.split(text)) > 1:
        angles = [_angle(half) for half in halves]
        return [(angles[0], angles[1])] if len(angles) == 2 and angles[0] and angles[1] else []
    pairs, error = set(), None
    for cut in _POSSIBLE_SEPARATOR.finditer(text):
        try:
            first, second = _angle(text[: cut.start()]), _angle(text[cut.end() :])
        except InputError as raised:
            error = raised
            continue
        # With no clear separator, only two halves that are written alike make a pair.
        if first and second and (all((first.axis, second.axis)) or first[1:3] == second[1:3]):
            pairs.add((first, second))
    if error and not pairs:
        raise error
    return list(pairs)


def _labelled_pair(lat_text: str, lon_text: str) -> list[tuple[Angle, Angle]]:
    lat, lon = _angle(lat_text), _angle(lon_text)
    if not lat or not lon or lat.axis == "lon" or lon.axis == "lat":
        return []
    return [(lat._replace(axis="lat"), lon._replace(axis="lon"))]


def parse_pair(text: str, *, lon_first: bool = False) -> tuple[float, float]:
    """(lat, lon) with no check of their range. Hemisphere letters and labels override the order."""
    if point := _GEOPOINT.fullmatch(text):
        return float(point[1]), float(point[2])
    if plain := _PLAIN_PAIR.fullmatch(text):
        first, second = Angle(float(plain[1]), ""), Angle(float(plain[2]), "")
    else:
        normal = _normalised(text.strip().replace("\t", ";")) if len(text) <= _LONGEST else ""
        pairs = _pairs(normal)
        if len(pairs) > 1 or re.fullmatch(r"[+-]?\d+,\d+", normal):
            raise InputError(
                _("{value} can be read in more than one way. Put a semicolon between latitude and longitude.").format(
                    value=quoted(text)
                )
            )
        if not pairs:
            raise InputError(
                _("{value} is not a latitude and a longitude, such as -8.8666, 13.2962.").format(value=quoted(text))
            )
        first, second = pairs[0]
    if first.axis and first.axis == second.axis:
        raise InputError(_("{value} needs one of N and S, and one of E and W.").format(value=quoted(text)))
    if first.axis or second.axis:
        lon_first = first.axis == "lon" or second.axis == "lat"
    return (second.value_deg, first.value_deg) if lon_first else (first.value_deg, second.value_deg)


def range_problem(axis: str, value_deg: float) -> str:
    """Why `value_deg` cannot be a latitude ("lat") or a longitude ("lon"), or "" if it can."""
    if abs(value_deg) <= (90 if axis == "lat" else 180):
        return ""
    message = (
        _("Latitude {value} is outside −90 to 90.") if axis == "lat" else _("Longitude {value} is outside −180 to 180.")
    )
    return message.format(value=f"{value_deg:.10g}")


def parse_position(text: str) -> tuple[float, float]:
    """(lat, lon) in degrees from any usual spelling of a pair. Latitude comes first unless letters say otherwise."""
    lat_deg, lon_deg = parse_pair(text)
    if problem := range_problem("lat", lat_deg) or range_problem("lon", lon_deg):
        raise InputError(problem)
    return lat_deg, lon_deg


@lru_cache(maxsize=4)
def _surroundings(territory_wkb: bytes, within_deg: float) -> bytes:
    # Cached as bytes: a prepared geometry must not be shared between threads.
    outline = shapely.from_wkb(territory_wkb).simplify(_TERRITORY_TOLERANCE_DEG / 10)
    return outline.buffer(within_deg, quad_segs=2).wkb


def near_territory(
    lat_deg: NDArray[np.float64],
    lon_deg: NDArray[np.float64],
    territory: BaseGeometry | None,
    within_deg: float = _TERRITORY_TOLERANCE_DEG,
) -> NDArray[np.bool_]:
    """Whether each point is in the territory, or near it: by default, within the coarseness of its outline."""
    if territory is None or territory.is_empty:
        return np.zeros(np.shape(lat_deg), bool)
    area = shapely.from_wkb(_surroundings(territory.wkb, within_deg))
    shapely.prepare(area)
    return np.asarray(shapely.intersects_xy(area, lon_deg, lat_deg))


def find_slips(lat_deg: NDArray[np.float64], lon_deg: NDArray[np.float64], territory: BaseGeometry | None) -> Slips:
    """Where several slips explain a point, it gets the one that other points prove most often, else the simplest."""
    outside = np.flatnonzero(~near_territory(lat_deg, lon_deg, territory))
    lat, lon = lat_deg[outside], lon_deg[outside]
    swaps, lat_signs, lon_signs = (np.array([slip[n] for slip in _SLIPS]) for n in range(3))
    # A row a slip, and a column a point.
    lats = np.where(swaps[:, None], lon, lat) * lat_signs[:, None]
    lons = np.where(swaps[:, None], lat, lon) * lon_signs[:, None]
    fits = near_territory(lats, lons, territory)
    ways = fits.sum(axis=0)
    order = np.argsort(-fits[:, ways == 1].sum(axis=1), kind="stable")
    if 2 * fits[usual := order[0]].sum() > (np.isfinite(lat_deg) & np.isfinite(lon_deg)).sum():
        fits[usual] |= (ways == 0) & near_territory(lats[usual], lons[usual], territory, _BORDERLAND_DEG)
    points = np.flatnonzero(fits.any(axis=0))
    slip = order[fits[order][:, points].argmax(axis=0)]
    lat, lon = lats[slip, points], lons[slip, points]
    messages = np.array([_(message) for *_how, message in _SLIPS], object)
    minus_lost, like_the_rest = _(_FORGOTTEN_MINUS), _(_LIKE_THE_REST)
    texts = np.select([ways[points] == 0, (slip == 0) & (lat < 0)], [like_the_rest, minus_lost], messages[slip])
    rows = zip(texts.tolist(), lat.tolist(), lon.tolist(), strict=True)
    warnings = [text.format(mended=f"{y:.4f}, {x:.4f}") for text, y, x in rows]
    return Slips(outside[points], lat, lon, swaps[slip], slip != _SWAP, ways[points] > 1, warnings)


def position_warning(lat_deg: float, lon_deg: float, territory: BaseGeometry | None) -> str:
    """The likely slip (a forgotten minus, a swap) if undoing it brings the point into `territory`, else ""."""
    return "".join(find_slips(np.array([lat_deg], float), np.array([lon_deg], float), territory).warnings)

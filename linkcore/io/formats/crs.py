"""Coordinate reference systems, and the way from each to WGS-84 longitude and latitude."""

import re
import tomllib
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.imports import import_turn
from linkcore.io.formats.text import clean, quoted, words
from linkcore.resources import DATA_DIR

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

COMMON_CRS: dict[str, str] = tomllib.loads((DATA_DIR / "coordinate_systems.toml").read_text(encoding="utf-8"))

_CODE = re.compile(
    r"(?:(?:urn:ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?EPSG(?:[:/][\d.]*[:/]|[: ]*))?(\d{4,6})", re.I
)
_WGS84 = re.compile(r"(?:[\w:/.]*[:/])?(?:CRS:?84|WGS[ -]?84)", re.I)
_WKT = re.compile(r"(?:GEOGCS|PROJCS|COMPD_CS|GEOGCRS|GEODCRS|PROJCRS|COMPOUNDCRS|BOUNDCRS) ?\[", re.I)
# The parts of a WKT definition through which PROJ can be told to open a file.
_NAMES_A_FILE = re.compile(r"EXTENSION|PARAMETERFILE|GEOIDMODEL|\"PROJ[ -]|=", re.I)
# One UTM zone is often stretched over a whole country, so only points far beyond it are refused.
_AREA_MARGIN_DEG = 12
# No angle is larger than this, and hardly any projected coordinate is smaller.
LARGEST_ANGLE_DEG = 360


class CrsError(InputError):
    """Coordinates whose reference system is needed and not known. `layers` are the file's sheets or layers."""

    layers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Projection:
    """A coordinate reference system, with its transformation to longitude and latitude."""

    name: str
    projected: bool
    notes: tuple[str, ...]
    transformer: "Transformer"
    bounds_deg: tuple[float, float, float, float] | None

    def to_lon_lat(self, x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
        """Rows of (lon, lat), with NaN where a point lies far from where this system is used."""
        # Lists, because pyproj takes an array of one element for a scalar.
        lon_deg, lat_deg = np.array(self.transformer.transform(x.tolist(), y.tolist()), float)
        good = np.isfinite(lon_deg) & np.isfinite(lat_deg)
        if self.projected and self.bounds_deg:
            west, south, east, north = self.bounds_deg
            width_deg = (east - west) % 360 or 360
            good &= (np.where(good, lon_deg, 0) - west + _AREA_MARGIN_DEG) % 360 <= width_deg + 2 * _AREA_MARGIN_DEG
            good &= (lat_deg >= south - _AREA_MARGIN_DEG) & (lat_deg <= north + _AREA_MARGIN_DEG)
        return np.where(good[:, None], np.column_stack([lon_deg, lat_deg]), np.nan)

    def misfit(self) -> str:
        return _("The coordinates lie far outside the area of {crs}. Are easting and northing swapped?").format(
            crs=self.name
        )


def _parse(text: str) -> "CRS":
    with import_turn:
        from pyproj import CRS
        from pyproj.exceptions import CRSError

    text = clean(text)
    text = next((code for code, label in COMMON_CRS.items() if words(label) == words(text[:100])), text)
    crs = None
    try:
        if code := _CODE.fullmatch(text):
            crs = CRS.from_epsg(int(code[1]))
        elif len(text) < 100 and _WGS84.fullmatch(text):
            crs = CRS.from_epsg(4326)
        elif _WKT.match(text) and not _NAMES_A_FILE.search(text):
            crs = CRS.from_wkt(text)
    except CRSError:
        pass
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise CrsError(
            _("{crs} is not a known coordinate system. An EPSG code is needed, such as EPSG:32733.").format(
                crs=quoted(text)
            )
        )
    return crs


def projection(declared: str | None, named: str | None) -> Projection | None:
    """The way to WGS-84 from the system that the user named, else from the file's own. None if none is needed."""
    source = named or declared
    if not source:
        return None
    with import_turn:
        from pyproj import Transformer, network
        from pyproj.exceptions import ProjError

    network.set_network_enabled(False)
    crs = _parse(source)
    if crs.equals("EPSG:4326", ignore_axis_order=True):
        return None
    notes = [_("The coordinates were converted from {crs} to WGS-84.").format(crs=crs.name)]
    if named and declared and not _same(declared, crs):
        notes.append(_("The file declares another coordinate system. The one that you named was used."))
    try:
        try:
            # Left to itself, PROJ drops the datum shift for points outside the area in which it was surveyed.
            transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True, allow_ballpark=False)
        except ProjError:
            transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
            notes.append(_("No shift from its datum is known, so positions may be a few hundred metres out."))
    except ProjError:
        raise CrsError(_("There is no conversion from {crs} to WGS-84.").format(crs=quoted(crs.name))) from None
    area = crs.area_of_use
    return Projection(crs.name, crs.is_projected, tuple(notes), transformer, area.bounds if area else None)


def _same(declared: str, crs: "CRS") -> bool:
    try:
        return _parse(declared).equals(crs, ignore_axis_order=True)
    except CrsError:
        return False


def check_kind(x: NDArray[np.float64], y: NDArray[np.float64], way: Projection | None) -> None:
    """Refuse metres that would be read as degrees, and degrees that would be read as metres."""
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0)))
    sizes = np.abs([x[known], y[known]])
    large = (sizes > LARGEST_ANGLE_DEG).all(axis=0) | (sizes > 1e6).any(axis=0)
    if way and way.projected:
        if len(known) and sizes.max() <= LARGEST_ANGLE_DEG:
            raise CrsError(
                _("The coordinates look like degrees, but {crs} is a projected system.").format(crs=way.name)
            )
    elif large.sum() > len(known) / 2:
        first = known[large][0]
        raise CrsError(
            _(
                "Coordinates such as {x}, {y} are not degrees. They look projected (UTM, for example), "
                "and their coordinate system is not known."
            ).format(x=f"{x[first]:.10g}", y=f"{y[first]:.10g}")
        )

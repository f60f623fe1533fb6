"""The areas that a GXT diagram encloses. A contour that runs off the visible Earth is closed along the horizon."""

from collections import defaultdict
from functools import reduce

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import N_, _
from linkcore.io.formats.table import from_features
from linkcore.io.shapes import horizon, outlines
from linkcore.io.shapes.features import Boresight, Drawing, Feature
from linkcore.io.shapes.gxt import Diagram, Section
from linkcore.io.shapes.gxt_pieces import joined, usual_step_deg
from linkcore.io.shapes.outlines import Area, Remarks, Ring

_ALONG_HORIZON = N_("Open contours were closed along the horizon: {places}.")
_SIDE_GUESSED = N_("No peak shows which side of an open contour is covered, so the smaller side was taken: {places}.")
_MISSES_PEAK = N_("Contours that do not enclose the beam's peak were read as enclosing higher gain: {places}.")
_NOT_VISIBLE = N_(
    "Some contours reach where a satellite at the file's longitude (long_nom) cannot be seen, so long_nom may be "
    "wrong: {places}."
)
_ON_HORIZON_DEG = 80


def _from_satellite(points: Ring, sat_lon_deg: float) -> Ring:
    return np.column_stack([(points[:, 0] - sat_lon_deg + 180) % 360 - 180, points[:, 1]])


def _has_gap(line: Ring) -> bool:
    """Whether the ends are further apart than a writer that does not repeat the first point would leave them."""
    line = np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])
    return bool(np.hypot(*(line[-1] - line[0])) > 1.5 * usual_step_deg(line))


def _runs_off(line: Ring, place: str, sat_lon_deg: float | None, remarks: Remarks) -> bool:
    if len(line) < 2:
        return False
    is_closed = (line[0] == line[-1]).all()
    if sat_lon_deg is None:
        if not is_closed and _has_gap(line):
            raise InputError(
                _(
                    "{place} is open, and the file gives no long_nom (the satellite's longitude), which is needed to "
                    "close it along the horizon. Add long_nom."
                ).format(place=place)
            )
        return False
    distance_deg = horizon.distance_deg(_from_satellite(line, sat_lon_deg))
    ends_deg = distance_deg[[0, -1]].min()
    runs_off = not is_closed and (
        ends_deg >= _ON_HORIZON_DEG or (ends_deg >= horizon.NEAR_DEG and (len(line) < 8 or _has_gap(line)))
    )
    if distance_deg.max() >= horizon.BEYOND_DEG:
        if not is_closed and _has_gap(line):
            raise InputError(
                _("{place} is open and lies beyond the horizon of long_nom. Check long_nom.").format(place=place)
            )
        remarks.add(_NOT_VISIBLE, place)
        return False
    if not runs_off and not is_closed and _has_gap(line):
        remarks.add(outlines.CLOSED, place)
    return bool(runs_off)


def _share(reference: BaseGeometry, area: Area) -> float:
    """How much of `reference` lies in `area`, from 0 to 1."""
    if reference.area:
        return float((reference & area).area / reference.area)
    return float(shapely.intersects_xy(area, shapely.get_coordinates(reference)).mean())


def _one_side(open_lines: list[tuple[Ring, str]], closed: list[Ring], sat_lon_deg: float, remarks: Remarks) -> Area:
    """One of the two sets of regions into which the lines of a level cut the visible Earth."""
    areas = [outlines.plane_area(horizon.closed_beyond_horizon(line), place, remarks) for line, place in open_lines]
    islands = [outlines.plane_area(_from_satellite(ring, sat_lon_deg), "", Remarks()) for ring in closed]
    # Each line that is crossed leads from covered to not covered, or back.
    side = reduce(shapely.symmetric_difference, [*areas, outlines.nested(islands)])
    return outlines.polygons_of(side & horizon.visible_earth())


def _level_area(
    sections: list[Section],
    inside: BaseGeometry | None,
    outside: list[Ring],
    sat_lon_deg: float | None,
    remarks: Remarks,
) -> Area:
    """The area of one level. `inside` is known to be at a higher level, and the lines `outside` at lower ones."""
    open_lines, closed, areas = [], [], []
    for line, place in joined([(section.vertices(), section.place) for section in sections], sat_lon_deg):
        if _runs_off(line, place, sat_lon_deg, remarks):
            open_lines.append((_from_satellite(line, sat_lon_deg or 0), place))
            remarks.add(_ALONG_HORIZON, place)
        elif (area := outlines.ring_area(line, place, remarks)).is_empty:
            remarks.add(outlines.NO_AREA, place)
        else:
            closed.append(line)
            areas.append(area)
    place = sections[0].place
    if not open_lines or sat_lon_deg is None:
        area = outlines.nested(areas)
        # Within a higher contour's outer line, such a contour is a dip, and is noted as one.
        if inside is not None and not area.is_empty and not area.intersects(outlines.without_holes(inside)):
            remarks.add(_MISSES_PEAK, place)
        return area

    def on_map(side: Area, remarks: Remarks) -> Area:
        return outlines.wrapped(shapely.make_valid(translate(side, sat_lon_deg), method="structure"), place, remarks)

    side = _one_side(open_lines, closed, sat_lon_deg, remarks)
    other = outlines.polygons_of(horizon.visible_earth() - side)
    sides = sorted((side, other), key=lambda area: area.area)
    evidence = [0.0, 0.0]
    if inside is not None:
        evidence = [_share(inside, on_map(area, Remarks())) for area in sides]
    if evidence[0] == evidence[1] and outside:
        lower = shapely.multipoints(_from_satellite(np.vstack(outside), sat_lon_deg))
        evidence = [-_share(lower, area) for area in sides]
    if evidence[0] == evidence[1]:
        remarks.add(_SIDE_GUESSED, place)
    return on_map(sides[evidence[1] > evidence[0]], remarks)


def _sat_lon_deg(diagram: Diagram) -> float | None:
    lon_deg = diagram.main.number("long_nom")
    if lon_deg is not None and abs(lon_deg) > 360:
        raise InputError(_("Line {line}: long_nom is not a longitude.").format(line=diagram.main.values["long_nom"][1]))
    return lon_deg if lon_deg is None or abs(lon_deg) <= 180 else (lon_deg + 180) % 360 - 180


def _boresights(diagram: Diagram) -> list[Boresight]:
    points = [(section, *next(iter(section.points.values()))) for section in diagram.boresights if section.points]
    return [Boresight(lat, (lon + 180) % 360 - 180, section.number("gain")) for section, lon, lat in points]


def _peak(boresights: list[Boresight]) -> tuple[BaseGeometry | None, float | None]:
    """The place and gain of the highest boresight. One with no gain counts as the highest."""
    if not boresights:
        return None, None
    highest = max(boresights, key=lambda point: np.inf if point.level_db is None else point.level_db)
    return shapely.Point(highest.lon_deg, highest.lat_deg), highest.level_db


def from_diagram(diagram: Diagram, title: str, notes: list[str]) -> Drawing:
    """A feature for each level of a beam, or one for a service area."""
    sat_lon_deg = _sat_lon_deg(diagram)
    levels: dict[float, list[Section]] = defaultdict(list)
    for section in diagram.lines:
        gain_db = 0 if diagram.is_service_area else section.number("gain")
        if gain_db is None:
            raise InputError(
                _("{place} has no gain. Add a line such as gain=-2 to that section.").format(place=section.place)
            )
        levels[gain_db].append(section)
    stated = diagram.header.number("n_cont")
    if stated is not None and stated != len(diagram.lines):
        count_note = _("The diagram announces {stated:g} contours, but has {count}.")
        notes = [*notes, count_note.format(stated=stated, count=len(diagram.lines))]

    remarks = Remarks()
    boresights = _boresights(diagram)
    inside, peak_db = _peak(boresights)
    order = sorted(levels, reverse=True)
    if peak_db is not None and order and peak_db < order[0] and peak_db != 0:
        inside = None
    features: list[Feature] = []
    records, places = [], {}
    for position, level_db in enumerate(order):
        # Only the top level has nothing above it, and needs the levels below to show its sides.
        below = (
            []
            if features
            else [section.vertices() for lower in order[position + 1 : position + 3] for section in levels[lower]]
        )
        area = _level_area(levels[level_db], inside, below, sat_lon_deg, remarks)
        records.append({"name": title} if diagram.is_service_area else {"gain": float(level_db), "name": title})
        places[position] = levels[level_db][0].place
        if not area.is_empty:
            features.append(Feature(position, area, from_line=False))
            inside = area
    table = from_features(records, [None] * len(records))
    direction = diagram.header.text("emi_rcp").upper()[:1]
    notes = [*notes, *remarks.notes()]
    return Drawing(table, features, notes, places, sat_lon_deg, direction, peak_db, boresights, diagram.is_service_area)

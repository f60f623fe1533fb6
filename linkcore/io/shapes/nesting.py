"""Which side of each contour line is the higher, told from how the lines lie within one another."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import shapely
from shapely import MultiPolygon, Polygon

from linkcore.errors import InputError
from linkcore.i18n import N_, _
from linkcore.io.shapes import outlines
from linkcore.io.shapes.outlines import Area, Remarks

_DIPS = N_("These contours lie within another of the same or a higher level, and were read as dips: {places}.")
_SLIVERS = N_("Slivers too thin to be contours were left out: {places}.")
# Real lines cross a little where they run close together, so a ring is within another that holds most of it.
_WITHIN_SHARE = 0.9
# Two rings whose areas are this close are one line drawn twice.
_SAME_SHARE = 0.98
# Losses from the peak are counted from near 0 dB.
_FIRST_LOSS_DB = 6


@dataclass(eq=False)
class _Ring:
    """One closed line, with all the ground inside it."""

    level_db: float
    ground: Polygon
    is_hole: bool
    place: str
    parent: "_Ring | None" = None
    children: list["_Ring"] = field(default_factory=list)
    depth: int = 0
    # Whether the level is higher inside the line than outside it.
    rises: bool = True


def _rings(areas: Iterable[tuple[float, Area, str]], remarks: Remarks) -> list[_Ring]:
    """Largest first. Of rings that coincide, the lower level counts as the outer."""
    rings: dict[object, _Ring] = {}
    for level_db, area, place in areas:
        parts = shapely.get_parts(area)
        for part in parts:
            for index, line in enumerate(shapely.get_rings(part)):
                if not outlines.is_sliver(ground := Polygon(line)):
                    key = level_db, index > 0, ground.simplify(0).normalize().wkb
                    rings.setdefault(key, _Ring(level_db, ground, index > 0, place))
                elif len(parts) == 1 and not index:
                    remarks.add(_SLIVERS, place)
    return sorted(rings.values(), key=lambda ring: (-round(ring.ground.area, 7), not ring.is_hole, ring.level_db))


def _link(rings: list[_Ring]) -> None:
    """Gives each ring the smallest other ring that holds it."""
    grounds = [ring.ground for ring in rings]
    tree = shapely.STRtree(grounds)
    shapely.prepare(grounds)
    for index, ring in enumerate(rings):
        near = tree.query(ring.ground.point_on_surface() if len(rings) > 200 else ring.ground)
        for other in (rings[n] for n in sorted(near[near < index], reverse=True)):
            if (
                other.ground.covers(ring.ground)
                or (other.ground & ring.ground).area >= _WITHIN_SHARE * ring.ground.area
            ):
                ring.parent, ring.depth = other, other.depth + 1
                other.children.append(ring)
                break


def _rises(ring: _Ring) -> bool:
    higher = [child for child in ring.children if child.level_db > ring.level_db and not child.is_hole]
    if ring.is_hole:
        # A map drawn in bands leaves a hole in each band for the next higher one.
        return sum(child.ground.area for child in higher) >= _SAME_SHARE * ring.ground.area
    parent = ring.parent
    if parent is None or higher or ring.level_db > parent.level_db:
        return True
    if ring.level_db < parent.level_db:
        return (
            parent.is_hole and sum(child.ground.area for child in parent.children) >= _SAME_SHARE * parent.ground.area
        )
    if ring.ground.area >= _SAME_SHARE * parent.ground.area:
        return parent.rises or parent.is_hole
    return not parent.rises


def _at_least(level_db: float, rings: list[_Ring]) -> Area:
    """The ground whose level is at least `level_db`."""
    reached: dict[_Ring | None, bool] = {None: False}
    layers: dict[tuple[int, bool], list[Polygon]] = defaultdict(list)
    for ring in rings:
        around = reached[ring.parent]
        reached[ring] = (around or ring.level_db >= level_db) if ring.rises else (around and ring.level_db > level_db)
        if reached[ring] != around:
            layers[ring.depth, around].append(ring.ground)
    area = MultiPolygon()
    for (_depth, is_dip), grounds in sorted(layers.items()):
        layer = outlines.merged(grounds)
        area = area - layer if is_dip else layer if area.is_empty else area | layer
    return outlines.polygons_of(area)


def level_areas(areas: Iterable[tuple[float, Area, str]]) -> tuple[dict[float, Area], list[str]]:
    """For each level, highest first, the ground that reaches it; and notes on how the lines were read.

    `areas` are what the file draws, each with its level and its place in the file. A line within another is a dip if
    its level is lower, or if it is the second crossing of the same level.
    """
    remarks = Remarks()
    rings = _rings(areas, remarks)
    _link(rings)
    for ring in rings:
        ring.rises = _rises(ring)
        if not ring.rises and not ring.is_hole:
            remarks.add(_DIPS, ring.place)
    levels_db = sorted({ring.level_db for ring in rings}, reverse=True)
    only_dips = not any(ring.rises for ring in rings if ring.level_db < levels_db[0])
    if only_dips and len(levels_db) > 1 and 0 <= levels_db[-1] <= _FIRST_LOSS_DB:
        raise InputError(
            _(
                "The levels rise outward, so they seem to be losses from the peak. Give each a minus sign, such "
                "as −2 for 2 dB."
            )
        )
    found = {level_db: _at_least(level_db, rings) for level_db in levels_db}
    return {level_db: area for level_db, area in found.items() if not area.is_empty}, remarks.notes()

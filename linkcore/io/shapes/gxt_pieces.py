"""Joins the pieces in which a GXT file may give one contour."""

import numpy as np

from linkcore.imports import import_turn
from linkcore.io.shapes import horizon
from linkcore.io.shapes.outlines import Ring

Line = tuple[Ring, str]  # its points, and its place in the file

# Ends this close are one point that was rounded twice.
_SAME_POINT_DEG = 0.011
_NEIGHBOURS = 4


def usual_step_deg(line: Ring) -> float:
    """The median distance from one point of a line to the next."""
    return float(np.median(np.hypot(np.diff(np.unwrap(line[:, 0], period=360)), np.diff(line[:, 1]))))


def _partners(pieces: list[Ring], sat_lon_deg: float | None) -> dict[int, int]:
    """The end that each end meets, nearest pairs first. Piece n has the ends 2n and 2n + 1."""
    with import_turn:
        from scipy.spatial import KDTree

    ends = np.vstack([piece[[0, -1]] for piece in pieces])
    # Away from the horizon, a finely drawn piece may also stop one step short of the next.
    reach_deg = np.repeat([1.5 * usual_step_deg(piece) if len(piece) >= 8 else 0 for piece in pieces], 2)
    if sat_lon_deg is not None:
        reach_deg[horizon.distance_deg(ends - (sat_lon_deg, 0)) >= horizon.NEAR_DEG] = 0
    lon, lat = np.radians(ends).T
    on_globe = np.degrees(np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]))
    gaps_deg, nearest = KDTree(on_globe).query(on_globe, k=list(range(1, _NEIGHBOURS + 1)))
    pairs = sorted(
        (gap_deg, end, other)
        for end in range(len(ends))
        for gap_deg, other in zip(gaps_deg[end].tolist(), nearest[end].tolist(), strict=True)
        if end != other and gap_deg <= max(_SAME_POINT_DEG, min(reach_deg[end], reach_deg[other]))
    )
    partners: dict[int, int] = {}
    for _gap_deg, end, other in pairs:
        if end not in partners and other not in partners:
            partners[end], partners[other] = other, end
    return partners


def joined(lines: list[Line], sat_lon_deg: float | None) -> list[Line]:
    """The lines of one level, with those that meet end to end made one, whichever way each runs."""
    whole: list[Line] = []
    distinct: dict[bytes, Line] = {}
    for points, place in lines:
        if len(points) < 2 or (points[0] == points[-1]).all():
            whole.append((points, place))
        else:
            distinct.setdefault(min(points.tobytes(), points[::-1].tobytes()), (points, place))
    pieces = list(distinct.values())
    if len(pieces) < 2:
        return whole + pieces
    partners, used = _partners([points for points, _place in pieces], sat_lon_deg), set()
    # Open chains are followed from a free end. What then remains are loops.
    for start in sorted(range(2 * len(pieces)), key=partners.__contains__):
        chain: list[Ring] = []
        end = start
        while end >= 0 and end // 2 not in used:
            used.add(end // 2)
            points = pieces[end // 2][0][:: -1 if end % 2 else 1]
            chain.append(points[1:] if chain and (chain[-1][-1] == points[0]).all() else points)
            end = partners.get(end ^ 1, -1)
        if chain:
            closing = [chain[0][:1]] if end == start and (chain[-1][-1] != chain[0][0]).any() else []
            whole.append((np.vstack(chain + closing), pieces[start // 2][1]))
    return whole

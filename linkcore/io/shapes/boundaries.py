"""Boundaries: the named areas of a file, such as provinces or districts."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.io.formats.table import distinct
from linkcore.io.formats.text import quoted
from linkcore.io.shapes.features import Feature
from linkcore.io.shapes.hierarchy import fields_above
from linkcore.io.shapes.outlines import Area
from linkcore.io.shapes.reading import ShapeSet, cells_of, fault_in, field_named, outline_of
from linkcore.io.sites import quantities

# About 55 km: further than most islands lie from their district.
_APART_DEG = 0.5


@dataclass(frozen=True)
class Boundary:
    """A named area from a boundary file, perhaps with its population."""

    name: str
    population: float | None
    outline: Area


def _population(name: str, counts: list[float]) -> float | None:
    """The population of an area that is made of several features."""
    known = [count for count in counts if not math.isnan(count)]
    # The islands of a province each repeat its total; its municipalities each have their own.
    if len(set(known)) < 2:
        return known[0] if known else None
    inhabited = [count for count in known if count]
    if len(known) < len(counts) or len(set(inhabited)) < len(inhabited):
        raise InputError(
            _(
                "The populations of the features named {name} cannot be added up: some are missing or repeated. "
                "Give the area one total."
            ).format(name=quoted(name))
        )
    return sum(known)


def _names(shapes: ShapeSet, name_field: str | None) -> list[str]:
    drawing = shapes.drawing
    names = cells_of(shapes, field_named(shapes, name_field)) if name_field else [""] * len(drawing.features)
    return [name or drawing.place(feature.position) for feature, name in zip(drawing.features, names, strict=True)]


def _plain(cell: str) -> str:
    """“Uíge” and “UIGE” are one parent."""
    return "".join(c for c in unicodedata.normalize("NFKD", cell.casefold()) if c.isalnum())


def _told_apart(labels: list[tuple[str, ...]], parents: list[str]) -> list[tuple[str, ...]]:
    """Each feature's label, with its parent added wherever features of that label have different parents."""
    spellings: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for label, parent in zip(labels, parents, strict=True):
        if _plain(parent):
            spellings[label].setdefault(_plain(parent), parent)
    return [
        (*label, spellings[label][_plain(parent)]) if len(spellings[label]) > 1 and _plain(parent) else label
        for label, parent in zip(labels, parents, strict=True)
    ]


def repeats_names(shapes: ShapeSet, name_field: str | None) -> bool:
    """Whether two rows of the file have one name."""
    rows = {(name, f.position) for name, f in zip(_names(shapes, name_field), shapes.drawing.features, strict=True)}
    return len({name for name, _position in rows}) < len(rows)


def propose_parents(shapes: ShapeSet, name_field: str | None) -> list[str]:
    """The fields that tell areas of one name apart, such as the province for districts. The nearest parent is first."""
    if not name_field:
        return []
    labels: list[tuple[str, ...]] = [(name,) for name in _names(shapes, name_field)]
    useful = []
    for header in fields_above(field_named(shapes, name_field), shapes.fields):
        if (longer := _told_apart(labels, cells_of(shapes, header))) != labels:
            labels = longer
            useful.append(header)
    return useful


def _groups(shapes: ShapeSet, name_field: str | None, parents: Sequence[str] | None) -> dict[str, list[Feature]]:
    labels: list[tuple[str, ...]] = [(name,) for name in _names(shapes, name_field)]
    for header in propose_parents(shapes, name_field) if parents is None else parents:
        labels = _told_apart(labels, cells_of(shapes, field_named(shapes, header)))
    groups = defaultdict(list)
    for feature, label in zip(shapes.drawing.features, labels, strict=True):
        groups[label].append(feature)
    names = distinct(f"{name} ({', '.join(more)})" if more else name for name, *more in groups)
    return dict(zip(names, groups.values(), strict=True))


def _lie_apart(features: list[Feature]) -> bool:
    """Whether a wide gap, from north to south or from west to east, parts the rows of one area."""
    rows = defaultdict(list)
    for feature in features:
        rows[feature.position].append(feature.outline)
    boxes = np.array([shapely.total_bounds(outlines) for outlines in rows.values()])
    for low, high in (boxes[boxes[:, axis].argsort()][:, axis::2].T for axis in (0, 1)):
        if (low[1:] - np.maximum.accumulate(high)[:-1] > _APART_DEG).any():
            return True
    return False


def joining_notes(
    shapes: ShapeSet, name_field: str | None, population_field: str | None = None, parents: Sequence[str] | None = None
) -> list[str]:
    """What the user should know about the features that `boundaries` joins into one area."""
    groups = _groups(shapes, name_field, parents)
    joined = {name: group for name, group in groups.items() if len({feature.position for feature in group}) > 1}
    notes = []
    if far := [quoted(name) for name, group in joined.items() if _lie_apart(group)]:
        message = _(
            "Features that lie far apart were joined, because they share a name: {names}. "
            "If they are different areas, choose a field that tells them apart."
        )
        notes.append(message.format(names=listing(far, 5)))
    if joined and population_field:
        notes.append(_("Where features share a name, equal populations count once and different ones are added."))
    return notes


def boundaries(
    shapes: ShapeSet, name_field: str | None, population_field: str | None = None, parents: Sequence[str] | None = None
) -> list[Boundary]:
    """One boundary for each name, in the file's order. A feature with no name is named by its place in the file.

    Features of one name stay apart if they differ in one of the fields `parents`, by default `propose_parents`.
    They are then named like “Vale (Norte)”.
    """
    drawing, groups = shapes.drawing, _groups(shapes, name_field, parents)
    found = [Boundary(name, None, outline_of(features)) for name, features in groups.items()]
    if not population_field:
        return found
    header = field_named(shapes, population_field)
    read = quantities.read_quantity(drawing.table, header, quantities.POPULATION)
    for feature in drawing.features:
        if feature.position in read.problems:
            raise fault_in(shapes, feature, header, read.problems[feature.position])
    counts = {name: read.values[sorted({item.position for item in group})].tolist() for name, group in groups.items()}
    return [replace(boundary, population=_population(boundary.name, counts[boundary.name])) for boundary in found]

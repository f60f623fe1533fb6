"""Boundaries: the named areas of a file, such as provinces or districts."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.text import quoted
from linkcore.io.shapes.outlines import Area
from linkcore.io.shapes.reading import ShapeSet, cells_of, fault_in, field_named, outline_of
from linkcore.io.sites import quantities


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


def boundaries(shapes: ShapeSet, name_field: str | None, population_field: str | None = None) -> list[Boundary]:
    """One boundary for each name, in the file's order. A feature with no name is named by its place in the file."""
    drawing = shapes.drawing
    names = cells_of(shapes, field_named(shapes, name_field)) if name_field else [""] * len(drawing.features)
    groups = defaultdict(list)
    for feature, name in zip(drawing.features, names, strict=True):
        groups[name or drawing.place(feature.position)].append(feature)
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

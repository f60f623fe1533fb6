"""Scenario values by dotted path, such as `terminals.vsat.dish_m`, and what is known of each field."""

import types
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from linkcore.i18n import _
from linkcore.scenario.base import Part
from linkcore.scenario.model import Scenario, references
from linkcore.units import unit_of


@dataclass(frozen=True)
class FieldSpec:
    """What a form needs in order to show a field. `kind` is the type of one value; `many` makes it a list."""

    name: str
    title: str
    explanation: str
    kind: type
    many: bool
    optional: bool
    low: float | None
    high: float | None
    choices: tuple[Any, ...]
    refers_to: str | None

    @property
    def label(self) -> str:
        return _(self.title)

    @property
    def unit(self) -> str:
        return unit_of(self.name)


def _bare(annotation: Any) -> tuple[Any, list[Any], bool]:
    """An annotation without its wrappers, with the constraints that they held, and whether None is allowed."""
    constraints: list[Any] = []
    optional = False
    while True:
        if get_origin(annotation) is Annotated:
            annotation, *extras = get_args(annotation)
            constraints += [item for extra in extras for item in getattr(extra, "metadata", [extra])]
        elif get_origin(annotation) in (Union, types.UnionType):
            optional, annotation = True, get_args(annotation)[0]
        else:
            return annotation, constraints, optional


@lru_cache(maxsize=1024)
def spec_of(part: type[Part], name: str) -> FieldSpec:
    """The description of one field of a kind of table."""
    field = part.model_fields[name]
    kind, constraints, optional = _bare(field.annotation)
    many = get_origin(kind) is tuple
    if many:
        kind, constraints, _optional = _bare(get_args(kind)[0])
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    constraints = [*constraints, *field.metadata]
    low, high = (next((getattr(c, bound) for c in constraints if hasattr(c, bound)), None) for bound in ("ge", "le"))
    return FieldSpec(
        name=name,
        title=field.title or name,
        explanation=field.description or "",
        kind=type(choices[0]) if choices else get_origin(kind) or kind,
        many=many,
        optional=optional,
        low=low,
        high=high,
        choices=choices,
        refers_to=references(part).get(name),
    )


def part_type(path: str) -> type[Part] | None:
    """The kind of table at a path, whether or not a scenario has it."""
    kind: Any = Scenario
    for step in path.split(".") if path else ():
        if get_origin(kind) is dict:
            kind = get_args(kind)[1]
        elif step in getattr(kind, "model_fields", {}):
            kind = _bare(kind.model_fields[step].annotation)[0]
        else:
            return None
    return kind if hasattr(kind, "model_fields") else None


def spec_at(path: str) -> FieldSpec | None:
    """The description of the field at a path; None if there is no such field."""
    parent, _dot, name = path.rpartition(".")
    part = part_type(parent)
    return spec_of(part, name) if part and name in part.model_fields else None


def value_at(scenario: Part, path: str) -> Any:
    """The value at a path; None where the scenario has none."""
    node: Any = scenario
    for step in path.split("."):
        node = node.get(step) if isinstance(node, dict) else getattr(node, step, None)
    return node


@cache
def _field_names(part: type[Part]) -> tuple[str, ...]:
    return tuple(part.model_fields)


def children(node: Any) -> dict[str, Any]:
    """The keys and values of a part or a table."""
    return (
        dict(node) if isinstance(node, dict) else {name: getattr(node, name) for name in _field_names(node.__class__)}
    )


def is_table(value: Any) -> bool:
    return isinstance(value, Part | dict)


def leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every value that is set under a node, with its path."""
    for key, value in children(node).items():
        here = f"{path}.{key}" if path else key
        if is_table(value):
            yield from leaves(value, here)
        elif value is not None:
            yield here, value

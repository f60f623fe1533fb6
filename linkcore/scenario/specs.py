"""What is known of each field of a table: its type, its range, its label and what it refers to."""

import types
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from linkcore.i18n import _
from linkcore.units import unit_of


@cache
def references(part: type[BaseModel]) -> dict[str, str]:
    """The fields of a part that hold an id, each with the table that it points into."""
    extras = {name: field.json_schema_extra for name, field in part.model_fields.items()}
    return {
        name: str(extra["refers_to"])
        for name, extra in extras.items()
        if isinstance(extra, dict) and extra["refers_to"]
    }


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
def spec_of(part: type[BaseModel], name: str) -> FieldSpec:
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


def table_type(root: type[BaseModel], path: str) -> Any:
    """The kind of table at a dotted path under `root`; None if there is no such table."""
    kind: Any = root
    for step in path.split(".") if path else ():
        if get_origin(kind) is dict:
            kind = get_args(kind)[1]
        elif step in getattr(kind, "model_fields", {}):
            kind = _bare(kind.model_fields[step].annotation)[0]
        else:
            return None
    return kind if hasattr(kind, "model_fields") else None


def spec_under(root: type[BaseModel], path: str) -> FieldSpec | None:
    """The description of the field at a dotted path under `root`; None if there is no such field."""
    parent, _dot, name = path.rpartition(".")
    part = table_type(root, parent)
    return spec_of(part, name) if part and name in part.model_fields else None

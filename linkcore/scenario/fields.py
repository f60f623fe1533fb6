"""Scenario values by dotted path, such as `terminals.vsat.dish_m`, and what is known of each field."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from linkcore.scenario.base import Part
from linkcore.scenario.model import Scenario
from linkcore.scenario.specs import FieldSpec, spec_under, table_type


def part_type(path: str) -> type[Part] | None:
    """The kind of table at a path, whether or not a scenario has it."""
    return table_type(Scenario, path)


def spec_at(path: str) -> FieldSpec | None:
    """The description of the field at a path; None if there is no such field."""
    return spec_under(Scenario, path)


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

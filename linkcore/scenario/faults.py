"""From plain data to a table of the scenario, with every fault put into words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from linkcore.errors import ScenarioError
from linkcore.i18n import _, number
from linkcore.scenario.names import suggestion
from linkcore.scenario.specs import FieldSpec, spec_under
from linkcore.units import with_unit

_MOST_FAULTS = 5
_P = TypeVar("_P", bound=BaseModel)


def validated_part(kind: type[_P], data: Mapping[str, Any], *, name_paths: bool = True) -> _P:
    """The table that plain data describes, or an error that lists its faults.

    `name_paths` starts each message with the key at fault; a form that shows it beside the field needs none.
    """
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        faults = error.errors()
        # An empty list is also reported when one of its items is at fault, which would only mislead.
        faults = [fault for fault in faults if not (fault["type"] == "too_short" and fault["input"])]
        lines = list(dict.fromkeys(_describe(kind, fault, name_paths) for fault in faults[:1000]))
        if len(lines) > _MOST_FAULTS:
            lines[_MOST_FAULTS:] = [_("There are further faults.")]
        raise ScenarioError("\n".join(lines)) from None


def _describe(part: type[BaseModel], fault: Mapping[str, Any], name_path: bool) -> str:
    path = ".".join(step for step in fault["loc"] if isinstance(step, str) and step != "[key]")
    cause = _cause(fault, spec_under(part, path))
    return f"{path}: {cause}" if path and name_path else cause


def _cause(fault: Mapping[str, Any], spec: FieldSpec | None) -> str:
    kind, value = fault["type"], fault["input"]
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind == "missing":
        return _("This value is required.")
    shown = str(value)[:60]
    if kind in ("greater_than_equal", "less_than_equal") and spec and spec.low is not None and spec.high is not None:
        low, high = number(spec.low, 4, trim=True), with_unit(number(spec.high, 4, trim=True), spec.unit)
        shown = number(value, 6, trim=True) if value == 0 or 1e-6 < abs(value) < 1e12 else shown
        return _("{value} is out of range: it must be from {low} to {high}.").format(value=shown, low=low, high=high)
    if kind == "literal_error" and spec:
        return _("“{value}” is not allowed. {hint}").format(value=shown, hint=suggestion(shown, map(str, spec.choices)))
    if kind == "too_short":
        return _("The list cannot be empty.")
    wanted = {
        "float_type": _("a number, with a decimal point and no quotes"),
        "finite_number": _("a finite number"),
        "int_type": _("a whole number"),
        "bool_type": _("true or false"),
        "string_type": _("text in quotes"),
        "tuple_type": _("a list in square brackets"),
    }.get(kind, _("a table of keys and values"))
    return _("“{value}” should be {wanted}.").format(value=shown, wanted=wanted)

"""Building blocks of the scenario model. One declaration gives a field its range, label and help."""

import itertools
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated, Any, Self, TypeVar

import shapely
from frozendict import frozendict
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    Strict,
    ValidationInfo,
    WrapValidator,
    model_validator,
)

from linkcore.i18n import _
from linkcore.io.formats.limits import MAX_VERTICES
from linkcore.scenario.faults import validated_part
from linkcore.scenario.names import suggestion

_T = TypeVar("_T")
_P = TypeVar("_P", bound="Part")
_marks = itertools.count()


class Entries(frozendict[str, Any]):
    """An immutable table in which order counts, because results are arrays in that order and caches key on it."""

    def __eq__(self, other: object) -> bool:
        """Caches compare the same two tables after every edit, so tables found equal share a mark from then on."""
        if not isinstance(other, Entries):
            return isinstance(other, dict) and list(self.items()) == list(other.items())
        marks = [vars(table).setdefault("_mark", next(_marks)) for table in (self, other)]
        if marks[0] != marks[1] and list(self.items()) != list(other.items()):
            return False
        vars(self)["_mark"] = vars(other)["_mark"] = min(marks)
        return True

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = frozendict.__hash__


class Part(BaseModel):
    """A table of the scenario file: immutable, hashable, and closed to unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_keys(cls, data: Any) -> Any:
        known = cls.model_fields
        for key in data if isinstance(data, Mapping) else ():
            if key not in known:
                message = _("Unknown key “{key}”. {hint}")
                raise ValueError(message.format(key=key, hint=suggestion(str(key), known)))
        return data

    def figures_following(self, name: str, value: Any) -> dict[str, Any]:
        """The figures quoted from a datasheet that must move when one of this table's values does."""
        return {}

    # Pydantic's own three ways to make a model skip validation, and would accept a dish of −1.2 m.

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A validated copy. `linkcore.edit` is the public way to make one."""
        if not update:
            return super().model_copy(deep=deep)
        values = dict(self)
        for name, value in update.items():
            values |= self.figures_following(name, value)
        return validated_part(type(self), values | dict(update))

    def copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:  # type: ignore[override]
        return self.model_copy(update=update, deep=deep)

    @classmethod
    def model_construct(cls, _fields_set: set[str] | None = None, **values: Any) -> Self:
        return cls.model_validate(values)


def unchecked_copy(part: _P, **values: Any) -> _P:
    """For a trial inside one calculation, with values that are known to be sound. It must never reach a user."""
    return BaseModel.model_copy(part, update=values)


def quantity(label: str, low: float, high: float, explanation: str = "", default: Any = ...) -> Any:
    """A field that is a number, with its label, range and help."""
    return Field(default, title=label, description=explanation, ge=low, le=high)


def setting(label: str, explanation: str = "", default: Any = ..., *, refers_to: str | None = None) -> Any:
    """A field that is not a number. `refers_to` names the table whose ids it may hold."""
    return Field(default, title=label, description=explanation, json_schema_extra={"refers_to": refers_to})


def _plain(text: str) -> str:
    if len(text) > 500 or re.search(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", text):
        raise ValueError(_("Text must be one line of at most 500 characters."))
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError(_("A name cannot be blank."))
    return text


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,60}", text):
        message = _("“{text}” cannot be an id: use 1 to 60 plain letters, digits, hyphens or underscores.")
        raise ValueError(message.format(text=text[:80]))
    return text


@lru_cache(maxsize=512)
def outline(wkt: str) -> shapely.Geometry:
    """The polygon that a `*_wkt` field describes, in longitude and latitude."""
    if wkt.count(",") > MAX_VERTICES:
        raise ValueError(_("An outline may have at most 1,000,000 vertices."))
    # The check on the first word keeps nested collections, which can exhaust the parser's stack, away from it.
    is_polygon = re.match(r"\s*(MULTI)?POLYGON\s*\(", wkt, re.IGNORECASE) and wkt.isascii()
    shape = shapely.from_wkt(wkt, on_invalid="ignore") if is_polygon else None
    if shape is None or shape.is_empty:
        raise ValueError(_("An outline must be a closed POLYGON or MULTIPOLYGON in well-known text (WKT)."))
    west, south, east, north = shape.bounds
    if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
        raise ValueError(_("An outline's points must be longitude from −180 to 180, then latitude from −90 to 90."))
    if not shape.is_valid:
        raise ValueError(
            _("The outline is not a valid polygon: {reason}.").format(reason=shapely.is_valid_reason(shape))
        )
    return shapely.force_2d(shape)


def _valid_outline(wkt: str) -> str:
    outline(wkt)
    return wkt


def _as_entries(given: Any, validate: Callable[[Any], dict[str, Any]], info: ValidationInfo) -> Entries:
    """A table that an edit has not touched stays the same object, so whatever was cached for it is found at once.

    It is not checked again either, as long as it stands in the place that it was checked for.
    """
    place = (info.config or {}).get("title"), info.field_name
    if isinstance(given, Entries) and vars(given).get("_checked_for") == place:
        return given
    entries = validate(given)
    is_same = isinstance(given, Entries) and all(map(operator.is_, entries.values(), given.values()))
    checked = given if is_same else Entries(entries)
    vars(checked)["_checked_for"] = place
    return checked


Number = Annotated[float, Strict()]
Count = Annotated[int, Strict()]
Flag = Annotated[bool, Strict()]
Text = Annotated[str, Strict(), AfterValidator(_plain)]
Name = Annotated[Text, AfterValidator(_not_blank)]
Id = Annotated[str, Strict(), AfterValidator(_identifier)]
Wkt = Annotated[str, Strict(), AfterValidator(_valid_outline)]
Table = Annotated[dict[Id, _T], WrapValidator(_as_entries)]


def table(label: str) -> Any:
    """A field that is a table of entries by id, empty by default."""
    return Field(default_factory=Entries, title=label)

"""Array types, range checks for public arguments, and quick forms of some array functions."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from linkcore.errors import InputError
from linkcore.i18n import _

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Array | float

_LONG = 4000  # values; on fewer, `clip` spends most of its time in starting

_R = TypeVar("_R")


def checked(name: str, value: ArrayLike, low: float, high: float, *, above_low: bool = False) -> Array:
    """`value` as a float array, or an error that names the first offending element and the range."""
    span = _("above {low:g} and at most {high:g}") if above_low else _("from {low:g} to {high:g}")
    span = span.format(low=low, high=high)
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        message = _("{name} = {value!r:.60} is not a number: it must be {span}.")
        raise InputError(message.format(name=name, value=value, span=span)) from None
    good = ((array > low) if above_low else (array >= low)) & (array <= high)
    if not good.all():
        message = _("{name} = {value:.10g} is out of range: it must be {span}.")
        raise InputError(message.format(name=name, value=array[~good].flat[0], span=span))
    return array


def checked_position(lat_deg: ArrayLike, lon_deg: ArrayLike) -> tuple[Array, Array]:
    lat, lon = checked("lat_deg", lat_deg, -90, 90), checked("lon_deg", lon_deg, -180, 180)
    shape = common_shape(lat_deg=lat, lon_deg=lon)
    return np.broadcast_to(lat, shape), np.broadcast_to(lon, shape)


def common_shape(**arrays: Values) -> tuple[int, ...]:
    """The shape that the arguments broadcast to, or an error that lists their shapes."""
    try:
        return np.broadcast_shapes(*(np.shape(array) for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(array)}" for name, array in arrays.items() if np.ndim(array))
        raise InputError(
            _(
                "These arguments have shapes that do not fit together: {shapes}. Give single values, or arrays of "
                "one shape."
            ).format(shapes=shapes)
        ) from None


def shaped(values: Values, shape: tuple[int, ...]) -> Any:
    """A fresh array of that shape, or a plain Python scalar if the shape is empty."""
    array = np.broadcast_to(values, shape)
    return array.copy() if shape else array.item()


def at_least(values: Values, least: float) -> Array:
    """`np.maximum` with a number, in a third of its time on a long array."""
    array = np.asarray(values)
    return array.clip(least, math.inf) if array.size > _LONG else np.maximum(array, least)


def at_most(values: Values, most: float) -> Array:
    """`np.minimum` with a number, in a third of its time on a long array."""
    array = np.asarray(values)
    return array.clip(-math.inf, most) if array.size > _LONG else np.minimum(array, most)


def is_among(labels: Any, others: Any) -> Array:
    """`isin` for thousands of texts, in a tenth of the time that pandas takes. Either may be an index or a column."""
    known = set(others.tolist() if hasattr(others, "tolist") else others)
    return np.fromiter(map(known.__contains__, labels.tolist()), bool, len(labels))


def sin_cos(angle_deg: Values) -> tuple[Array, Array]:
    """Both from the tangent of half the angle, which NumPy computes several times sooner than either."""
    tangent = np.tan(np.multiply(angle_deg, math.pi / 360))
    scale = 2 / (1 + tangent * tangent)
    return tangent * scale, scale - 1


def copy_with(original: _R, attributes: Mapping[str, Any]) -> _R:
    """A shallow copy of an object with some attributes replaced, and without running its constructor again."""
    other = object.__new__(type(original))
    vars(other).update(vars(original), **attributes)
    return other


def _with_arrays_changed(value: _R, change: Callable[[Array], Array]) -> _R:
    if isinstance(value, np.ndarray | np.floating):
        return cast(_R, change(cast(Array, value)))
    if isinstance(value, tuple | list):
        return cast(_R, type(value)(_with_arrays_changed(part, change) for part in value))
    if hasattr(value, "__dict__"):
        return copy_with(value, {name: _with_arrays_changed(part, change) for name, part in vars(value).items()})
    return value


def in_single_precision(value: _R) -> _R:
    """A copy of an array, or of a list or an object that holds arrays, with their floats in 32 bits."""
    return _with_arrays_changed(
        value, lambda array: array.astype(np.float32, copy=False) if array.dtype.kind == "f" else array
    )


def at_rows(value: _R, rows: Array) -> _R:
    """The same, for some of the sites. They run along each array's last axis, unless it has one value for all."""
    return _with_arrays_changed(value, lambda array: array.take(rows, -1) if array.shape[-1:] > (1,) else array)


def single_value(values: Any) -> Any:
    """The one element of an array as a plain Python value, such as the margin of a link with one terminal."""
    return np.asarray(values).item()

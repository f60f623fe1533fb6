"""Root finding over arrays. SciPy's own solver costs too much a step for a single link."""

from collections.abc import Callable

import numpy as np

from linkcore.arrays import Array, Values, at_rows

_LEAST_LEFT_BEHIND = 5000
_MOST_STEPS = 60


def bisect(holds: Callable[[Array], Array], low: Values, high: Values, steps: int) -> Array:
    """The least x in [low, high] at which `holds` turns true, element by element; `high` if it never does.

    The answer errs upward, by at most (high − low) / 2**steps. A fixed number of steps makes each element's
    answer independent of the others, and copes with the flat stretches that power control and amplifier limits make.
    """
    start = np.asarray(low, dtype=float)
    at_once = holds(start)
    below, width = start, np.asarray(high - start)
    for _step in range(steps):
        width = width / 2
        middle = below + width
        # While every element has the same bracket it stays one number, at which most functions are quicker.
        below = below if np.all(held := holds(middle)) else np.where(held, below, middle)
    return np.where(at_once, start, below + width)


def are_few(open_: Array) -> bool:
    """Whether a search would gain by leaving the elements that have settled behind."""
    count = int(np.count_nonzero(open_))
    return open_.ndim == 1 and open_.size - count > max(count, _LEAST_LEFT_BEHIND)


def crossing(
    excess: Callable[[Array], Array],
    low: Values,
    high: Values,
    tolerance: Values,
    ends: Array | None = None,
    *,
    last_step: bool = False,
    narrowed: Callable[[Array], Callable[[Array], Array]] | None = None,
) -> Array:
    """Where a rising function passes zero in [low, high], element by element, or the end nearer to that.

    Chandrupatla's method: it interpolates where the function is smooth and bisects where it is flat or kinked.
    An element stops once it is within `tolerance` of zero, so its answer does not depend on the others.
    `ends` are its values at `low` and `high`, where they are known and it is nearly straight between them.
    `last_step` then takes the next step without checking it, which on a smooth stretch gains two more digits.
    `narrowed` gives the function for some of the elements, so that the last few can go on alone.
    """
    a, b = (np.asarray(end, dtype=float if ends is None else ends.dtype) for end in (low, high))
    fa, fb = (excess(a), excess(b)) if ends is None else ends
    found, open_ = np.where(fa >= 0, a, b), (fa < 0) & (fb > 0)
    share: Values = 0.5 if ends is None else np.where(open_, fa / np.where(open_, fa - fb, 1), 0.5)
    narrowest = 1e-6 if a.dtype == np.float32 else 1e-10
    everyone, rows = found, None
    for _step in range(_MOST_STEPS):
        if not open_.any():
            break
        if narrowed and rows is None and are_few(open_):
            everyone, rows = found, np.flatnonzero(open_)
            a, b, fa, fb, share, tolerance, found, open_ = at_rows((a, b, fa, fb, share, tolerance, found, open_), rows)
            excess = narrowed(rows)
        x = a + share * (b - a)
        fx = excess(x)
        same_side = (fx > 0) == (fa > 0)
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        a, fa, b, fb = x, fx, np.where(same_side, b, a), np.where(same_side, fb, fa)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            along, rise = (a - b) / (c - b), (fa - fb) / (fc - fb)
            smooth = (rise**2 < along) & ((1 - rise) ** 2 < 1 - along)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        found = np.where(open_, x + np.where(smooth, quadratic, 0) * (b - a) if last_step else x, found)
        open_ &= (np.abs(fx) > tolerance) & (np.abs(b - a) > narrowest)
        share = np.where(open_ & smooth, quadratic, 0.5)
        del c, fc, along, rise, quadratic  # the next `excess` is when a large map takes the most memory
    if rows is None:
        return found
    everyone[rows] = found
    return everyone

"""Bisection over arrays."""

from collections.abc import Callable

import numpy as np

from linkcore.arrays import Array, Values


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
        below = np.where(holds(middle), below, middle)
    return np.where(at_once, start, below + width)

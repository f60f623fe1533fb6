"""A bounded cache for functions of arrays, keyed on their content."""

import hashlib
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import cachetools
import numpy as np

_P = ParamSpec("_P")
_R = TypeVar("_R")

_LARGE_BYTES = 50_000
_latest_digests: deque[tuple[bytes, bytes]] = deque(maxlen=4)
_met_before: deque[Hashable] = deque(maxlen=64)
_passing_results: ContextVar[dict[Hashable, Any] | None] = ContextVar("passing_results", default=None)


def _digest(content: bytes) -> bytes:
    """One map asks several caches about the same positions, and comparing them is far quicker than hashing them."""
    for known, digest in tuple(_latest_digests):
        if known == content:
            return digest
    digest = hashlib.sha256(content).digest()
    if _LARGE_BYTES < len(content) < 1 << 20:
        _latest_digests.appendleft((content, digest))
    return digest


def content_key(value: Any) -> Hashable:
    """Stands for a value in the key of a cache: an array by its content, and anything else as it is."""
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, _digest(value.tobytes())
    return cast(Hashable, value)


def _size_bytes(value: Any) -> int:
    if hasattr(value, "__dict__"):
        return _size_bytes(list(vars(value).values()))
    if isinstance(value, tuple | list):
        return sum(map(_size_bytes, value))
    return 200 + getattr(value, "nbytes", 0)


@contextmanager
def kept_if_repeated(points: np.ndarray) -> Iterator[None]:
    """The first time that a block has these points, its large results are dropped at its end.

    A program that never asks twice about the same points then does not fill the caches with hundreds of megabytes.
    """
    is_repeated = (key := content_key(points)) in tuple(_met_before)
    _met_before.append(key)
    token = _passing_results.set(None if is_repeated else {})
    try:
        yield
    finally:
        _passing_results.reset(token)


def cached_on_arrays(megabytes: int) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Keep recent results, keyed on the content of positional arguments. Callers must not modify a result."""

    def decorate(function: Callable[..., _R]) -> Callable[..., _R]:
        cache: cachetools.LRUCache[Hashable, _R] = cachetools.LRUCache(megabytes << 20, getsizeof=_size_bytes)
        lock = threading.Lock()

        @wraps(function)
        def remembering(*args: Any) -> _R:
            key, passing = (function, *map(content_key, args)), _passing_results.get()
            with lock:
                if (result := cache.get(key, (passing or {}).get(key))) is not None:
                    return result
            size_bytes = _size_bytes(result := function(*args))
            if passing is not None and size_bytes > _LARGE_BYTES:
                passing[key] = result
            elif size_bytes <= cache.maxsize:
                with lock:
                    cache[key] = result
            return result

        return remembering

    return decorate

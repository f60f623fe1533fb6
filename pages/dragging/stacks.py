"""Makes each slider's stack of frames in a thread, while no page is running, in a file for the browser to fetch.

A run of the page could not do this: until it ended, the user's next edit would wait.
"""

import logging
import secrets
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import streamlit as st
from cachetools import LRUCache

from linkcore.errors import InputError
from linkcore.i18n import speaking
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.whatif.frames import Frame, blendable, even_scale, frame_of
from linkcore.studies.whatif.sliders import Slider
from pages.dragging.pictures import Follower, Picture, Resting, merged, to_json

_DRAWING_S = 0.15  # after a run, the browser needs the processor to draw it
_UNASKED_S = 1.5  # unless a hand is at a slider: the browser may still be loading, or the user typing the next edit
_LOOK_AGAIN_S = 0.02
_IDLE_S = 5.0  # the sliders that no hand is near wait this long, and leave the processor to the one in use
_DELIVERIES = (5, 10)  # a stack is sent when it has so many frames, and when it is whole
_running: set[int] = set()  # the threads that are running a page, for any user
_last_run_s = 0.0
_one_at_a_time = threading.Lock()
# For all users, and used only under that lock. A slider's stack outlasts its release, since its stops stay the same.
_pictures: LRUCache[Hashable, Picture] = LRUCache(12 << 20, lambda picture: picture.size_bytes)


@contextmanager
def page_running() -> Iterator[None]:
    """No frames are made meanwhile. If the page ends without asking for its tab's frames, they are given up."""
    global _last_run_s
    tab_stacks = of_this_tab()
    tab_stacks.is_wanted = False
    _running.add(thread := threading.get_ident())
    try:
        yield
        if not tab_stacks.is_wanted:
            tab_stacks.order = None
    finally:
        _last_run_s = time.monotonic()
        _running.discard(thread)


@cache
def _temporary() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="linkcore-frames-", ignore_cleanup_errors=True)


def folder() -> Path:
    """A system may clear its temporary files under a server that runs for weeks."""
    (path := Path(_temporary().name)).mkdir(mode=0o700, exist_ok=True)
    return path


def _remove_files(place: Path, token: str) -> None:
    for path in place.glob(f"{token}*"):
        path.unlink(missing_ok=True)


@dataclass(frozen=True, eq=False)
class Order:
    """The stacks that a page wants. It makes its `resting` frame on request, since a frame takes megabytes to keep."""

    id: str
    language: str
    subject_id: str
    resting: Callable[[], Frame]
    follower: Follower
    sliders: Mapping[str, Slider]

    def key_of(self, scenario: Scenario) -> tuple[Scenario, str, str, str]:
        """All that a picture depends on."""
        return scenario, self.subject_id, self.follower.name, self.language


class _SupersededError(Exception):
    pass


class Stacks:
    """One browser tab's. Its files' names start with `token`, which nobody else can guess.

    `first` names the slider whose frames come next.
    """

    def __init__(self) -> None:
        self.token = secrets.token_hex(16)
        self.order: Order | None = None
        self.is_wanted = False
        self.first = "dish"
        self._others_at_s = self._first_at_s = 0.0
        self._is_in_hand = False
        self._cleaner: weakref.finalize[..., Stacks] | None = None

    def start(self, order: Order) -> None:
        self.is_wanted = True
        if not self.order or self.order.id != order.id:
            self.order, self._others_at_s = order, time.monotonic() + _IDLE_S
            self._first_at_s, self._is_in_hand = time.monotonic() + _UNASKED_S * (not self._is_in_hand), False
            self._cleaner = self._cleaner or weakref.finalize(self, _remove_files, folder(), self.token)
            self._write_index(order, {}, [], is_done=False)
            threading.Thread(target=self._work, args=(order,), name="linkcore-frames", daemon=True).start()

    def reach_for(self, name: str) -> None:
        self.first, self._others_at_s = name, time.monotonic() + _IDLE_S
        self._first_at_s = 0.0

    def released(self, name: str) -> None:
        """The frames for the edit that follows are wanted at once."""
        self.first, self._is_in_hand = name, True

    def _next_of(self, order: Order, unfinished: Collection[str]) -> str:
        while self.order is order and self.first not in unfinished and time.monotonic() < self._others_at_s:
            time.sleep(_LOOK_AGAIN_S)
        return self.first if self.first in unfinished else next(iter(unfinished))

    def _give_way(self, order: Order) -> None:
        while self.order is order and (_running or time.monotonic() < max(_last_run_s + _DRAWING_S, self._first_at_s)):
            time.sleep(_LOOK_AGAIN_S)
        if self.order is not order:
            raise _SupersededError

    def _write_index(self, order: Order, made: Mapping[str, int], ready: list[str], *, is_done: bool) -> None:
        self._write("index", to_json({"id": order.id, "made": made, "ready": ready, "done": is_done}))

    def _write(self, name: str, text: str) -> None:
        path = folder() / f"{self.token}-{name}.json"
        part = path.with_suffix(f".{threading.get_ident()}")
        part.write_text(text, encoding="utf-8")
        for _attempt in range(20):
            try:
                part.replace(path)
                return
            except PermissionError:  # Windows refuses while the server is reading the old one
                time.sleep(_LOOK_AGAIN_S)

    def _picture(self, order: Order, slider: Slider, value: float) -> Picture | None:
        """None at a stop that the scenario refuses."""
        try:
            scenario = edited(slider.scenario, slider.changes(value))
            if not (picture := _pictures.get(key := order.key_of(scenario))):
                capacity_plan(slider.scenario)  # or the stops would push the page's own plan out of that cache
                frame = frame_of(scenario, slider.subject.id, order.follower.sites_of, lambda: self._give_way(order))
                self._give_way(order)
                _pictures[key] = picture = Picture.of(frame, order.follower)
        except InputError:
            return None
        return picture

    def _resting(self, order: Order) -> Resting:
        self._give_way(order)
        with _one_at_a_time:
            self._give_way(order)
            resting = Resting(frame := order.resting(), order.follower)
            _pictures[order.key_of(frame.field.cells.scenario)] = resting.picture
        return resting

    def _fill(self, order: Order) -> None:
        resting = self._resting(order)
        unfinished: dict[str, dict[float, Picture | None]] = {name: {} for name in order.sliders}
        made: dict[str, int] = {}
        while unfinished:
            slider = order.sliders[self._next_of(order, unfinished)]
            pictures, value = unfinished[slider.name], _outwards(slider)[len(unfinished[slider.name])]
            with _one_at_a_time:
                self._give_way(order)
                pictures[value] = self._picture(order, slider, value)
                if len(pictures) == len(slider.stops):
                    del unfinished[slider.name]
                elif len(pictures) not in _DELIVERIES or slider.name != self.first:
                    continue
                self._write(slider.name, _stack(order, slider, resting, pictures))
                made[slider.name] = len(pictures)
                self._give_way(order)
                self._write_index(
                    order, made, [name for name in made if name not in unfinished], is_done=not unfinished
                )

    def _work(self, order: Order) -> None:
        try:
            with speaking(order.language):
                self._fill(order)
        except _SupersededError:
            pass
        except Exception:  # the sliders still work on release
            logging.getLogger("linkcore").exception("The frames could not be made")
            self._write_index(order, {}, [], is_done=True)


def of_this_tab() -> Stacks:
    if "stacks" not in st.session_state:
        st.session_state["stacks"] = Stacks()
    return st.session_state["stacks"]


def _outwards(slider: Slider) -> list[float]:
    """Its stops in the order in which a hand can reach them, so that the map follows before all are made."""
    resting = slider.stops.index(slider.value)
    return sorted(slider.stops, key=lambda stop: abs(slider.stops.index(stop) - resting))


def _stack(order: Order, slider: Slider, resting: Resting, pictures: Mapping[float, Picture | None]) -> str:
    """The frames that are made so far, in JSON."""
    known = {value: picture for value in slider.stops if (picture := pictures.get(value))}
    margins_db = np.array([picture.margin_db for picture in known.values() if picture.margin_db is not None])
    blends = blendable(even_scale(slider.name, list(known)), margins_db).tolist() if len(margins_db) else []
    stops = to_json({"id": order.id, "name": slider.name, "values": list(known), "blends": blends})
    return merged(merged(stops, resting.heading), f'{{"frames":[{",".join(map(resting.told, known.values()))}]}}')

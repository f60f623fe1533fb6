"""A quick start: slow imports, and the dashboard's first page prepared while the browser starts."""

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from linkcore.errors import InputError
from linkcore.imports import import_turn

if TYPE_CHECKING:
    from linkcore.scenario.model import Scenario

_SERVER_PATIENCE_S = 5.0
_OPEN_BROWSER_S = 1.5  # a browser that is already open asks for a page within this time, and is best left the cores


@contextmanager
def importing() -> Iterator[None]:
    """For a block of slow imports. They make many objects and no garbage, so the collector is spared them."""
    with import_turn:
        gc.disable()
        try:
            yield
        finally:
            gc.enable()


def _warm(launched: "Scenario | str", is_serving: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _SERVER_PATIENCE_S
    while not is_serving() and time.monotonic() < deadline:  # the browser can do nothing until the server is up
        time.sleep(0.05)
    time.sleep(_OPEN_BROWSER_S)
    with importing():
        # A page that has begun does all this itself. One that has not cannot compute until this turn ends.
        if "pages.shared" in sys.modules:
            return
        from linkcore.propagation import maps

        maps.load_largest()
        from linkcore.network.service_map import service_map
        from linkcore.network.subjects import first_subject_id
        from linkcore.network.tables import site_table
        from linkcore.present import basemap, glossary, network_map
        from linkcore.scenario.reading import load_scenario

        glossary.all_columns()
        gc.freeze()
        # Still in its turn, so that the page waits for these results and does not work them out a second time.
        with suppress(InputError):  # the page meets the same fault, and tells of it
            scenario = load_scenario(launched) if isinstance(launched, str) else launched
            basemap.base_map(scenario.territory, network_map.home_view(scenario)).to_json(validate=False)
            if scenario.services:
                service_map(scenario, first_subject_id(scenario))
                site_table(scenario, first_subject_id(scenario))


def start(launched: "Scenario | str", is_serving: Callable[[], bool]) -> None:
    """Loads the first page's libraries in the background, and fills the caches of its outlines, climate and beams."""
    threading.Thread(target=_warm, args=(launched, is_serving), daemon=True).start()

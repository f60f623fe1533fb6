"""The dashboard's web server: Streamlit's, started so that the first map comes soon."""

import contextlib
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator

import streamlit as st
from starlette.middleware import Middleware

from linkcore.cli.head_start import HeadStart
from linkcore.errors import InputError
from linkcore.resources import APP_DIR
from linkcore.scenario.model import Scenario


def _warm_up(scenario: Scenario, imported: threading.Event) -> None:
    """Import pandas, read the maps and lay the grid while the browser is still loading its scripts."""
    try:
        from linkcore.figures.network_map import network_map
        from linkcore.network.service_map import service_map
        from linkcore.network.tables import site_table
    finally:
        imported.set()
    with contextlib.suppress(InputError):  # the page explains it
        if service_id := scenario.default_service or next(iter(scenario.services), None):
            network_map(scenario, site_table(scenario, service_id))
            service_map(scenario, service_id)


def serve(scenario: Scenario, host: str, port: int | None, open_browser: bool) -> None:
    """Runs until Ctrl+C."""
    # With no address to show, Streamlit would ask a server on the internet for this machine's.
    shown = "localhost" if host in ("0.0.0.0", "::") else host
    settings: dict[str, object] = {"server.address": host, "browser.serverAddress": shown}
    if port is not None:
        settings["server.port"] = port
    if not open_browser:
        settings["server.headless"] = True
    imported = threading.Event()

    @contextlib.asynccontextmanager
    async def listening(_app: st.App) -> AsyncIterator[None]:
        if not st.get_option("server.headless"):
            address = f"http://{f'[{shown}]' if ':' in shown else shown}:{st.get_option('server.port')}/"
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        threading.Thread(target=_warm_up, args=(scenario, imported), daemon=True).start()
        yield

    sys.argv = [str(APP_DIR / "app.py")]  # Streamlit looks beside this for its settings and for `pages`
    with contextlib.suppress(KeyboardInterrupt):
        st.App(sys.argv[0], lifespan=listening, middleware=[Middleware(HeadStart, imported)]).run(config=settings)

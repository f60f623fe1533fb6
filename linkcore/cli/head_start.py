"""Lets the browser and the server do their slow starts at the same time. The dashboard also works without it."""

import asyncio
import contextlib
import re
import threading
from importlib.resources import files

import plotly
import streamlit as st
from starlette.middleware import Middleware
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from linkcore.errors import InputError
from linkcore.scenario.model import Scenario

_PLOTLY = f"plotly-{plotly.__version__}.min.js"
# pages/shared/live_map.js takes Plotly from here, and otherwise fetches it once the first page has arrived.
_EARLY = f"""
<script>window.linkcorePlotly = new Promise((done, fail) => {{ window.plotlyLoad = {{ done, fail }}; }});</script>
<script async fetchpriority="high" src="{_PLOTLY}" onload="plotlyLoad.done(Plotly)" onerror="plotlyLoad.fail(event)">
</script>
"""


def _warm_up(scenario: Scenario, imported: threading.Event) -> None:
    """Import pandas, read the maps and lay the grid while the browser is still loading its scripts."""
    try:
        from linkcore.network.service_map import service_map
        from linkcore.network.tables import site_table
        from linkcore.present.network_map import network_map
    finally:
        imported.set()
    with contextlib.suppress(InputError):  # the page explains it
        if service_id := scenario.default_service or next(iter(scenario.services), None):
            network_map(scenario, site_table(scenario, service_id))
            service_map(scenario, service_id)


def _own_answer(path: str) -> Response | None:
    if path == f"/{_PLOTLY}":  # Streamlit would compress its 5 MB anew for each visitor
        script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
        return Response(script, media_type="text/javascript", headers={"Cache-Control": "max-age=31536000, immutable"})
    if re.fullmatch(r"/\w*", path) and not st.get_option("server.baseUrlPath"):
        page = (files("streamlit") / "static" / "index.html").read_text(encoding="utf-8")
        return HTMLResponse(page.replace("<script", _EARLY + "<script", 1), headers={"Cache-Control": "no-cache"})
    return None


class HeadStart:
    """ASGI middleware. The browser loads its scripts at once, but no page runs until `imported` is set.

    Plotly and Streamlit take pandas from `sys.modules`, so they would use it half imported.
    """

    def __init__(self, app: ASGIApp, imported: threading.Event) -> None:
        self.app, self.imported = app, imported

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await asyncio.to_thread(self.imported.wait)
        answer = _own_answer(scope["path"]) if scope.get("method") == "GET" else None
        await (answer or self.app)(scope, receive, send)


def install(scenario: Scenario) -> None:
    """Join Streamlit's private list of middleware, if this version still has it.

    The public way, `st.App.run`, ignores STREAMLIT_* variables, TLS among them, and opens no browser.
    """
    try:
        from streamlit.web.server.starlette import starlette_app

        its_own = starlette_app.create_streamlit_middleware
    except (ImportError, AttributeError):
        return

    def started(app: ASGIApp) -> HeadStart:
        imported = threading.Event()
        threading.Thread(target=_warm_up, args=(scenario, imported), daemon=True).start()
        return HeadStart(app, imported)

    starlette_app.create_streamlit_middleware = lambda: [Middleware(started), *its_own()]

"""Maps that stay in place. Streamlit's own chart is built anew whenever its figure changes, and loses its zoom."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from linkcore.i18n import _
from linkcore.imports import import_turn

OnClick = Callable[[Mapping[str, Any]], None]

_FOLDER = Path(__file__).parent
_PARTS = [_FOLDER / "crowds.js", *sorted(_FOLDER.glob("map_*.js")), _FOLDER / "live_map.js"]
_SCRIPT = "".join(part.read_text(encoding="utf-8") for part in _PARTS)
_STYLE = (_FOLDER / "map_overlay.css").read_text(encoding="utf-8")


def _mount(key: str, data: dict[str, Any], clicked: Callable[[], None]) -> None:
    # Streamlit serves the files of a folder that is declared as a component: here, the installed Plotly's script.
    served = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    library = f"component/{served.name}/plotly.min.js?v={plotly.__version__}"
    component = st.components.v2.component("linkcore_map", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    component(key=key, data={"library": library, **data}, on_clicked_change=clicked)


def fetch_ahead() -> None:
    """Let the browser load Plotly while the first page is still being computed."""
    _mount("map_library", {}, lambda: None)


def draw(drawing: go.Figure, key: str, config: Mapping[str, Any], on_click: OnClick | None, hatched: bool) -> None:
    with import_turn:  # here, or `fetch_ahead` would wait for the scenario's code
        from pages.dragging.versions import on_screen

    def clicked() -> None:
        if on_click and (point := st.session_state[key].get("clicked")):
            on_click(point)

    figure = {"figure": drawing.to_json(validate=False), "height": drawing.layout.height}
    figure["hatched"] = _("Standard dish misses the target") if hatched else None
    _mount(key, figure | {"config": config, "clickable": on_click is not None, "stamp": on_screen().stamp}, clicked)

"""A slider beside a typed field. Streamlit's own tells nothing until it is let go, so a map could not follow it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from linkcore.io.formats.typed_numbers import written
from linkcore.studies.whatif.sliders import Slider
from pages.dragging import stacks
from pages.dragging.versions import on_screen
from pages.shared import state

DRAWN = "sliders_drawn"  # in the session's state: the sliders by name, for tools that have no browser to drag them in
_SCRIPT = Path(__file__).with_name("slider.js").read_text(encoding="utf-8")


@contextmanager
def beside(slider: Slider, label: str, note: Callable[[float], str] = lambda _value: "") -> Iterator[None]:
    """The block draws the typed field, under the key `control_<name>`. `note` says what a value means."""
    work, control = state.workspace(), f"control_{slider.name}"
    # A release that comes late must not reach another plan or connection.
    key = state.numbered_key(f"slider_{slider.name}_{slider.subject.id.encode().hex()}", work.handle.serial)
    answered = f"answered_{slider.name}"

    def released() -> None:
        if release := st.session_state[key].get("released"):
            st.session_state[answered] = release["id"]
            stacks.of_this_tab().released(slider.name)
            work.edit(control, slider.changes(release["value"]))

    st.session_state.setdefault(DRAWN, {})[slider.name] = slider
    with st.container(key=f"sliding_{slider.name}"):
        st.components.v2.component("linkcore_slider", js=_SCRIPT, isolate_styles=False)(
            key=key,
            data={
                "name": slider.name,
                "label": label,
                "value": slider.value,
                "stops": [{"value": stop, "text": written(stop), "note": note(stop)} for stop in slider.stops],
                "stamp": on_screen().stamp,
                "answered": st.session_state.get(answered),
            },
            on_released_change=work.callback(released),
        )
        yield

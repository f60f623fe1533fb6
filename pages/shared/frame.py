"""What surrounds every page: the style, the shared controls, and the handling of bad input."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from linkcore.errors import InputError
from pages.shared import controls, storage, widgets


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        widgets.error(str(error))
        st.stop()


@contextmanager
def frame() -> Iterator[None]:
    st.html(Path(__file__).with_name("style.css"))
    with _explained():
        storage.sync()
        with st.sidebar:
            controls.draw()
        yield

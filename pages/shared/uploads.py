"""Files that a user brings. They last from page to page, and are read only once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.crs import COMMON_CRS
from pages.shared import state, widgets

_T = TypeVar("_T")


@dataclass(frozen=True)
class Upload:
    """A file that a user brought: its name and its bytes."""

    name: str
    data: bytes


def picker(label: str, endings: Sequence[str], key: str, take: Callable[[], None]) -> None:
    """A box for a file, with the endings that are read.

    It takes any file, so that the reader can say what a wrong one is. Streamlit would only refuse it, in English.
    """
    with st.container(gap="xxsmall"):
        st.file_uploader(label, key=key, on_change=take)
        widgets.caption(", ".join("." + ending.lstrip(".") for ending in endings))


def uploader(slot: str, label: str, endings: Sequence[str]) -> Upload | None:
    """A file picker, which gives way to the file's name once it has one."""
    held: Upload | None = state.remembered(slot, None)
    if held is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(":material/description: " + widgets.plain(held.name), width="content")
            st.button(
                _("Remove"),
                icon=":material/close:",
                key=f"remove_{slot}",
                type="tertiary",
                on_click=state.forget,
                args=(slot,),
            )
        return held

    def take() -> None:
        if file := st.session_state[f"upload_{slot}"]:
            state.forget(slot)
            state.remember(slot, Upload(file.name, file.getvalue()))

    picker(label, endings, f"upload_{slot}", take)
    return None


def attempt(
    slot: str, upload: Upload, reader: Callable[..., _T], context: object = None, **more: Any
) -> _T | InputError:
    """What the reader gives with the options that the user has set for this slot, or its reason for refusing."""
    options = {name: state.remembered(f"{slot}_{name}", None) for name in ("crs", "layer")} | more

    def read() -> _T | InputError:
        try:
            with st.spinner(_("Reading…")):
                return reader(upload.data, upload.name, **options)
        except InputError as error:
            return error

    return state.memo(f"{slot}_read", (upload, options, context), read)


def source_options(slot: str, found: object) -> None:
    """The sheet or layer, and the coordinate system. `found` is what `attempt` gave."""
    if len(layers := getattr(found, "layers", ())) > 1:
        widgets.choice(
            _("Sheet or layer"), f"{slot}_layer", {name: name for name in layers}, getattr(found, "layer", None)
        )
    crs = state.remembered(f"{slot}_crs", None)
    known: Mapping[str, str] = {code: f"{_(label)} ({code})" for code, label in COMMON_CRS.items()}
    st.selectbox(
        _("Coordinate system"),
        list(dict.fromkeys([*known, *filter(None, [crs])])),
        index=None,
        format_func=lambda code: known.get(code, code),
        accept_new_options=True,
        placeholder=_("As in the file"),
        help=_("Only for coordinates in metres. Choose one, or type any EPSG code."),
        **state.kept(f"{slot}_crs", crs),
    )

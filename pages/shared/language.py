"""The user's language: the browser's, until they choose."""

import json
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from linkcore import i18n
from linkcore.i18n import _
from pages.shared import state, widgets

# Each in its own language, so that it can be found by someone who does not read the other.
_NAMES = {"pt": "Português", "en": "English"}


def current() -> str:
    if get_script_run_ctx(suppress_warning=True) is None:
        return "en"
    return state.chosen(
        "language", list(i18n.LANGUAGES), "pt" if (st.context.locale or "").lower().startswith("pt") else "en"
    )


def switch(**more: Any) -> None:
    widgets.switch(_("Language"), "language", _NAMES, current(), **more)


def builtin_words() -> str:
    """Style that puts our words in place of the few that Streamlit writes itself, in English only."""
    words = {"--upload": _("Choose a file"), "--upload-hint": _("or drop it here, up to 50 MB")}
    words["--plan-upload-hint"] = _("or drop it here, up to 200 MB")
    return (
        "<style>:root {"
        + "".join(f"{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in words.items())
        + "}</style>"
    )


# Callbacks run before the page does, so outside the block in which the frame sets the language.
i18n.fall_back_on(current)

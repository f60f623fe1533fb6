"""The hint that tells a new user what the product is for. Their browser remembers that they dismissed it."""

from pathlib import Path

import streamlit as st

from linkcore.i18n import N_, _

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_suffix(".css")
_PAGES = Path(__file__).resolve().parents[1]
_USES = {
    "margins": (N_("Ask what if: change a dish, watch the map"), ":material/tune:"),
    "briefing": (N_("Present the plan, step by step"), ":material/co_present:"),
    "coverage": (N_("Check your own list of sites"), ":material/checklist:"),
}


def hint() -> None:
    st.html(_STYLE)
    with st.container(key="first_visit"):
        heading = st.components.v2.component("linkcore_first_visit", js=_SCRIPT, isolate_styles=False)
        heading(
            key="first_visit_heading", data={"title": _("New here? Start with one of these"), "dismiss": _("Dismiss")}
        )
        for page, (label, icon) in _USES.items():
            st.page_link(_PAGES / f"{page}.py", label=_(label), icon=icon)

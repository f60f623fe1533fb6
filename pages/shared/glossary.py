"""The glossary of terms, which opens over any page."""

import html

import streamlit as st

from linkcore.i18n import _
from linkcore.present.term_list import term_list
from pages.shared import widgets


def _show() -> None:
    found = term_list(st.text_input(_("Find a term"), key="glossary_search", icon=":material/search:"))
    rows = "".join(f"<dt>{html.escape(name)}</dt><dd>{html.escape(meaning)}</dd>" for name, meaning in found.items())
    if rows:
        st.html(f'<dl class="terms">{rows}</dl>')
    else:
        st.caption(_("No term in the glossary mentions that."))


def button() -> None:
    if widgets.button(_("Glossary"), "glossary", icon=":material/menu_book:", type="tertiary"):
        st.dialog(_("Glossary"), width="medium")(_show)()

"""The controls for named plans: the list, the sign that the work is saved, and the menu."""

import html
from collections.abc import Sequence
from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, ngettext, number
from linkcore.present import style
from linkcore.scenario.bundle import read_plans, to_bundle
from linkcore.scenario.plans import Plan
from linkcore.scenario.reading import bundled_names, load_scenario
from linkcore.scenario.writing import to_toml
from pages.shared import fields, state, widgets
from pages.shared.library import Entry
from pages.shared.navigation import go_to
from pages.shared.packing import salvaged

_MOST_DELETED = 3  # in the menu; the Scenario page lists them all


def _quoted(text: str, name: str) -> str:
    return widgets.plain(text.format(name=style.shortened(name, 32)))


def name_field(place: str) -> None:
    """`place` tells apart the menu's controls from the same ones on a page."""
    work, key = state.workspace(), f"{place}_name"
    st.text_input(_("Name of this plan"), **state.bound(key, work.scenario.name, lambda name: work.rename(key, name)))
    fields.refusal(key)


def download_one(place: str, **look: Any) -> None:
    scenario = state.workspace().scenario
    look = {"type": "secondary", "key": f"{place}_download", **look}
    widgets.download_file(_("Download this plan"), lambda: to_toml(scenario).encode(), ".toml", **look)


def download_several(label: str, plans: Sequence[Plan | Entry], key: str, **look: Any) -> None:
    """Plans that are still packed are read only when the button is pressed."""

    def content() -> bytes:
        lost = [(own.name, salvaged(own.held)) for own in plans if isinstance(own, Entry) and not own.is_readable]
        return to_bundle([own if isinstance(own, Plan) else own.plan for own in plans if _is_readable(own)], lost)

    about = _("One file that a colleague can open, with each plan's baseline.")
    widgets.download_file(label, content, "plans.zip", key=key, help=about, **look)


def _is_readable(own: Plan | Entry) -> bool:
    return isinstance(own, Plan) or own.is_readable


def download_all(place: str, **look: Any) -> None:
    library = state.workspace().library
    entries = [library.entries[key] for key in library.names()]
    download_several(_("Download all plans"), entries, f"{place}_download_all", type="secondary", **look)


def opener(place: str) -> None:
    """Its box is emptied after each file, so that the same one can be opened again."""
    work, control = state.workspace(), f"{place}_file"
    key = f"{control}_{len(work.library.entries)}"

    def opened() -> None:
        if upload := st.session_state[key]:
            try:
                found = read_plans(upload.getvalue())
                keys = work.open_plans(found)
            except InputError as error:
                work.refusal = control, f"{upload.name}: {error}"
                return
            text = ngettext("Opened {count} plan from {file}.", "Opened {count} plans from {file}.", len(keys))
            st.toast(widgets.plain(text.format(count=number(len(keys)), file=upload.name)))
            if len(keys) > 1:
                work.choices |= {"compared": keys, "compare_mode": "plans"}

    st.file_uploader(_("Open a file of one plan or several"), type=["toml", "zip"], key=key, on_change=opened)
    fields.refusal(control)


def starters(place: str) -> None:
    work = state.workspace()
    with st.container(horizontal=True, gap="xsmall"):
        for name in bundled_names():
            label, key = _quoted(_("New from {name}"), name), f"{place}_new_{name}"
            st.button(label, key, icon=":material/add:", on_click=lambda name=name: work.open(load_scenario(name)))


def deleted(place: str, most: int | None = None) -> None:
    work = state.workspace()
    for key, name in list(work.library.deleted().items())[:most]:
        look: dict[str, Any] = {"icon": ":material/undo:", "type": "tertiary", "key": f"{place}_restore_{key}"}
        st.button(_quoted(_("Bring back “{name}”"), name), on_click=work.restore, args=(key,), **look)


def _menu() -> None:
    work = state.workspace()
    name_field("plan")
    with st.container(horizontal=True, gap="xsmall"):
        st.button(_("Duplicate"), "plan_duplicate", icon=":material/content_copy:", on_click=work.duplicate)
        st.button(_("Delete this plan"), "plan_delete", icon=":material/delete:", on_click=work.delete)
    deleted("plan", _MOST_DELETED)
    starters("plan")
    if st.button(_("New from a datasheet"), "plan_new_datasheet", icon=":material/add:"):
        state.remember("scenario_tab", "new")
        state.remember("menus_left", state.remembered("menus_left", 0) + 1)  # under a new key, the menu starts closed
        go_to("scenario")
    with st.container(horizontal=True, gap="xsmall"):
        download_one("plan")
        download_all("plan")
    opener("plan")


def _sign() -> None:
    """The browser knows whether it has stored the plan, so it picks the word. See storage.js."""
    words = {"saved": _("Saved"), "saving": _("Saving…"), "unsaved": _("Not saved")}
    about = html.escape(_("Plans are kept in this browser only. Download those that you cannot afford to lose."))
    spans = "".join(f'<span class="{key}">{html.escape(word)}</span>' for key, word in words.items())
    st.html(f'<span class="plan-sign" role="status" title="{about}">{spans}</span>', width="content")


def control(*, in_bar: bool = False) -> None:
    """`in_bar` puts it beside the navigation, for a page with no sidebar."""
    work = state.workspace()
    names = work.library.names()
    key = "plans_in_bar" if in_bar else "plans_in_sidebar"
    with st.container(horizontal=True, vertical_alignment="center" if in_bar else "bottom", gap="xsmall", key=key):
        _sign()
        st.selectbox(
            _("Plan"),
            list(names),
            format_func=lambda key: names.get(key, ""),
            label_visibility="collapsed" if in_bar else "visible",
            **state.bound("control_plan", work.plan_key, work.switch),
        )
        menu_key = f"plan_menu_{state.remembered('menus_left', 0)}"
        with st.popover(_("Plans"), icon=":material/folder_open:", key=menu_key), st.container(key="plan_actions"):
            _menu()


def news() -> None:
    """What the user must know about the keeping of their work, above the page."""
    work = state.workspace()
    if work.unsaved:
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.error(_("This browser cannot keep your work: its storage is full or switched off."))
            download_all("rescue")
    newer = work.library.entries[work.plan_key].newer
    if newer and newer.deleted_s:
        _line(_("Another tab has deleted this plan. If you change it here, it is kept."), _("Close it"), work.catch_up)
    elif newer:
        text = _("Another tab has changed this plan. If you change it here, both versions are kept.")
        _line(text, _("Show the newer one"), work.catch_up)
    if work.news:
        _line(work.news, _("Understood"), lambda: setattr(work, "news", ""))
        if work.unopened[1] == work.news:
            st.button(_("Delete that plan"), "plan_delete_unopened", on_click=work.delete_unopened)


def _line(text: str, label: str, action: Any) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.info(text)
        st.button(label, on_click=action)

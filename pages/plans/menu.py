"""The controls for named plans: the list, the sign that the work is saved, and the menu."""

import html
import time
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from babel.dates import format_timedelta

from linkcore.errors import InputError
from linkcore.i18n import _, language, ngettext, number
from linkcore.present import style
from linkcore.resources import bundled_names
from linkcore.scenario.reading import MAX_SCENARIO_BYTES, load_scenario
from linkcore.scenario.writing import to_toml
from linkcore.workspace.bundle import read_plans, to_bundle
from linkcore.workspace.library import Entry
from linkcore.workspace.plans import Plan
from pages.shared import fields, state, uploads, widgets
from pages.shared.navigation import go_to

_MOST_DELETED = 3  # in the menu; the Scenario page lists them all


def _quoted(text: str, name: str) -> str:
    return widgets.plain(text.format(name=style.shortened(name, 60)))


def name_field(place: str) -> None:
    """`place` tells apart the menu's controls from the same ones on a page."""
    work, key = state.workspace(), f"{place}_name"
    tie = state.bound(key, work.scenario.name, lambda name: work.attempt(key, lambda: work.handle.rename(name)))
    st.text_input(_("Name of this plan"), **tie)
    fields.refusal(key)


def download_one(place: str, **look: Any) -> None:
    scenario = state.workspace().scenario
    look = {"type": "secondary", "key": f"{place}_download", **look}
    widgets.download_file(_("Download this plan"), lambda: to_toml(scenario).encode(), ".toml", **look)


def download_several(label: str, plans: Sequence[Plan | Entry], key: str, **look: Any) -> None:
    """Plans that are still packed are read only when the button is pressed."""

    def content() -> bytes:
        lost = [(own.name, own.salvaged()) for own in plans if isinstance(own, Entry) and not own.is_readable]
        return to_bundle([own if isinstance(own, Plan) else own.plan for own in plans if _is_readable(own)], lost)

    about = _("One file that a colleague can open, with each plan's baseline.")
    widgets.download_file(label, content, "plans.zip", **{"key": key, "help": about, **look})


def _is_readable(own: Plan | Entry) -> bool:
    return isinstance(own, Plan) or own.is_readable


def download_all(place: str, label: str = "", **look: Any) -> None:
    library = state.workspace().library
    entries = [library.entries[key] for key in library.names()]
    download_several(
        label or _("Download all plans"), entries, f"{place}_download_all", **{"type": "secondary", **look}
    )


def opener(place: str) -> None:
    work, control = state.workspace(), f"{place}_file"

    def opened(file_name: str, data: bytes) -> None:
        try:
            keys = work.open_plans(read_plans(data))
        except InputError as error:
            work.refusal = control, f"{file_name}: {error}"
            return
        text = ngettext("Opened {count} plan from {file}.", "Opened {count} plans from {file}.", len(keys))
        st.toast(widgets.plain(text.format(count=number(len(keys)), file=file_name)))
        if len(keys) > 1:
            work.choices |= {"compared": keys, "compare_mode": "plans"}

    look: dict[str, Any] = {"type": ["toml", "zip"], "max_upload_size": MAX_SCENARIO_BYTES // 2**20}
    with st.container(key=f"{place}_opener"):
        uploads.file_box(_("Open a file of one plan or several"), control, opened, **look)
    fields.refusal(control)


def starters(place: str) -> None:
    work = state.workspace()
    with st.container(horizontal=True, gap="xsmall"):
        for name in bundled_names():
            label, key = _quoted(_("New from {name}"), name), f"{place}_new_{name}"
            widgets.button(label, key, icon=":material/add:", on_click=lambda name=name: work.open(load_scenario(name)))


def _restore(key: str) -> None:
    work = state.workspace()
    work.attempt("history", lambda: work.tab.restore(key))


def deleted(place: str, most: int | None = None) -> None:
    """The plans that were deleted, and the versions that Reset or a new file replaced."""
    for key, entry in list(state.workspace().library.deleted().items())[:most]:
        ago = format_timedelta(min(round(entry.deleted_s - time.time()), -60), add_direction=True, locale=language())
        look: dict[str, Any] = {"icon": ":material/undo:", "type": "tertiary", "key": f"{place}_restore_{key}"}
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            widgets.button(_quoted(_("Bring back “{name}”"), entry.name), on_click=_restore, args=(key,), **look)
            st.caption(ago, width="content")


def _shut_menu() -> None:
    state.remember("menus_left", state.remembered("menus_left", 0) + 1)  # under a new key, the menu starts closed


def _delete() -> None:
    work = state.workspace()
    work.attempt("history", lambda: work.tab.delete(work.plan_key))
    _shut_menu()  # or the next plan's Delete would stand under the pointer


def _menu() -> None:
    work = state.workspace()
    name_field("plan")
    with st.container(horizontal=True, gap="xsmall"):
        widgets.button(_("Duplicate"), "plan_duplicate", icon=":material/content_copy:", on_click=work.duplicate)
        widgets.button(_("Delete this plan"), "plan_delete", icon=":material/delete:", on_click=_delete)
    deleted("plan", _MOST_DELETED)
    starters("plan")
    if widgets.button(_("New from a datasheet"), "plan_new_datasheet", icon=":material/add:"):
        state.remember("scenario_tab", "new")
        _shut_menu()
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


def _reminder() -> None:
    """The browser shows it while there are changes that it has not promised to keep, and that were not downloaded."""
    about = _(
        "This browser has not promised to keep your plans. It may erase them when its disk is nearly full, and Safari "
        "does so after seven days without a visit. A downloaded copy is safe."
    )
    with st.container(key="plan_reminder"):
        download_all("reminder", _("Download a safe copy"), type="tertiary", help=about)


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
            **state.bound("control_plan", work.plan_key, work.switch, shows="which plan"),
        )
        menu_key = f"plan_menu_{state.remembered('menus_left', 0)}"
        with st.popover(_("Plans"), icon=":material/folder_open:", key=menu_key), st.container(key="plan_actions"):
            _menu()
    if not in_bar:
        _reminder()


def news() -> None:
    """What the user must know about the keeping of their work, above the page."""
    work = state.workspace()
    tab, entries = work.tab, work.library.entries
    if work.storage.failed:
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.error(_("This browser cannot keep your work: its storage is full or switched off."))
            download_all("rescue")
    if newer := entries[work.plan_key].newer:
        if newer.deleted_s:
            text, label = _("Another tab has deleted this plan. If you change it here, it is kept."), _("Close it")
        else:
            text = _("Another tab has changed this plan. If you change it here, both versions are kept.")
            label = _("Show the newer one")
        _line(text, {label: lambda: work.switch(work.plan_key)})
    if (gone := tab.just_deleted) and entries[gone].deleted_s:
        text = _("“{name}” was deleted. For 30 days, you can bring it back from the plans menu.")
        actions = {_("Bring it back"): lambda: _restore(gone), _("Close"): lambda: setattr(tab, "just_deleted", "")}
        _line(text.format(name=entries[gone].name), actions)
    if tab.news:
        _line(tab.news, {_("Understood"): lambda: setattr(tab, "news", "")})
        if tab.unopened[1] == tab.news:
            key = tab.unopened[0]
            widgets.button(_("Delete that plan"), f"plan_delete_unopened_{key}", on_click=tab.delete, args=(key,))


def _line(text: str, actions: dict[str, Callable[[], None]]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.info(text)
        for label, action in actions.items():
            widgets.button(label, on_click=action)

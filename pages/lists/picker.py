"""Loading the plan's list, from a file or as pasted rows, and reading it."""

from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.export import spreadsheet_csv
from linkcore.io.sites.reading import SITE_ENDINGS, SiteList, template_table
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, Upload, upload_of
from linkcore.studies.coverage.held_list import held_list, reader_options
from linkcore.workspace import lists, new_list
from pages.shared import fields, state, uploads, widgets


def _loading(scenario: Scenario, upload: Upload) -> dict[str, Any]:
    """A file that is no list at all must not take the place of one that is."""
    new_list.check_is_a_list(scenario, upload)
    return new_list.loading_list(scenario, upload)


def pick_file(scenario: Scenario) -> None:
    if (upload := scenario.uploads.get(LIST)) is None:
        label = _("A list of sites: a spreadsheet, a survey export, GPS waypoints or a map file")
        uploads.picker(label, SITE_ENDINGS, LIST, _loading)
        widgets.download_file(_("Download a template"), lambda: spreadsheet_csv(template_table()), "sites_template.csv")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        uploads.held_file(LIST, upload, lists.removing_list(scenario))
        with st.popover(_("Replace"), icon=":material/upload:", type="tertiary", key=f"replace_{hash(upload)}"):
            label = _("A newer list. The rows that it shares with this one keep your corrections and forced choices.")
            uploads.picker(label, SITE_ENDINGS, LIST, _loading)


def paste_rows(scenario: Scenario) -> None:
    work, upload = state.workspace(), scenario.uploads.get(LIST)
    is_pasted = upload is not None and upload.name == lists.PASTED

    def commit(text: str) -> None:
        if text.strip():
            work.edit(
                "pasted", new_list.loading_list(work.scenario, upload_of(lists.PASTED, text.encode(errors="replace")))
            )
        elif is_pasted:
            work.edit("pasted", lists.removing_list(work.scenario))

    st.text_area(
        _("Rows from a spreadsheet: name, latitude, longitude"),
        placeholder="Lobito\t-12.36\t13.54",
        height=90,
        **state.bound("pasted_rows", upload.data.decode(errors="replace") if upload and is_pasted else "", commit),
    )
    fields.refusal("pasted")
    if upload and not is_pasted:
        widgets.caption(_("Pasted rows become this plan's list, in place of {file}.").format(file=upload.name))


def read(scenario: Scenario) -> SiteList | InputError | None:
    """The plan's list, or why it cannot be read. None if it has none."""
    if LIST not in scenario.uploads:
        return None

    def attempt() -> SiteList | InputError:
        try:
            with st.spinner(_("Reading…")):
                return held_list(scenario)
        except InputError as error:
            return error

    return state.memo("list", (scenario.uploads[LIST], reader_options(scenario), scenario.territory), attempt)

"""A user's list of sites: the upload, and how its columns are read."""

from functools import partial

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.sites.reading import FIELDS, SITE_ENDINGS, ColumnsError, CrsError, SiteList, template_csv
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import read_list
from pages.shared import mending, state, uploads, widgets

SLOT = "site_list"


def pick_file() -> uploads.Upload | None:
    upload = uploads.uploader(
        SLOT, _("A list of sites: a spreadsheet, a survey export, GPS waypoints or a map file"), SITE_ENDINGS
    )
    if upload is None:
        widgets.download_file(_("Download a template"), template_csv, "sites_template.csv")
    return upload


def _column_options(slot: str, found: SiteList | ColumnsError) -> None:
    chosen = state.remembered(f"{slot}_columns", {})
    fields = list(FIELDS.items())
    for start in range(0, len(fields), 4):
        for place, (field, label) in zip(st.columns(4), fields[start : start + 4], strict=False):

            def commit(header: str | None, field: str = field) -> None:
                state.remember(f"{slot}_columns", chosen | {field: header})

            header = chosen.get(field, found.columns.get(field))
            tie = state.bound(f"{slot}_column_{field}", header if header in found.headers else None, commit)
            place.selectbox(_(label), found.headers, index=None, placeholder=_("Not used"), **tie)


def read(scenario: Scenario, upload: uploads.Upload, slot: str = SLOT) -> SiteList | InputError:
    columns = state.remembered(f"{slot}_columns", {})
    changes = mending.reader_options(slot, upload)
    return uploads.attempt(slot, upload, partial(read_list, scenario), scenario.territory, columns=columns, **changes)


def reading_options(found: SiteList | InputError, slot: str = SLOT) -> None:
    """The means to correct how the file is read."""
    # No option helps with a file of another kind, so then they stay folded.
    may_help = found.sites.empty if isinstance(found, SiteList) else isinstance(found, ColumnsError | CrsError)
    with st.expander(_("Columns and coordinate system"), expanded=may_help):
        if isinstance(found, SiteList | ColumnsError):
            _column_options(slot, found)
        uploads.source_options(slot, found)
        st.button(_("Detect again"), key=f"{slot}_detect", on_click=state.forget, args=(f"{slot}_",))

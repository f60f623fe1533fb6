"""The programme's first step: the list of candidates, their kinds, and the people whom they serve."""

from functools import partial

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats.geotiff import GEOTIFF_ENDINGS
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.groups import own_cells
from linkcore.studies.coverage.words import reading_summary
from linkcore.studies.programme import candidates, kinds, words
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.people import with_people
from pages.editors.terrain import screening_picker
from pages.shared import fields, mending, own_columns, site_lists, state, uploads, widgets

# Names that start with the list's slot are forgotten with the list.
FORCED = f"{site_lists.SLOT}_forced"
_KIND_COLUMN = f"{site_lists.SLOT}_kind_column"
_RASTER = "programme_raster"
_KINDS_AT_ONCE = 10


def _listed(scenario: Scenario) -> SiteList | InputError | None:
    upload = state.remembered(site_lists.SLOT, None)
    return site_lists.read(scenario, upload) if upload else None


def current_candidates(scenario: Scenario) -> Candidates:
    """The uploaded list, or else the scenario's own candidates, or else an example. Raises `InputError`."""
    listed, raster = _listed(scenario), state.remembered(_RASTER, None)
    if isinstance(listed, InputError):
        raise listed
    column, radius_km = state.remembered(_KIND_COLUMN, None), scenario.programme.radius_km

    def gathered() -> Candidates:
        if listed is not None:
            found = candidates.from_list(scenario, candidates.with_kind_column(listed, column))
        else:
            found = candidates.from_scenario(scenario) if scenario.candidates else candidates.example(scenario)
        if raster and len(found.sites):
            with st.spinner(_("Reading…")):
                return with_people(found, scenario.territory, raster.data, raster.name, radius_km)
        return found

    existing = candidates.without_programme(scenario).sites
    inputs = listed or scenario.candidates, column, raster, radius_km, scenario.territory, existing
    return state.memo("programme_candidates", inputs, gathered).forcing(state.remembered(FORCED, {}))


def _kind_column(listed: SiteList) -> None:
    headers = {"": _("Not used"), **{header: header for header in listed.extra.columns}}
    widgets.choice(_("Column of kinds"), _KIND_COLUMN, headers, listed.columns.get("kind", ""))


def kind_profiles(scenario: Scenario, found: Candidates) -> None:
    """A profile for each kind, the commonest first."""
    counts, work = found.sites["kind"].value_counts().drop("", errors="ignore"), state.workspace()
    if counts.empty:
        return
    widgets.section(
        _("Kinds of site"),
        _(
            "Give each kind of site a profile, which sets its data rates and whether it has mains power. You can "
            "change the profiles in the next step."
        ),
    )
    profiles = kinds.known_profiles(scenario.programme, found.sites)
    titles = {key: _(title) for key, title in kinds.profile_table(scenario.programme)["title"].items()}
    labels = {kind: f"{kind} ({number(count)})" for kind, count in counts.items()}
    shown = list(labels)[:_KINDS_AT_ONCE]
    if len(labels) > _KINDS_AT_ONCE:
        shown.append(widgets.choice(_("Another kind"), "programme_kind", dict(list(labels.items())[_KINDS_AT_ONCE:])))

    def commit(kind: str, profile: str) -> None:
        work.edit("programme_kinds", kinds.mapping(work.scenario.programme, kind, profile))

    for start in range(0, len(shown), 4):
        for index, (place, kind) in enumerate(zip(st.columns(4), shown[start : start + 4], strict=False), start):
            tie = state.bound(f"programme_kind_{index}", profiles[kind] or kinds.UNKNOWN_PROFILE, partial(commit, kind))
            place.selectbox(widgets.plain(labels[kind]), list(titles), format_func=titles.__getitem__, **tie)
    fields.refusal("programme_kinds")


def list_step(scenario: Scenario, found: Candidates | None) -> None:
    """`found` is None if the list could not be read."""
    site_lists.pick_file()
    listed = _listed(scenario)
    if isinstance(listed, SiteList):
        widgets.caption(reading_summary(listed))
        mending.link_to_rows(listed)
        widgets.notes(listed.notes)
        mending.offer(listed, site_lists.SLOT)
        _kind_column(listed)
    elif found and not found.is_example:
        text = _("The candidates are those that this plan holds: {sites}. A new list takes their place.")
        widgets.caption(text.format(sites=words.counted("sites", len(found.sites))))
    uploads.uploader(_RASTER, _("A population map, to count the people served (GeoTIFF, optional)"), GEOTIFF_ENDINGS)
    if state.remembered(_RASTER, None):
        fields.field("programme.radius_km")
    doubts = screening_picker(scenario)
    widgets.notes([*(found.notes if found else ()), *doubts])


def list_details(scenario: Scenario, found: Candidates | None) -> None:
    """What goes under the first step, across the page."""
    if found:
        kind_profiles(scenario, found)
    if (listed := _listed(scenario)) is not None:
        site_lists.reading_options(listed)
        if isinstance(listed, SiteList):
            mending.details(scenario, listed, site_lists.SLOT)


def moves_drawn(scenario: Scenario) -> bool:
    """Draw the moves that mend the list, if the user wants to see them."""
    listed = _listed(scenario)
    return isinstance(listed, SiteList) and mending.moves_drawn(scenario, listed, site_lists.SLOT)


def mistyped_headline(scenario: Scenario) -> str:
    listed = _listed(scenario)
    return mending.headline(listed) if isinstance(listed, SiteList) else ""


def selection(scenario: Scenario, found: Candidates, *, groups: bool = True) -> own_columns.Selection:
    """The controls that filter and group the candidates by the list's own columns, which only its file has."""
    listed = _listed(scenario)
    cells = own_cells(listed).set_axis(found.sites.index) if isinstance(listed, SiteList) else found.sites[[]]
    return own_columns.controls(cells, site_lists.SLOT, groups=groups)

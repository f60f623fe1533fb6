"""The programme's first step: the list of candidates, their kinds, and the people whom they serve."""

from functools import partial

import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.formats.geotiff import GEOTIFF_ENDINGS
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import POPULATION
from linkcore.studies.coverage.groups import own_cells
from linkcore.studies.coverage.held_list import choices_of, forced_sites
from linkcore.studies.programme import candidates, kinds, words
from linkcore.studies.programme.built import built_ids
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.people import check_population_map, with_people
from linkcore.studies.programme.required import list_columns
from linkcore.workspace import lists
from pages.editors.terrain import screening_picker
from pages.lists import meanings, mending, own_columns, picker
from pages.shared import fields, state, uploads, widgets


def current_candidates(scenario: Scenario) -> Candidates:
    """The plan's list, or else its programme's candidates, or else an example. Raises `InputError`."""
    listed, raster, radius_km = picker.read(scenario), scenario.uploads.get(POPULATION), scenario.programme.radius_km
    if isinstance(listed, InputError):
        raise listed

    def gathered() -> Candidates:
        if listed is not None:
            found = candidates.from_list(scenario, listed)
        else:
            found = candidates.without_their_list(scenario) if scenario.candidates else candidates.example(scenario)
        if raster and len(found.sites):
            with st.spinner(_("Reading…")):
                return with_people(found, scenario.territory, raster.data, raster.name, radius_km)
        return found

    existing, confirmed = candidates.without_programme(scenario).sites, choices_of(scenario).confirmed
    inputs = (
        listed,
        scenario.candidates,
        built_ids(scenario),
        raster,
        radius_km,
        scenario.territory,
        existing,
        confirmed,
    )
    found = state.memo("programme_candidates", (inputs, list_columns(scenario.programme)), gathered)
    return found.forcing(dict.fromkeys(found.sites["site_id"], "") | forced_sites(scenario))


def _kinds_without_a_list(scenario: Scenario, found: Candidates) -> None:
    """For a programme that was saved without its list."""
    counts = found.sites["kind"].value_counts().drop("", errors="ignore")
    if len(counts):
        widgets.section(
            _("Kinds of site"), _("The kind sets a site's data rates. You can change those in the next step.")
        )
        profiles = kinds.known_profiles(scenario.programme, found.sites)
        is_chosen = counts.index.isin([kind.name for kind in scenario.programme.kinds.values()])
        values = {"text": counts.index, "rows": counts, "meaning": counts.index.map(profiles), "chosen": is_chosen}
        meanings.value_boxes("kind", pd.DataFrame(values))


def _forced_but_absent(scenario: Scenario, found: Candidates) -> None:
    """As after a new list, in which a site has another name or position, or is gone."""
    if absent := sorted(forced_sites(scenario).keys() - set(found.sites["site_id"])):
        text = ngettext(
            "{count} site that you forced in or out is not in this list: {ids}.",
            "{count} sites that you forced in or out are not in this list: {ids}.",
            len(absent),
        )
        widgets.notes([text.format(count=number(len(absent)), ids=listing(absent, 3))])
        label = ngettext("Forget it", "Forget them", len(absent))
        fields.edit_button(label, "forget_forced", lists.forcing(scenario, absent, ""), type="tertiary")


def list_step(scenario: Scenario, found: Candidates | None) -> None:
    """`found` is None if the list could not be read."""
    picker.pick_file(scenario)
    listed = picker.read(scenario)
    if isinstance(listed, SiteList):
        meanings.summary(scenario, listed)
        mending.link_to_rows(scenario, listed)
        mending.offer(listed)
        if found:
            _forced_but_absent(scenario, found)
    elif found and not found.is_example:
        text = _("The candidates are those that this plan holds: {sites}. A new list takes their place.")
        widgets.caption(text.format(sites=words.counted("sites", len(found.sites))))
    label = _("A population map, to count the people served (GeoTIFF, optional)")
    if uploads.uploader(
        POPULATION, label, GEOTIFF_ENDINGS, partial(check_population_map, territory=scenario.territory)
    ):
        fields.field("programme.radius_km")
    doubts = screening_picker(scenario)
    widgets.notes([*(found.notes if found else ()), *doubts])


def list_details(scenario: Scenario, found: Candidates | None) -> None:
    """What goes under the first step, across the page."""
    if (listed := picker.read(scenario)) is not None:
        meanings.panel(scenario, listed)
        if isinstance(listed, SiteList):
            mending.details(scenario, listed)
    elif found:
        _kinds_without_a_list(scenario, found)


def moves_drawn(scenario: Scenario) -> bool:
    """Draw the moves that mend the list, if the user wants to see them."""
    listed = picker.read(scenario)
    return isinstance(listed, SiteList) and mending.moves_drawn(scenario, listed)


def mistyped_headline(scenario: Scenario) -> str:
    listed = picker.read(scenario)
    return mending.headline(listed) if isinstance(listed, SiteList) else ""


def selection(scenario: Scenario, found: Candidates, *, groups: bool = True) -> own_columns.Selection:
    """The controls that filter and group the candidates by the list's own columns, which only its file has."""
    listed = picker.read(scenario)
    cells = own_cells(listed).loc[listed.sites["row"]] if isinstance(listed, SiteList) else found.sites[[]]
    return own_columns.controls(cells.set_axis(found.sites.index), groups=groups)

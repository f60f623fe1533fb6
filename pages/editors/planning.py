"""The programme that a plan asks for, chosen once for all pages. A choice that the user has superseded stops."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.candidates import Candidates, listed_rows, without_their_list
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.installed import built_basis
from linkcore.studies.programme.model.solver import between_solves
from linkcore.studies.programme.planner import Planner, Proposal, choice_basis
from linkcore.studies.programme.settings import is_as_asked
from linkcore.studies.programme.survey import Progress
from linkcore.studies.programme.variants import Planned, Variants, best_or_nearest
from pages.lists.survey import mark, shared_survey
from pages.shared import state, widgets

ANEW = "programme_anew"  # the choice to plan again, although the kept programme is still as asked


class Shown(NamedTuple):
    """A page's `programme`. It has a `proposal` if it is a new choice. With a `conflict`, it is the nearest plan."""

    programme: Adopted
    proposal: Proposal | None = None
    conflict: Conflict | None = None


def _stop_if_superseded() -> None:
    """Streamlit ends a run that a newer one has replaced when it next draws, or looks at the session's state."""
    st.session_state.get(ANEW)


@contextmanager
def stoppable(text: str) -> Iterator[None]:
    """For any block that surveys or solves. It shows a spinner, and ends once the user has moved on."""
    with between_solves(_stop_if_superseded), st.spinner(text):
        yield


@contextmanager
def stoppable_steps(text: str) -> Iterator[Progress]:
    """The same with a bar. Call the function that it gives with the share done."""
    with between_solves(_stop_if_superseded), widgets.progress(text) as report:
        yield report


def planner_for(scenario: Scenario, listed: Candidates) -> Planner:
    """Each stage is kept until its own inputs change, so a new budget or price surveys no site again."""
    survey = shared_survey(scenario, listed)

    def prepared() -> Planner:
        with stoppable_steps(_("Trying each dish at each site…")) as report:
            return Planner(scenario, listed, survey, report)

    basis = choice_basis(scenario), built_basis(scenario, listed), mark(listed.sites), survey
    return state.memo("programme_planner", basis, prepared).on(scenario, listed)


def variants_for(scenario: Scenario, listed: Candidates) -> Variants:
    """A new choice, which also keeps whatever has been tried beside it. Raises `InputError`."""
    planner = planner_for(scenario, listed)

    def chosen() -> Variants:
        with stoppable(_("Choosing the sites…")):
            return Variants(planner, best_or_nearest(planner))

    inputs = planner.optimiser, scenario, listed.unread_rows, listed.people_source
    return state.memo("programme_proposal", inputs, chosen)


def proposed(scenario: Scenario, listed: Candidates) -> Planned:
    """A new choice, whatever the scenario holds. Raises `InputError`."""
    variants = variants_for(scenario, listed)
    return Planned(variants.proposal, variants.conflict)


def held(scenario: Scenario, listed: Candidates) -> Adopted | None:
    """The scenario's own programme, if it is still what the plan asks for. A what-if then checks it, and no more."""
    if not scenario.candidates or not is_as_asked(scenario):
        return None
    kept = adopted(scenario)
    with suppress(InputError):  # if it can no longer be priced or phased, a new choice mends that or says why not
        rows = listed_rows(kept.candidates) if LIST in scenario.uploads else without_their_list(scenario)
        is_of_this_list = rows.sites.equals(listed.sites) and rows.unread_rows == listed.unread_rows
        return kept if is_of_this_list and len(kept.sites) else None
    return None


def shown(scenario: Scenario, listed: Candidates) -> Shown:
    """The kept programme while it is as asked, and otherwise a new choice. Raises `InputError`."""
    if not state.remembered(ANEW, False) and (kept := held(scenario, listed)):
        return Shown(kept)
    proposal, conflict = proposed(scenario, listed)
    return Shown(proposal.programme, proposal, conflict)

"""What a page starts from, and recent results. A result is keyed on the whole scenario, so sharing it is safe."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from threading import Lock

import pandas as pd
import streamlit as st
from cachetools import LRUCache, cached

from linkcore.i18n import _, language
from linkcore.network.connections import Assessment
from linkcore.network.links import Link
from linkcore.network.room.plan import capacity_plan
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.stations import site_labels
from linkcore.network.subjects import Subject, subject_of
from linkcore.network.tables import at_sites, planned_or_all, site_table, weakest_first
from linkcore.present.verdicts import overbooked_sentence
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.studies.links.grid import grid_by_target
from linkcore.studies.sizing.bill import bill, solved_map
from pages.shared import state, widgets

# Maps are bounded by their cells, since one may have a hundred times as many as another. The latest always fits.
_MOST_CELLS = 120_000
_maps: LRUCache[Hashable, ServiceMap] = LRUCache(
    _MOST_CELLS, lambda field: min(len(field.cells.links) * len(field.grid.row) + 5000, _MOST_CELLS)
)
cached_map = cached(_maps, lock=Lock())(service_map)
cached_bill = lru_cache(maxsize=8)(bill)
cached_solved_map = lru_cache(maxsize=4)(solved_map)
cached_grid_by_target = lru_cache(maxsize=4)(grid_by_target)
cached_assessment = lru_cache(maxsize=12)(at_sites)


def cached_link(scenario: Scenario, service_id: str, site_ids: tuple[str, ...] | None = None) -> Link:
    return cached_assessment(scenario, service_id, site_ids).links[0]


@lru_cache(maxsize=16)
def _site_table(scenario: Scenario, subject_id: str, _language: str) -> pd.DataFrame:
    return site_table(scenario, subject_id, cached_assessment(scenario, subject_id, None))


def cached_site_table(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """A site's label may hold its role, in the reader's language. Callers must not modify the result."""
    return _site_table(scenario, subject_id, language())


@dataclass(frozen=True)
class Current:
    """The scenario, and the connection or service that the shared controls have set, with its results at the sites."""

    scenario: Scenario
    subject: Subject

    @property
    def sites(self) -> pd.DataFrame:
        return cached_site_table(self.scenario, self.subject.id)

    @property
    def landmarks(self) -> pd.DataFrame:
        """The sites' names, roles and positions, for a map that need not wait for their results."""
        sites = self.scenario.sites
        told = {name: [getattr(site, name) for site in sites.values()] for name in ("role", "lat_deg", "lon_deg")}
        return pd.DataFrame({"name": list(site_labels(self.scenario).values()), **told}, list(sites))

    @property
    def assessment(self) -> Assessment:
        return cached_assessment(self.scenario, self.subject.id, None)

    @property
    def map(self) -> ServiceMap:
        return cached_map(self.scenario, self.subject.id)

    @property
    def ranked(self) -> pd.DataFrame:
        """The sites that take it, or all if none does, weakest first."""
        return weakest_first(planned_or_all(self.sites))

    @property
    def site_id(self) -> str:
        """The site that the user last picked, or else the weakest of the whole connection, whatever part is shown."""
        if (picked := state.remembered("site", None)) in self.scenario.sites:
            return picked
        whole = cached_site_table(self.scenario, state.subject_id() or self.subject.id)
        return weakest_first(planned_or_all(whole)).index[0]

    def about(self, subject_id: str) -> "Current":
        """The same for another connection or service."""
        if subject_id == self.subject.id:
            return self
        return Current(self.scenario, subject_of(self.scenario, subject_id))

    def at(self, site_id: str) -> Assessment:
        return cached_assessment(self.scenario, self.subject.id, (site_id,))


class CurrentService(Current):
    """What a page that studies one direction at a time starts from: the scenario, and one service's results."""

    @property
    def service_id(self) -> str:
        return self.subject.id

    @property
    def service(self) -> Service:
        return self.subject.services[0]

    @property
    def link(self) -> Link:
        return self.assessment.links[0]

    def link_at(self, site_id: str) -> Link:
        return self.at(site_id).links[0]


def _started(subject_id: str | None, shows_margins: bool) -> tuple[Scenario, Subject]:
    scenario = state.workspace().scenario
    if subject_id is None:
        widgets.headline(_("This scenario has no service yet."))
        widgets.info(_("Add a site and a service on the Scenario page."))
        st.stop()
    if shows_margins:
        state.workspace().overbooked = overbooked_sentence(capacity_plan(scenario), state.subject_id())
    return scenario, subject_of(scenario, subject_id)


def current(*, shows_margins: bool = True) -> Current:
    """The first call of a page. If it shows margins on an overbooked transponder, its headline will say so."""
    return Current(*_started(state.subject_id(), shows_margins))


def current_service() -> CurrentService:
    """The same, with one direction of the chosen connection."""
    now, work = CurrentService(*_started(state.service_id(), True)), state.workspace()
    if (whole_id := state.subject_id()) and whole_id != now.service_id:
        titles = {"service": _(now.service.title), "connection": _(work.scenario.connections[whole_id].title)}
        work.scope = _(
            "This page studies only {service}. For the verdict on {connection} as a whole, see the Network page."
        ).format(**titles)
    return now

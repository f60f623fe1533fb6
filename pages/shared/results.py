"""What a page starts from, and recent results. A result is keyed on the whole scenario, so sharing it is safe."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from threading import Lock

import pandas as pd
import streamlit as st
from cachetools import LRUCache, cached

from linkcore.i18n import _
from linkcore.network.bill import bill, solved_map
from linkcore.network.links import Link, link_at_sites
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.tables import site_table
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.text.summaries import weakest_first
from pages.shared import state, widgets
from pages.shared.navigation import through_app

# Maps are bounded by their cells, since one may have a hundred times as many as another. The latest always fits.
_MOST_CELLS = 120_000
_maps: LRUCache[Hashable, ServiceMap] = LRUCache(
    _MOST_CELLS, lambda field: min(len(field.grid.row) + 5000, _MOST_CELLS)
)
cached_map = cached(_maps, lock=Lock())(service_map)
cached_bill = lru_cache(maxsize=8)(bill)
cached_solved_map = lru_cache(maxsize=4)(solved_map)
cached_link = lru_cache(maxsize=32)(link_at_sites)


@dataclass(frozen=True)
class Current:
    """The scenario and service that the shared controls have set, with the results at the sites."""

    scenario: Scenario
    service_id: str
    link: Link
    sites: pd.DataFrame

    @property
    def service(self) -> Service:
        return self.link.service

    @property
    def links(self) -> dict[str, Link]:
        """Every service, at every site."""
        return {key: cached_link(self.scenario, key) for key in self.scenario.services}

    @property
    def map(self) -> ServiceMap:
        return cached_map(self.scenario, self.service_id)

    @property
    def ranked(self) -> pd.DataFrame:
        """The sites for which the service is planned, or all if there are none, weakest first."""
        return weakest_first(self.sites[self.sites["planned"]] if self.sites["planned"].any() else self.sites)

    @property
    def site_id(self) -> str:
        """The site that the user last picked, or else the weakest."""
        return state.chosen("site", list(self.sites.index), self.ranked.index[0])

    def link_at(self, site_id: str) -> Link:
        return cached_link(self.scenario, self.service_id, (site_id,))


def current() -> Current:
    """The first call of a page that shows a service."""
    through_app()
    scenario, service_id = state.workspace().scenario, state.service_id()
    if service_id is None:
        widgets.headline(_("This scenario has no service yet."))
        widgets.info(_("Add a site and a service on the Scenario page."))
        st.stop()
    link = cached_link(scenario, service_id)
    return Current(scenario, service_id, link, site_table(scenario, service_id, link))

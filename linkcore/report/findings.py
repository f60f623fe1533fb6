"""The results that a briefing rests on, each worked out once and only when it is needed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.figures.story_bars import Bars, bars_figure
from linkcore.i18n import _
from linkcore.network.bill import partners
from linkcore.network.links import Link, link_at_sites, service_of
from linkcore.network.provinces import service_by_province
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.tables import site_table
from linkcore.scenario.model import Scenario
from linkcore.text import briefing
from linkcore.text.summaries import weakest_first


@dataclass(frozen=True)
class Step:
    """One message. `warning` qualifies the headline, and is always shown with it. `figures` are values with labels."""

    headline: str
    picture: Bars | go.Figure
    data: pd.DataFrame
    figures: list[tuple[str, str]]
    notes: list[str]
    warning: str = ""

    @property
    def drawing(self) -> go.Figure:
        return bars_figure(self.picture) if isinstance(self.picture, Bars) else self.picture

    @property
    def note(self) -> str:
        return " ".join(filter(None, self.notes))


def ranked(sites: pd.DataFrame) -> pd.DataFrame:
    """The sites for which a service is planned, or all if there are none, with the longest time down first."""
    meant = weakest_first(sites[sites["planned"]] if sites["planned"].any() else sites)
    return meant.sort_values("availability_pct", na_position="first", kind="stable")


class Findings:
    def __init__(self, scenario: Scenario, service_id: str, baseline: Scenario | None = None) -> None:
        if not scenario.services:
            raise InputError(_("This scenario has no service yet, so there is nothing to report."))
        self.scenario, self.service_id, self.baseline = scenario, service_id, baseline
        self.service, self.partners = service_of(scenario, service_id), partners(scenario, service_id)
        self._links: dict[str, Link] = {}
        self._tables: dict[str, pd.DataFrame] = {}

    def link(self, service_id: str) -> Link:
        if service_id not in self._links:
            self._links[service_id] = link_at_sites(self.scenario, service_id)
        return self._links[service_id]

    def table(self, service_id: str) -> pd.DataFrame:
        if service_id not in self._tables:
            self._tables[service_id] = site_table(self.scenario, service_id, self.link(service_id))
        return self._tables[service_id]

    @property
    def sites(self) -> pd.DataFrame:
        return self.table(self.service_id)

    @cached_property
    def ranked(self) -> pd.DataFrame:
        return ranked(self.sites)

    @cached_property
    def field(self) -> ServiceMap:
        return service_map(self.scenario, self.service_id)

    @cached_property
    def provinces(self) -> pd.DataFrame:
        return service_by_province(self.field).sort_values("on_target_pct", key=lambda pct: pct.round(6), kind="stable")

    def misses(self, service_id: str) -> pd.Series:
        """The names of the planned sites that miss a service's target, weakest first."""
        table = weakest_first(self.table(service_id))
        return table["name"][table["planned"] & ~(table["margin_db"] >= 0)]

    @cached_property
    def partner_misses(self) -> dict[str, list[str]]:
        """By title, the services through the same dish that miss at sites where this one does not."""
        own = self.misses(self.service_id).index
        found = {key: self.misses(key).drop(own, errors="ignore").tolist() for key in self.partners}
        return {_(self.scenario.services[key].title): names for key, names in found.items() if names}

    @property
    def site_warning(self) -> str:
        return briefing.partner_warning(self.partner_misses)

    @cached_property
    def _met_together(self) -> Array:
        """The cells in which this service and all those through the same dish meet their targets."""
        fields = [self.field, *(service_map(self.scenario, key) for key in self.partners)]
        return np.all([field.link.margin_db >= 0 for field in fields], axis=0)

    @property
    def area_warning(self) -> str:
        """Empty unless the services through the same dish do worse than this one alone."""
        together_pct = self.field.grid.area_share_pct(self._met_together)
        if together_pct < self.field.meeting_pct - 1e-9:
            return briefing.together_warning(self.scenario, self.partners, together_pct)
        return self.site_warning

    @property
    def people_warning(self) -> str:
        """The same as a share of the people, where they are known."""
        grid, table = self.field.grid, self.provinces.sort_index()
        if not table["population"].sum(skipna=False) > 0 or self.area_warning == self.site_warning:
            return self.area_warning
        people = grid.piece_km2 * (table["population"] / table["area_km2"]).to_numpy()[grid.piece_province]
        together_pct = 100 * people[self._met_together[grid.piece_cell]].sum() / table["population"].sum()
        return briefing.together_warning(self.scenario, self.partners, together_pct, of_people=True)

"""The results that a briefing rests on, each fetched once and only when it is needed."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import plotly.graph_objects as go

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.subjects import subject_of
from linkcore.network.tables import connection_summary, longest_outage_first, site_table
from linkcore.report.bars import Bars, bars_figure
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.provinces import service_by_province

_WORDY_LETTERS = 240
_LONG_FIGURE_LETTERS = 15


@dataclass(frozen=True)
class Step:
    """One message of the briefing, with its picture. `figures` are values with labels."""

    headline: str
    picture: Bars | go.Figure
    data: pd.DataFrame
    figures: list[tuple[str, str]]
    notes: list[str]

    @property
    def drawing(self) -> go.Figure:
        return bars_figure(self.picture) if isinstance(self.picture, Bars) else self.picture

    @property
    def is_wordy(self) -> bool:
        """Whether its notes or its figures need some of its chart's room."""
        has_long_figure = any(len(value) > _LONG_FIGURE_LETTERS for value, _label in self.figures)
        return isinstance(self.picture, Bars) and (len(self.note) > _WORDY_LETTERS or has_long_figure)

    @property
    def note(self) -> str:
        return " ".join(filter(None, self.notes))


class Findings:
    """A scenario's results for one connection or service, and for the others when they are asked for."""

    def __init__(self, scenario: Scenario, subject_id: str, baseline: Scenario | None = None) -> None:
        if not scenario.services:
            raise InputError(_("This scenario has no service yet, so there is nothing to report."))
        self.scenario, self.subject, self.baseline = scenario, subject_of(scenario, subject_id), baseline
        self._assessments: dict[str, Assessment] = {}
        self._tables: dict[str, pd.DataFrame] = {}

    def assessment(self, subject_id: str) -> Assessment:
        if subject_id not in self._assessments:
            self._assessments[subject_id] = assess_sites(self.scenario, subject_id)
        return self._assessments[subject_id]

    def table(self, subject_id: str) -> pd.DataFrame:
        if subject_id not in self._tables:
            self._tables[subject_id] = site_table(self.scenario, subject_id, self.assessment(subject_id))
        return self._tables[subject_id]

    @property
    def sites(self) -> pd.DataFrame:
        return self.table(self.subject.id)

    @property
    def plan(self) -> CapacityPlan:
        return capacity_plan(self.scenario)

    @cached_property
    def ranked(self) -> pd.DataFrame:
        return longest_outage_first(self.sites)

    @cached_property
    def connections(self) -> pd.DataFrame:
        return connection_summary(self.scenario, {key: self.table(key) for key in self.scenario.connections})

    @cached_property
    def field(self) -> ServiceMap:
        return service_map(self.scenario, self.subject.id)

    @cached_property
    def provinces(self) -> pd.DataFrame:
        table = service_by_province(self.field, self.sites)
        return table.sort_values("on_target_pct", key=lambda pct: pct.round(6), kind="stable")

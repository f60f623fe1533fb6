"""The rain risk of some sites, with one gateway and with two. Pages, commands and exports all read it from here."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from linkcore.arrays import copy_with
from linkcore.network.second_hub import can_switch, stands_outside_beam
from linkcore.network.subjects import Subject, subject_of
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.risk.exposure import Exposure, exposure, programme_exposure
from linkcore.studies.risk.together import by_province, main_shares, together_curve
from linkcore.studies.risk.years import site_years

FEWEST_IN_A_CROWD = 10

_WORTH_TELLING_HOURS = 0.5


@dataclass(frozen=True, eq=False)
class Outlook:
    """For the sites that take a connection or, if `subject_id` is None, for those that the programme chose.

    Each result is worked out when it is first read. Callers must not modify one.
    """

    scenario: Scenario
    subject_id: str | None

    @cached_property
    def exposed(self) -> Exposure:
        return exposure(self.scenario, self.subject_id) if self.subject_id else programme_exposure(self.scenario)

    @cached_property
    def subjects(self) -> list[Subject]:
        keys = [self.subject_id] if self.subject_id else self.exposed.sites["connection"].value_counts().index
        return [subject_of(self.scenario, key) for key in keys]

    @property
    def adapts(self) -> bool:
        """Whether a site can be slow without being cut off."""
        return any(subject.adapts for subject in self.subjects)

    @cached_property
    def curve(self) -> pd.DataFrame:
        """The hours a year against every share of the sites: see `together.failing_together`."""
        return together_curve(self.exposed)

    @property
    def leading(self) -> pd.Series:
        """The row of the curve that leads: the largest main share that fails for half an hour a year, or the least."""
        shares = main_shares(self.curve)
        telling = shares[shares["hours"] >= _WORTH_TELLING_HOURS]
        return telling.iloc[-1] if len(telling) else shares.iloc[0]

    @cached_property
    def provinces(self) -> pd.DataFrame:
        return by_province(self.exposed.sites)

    @property
    def large_provinces(self) -> list[str]:
        """Those with enough sites for a share of them to mean more than one site's own rain."""
        counts = self.exposed.sites["province"].value_counts().drop("", errors="ignore")
        return counts.index[counts >= FEWEST_IN_A_CROWD].tolist()

    @cached_property
    def years(self) -> pd.DataFrame:
        return site_years(self.scenario, self.exposed.sites)

    @cached_property
    def _built(self) -> Scenario:
        return (
            self.scenario if self.scenario.outages.second_hub else edited(self.scenario, {"outages.second_hub": True})
        )

    @cached_property
    def second_is_outside_beam(self) -> bool:
        """Whether the second gateway, built or not, stands where it could carry none of these sites."""
        services = [each for subject in self.subjects for each in subject.services if can_switch(self.scenario, each)]
        return bool(services) and all(stands_outside_beam(self._built, each) for each in services)

    @property
    def has_two_gateways(self) -> bool:
        return self.scenario.outages.second_hub and self.other is not None

    @cached_property
    def other(self) -> "Outlook | None":
        """The same with the second gateway built if it is not, or without it if it is. None if it could not serve."""
        switches = any(can_switch(self.scenario, each) for subject in self.subjects for each in subject.services)
        if not switches or self.second_is_outside_beam:
            return None
        changed = edited(self.scenario, {"outages.second_hub": not self.scenario.outages.second_hub})
        other = Outlook(changed, self.subject_id)
        return other if len(other.exposed.sites) else None

    @property
    def awaits_other(self) -> bool:
        """Whether the curve of `other` is still to be worked out."""
        return "other" not in vars(self) or (self.other is not None and "curve" not in vars(self.other))

    def alone(self) -> "Outlook":
        """The same with no `other`, for a page to show in the meantime."""
        return copy_with(self, {"other": None, "years": self.years})

    @property
    def by_gateways(self) -> dict[int, "Outlook"]:
        """This and `other`, under the number of gateways that each has."""
        if self.other is None:
            return {1: self}
        return {1: self.other, 2: self} if self.has_two_gateways else {1: self, 2: self.other}

    def province_table(self, share_pct: int) -> pd.DataFrame:
        """A row a province for one of the main shares, most sites first, with the hours of `other` beside them."""

        def rows(outlook: Outlook) -> pd.DataFrame:
            return outlook.provinces[outlook.provinces["share_pct"] == share_pct]

        table = self._beside_other(rows(self), None if self.other is None else rows(self.other), "province")
        return table.sort_values("exposed_sites", ascending=False, kind="stable")

    def share_table(self) -> pd.DataFrame:
        """The curve, with the hours of `other` beside it."""
        return self._beside_other(self.curve, None if self.other is None else self.other.curve, "share_pct")

    def _beside_other(self, table: pd.DataFrame, other: pd.DataFrame | None, key: str) -> pd.DataFrame:
        if other is None:
            return table
        prefix = "one_gateway_" if self.has_two_gateways else "two_gateways_"
        return table.join(other.set_index(key)[["hours", "cut_off_hours"]].add_prefix(prefix), on=key)


@lru_cache(maxsize=8)
def outlook(scenario: Scenario, subject_id: str) -> Outlook:
    """For the sites that take a connection, and those on hops behind them."""
    return Outlook(scenario, subject_id)


@lru_cache(maxsize=4)
def programme_outlook(scenario: Scenario) -> Outlook:
    """For the sites that the scenario's programme chose, over all its connections."""
    return Outlook(scenario, None)

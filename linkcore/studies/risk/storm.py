"""One simulated stormy day: what each site gets, every five minutes, with one gateway and with two.

The day is chosen from 50 simulated years at the gateway, as one whose rain is matched or passed about once a year.
The rest of the country's weather is then drawn to go with it.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
import pandas as pd
from scipy.special import ndtr

from linkcore.arrays import Array
from linkcore.geo.distance import straight_km
from linkcore.geo.places import Place
from linkcore.network.second_hub import can_switch, second_hub_name, site_of_second_hub, stands_outside_beam
from linkcore.network.subjects import subject_of
from linkcore.propagation.joint_fades import weather_correlation
from linkcore.scenario.editing import edited
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario
from linkcore.studies.risk.exposure import BEYOND_MODEL, SHARES, dish_sites, exposure, programme_exposure
from linkcore.studies.risk.storm_field import STEP_S, Field, series
from linkcore.studies.risk.storm_levels import (
    CUT_OFF,
    FINE,
    RAIN_LEVEL,
    SLOW,
    Levels,
    correlation_with,
    levels_alone,
    levels_paired,
)

STEPS = 86_400 // STEP_S
YEARS = 50
DRY, RAIN, HEAVY_RAIN = 0, 1, 2

_GATEWAY_SEED, _SECOND_SEED = 1853, (1853, 0, 2)
_COUNTRY_SEED = (1853, 9)  # of 21 tried, a middling one for the time that the sample clinics lose to their own rain
_RANKS = slice(YEARS - 8, YEARS + 7)  # the 43rd to the 57th worst day of the 50 years
_MIDDAY_STEP = 14 * 3600 // STEP_S
_MOST_RANKED_SITES = 500
_SECOND_DRAWS = 100
_TABLED_G = np.linspace(-2, 6, 401)


@dataclass(frozen=True, eq=False)
class Run:
    """The day with one gateway, or with two: what rain at each end does to each site (across) at each step (down)."""

    by_own_rain: Array
    by_far_rain: Array
    yearly_pct: float  # the verdicts' outage, averaged over the sites

    @cached_property
    def states(self) -> Array:
        """`FINE`, `SLOW` or `CUT_OFF`."""
        return np.maximum(self.by_own_rain, self.by_far_rain)

    @cached_property
    def counts(self) -> Array:
        """The sites in each state (down) at each step (across)."""
        return np.array([(self.states == state).sum(axis=1) for state in (FINE, SLOW, CUT_OFF)])

    @property
    def affected(self) -> Array:
        return self.counts[SLOW] + self.counts[CUT_OFF]

    @property
    def mean_hours(self) -> float:
        """For how long the average site is slow or cut off in the day."""
        return float(self.affected.sum() * STEP_S / 3600 / self.states.shape[1])

    @cached_property
    def far_end_leads(self) -> Array:
        """The steps at which the far end's rain is the cause for most of the sites affected."""
        return 2 * (self.by_far_rain > FINE).sum(axis=1) > self.affected


@dataclass(frozen=True, eq=False)
class StormDay:
    """`runs` has the day with one gateway and, if there is a `second`, with two.

    `far_end` is the gateway. In calls between sites there is none, and it is the partner that most sites have.
    """

    territory: Territory
    sites: pd.DataFrame
    left_out: dict[str, int]  # as in an `Exposure`
    far_end: Place
    has_gateway: bool
    second: Place | None
    second_is_planned: bool
    second_is_outside_beam: bool
    field: Field
    runs: tuple[Run, ...]

    @property
    def planned_run(self) -> Run:
        """The day with the gateways that the plan has."""
        return self.runs[-1 if self.second_is_planned else 0]

    @property
    def worst_step(self) -> int:
        """When most sites are affected with the plan's gateways. Ties go to most cut off, then to the most rain."""
        run = self.planned_run
        return int(np.lexsort([_g_at(self.field, self.far_end)[:, 0], run.counts[CUT_OFF], run.affected])[-1])

    @property
    def gateways(self) -> list[Place]:
        return [place for place in (self.far_end, self.second) if place and self.has_gateway]

    @cached_property
    def gateway_weather(self) -> list[Array]:
        """`DRY`, `RAIN` or `HEAVY_RAIN` at each step, for each gateway. Rain is heavy when it takes the sites down."""
        return [
            np.where(run.far_end_leads, HEAVY_RAIN, _g_at(self.field, place)[:, 0] > RAIN_LEVEL)
            for place, run in zip(self.gateways, self.runs, strict=False)
        ]


def _g_at(field: Field, place: Place) -> Array:
    return field.at(np.array([place.lat_deg]), np.array([place.lon_deg]))


def _g_at_ends(field: Field, sites: pd.DataFrame, end: str) -> Array:
    places, which = np.unique(sites[[f"{end}_lat_deg", f"{end}_lon_deg"]].to_numpy(), axis=0, return_inverse=True)
    return field.at(*places.T)[:, which]


def runs_in(field: Field, tables: list[pd.DataFrame], far_end: Place, second: Place | None) -> tuple[Run, ...]:
    """What some weather does. `tables` has the same sites' rows with one gateway and, given a `second`, with two."""
    dish_g, far_g = (_g_at_ends(field, tables[0], end) for end in ("dish", "far"))
    levels = [levels_alone(tables[0])]
    if second:
        levels.append(levels_paired(levels[0], tables[1], far_end, second))
    second_g = _g_at(field, second or far_end)
    return tuple(
        Run(each.own_states(dish_g), each.far_states(far_g, second_g), float(table["outage_pct"].mean()))
        for each, table in zip(levels, tables, strict=True)
    )


@cache
def _years_at_the_gateway() -> Array:
    """G through each day (down)."""
    return series(np.random.default_rng(_GATEWAY_SEED), round(YEARS * 365.25) * STEPS, 1).reshape(-1, STEPS)


def _sample(sites: pd.DataFrame) -> pd.DataFrame:
    return sites.iloc[:: len(sites) // _MOST_RANKED_SITES + 1]


def _share_affected(sites: pd.DataFrame, levels: Levels, far_end: Place) -> Array:
    """The share of the sites that is expected to fail while G at the far end has each value of `_TABLED_G`."""
    working = np.ones((len(_TABLED_G), len(sites)))
    for end, level in (("dish", levels.own[0]), ("far", levels.far[0])):
        rho = correlation_with(far_end, sites, end)
        working *= ndtr((level - rho * _TABLED_G[:, None]) / np.sqrt(1 - rho**2))
    return 1 - working.mean(axis=1)


def chosen_day(sites: pd.DataFrame, far_end: Place) -> Array:
    """G at the far end through a day that is about the worst of a year, by the site-hours that its rain should cost.

    Of 15 days that nearly tie, it is the one whose storm keeps closest to 14:00, so that midnight does not cut it.
    """
    sample, days = _sample(sites), _years_at_the_gateway()
    lost = np.interp(days, _TABLED_G, _share_affected(sample, levels_alone(sample), far_end))
    near_ties = np.argsort(-lost.sum(axis=1), kind="stable")[_RANKS]
    off_centre = lost[near_ties] @ (np.arange(STEPS) - _MIDDAY_STEP) ** 2 / lost[near_ties].sum(axis=1)
    return days[near_ties[off_centre.argmin()]]


def typical_at_second(tables: list[pd.DataFrame], first: Place, second: Place, first_g: Array) -> Array:
    """G at the second gateway through the day. Of many draws, it is the one that saves closest to their mean.

    A single draw could show the second gateway saving the whole day, or none of it.
    """
    alone, paired = (_sample(table) for table in tables)
    levels = levels_paired(levels_alone(alone), paired, first, second)
    rho = weather_correlation(straight_km(first.lat_deg, first.lon_deg, second.lat_deg, second.lon_deg))
    apart = series(np.random.default_rng(_SECOND_SEED), STEPS, _SECOND_DRAWS)
    draws = rho * first_g + np.sqrt(max(1 - rho**2, 0)) * apart.T
    lost = np.array([np.count_nonzero(levels.far_states(first_g[:, None], draw[:, None])) for draw in draws])
    return draws[np.abs(lost - lost.mean()).argmin()]


def _weather(tables: list[pd.DataFrame], far_end: Place, second: Place | None) -> Field:
    known = {far_end: chosen_day(tables[0], far_end)}
    if second:
        known[second] = typical_at_second(tables, far_end, second, known[far_end])
    lat_deg, lon_deg = np.array([(place.lat_deg, place.lon_deg) for place in known]).T
    field = Field.drawn(np.random.default_rng(_COUNTRY_SEED), STEPS)
    return field.given(lat_deg, lon_deg, np.column_stack(list(known.values())))


def _rows_under(scenario: Scenario, sites: pd.DataFrame, *, second_hub: bool) -> pd.DataFrame:
    """The same sites on the same connections, with the second gateway switched on or off."""
    if scenario.outages.second_hub == second_hub:
        return sites
    switched, changed = edited(scenario, {"outages.second_hub": second_hub}), ["outage_pct", "cut_off_pct", *SHARES]
    sites = sites.copy()
    for connection, rows in sites.groupby("connection"):
        dishes = np.where(rows["via"] == "", rows.index, rows["via"])
        sites.loc[rows.index, changed] = dish_sites(switched, connection).loc[dishes, changed].to_numpy()
    return sites


def _commonest_far_end(scenario: Scenario, sites: pd.DataFrame) -> Place:
    lat_deg, lon_deg = sites[["far_lat_deg", "far_lon_deg"]].value_counts().idxmax()
    site = min(scenario.sites.values(), key=lambda site: abs(site.lat_deg - lat_deg) + abs(site.lon_deg - lon_deg))
    return Place(site.name, lat_deg, lon_deg, site.province)


@lru_cache(maxsize=4)
def storm_day(scenario: Scenario, subject_id: str | None) -> StormDay | None:
    """The day for the sites that take a connection or, with no id, for the programme's. None if there are no sites.

    A site that is down for longer than the rain model can tell, with one gateway or with two, is left out.
    """
    exposed = exposure(scenario, subject_id) if subject_id else programme_exposure(scenario)
    sites = exposed.sites
    if sites.empty:
        return None
    subjects = [subject_of(scenario, key) for key in sites["connection"].unique()]
    switching = [service for each in subjects for service in each.services if can_switch(scenario, service)]
    with_second = edited(scenario, {"outages.second_hub": True}) if switching else scenario
    outside_beam = any(stands_outside_beam(with_second, service) for service in switching)
    far_end, second, tables = _commonest_far_end(scenario, sites), None, [sites]
    if switching and not outside_beam and (pair := site_of_second_hub(scenario)):
        far_end = Place(pair.hub.name, pair.hub.lat_deg, pair.hub.lon_deg, pair.hub.province)
        second = Place(second_hub_name(scenario), pair.lat_deg, pair.lon_deg, "")
        tables = [_rows_under(scenario, sites, second_hub=is_on) for is_on in (False, True)]
        in_range = tables[0][SHARES].notna().all(axis=1) & tables[1][SHARES].notna().all(axis=1)
        if not in_range.any():
            return None
        tables = [table[in_range] for table in tables]
    field = _weather(tables, far_end, second)
    return StormDay(
        territory=scenario.territory,
        sites=tables[0],
        left_out=dict(Counter(exposed.left_out) + Counter({BEYOND_MODEL: len(sites) - len(tables[0])})),
        far_end=far_end,
        has_gateway=not all(each.is_mesh for each in subjects),
        second=second,
        second_is_planned=scenario.outages.second_hub and second is not None,
        second_is_outside_beam=outside_beam,
        field=field,
        runs=runs_in(field, tables, far_end, second),
    )

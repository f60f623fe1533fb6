"""How deep, how often and how long the fades on one leg of one link are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import single_value
from linkcore.geo.territory import study_rain_of
from linkcore.link import availability
from linkcore.link.leg import Leg
from linkcore.network.links import Link, link_at_sites
from linkcore.network.stations import site_labels
from linkcore.propagation import dynamics
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario

# The knots of the models are among these, so that no corner of a curve is cut.
_TIMES_PCT = np.unique(np.concatenate([np.geomspace(0.001, 5, 60).round(6), [0.01, 0.1, 1, 2, 3]]))
DURATIONS_S = np.unique(np.concatenate([np.geomspace(1, 3600, 50).round(), [10, 60, 300, 600, 1800]]))


def leg_of(link: Link, name: str) -> Leg:
    """A link's uplink or downlink, by name."""
    return link.budget.uplink if name == "uplink" else link.budget.downlink


def exceedance(leg: Leg) -> pd.DataFrame:
    """Attenuation by cause against the time for which it is exceeded."""
    weather = leg.fades.at(np.log(_TIMES_PCT))
    causes = ("gas_db", "cloud_db", "rain_db", "scintillation_db", "total_db")
    return pd.DataFrame({"time_exceeded_pct": _TIMES_PCT, **{cause: getattr(weather, cause) for cause in causes}})


def bearable_db(link: Link, leg_name: str) -> float:
    """The attenuation on one leg that takes a link with one terminal to its threshold."""
    return float(single_value(link.where_served(availability.bearable_attenuation_db(link.budget, leg_name))))


@dataclass(frozen=True)
class Durations:
    """How many fades pass a threshold, and how long they last.

    `fades_a_year` is NaN if the threshold lies outside the modelled 0.001 to 5 %.
    """

    threshold_db: float
    time_exceeded_pct: float
    table: pd.DataFrame
    extrapolated: bool


def has_durations(leg: Leg) -> bool:
    """Whether the model of fade duration is stated for a leg's frequency."""
    return dynamics.DURATION_RANGE_GHZ[0] <= leg.f_ghz <= dynamics.DURATION_RANGE_GHZ[1]


def durations(leg: Leg, threshold_db: float) -> Durations:
    """The number and the length of the fades deeper than a threshold, on one station's leg (P.1623-1)."""
    el_deg = single_value(leg.look.elevation_deg)
    p_pct = single_value(leg.fades.time_exceeded_pct(threshold_db))
    model = dynamics.fade_durations(threshold_db, leg.f_ghz, el_deg)
    table = pd.DataFrame(
        {
            "duration_s": DURATIONS_S,
            "share_of_fades_pct": 100 * model.share_of_fades(DURATIONS_S),
            "share_of_fade_time_pct": 100 * model.share_of_time(DURATIONS_S),
            "fades_a_year": model.fades_a_year(DURATIONS_S, dynamics.hours_a_year(p_pct) * 3600),
        }
    )
    low_deg, high_deg = dynamics.DURATION_RANGE_DEG
    return Durations(threshold_db, p_pct, table, not low_deg <= el_deg <= high_deg)


def with_worst_month(table: pd.DataFrame) -> pd.DataFrame:
    """A link table with the worst month's availability and outage, where the year's is known."""
    outage_pct = (100 - table["availability_pct"]).where(table["availability_pct"] >= availability.LOWEST_SHOWN_PCT)
    worst_pct = dynamics.worst_month_pct(outage_pct.to_numpy())
    return table.assign(worst_month_pct=100 - worst_pct, worst_month_hours=dynamics.hours_a_year(worst_pct) / 12)


def under_each_rain_source(scenario: Scenario, service_id: str, site_ids: Sequence[str]) -> dict[str, Link]:
    """A service's link at some sites, once with the ITU's rain and once with the study's."""
    sources = ("itu", "study")
    return {
        key: link_at_sites(edited(scenario, {"conditions.rain_source": key}), service_id, site_ids) for key in sources
    }


def studied_ids(scenario: Scenario) -> list[str]:
    """The sites in provinces for which the study gives its own rain."""
    return [key for key, site in scenario.sites.items() if study_rain_of(scenario, site.province)]


def rain_source_table(scenario: Scenario, service_id: str) -> pd.DataFrame:
    """The two sources side by side, at the sites where they differ."""
    site_ids, labels = studied_ids(scenario), site_labels(scenario)
    links = under_each_rain_source(scenario, service_id, site_ids)
    return pd.DataFrame(
        {"name": [labels[key] for key in site_ids]}
        | {f"{source}_r001_mm_h": link.terminal_leg.fades.sky.r001_mm_h for source, link in links.items()}
        | {f"{source}_attenuation_db": link.attenuation_db for source, link in links.items()}
        | {f"{source}_margin_db": link.margin_db for source, link in links.items()},
        index=site_ids,
    )

"""How deep, how often and how long the fades are, on each path of a connection and on all together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import single_value
from linkcore.geo.territory import study_rain_of
from linkcore.link import availability
from linkcore.link.hub_pair import HubPair
from linkcore.link.leg import Leg
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.links import Link
from linkcore.network.slowest import slowest_budget
from linkcore.network.stations import site_labels
from linkcore.propagation import dynamics
from linkcore.propagation.variability import year_band_pct
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario

# The knots of the models are among these, so that no corner of a curve is cut.
_TIMES_PCT = np.unique(np.concatenate([np.geomspace(0.001, 5, 60).round(6), [0.01, 0.1, 1, 2, 3]]))
_LOSSES_DB = np.geomspace(0.002, 80, 240)
DURATIONS_S = np.unique(np.concatenate([np.geomspace(1, 3600, 50).round(), [10, 60, 300, 600, 1800]]))


@dataclass(frozen=True)
class Path:
    """One leg of one link to one terminal: the slant path between a dish and the satellite, at one frequency."""

    link: Link
    leg_name: str

    @property
    def leg(self) -> Leg:
        return self.link.budget.uplink if self.leg_name == "uplink" else self.link.budget.downlink

    @property
    def at_site(self) -> bool:
        return self.link.forward == (self.leg_name == "downlink")

    @property
    def pair(self) -> HubPair | None:
        """Set on the hub's path if there is a second gateway. Its fade is then that of the better of the two."""
        return None if self.at_site else self.link.hub_pair

    def time_exceeded_pct(self, fade_db: float) -> float:
        alone_pct = float(single_value(self.leg.fades.time_exceeded_pct(fade_db)))
        return self.pair.together_pct(alone_pct) if self.pair else alone_pct

    def bearable_db(self, slowest: bool = False) -> float:
        """The fade that takes the link under its promised rate or, with `slowest`, cuts it off."""
        budget = slowest_budget(self.link) if slowest else self.link.budget
        return float(single_value(self.link.where_served(availability.bearable_attenuation_db(budget, self.leg_name))))


def paths_of(found: Assessment) -> list[Path]:
    """Every path whose weather counts, the site's first. A receive-only carrier's uplink is someone else's."""
    paths = [Path(link, name) for name in ("uplink", "downlink") for link in found.links]
    counted = (path for path in paths if path.at_site or not path.link.service.receive_only)
    return sorted(counted, key=lambda path: not path.at_site)


def spare_signal(found: Assessment, slowest: bool = False) -> pd.DataFrame:
    """For one terminal: the share of the year for which its weakest link has less than each level to spare.

    Levels are over what the promised rate needs or, with `slowest`, what the slowest mode needs. The best
    and the worst year of ten are NaN beyond the range of their model.
    """
    budgets = [slowest_budget(link) if slowest else link.budget for link in found.links]
    clear_db = min(single_value(budget.clear_cni_db - budget.carrier.required_esn0_db) for budget in budgets)
    spare_db = np.unique([*(clear_db - _LOSSES_DB), 0.0, single_value(found.margin_db)])
    spare_db = spare_db[spare_db < clear_db]
    under_pct = found.outage_pct_at(spare_db, slowest)
    best_pct, worst_pct = year_band_pct(under_pct, found.scenario.outages.climatic_ratio)
    times_pct = {"time_under_pct": under_pct, "good_year_under_pct": best_pct, "bad_year_under_pct": worst_pct}
    return pd.DataFrame({"spare_signal_db": spare_db, **times_pct})


def exceedance(leg: Leg, pair: HubPair | None = None) -> pd.DataFrame:
    """Attenuation by cause against the time for which it is exceeded."""
    weather = leg.fades.at(pair.ln_alone_at(np.log(_TIMES_PCT)) if pair else np.log(_TIMES_PCT))
    causes = ("gas_db", "cloud_db", "rain_db", "scintillation_db", "total_db")
    return pd.DataFrame({"time_exceeded_pct": _TIMES_PCT, **{cause: getattr(weather, cause) for cause in causes}})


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


def under_each_rain_source(scenario: Scenario, subject_id: str, site_ids: Sequence[str]) -> dict[str, Assessment]:
    """A connection or service at some sites, once with the ITU's rain and once with the study's."""
    sources = ("itu", "study")
    return {
        key: assess_sites(edited(scenario, {"conditions.rain_source": key}), subject_id, site_ids) for key in sources
    }


def most_faded_leg(found: Assessment) -> Leg:
    """The terminal's own path at its highest frequency."""
    return max((link.terminal_leg for link in found.links), key=lambda leg: leg.f_ghz)


def studied_ids(scenario: Scenario) -> list[str]:
    """The sites in provinces for which the study gives its own rain."""
    return [key for key, site in scenario.sites.items() if study_rain_of(scenario, site.province)]


def rain_source_table(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """The two sources side by side, at the sites where they differ."""
    site_ids, labels = studied_ids(scenario), site_labels(scenario)
    results = under_each_rain_source(scenario, subject_id, site_ids)
    return pd.DataFrame(
        {"name": [labels[key] for key in site_ids]}
        | {f"{source}_r001_mm_h": most_faded_leg(found).fades.sky.r001_mm_h for source, found in results.items()}
        | {f"{source}_attenuation_db": found.attenuation_db for source, found in results.items()}
        | {f"{source}_margin_db": found.margin_db for source, found in results.items()},
        index=site_ids,
    )

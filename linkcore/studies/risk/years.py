"""Each site's bad year, its chance of missing the promised target, and the design target that makes that rare."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.connections import Assessment, lost_hours
from linkcore.network.subjects import Subject, subject_of
from linkcore.propagation import variability
from linkcore.propagation.dynamics import hours_a_year
from linkcore.roots import bisect
from linkcore.scenario.model import Scenario

# Where a long-term outage lies beyond the range of the model of bad years.
TOO_SHORT, TOO_LONG = "too_short", "too_long"

_DESIGN_DECIMALS = 3


def _yearly_columns(outage_pct: Array, promised_pct: Array | float, climatic_ratio: float) -> dict[str, Array]:
    least_pct, most_pct = variability.RANGE_PCT
    return {
        "bad_year_hours": hours_a_year(variability.bad_year_pct(outage_pct, climatic_ratio)),
        "miss_risk_pct": variability.miss_risk_pct(outage_pct, 100 - promised_pct, climatic_ratio),
        "beyond_model": np.select([outage_pct < least_pct, outage_pct > most_pct], [TOO_SHORT, TOO_LONG], ""),
    }


def assessed_years(assessed: Assessment) -> pd.DataFrame:
    """`bad_year_hours`, `miss_risk_pct` and `beyond_model` at each terminal, such as each cell of a map."""
    ratio = assessed.scenario.outages.climatic_ratio
    return pd.DataFrame(_yearly_columns(100 - assessed.availability_pct, assessed.subject.promised_pct, ratio))


def site_years(scenario: Scenario, sites: pd.DataFrame) -> pd.DataFrame:
    """For rows such as those of `Exposure.sites`: the average year, the worst of ten, and the chance of a miss.

    The chance is told against each connection's promise. Where `beyond_model` is not empty, there is no bad year.
    """
    promises_pct = {key: subject_of(scenario, key).promised_pct for key in sites["connection"].unique()}
    promised_pct, outage_pct = sites["connection"].map(promises_pct).to_numpy(float), sites["outage_pct"].to_numpy()
    yearly = _yearly_columns(outage_pct, promised_pct, scenario.outages.climatic_ratio)
    columns = {
        "name": sites["name"],
        "outage_hours": lost_hours(100 - outage_pct),
        "gateway_hours": hours_a_year(sites["far_outage_pct"]),
        "bad_year_hours": yearly["bad_year_hours"],
        "miss_risk_pct": yearly["miss_risk_pct"],
        "own_rain_hours": hours_a_year(sites["own_outage_pct"]),
        "cut_off_hours": lost_hours(100 - sites["cut_off_pct"].to_numpy()),
        "promised_pct": promised_pct,
        "beyond_model": yearly["beyond_model"],
    }
    return pd.DataFrame(columns, sites.index).join(sites[["province", "lat_deg", "lon_deg", "verdict"]])


@dataclass(frozen=True)
class Misses:
    """Of some sites: how many miss their promise in a year on average, and how many have no known chance.

    `often` counts those that miss it in more than one year of ten.
    """

    sites: int
    expected: float
    often: int
    unknown: int


def misses(years: pd.DataFrame) -> Misses:
    """For a table from `site_years`."""
    risk_pct = years["miss_risk_pct"]
    often = risk_pct > 100 * variability.BAD_YEAR_CHANCE
    return Misses(len(years), math.fsum(risk_pct.dropna()) / 100, int(often.sum()), int(risk_pct.isna().sum()))


def design_target_pct(promised_pct: float, climatic_ratio: float) -> float:
    """The long-term availability whose bad year just keeps a promise, rounded up. NaN beyond the model's range."""
    allowed_pct, range_pct = 100 - promised_pct, np.array(variability.RANGE_PCT)
    shortest_pct, longest_pct = variability.bad_year_pct(range_pct, climatic_ratio)
    if not shortest_pct <= allowed_pct <= longest_pct:
        return math.nan
    outage_pct = bisect(
        lambda pct: variability.bad_year_pct(pct, climatic_ratio) >= allowed_pct, range_pct[:1], range_pct[1:], steps=40
    )
    return math.ceil((100 - outage_pct.item()) * 10**_DESIGN_DECIMALS) / 10**_DESIGN_DECIMALS


def designing_for_bad_years(scenario: Scenario, subject: Subject) -> dict[str, float | None]:
    """The edit that raises the target to keep the promise in nine years of ten. Empty if it already does, or cannot.

    It starts from the promise, so making it twice changes nothing more.
    """
    design_pct = design_target_pct(subject.promised_pct, scenario.outages.climatic_ratio)
    return subject.with_target(design_pct, subject.promised_pct) if design_pct > subject.target_pct else {}

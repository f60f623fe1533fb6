"""The rates and the availability that a contract can ask for, profile by profile."""

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.link.availability import LOWEST_SHOWN_PCT
from linkcore.propagation.variability import RANGE_PCT, bad_year_pct
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.lots import is_tendered

PROMISES = ["average_year_pct", "bad_year_promise_pct"]

_HAIR_PCT = 1e-4  # the search for an outage ends this near to it, so 99.69999 is 99.7


def _promised_pct(outage_pct: Array) -> Array:
    """The availability, rounded down to two decimals. NaN where the rain model cannot tell."""
    available_pct = np.floor(100 * (100 - outage_pct + _HAIR_PCT)) / 100
    return np.where(available_pct >= LOWEST_SHOWN_PCT, available_pct, np.nan)


def _outages_pct(programme: Adopted) -> pd.Series:
    """Of each VSAT if it only just passed commissioning, which is the least that a contractor must deliver."""
    outages_pct = pd.Series(np.nan, programme.costed.index)
    for ids, assessment in programme.assessments.values():
        outages_pct[ids] = assessment.outage_pct_at(programme.programme.reserve_db or 0.0)
    return outages_pct


def service_levels(programme: Adopted) -> pd.DataFrame:
    """A row for each `profile` and `way` among the sites to build, with figures that hold for every one of them.

    The `PROMISES` are NaN where they are not computed: for any way but a VSAT, and beyond the range of the models.
    """
    sites = programme.costed.assign(outage_pct=_outages_pct(programme))[is_tendered(programme)]
    promised_pct = {key: assessment.subject.promised_pct for key, (_ids, assessment) in programme.assessments.items()}
    # Under the range of P.678, its lower end is a safe bound: a bad year's outage rises with the average one.
    bad_pct = bad_year_pct(np.maximum(sites["outage_pct"], RANGE_PCT[0]), programme.scenario.outages.climatic_ratio)
    sites = sites.assign(
        target_pct=sites["connection"].map(promised_pct).astype(float),
        average_year_pct=_promised_pct(sites["outage_pct"].to_numpy()),
        bad_year_promise_pct=_promised_pct(np.asarray(bad_pct)),
        busy_down_mbps=sites["down_mbps"] / sites["contention"],
        busy_up_mbps=sites["up_mbps"] / sites["contention"],
    )
    groups = sites.groupby(["profile", "way"])
    table = groups[["down_mbps", "up_mbps", "busy_down_mbps", "busy_up_mbps", "target_pct", *PROMISES]].min(
        skipna=False
    )
    table.insert(0, "tendered_sites", groups.size())
    table.insert(3, "contention", groups["contention"].max())
    places = {profile: place for place, profile in enumerate(profile_table(programme.programme).index)}
    table = table.reset_index().sort_values("tendered_sites", ascending=False, kind="stable")
    return table.sort_values("profile", key=lambda column: column.map(places), kind="stable", ignore_index=True)

"""The hours a year in which rain takes down many sites at the same moment."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.propagation.dynamics import hours_a_year
from linkcore.studies.risk.exposure import Exposure
from linkcore.studies.risk.moments import BATCHES, MOST_CELLS, Moments, Weather

SHARES_PCT = (1, 10, 25, 50, 90)
COLUMNS = [
    "share_pct",
    "hours",
    "cut_off_hours",
    "sites_at_once",
    "gateway_hours",
    "error_hours",
    "cut_off_error_hours",
]

_EVERY_SHARE_PCT = range(1, 101)
_SEED = 1853
_STANDARD_ERRORS = 2  # the stated error holds 19 times in 20
# A short list can afford more moments, and needs them: its figures hang on the rain at single places.
_SITE_MOMENTS, _MOMENTS_RANGE = 10_000_000, (8_192, 96_000)
_PROVINCE_EFFORT = 0.3  # a province's rain is more of one piece than the country's, so it settles sooner


def _ranked(onsets: Array, counts: Array) -> Array:
    onsets.sort()  # in place, since a batch is read once
    return onsets.take(counts - 1, axis=1)


def failing_together(
    sites: pd.DataFrame,
    shares_pct: Sequence[int] = SHARES_PCT,
    *,
    effort: float = 1.0,
    seed: int = _SEED,
    most_cells: int = MOST_CELLS,
) -> pd.DataFrame:
    """For rows of `Exposure.sites`: the `hours` a year in which at least each share is under its promised rate.

    That is `sites_at_once` or more. `cut_off_hours` is the same for being cut off, and `gateway_hours` is the part of
    `hours` for which the gateway's rain alone is enough. With no sites, the table has no rows.
    `effort` multiplies the number of moments that are drawn.
    """
    if sites.empty:
        return pd.DataFrame(columns=COLUMNS, dtype=float)
    weather, states = Weather(sites, most_cells), ("slow", "cut")
    counts, count_of_share = np.unique(-(-np.array(shares_pct) * len(sites) // 100), return_inverse=True)
    moments = int(effort * np.clip(_SITE_MOMENTS / len(sites), *_MOMENTS_RANGE))

    def slow_and_cut_pct(batch: Moments) -> tuple[Array, Array]:
        """So many sites are down once the wetness has passed the onset of the last of them."""
        down_pct = [batch.share_pct(_ranked(onsets, counts)) for onsets in batch.onsets.values()]
        return down_pct[0], down_pct[-1]

    sampled_pct = weather.read(slow_and_cut_pct, moments, seed)
    gateway_pct = np.array([np.sort(weather.gateway_alone_pct(state))[-counts] for state in states])
    errors_pct = _STANDARD_ERRORS * np.std(sampled_pct, axis=0, ddof=1) / np.sqrt(BATCHES)
    # Sampling must not make more sites fail for longer than fewer, or cut them off for longer than it slows them.
    slow_pct, cut_pct = np.minimum.accumulate(gateway_pct + np.mean(sampled_pct, axis=0), axis=1)
    slow, cut, gateway, *errors = map(
        hours_a_year, (slow_pct, np.minimum(cut_pct, slow_pct), gateway_pct[0], *errors_pct)
    )
    columns = [column[count_of_share] for column in (slow, cut, counts, gateway, *errors)]
    return pd.DataFrame(dict(zip(COLUMNS, [shares_pct, *columns], strict=True)))


@lru_cache(maxsize=16)
def together_curve(exposed: Exposure) -> pd.DataFrame:
    """`failing_together` for every whole share from 1 to 100 %. Callers must not modify the result."""
    return failing_together(exposed.sites, _EVERY_SHARE_PCT)


def main_shares(curve: pd.DataFrame) -> pd.DataFrame:
    """The rows for `SHARES_PCT`."""
    return curve[curve["share_pct"].isin(SHARES_PCT)].reset_index(drop=True)


def by_province(sites: pd.DataFrame, effort: float = 1.0, seed: int = _SEED) -> pd.DataFrame:
    """`failing_together` within each `province`, which has `exposed_sites`. Sites in no province are left out."""
    tables = [
        failing_together(inside, effort=effort * _PROVINCE_EFFORT, seed=seed).assign(
            province=province, exposed_sites=len(inside)
        )
        for province, inside in sites[sites["province"] != ""].groupby("province")
    ]
    columns = ["province", "exposed_sites", *COLUMNS]
    return pd.concat(tables, ignore_index=True)[columns] if tables else pd.DataFrame(columns=columns)

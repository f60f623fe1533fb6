"""What rain can do to each site: the shares of the year that it loses to its own end and to the far end.

They are the verdict's own outages, so nothing that is built on them can contradict it.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from linkcore.arrays import is_among
from linkcore.geo.distance import straight_km
from linkcore.geo.territory import province_at
from linkcore.link.availability import LOWEST_SHOWN_PCT
from linkcore.network.connections import Assessment
from linkcore.network.hop_sites import hop_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.stations import site_labels
from linkcore.network.subjects import first_subject_id, is_taken, planned_ids, subject_of
from linkcore.network.verdict import CONNECTED, ON_TARGET, carries_data, verdicts
from linkcore.propagation.joint_fades import scaled_shares_pct
from linkcore.scenario.model import Scenario

# Why a site is not among those that rain can take down.
BY_LAND, BOUGHT, NOT_CONNECTED, BEYOND_MODEL = "by_land", "bought", "not_connected", "beyond_model"
OTHER_CONNECTION = "other_connection"
SHARES = ["slow_site_pct", "slow_far_pct", "cut_site_pct", "cut_far_pct"]

_HAS_A_LINK = (CONNECTED, ON_TARGET, "weather")
_TEXTS = ["name", "province", "connection", "via", "verdict"]
_NUMBERS = [
    "lat_deg", "lon_deg", "dish_lat_deg", "dish_lon_deg", "far_lat_deg", "far_lon_deg",
    "outage_pct", "cut_off_pct", "own_outage_pct", "far_outage_pct", *SHARES,
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class Exposure:
    """`sites` has a row for each site that rain can take down, by its id. `left_out` counts the others, by reason.

    | Columns | Hold |
    |---|---|
    | `name`, `province`, `lat_deg`, `lon_deg`, `connection`, `verdict` | The site. `via` is a hop's minihub |
    | `dish_lat_deg`, `dish_lon_deg` | Where its own rain falls: at the site, or at the minihub of its hop |
    | `far_lat_deg`, `far_lon_deg` | The gateway (the first of a pair), or the partner of a call |
    | `outage_pct`, `cut_off_pct` | The verdict's shares of the year under the promised rate, and cut off |
    | `own_outage_pct`, `far_outage_pct` | The verdict's two parts of `outage_pct` |
    | `SHARES` | Each end's share, scaled so that one end or both are faded for exactly the verdict's time |

    A site that misses its target in the weather is in `sites`, unless it is down for longer than the rain law tells.
    """

    sites: pd.DataFrame
    left_out: dict[str, int]


def _no_sites() -> pd.DataFrame:
    kinds = dict.fromkeys(_TEXTS, "str") | dict.fromkeys(_NUMBERS, "float")
    return pd.DataFrame(columns=list(kinds)).astype(kinds)


def _outages(assessed: Assessment) -> pd.DataFrame:
    """The columns that the weather gives. The shares are NaN where the outage is beyond the rain law."""
    dish, far_end = assessed.terminals, assessed.links[0].fixed
    apart_km = straight_km(dish.lat_deg, dish.lon_deg, far_end.lat_deg, far_end.lon_deg)
    in_range = np.where(assessed.availability_pct >= LOWEST_SHOWN_PCT, 1, np.nan)
    slow, cut = assessed.outage, assessed.cut_off_outage
    outage_pct, cut_off_pct = 100 - assessed.availability_pct, 100 - assessed.working_pct
    shares_pct = (
        *scaled_shares_pct(in_range * outage_pct, slow.site_pct, slow.far_end_pct, apart_km),
        *scaled_shares_pct(in_range * cut_off_pct, cut.site_pct, cut.far_end_pct, apart_km),
    )
    columns = {
        "lat_deg": dish.lat_deg,
        "lon_deg": dish.lon_deg,
        "dish_lat_deg": dish.lat_deg,
        "dish_lon_deg": dish.lon_deg,
        "far_lat_deg": np.broadcast_to(far_end.lat_deg, apart_km.shape),
        "far_lon_deg": np.broadcast_to(far_end.lon_deg, apart_km.shape),
        "outage_pct": outage_pct,
        "cut_off_pct": cut_off_pct,
        "own_outage_pct": in_range * slow.site_pct,
        "far_outage_pct": in_range * slow.far_end_pct,
    }
    return pd.DataFrame(columns | dict(zip(SHARES, shares_pct, strict=True)))


@lru_cache(maxsize=16)
def dish_sites(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """The columns of `Exposure.sites` for every site that takes a connection. Callers must not modify the result."""
    takers = np.flatnonzero(is_taken(scenario, subject_id))
    if not takers.size:
        return _no_sites()
    plan = capacity_plan(scenario)
    batches = plan.roster.takers_assessed(subject_id)
    table = pd.concat(_outages(assessed).assign(verdict=verdicts(assessed, plan, at)) for at, assessed in batches)
    labels, site_ids = site_labels(scenario), plan.roster.demand.index[takers]
    return table.set_axis(site_ids).assign(
        name=[labels[key] for key in site_ids],
        province=[scenario.sites[key].province for key in site_ids],
        connection=subject_id,
        via="",
    )


def _data_connections(scenario: Scenario) -> list[str]:
    return [key for key in scenario.connections if carries_data(subject_of(scenario, key))]


def _most_reliable(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One row a site. One with several connections stays up for as long as the best that it gets."""
    rows = pd.concat([_no_sites(), *tables])
    rows = rows.iloc[np.lexsort([rows["outage_pct"], ~rows["verdict"].isin(_HAS_A_LINK)])]
    return rows[~rows.index.duplicated()]


def _hop_rows(scenario: Scenario, minihubs: pd.DataFrame) -> pd.DataFrame:
    """The sites whose hops end at those minihubs, each with its minihub's weather."""
    hops = hop_sites(scenario)
    hops = hops[is_among(hops["via"], minihubs.index) & ~is_among(hops.index, minihubs.index)]
    places = [scenario.sites.get(key) or scenario.candidates[key] for key in hops.index]
    rows = minihubs.loc[hops["via"]].set_axis(hops.index)
    return rows.assign(
        **{column: hops[column] for column in ("name", "via", "verdict")},
        **{column: [getattr(place, column) for place in places] for column in ("province", "lat_deg", "lon_deg")},
    )


def _off_the_satellite(scenario: Scenario) -> dict[str, str]:
    """By id, `BY_LAND` for fibre and for a hop to the gateway itself, and `BOUGHT` for another operator's service."""
    reasons = {"fibre": BY_LAND, "bought": BOUGHT}
    others = {key: reasons[row.way] for key, row in scenario.candidates.items() if row.way in reasons}
    return others | {
        key: BY_LAND for key, via in hop_sites(scenario)["via"].items() if scenario.sites[via].role == "hub"
    }


def _tidied(scenario: Scenario, rows: pd.DataFrame) -> pd.DataFrame:
    """With the columns in order, and a province from the map for each site that names none."""
    sites = rows[_TEXTS + _NUMBERS].astype(_no_sites().dtypes.to_dict())
    if (unplaced := sites["province"] == "").any():
        position = sites.loc[unplaced, ["lat_deg", "lon_deg"]].to_numpy().T
        sites.loc[unplaced, "province"] = province_at(scenario.territory, *position)
    return sites


def _sorted_out(rows: pd.DataFrame, other_reasons: Iterable[str]) -> Exposure:
    reasons = np.select(
        [~rows["verdict"].isin(_HAS_A_LINK), rows["slow_site_pct"].isna()], [NOT_CONNECTED, BEYOND_MODEL], ""
    )
    return Exposure(rows[reasons == ""], dict(Counter([*reasons[reasons != ""].tolist(), *other_reasons])))


def carried_sites(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """`dish_sites`, and for data the sites on hops behind them, whether or not they are connected."""
    rows = dish_sites(scenario, subject_id)
    if carries_data(subject_of(scenario, subject_id)):
        rows = pd.concat([rows, _hop_rows(scenario, rows)])
    return _tidied(scenario, rows)


@lru_cache(maxsize=16)
def exposure(scenario: Scenario, subject_id: str) -> Exposure:
    """The sites that take a connection, and those on hops behind them. Callers must not modify the result."""
    rows = carried_sites(scenario, subject_id)
    if not carries_data(subject_of(scenario, subject_id)):
        return _sorted_out(rows, ())
    with_dishes = (key for connection in _data_connections(scenario) for key in planned_ids(scenario, connection))
    others = dict.fromkeys([*with_dishes, *hop_sites(scenario).index], OTHER_CONNECTION) | _off_the_satellite(scenario)
    counted = set(rows.index)
    return _sorted_out(rows, (reason for key, reason in others.items() if key not in counted))


@lru_cache(maxsize=8)
def programme_exposure(scenario: Scenario) -> Exposure:
    """The sites that the scenario's programme chose, over all its connections. Callers must not modify the result."""
    chosen = [key for key, row in scenario.candidates.items() if row.way]
    dishes = _most_reliable(dish_sites(scenario, key) for key in _data_connections(scenario))
    rows, others = pd.concat([dishes, _hop_rows(scenario, dishes)]), _off_the_satellite(scenario)
    on_satellite = [key for key in chosen if key in rows.index and key not in others]
    missing = [others.get(key, NOT_CONNECTED) for key in chosen if key in others or key not in rows.index]
    return _sorted_out(_tidied(scenario, rows.loc[on_satellite]), missing)


def busiest_connection(scenario: Scenario) -> str:
    """The two-way connection for data that most sites take. Without one, what the dashboard opens on."""
    first_id = first_subject_id(scenario)
    return max(
        _data_connections(scenario), key=lambda key: (is_taken(scenario, key).sum(), key == first_id), default=first_id
    )

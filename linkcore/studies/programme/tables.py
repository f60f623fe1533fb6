"""A programme added up by province or kind, the room that it takes, and its amounts in another currency."""

import numpy as np
import pandas as pd

from linkcore.arrays import is_among
from linkcore.i18n import _
from linkcore.network.subjects import subject_of
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.outcomes import wanted


def summed(found: Adopted, column: str | pd.Series) -> pd.DataFrame:
    """A row for each `province` or `kind`, with the most candidates first.

    In place of a column's name, a series gives the groups of some of the sites, by their ids.
    """
    sites = wanted(found)
    groups = sites[column] if isinstance(column, str) else column
    sites = sites[is_among(sites.index, groups.index)]
    columns = {
        "candidate_sites": 1,
        "connected_sites": sites["connected"].astype(int),
        "people_served": sites["people"].fillna(0) * sites["connected"],
        **{name: sites[name] for name in MONEY},
    }
    table = pd.DataFrame(columns).groupby(groups[sites.index].replace("", _("Not given"))).sum().reset_index()
    table.insert(3, "connected_pct", 100 * table["connected_sites"] / table["candidate_sites"])
    table = table.sort_values("candidate_sites", ascending=False, kind="stable", ignore_index=True)
    return table if found.totals.people is not None else table.drop(columns="people_served")


def room(found: Adopted) -> pd.DataFrame:
    """For each connection that carries some of the programme: how much of its room is taken, without it and with."""
    scenario, loaded = found.scenario, set(found.uses["service"])
    used = [key for key in scenario.connections if loaded & set(subject_of(scenario, key).service_ids)]
    counts = found.costed["connection"][found.costed["connected"]].value_counts()
    columns = {
        "connection": [_(scenario.connections[key].title) for key in used],
        "new_vsats": [counts.get(key, 0) for key in used],
        "room_before_pct": [found.existing_plan.room_needed_pct(key) for key in used],
        "room_after_pct": [found.plan.room_needed_pct(key) for key in used],
    }
    return pd.DataFrame(columns, index=used)


def in_currency(programme: Programme, table: pd.DataFrame) -> pd.DataFrame:
    """With its dollars converted, if the user has named another currency. `cost_usd` becomes `EUR cost_converted`."""
    if not programme.currency or not programme.currency_per_usd:
        return table
    dollars = [name for name in table if name.endswith("_usd")]
    converted = table.assign(**{name: np.asarray(table[name]) * programme.currency_per_usd for name in dollars})
    return converted.rename(columns={name: f"{programme.currency} {name[:-4]}_converted" for name in dollars})

"""Which sites get a way on the ground, when several could have it for the same money and count the same.

The solver is indifferent between them. A ministry is not: a hospital comes before a health centre, and then the site
that serves more people. On the satellite, sites with other needs take other room, so they do not tie.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.model.money import PRICED_BY
from linkcore.studies.programme.optimiser import Aim, Choice

_RANKS = {"hospital": 3, "centre": 2, "school": 1}


def _ground_options(brief: Brief) -> pd.DataFrame:
    """Those that take nothing from the satellite, the most deserving site first."""
    options, sites = brief.ways.options, brief.eligible
    options = options.loc[~options.index.isin(brief.ways.uses["option"]), ["site", "way", *PRICED_BY]]
    merit = {"rank": sites["profile"].map(_RANKS).fillna(0), "people": sites["people"].fillna(0)}
    options = options.join(sites[["value", "site_id"]].assign(**merit), on="site")
    return options.sort_values(["rank", "people", "site_id"], ascending=[False, False, True])


def with_ties_settled(brief: Brief, aim: Aim, choice: Choice) -> Choice:
    """A choice of the same value and cost, in which each group still has the sites that the aim asks for."""
    options = _ground_options(brief)
    site_of, taken = brief.ways.options["site"], set(choice.options.tolist())
    chosen_sites = set(site_of[choice.options])
    options = options[options.index.isin(taken) | ~options["site"].isin(chosen_sites)]
    if not options.index.isin(taken).any():
        return choice
    is_in = np.zeros((len(brief.needs), len(aim.least)), int)
    for column, group in enumerate(aim.least):
        is_in[brief.eligible.index, column] = brief.groups[group][0]
    surplus = is_in[list(chosen_sites)].sum(axis=0) - np.array(list(aim.least.values()), int)
    for _alike, tied in options.groupby(["way", "value", *PRICED_BY]):
        rows = list(tied[["site", "rank", "people"]].itertuples())
        holders = [row for row in reversed(rows) if row.Index in taken]
        for waiting in (row for row in rows if row.site not in chosen_sites):
            for holder in holders:
                if (holder.rank, holder.people) >= (waiting.rank, waiting.people):
                    break
                if ((after := surplus + is_in[waiting.site] - is_in[holder.site]) >= 0).all():
                    taken ^= {holder.Index, waiting.Index}
                    chosen_sites ^= {holder.site, waiting.site}
                    surplus = after
                    holders.remove(holder)
                    break
    return replace(choice, options=np.array(sorted(taken)))

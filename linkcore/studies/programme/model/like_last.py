"""Of choices that are equally good, the one most like the last: the fewest sites dropped, added or re-equipped.

Only the choices between the solver's and the last one are searched: each count stays between its two values. The
problem is then small, and the distance from the last choice is linear in the counts.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.imports import import_turn
from linkcore.studies.programme.model.classes import Classes
from linkcore.studies.programme.model.formulation import Aim, Formulation
from linkcore.studies.programme.model.solver import Problem, solved

_SEARCH = {"mip_rel_gap": 0.02, "mip_max_nodes": 200, "time_limit": 20.0}  # the time is a last resort


@dataclass(frozen=True)
class Selection:
    """Some chosen `sites`, by their positions, and the `options` of those whose equipment is still on offer."""

    sites: Array
    options: Array

    def columns(self, classes: Classes) -> pd.Series:
        """By the position of each site that has an option."""
        return classes.column_of[self.options].set_axis(classes.ways.options.loc[self.options, "site"])

    def counts(self, classes: Classes) -> Array:
        """How many sites are in each column, and then in each batch."""
        batches = classes.sites["batch"][classes.sites.index.isin(self.sites)]
        by_column = np.bincount(self.columns(classes).to_numpy(int), minlength=len(classes.columns))
        return np.append(by_column, np.bincount(batches.to_numpy(int), minlength=len(classes.batches)))


def _options_for(classes: Classes, counts: Array, last: Selection) -> Array:
    """The options that some counts stand for. As many sites as can keep their last option, or else their place."""
    in_column, in_batch = np.split(counts.astype(int), [len(classes.columns)])
    sites = classes.sites.assign(column=last.columns(classes), was_chosen=classes.sites.index.isin(last.sites))
    sites, column_at = sites.sort_values(["was_chosen", "people", "site_id"], ascending=[False, False, True]), {}
    for site, batch, column in sites[["batch", "column"]].dropna().astype(int).itertuples():
        if in_column[column] and in_batch[batch]:
            column_at[site] = column
            in_column[column] -= 1
            in_batch[batch] -= 1
    rest = sites.drop(list(column_at))
    rest = rest[rest.groupby("batch").cumcount() < in_batch[rest["batch"]]].sort_values("site_class", kind="stable")
    column_at |= dict(zip(rest.index, np.repeat(np.arange(len(in_column)), in_column), strict=True))
    offered = classes.ways.options["site"]
    taken = offered[offered.map(column_at) == classes.column_of]
    # Two options of one site may share a column. The site then keeps the one that it had.
    return np.sort(pd.concat([taken[taken.index.isin(last.options)], taken]).drop_duplicates().index.to_numpy())


def _costing_at_most(problem: Problem, most: float) -> Problem:
    """For a problem whose objective is the cost."""
    with import_turn:
        from scipy.sparse import csc_array, vstack

    matrix = vstack([problem.matrix, csc_array(problem.objective[None, :])], format="csc")
    row_low, row_high = np.append(problem.row_low, -np.inf), np.append(problem.row_high, most)
    return replace(problem, matrix=matrix, row_low=row_low, row_high=row_high)


def most_like(model: Formulation, aim: Aim, best: Selection, most_usd: float, last: Selection) -> Array:
    """The options of a choice that meets the aim, is worth as much as the `best`, and costs at most so much."""
    classes, at = model.classes, np.append(model.variables.ways, model.variables.chosen)
    best_counts, last_counts = best.counts(classes), last.counts(classes)
    if (best_counts == last_counts).all():
        return _options_for(classes, best_counts, last)
    best_value, last_value = (counts[len(classes.columns) :] @ model.values for counts in (best_counts, last_counts))
    problem = model.least_cost(aim, best_value)
    distance = np.zeros(len(problem.low))
    distance[at] = np.sign(best_counts - last_counts)
    distance[model.variables.one] = -distance[at] @ last_counts
    highs = np.minimum(np.maximum(best_counts, last_counts), problem.high[at])
    problem = problem.between(at, np.minimum(best_counts, last_counts), highs)
    trials = [_costing_at_most(problem, most_usd / model.costs.site_usd)]
    # The search stops short of its bound, so the last choice may be the better one, and then it may cost more.
    if last_value > best_value + 1e-9 and (last_counts <= highs).all():
        trials.insert(0, problem.between(at, last_counts, last_counts))
    for trial in trials:
        if (unknowns := solved(replace(trial, objective=distance), **_SEARCH).unknowns) is not None:
            return _options_for(classes, unknowns[at], last)
    return _options_for(classes, best_counts, last)

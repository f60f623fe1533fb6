"""Of choices that are equally good, the one nearest the last: the fewest sites dropped, added or equipped otherwise."""

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.studies.programme.model.classes import Classes


def _placed(classes: Classes, options: Array) -> pd.DataFrame:
    """For each site of some options, by its position: its `option`, `column` and `batch`."""
    sites = classes.ways.options.loc[options, "site"].to_numpy()
    table = {"option": options, "column": classes.column_of[options].to_numpy()}
    return pd.DataFrame(table | {"batch": classes.sites.loc[sites, "batch"].to_numpy()}, sites)


def counts_of(classes: Classes, options: Array) -> tuple[Array, Array]:
    """How many of some options are in each column, and in each batch."""
    placed = _placed(classes, options)
    sizes = {"column": len(classes.columns), "batch": len(classes.batches)}
    by_column, by_batch = (np.bincount(placed[name].to_numpy(int), minlength=size) for name, size in sizes.items())
    return by_column, by_batch


def options_nearest(classes: Classes, by_column: Array, by_batch: Array, last_options: Array) -> Array:
    """The options that some counts stand for. As many sites as can keep their last option, or else their place."""
    last = _placed(classes, last_options)
    sites = classes.sites.assign(last_column=last["column"], was_chosen=classes.sites.index.isin(last.index))
    sites = sites.sort_values(["was_chosen", "people", "site_id"], ascending=[False, False, True])
    in_column, in_batch, column_at = by_column.astype(int), by_batch.astype(int), dict[int, int]()
    for site, batch, column in sites.loc[sites["was_chosen"], ["batch", "last_column"]].astype(int).itertuples():
        if in_column[column] and in_batch[batch]:
            column_at[site], in_column[column], in_batch[batch] = column, in_column[column] - 1, in_batch[batch] - 1
    rest = sites.drop(list(column_at))
    rest = rest[rest.groupby("batch").cumcount() < in_batch[rest["batch"]]].sort_values("site_class", kind="stable")
    order = np.argsort(classes.columns["site_class"].to_numpy(), kind="stable")
    column_at |= dict(zip(rest.index, np.repeat(order, in_column[order]), strict=True))
    options = classes.ways.options
    is_taken = options["site"].map(column_at) == classes.column_of
    return options.index[is_taken][~options["site"][is_taken].duplicated()].to_numpy()

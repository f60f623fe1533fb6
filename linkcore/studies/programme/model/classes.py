"""Sites that are alike, so that the solver can count them.

Sites with the same ways form a class, and the solver counts how many of a class take each way. That is the same
problem as a yes or no for each site and way, but a list of thousands has only hundreds of classes.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.studies.programme.ways import Ways

_UNROUNDED_SITES = 200
_SAME_LN = 0.02  # in a longer list, loads and powers this close count as the greatest of them
_EQUIPMENT = ["way", "connection", "dish_m", "power_w"]
_BATCH = ["site_class", "value", "province", "forced"]


def _option_marks(ways: Ways, priced_by: Sequence[str], *, rounded: bool) -> pd.Series:
    """The same number for options that have the same equipment, cost the same and take the same room."""
    alike = ways.uses[["service", "spot", "load", "own_width", "power_share"]].copy()
    for name in ("load", "own_width", "power_share") if rounded else ():
        alike[name] = np.ceil(np.log(alike[name] + 1e-30) / _SAME_LN)
    use_marks = pd.util.hash_pandas_object(alike, index=False).groupby(ways.uses["option"].to_numpy()).sum()
    about = ways.options[[*_EQUIPMENT, *priced_by]]
    return pd.util.hash_pandas_object(about.assign(uses=use_marks.reindex(about.index, fill_value=0)), index=False)


class Classes:
    """`candidates` has a row for each position that `ways` names, with its `value`, `people`, `province` and `forced`.

    `columns` has a row for each way of each class: its `site_class`, how many `sites` that has, its equipment, and the
    columns of the options that it is `priced_by`. `batches` has a row for the sites that nothing tells apart, with
    their `size`. `uses` has the most that one site of each `column` takes of each `service` in each `spot`.
    """

    def __init__(self, ways: Ways, candidates: pd.DataFrame, priced_by: Sequence[str]) -> None:
        self.ways, self.candidates, site = ways, candidates, ways.options["site"]
        marks = _option_marks(ways, priced_by, rounded=len(candidates) > _UNROUNDED_SITES)
        by_site = marks.groupby(site).sum()
        site_class = pd.Series(pd.factorize(by_site)[0], by_site.index)
        pairs = pd.MultiIndex.from_arrays([site_class[site].to_numpy(), marks.to_numpy()])
        self._column = pd.Series(pd.factorize(pairs)[0] if len(pairs) else np.zeros(0, int), ways.options.index)
        self.count = site_class.nunique()

        self.sites = candidates.loc[site_class.index].assign(site_class=site_class)
        self.sites["batch"] = self.sites.groupby(_BATCH, sort=False).ngroup()
        self.batches = self.sites.groupby("batch").agg(
            size=("value", "size"), **{key: (key, "first") for key in _BATCH}
        )

        options = ways.options.assign(site_class=site_class[site].to_numpy())
        self.columns = options.groupby(self._column)[["site_class", *_EQUIPMENT, *priced_by]].first()
        self.columns["sites"] = site_class.value_counts().reindex(self.columns["site_class"]).to_numpy()

        uses = ways.uses.assign(column=self._column[ways.uses["option"]].to_numpy())
        self.uses = uses.groupby(["service", "spot", "column"])[["load", "own_width", "power_share", "peak"]].max()
        usual_loads = uses.groupby(["service", "spot", site[uses["option"]].to_numpy()])["load"].median()
        self.asked_load = usual_loads.groupby(["service", "spot"]).sum()

    def chosen(self, by_column: Array, by_batch: Array) -> tuple[Array, float]:
        """The options that some counts stand for, and their value.

        Within a batch, the sites with most people are chosen. Within a class, they take the columns in turn.
        """
        sites = self.sites.sort_values("people", ascending=False, kind="stable")
        chosen = sites[sites.groupby("batch").cumcount() < by_batch[sites["batch"]]]
        order = np.argsort(self.columns["site_class"].to_numpy(), kind="stable")
        taken = np.repeat(order, by_column[order].astype(int))
        wanted = pd.MultiIndex.from_arrays([chosen.sort_values("site_class", kind="stable").index, taken])
        offered = pd.MultiIndex.from_arrays([self.ways.options["site"], self._column])
        options = self.ways.options.index.to_numpy()[offered.isin(wanted) & ~offered.duplicated()]
        return options, float(chosen["value"].sum())

"""Sites that are alike, so that the solver can count them.

Sites with the same ways form a class, and the solver counts how many of a class take each way. That is the same
problem as a yes or no for each site and way, but a list of thousands has only hundreds of classes.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.studies.programme.required import Group
from linkcore.studies.programme.ways import GROWN, Ways

UNROUNDED_SITES = 200
_SAME_LN = 0.02  # in a longer list, loads and powers this close count as the greatest of them
_EQUIPMENT = ["way", "connection", "dish_m", "power_w", "amplifier_w"]
_BATCH = ["site_class", "value", "province", "groups"]
_TAKEN = ["load", "own_width", "power_share", "peak"]


def _option_marks(ways: Ways, priced_by: Sequence[str], *, rounded: bool) -> pd.Series:
    """The same number for options that have the same equipment, cost the same and take the same room."""
    measures = [name for name in (*_TAKEN[:3], GROWN["load"], GROWN["own_width"]) if name in ways.uses]
    alike = ways.uses[["service", "spot", *measures]].copy()
    for name in measures if rounded else ():
        alike[name] = np.ceil(np.log(alike[name] + 1e-30) / _SAME_LN)
    use_marks = pd.util.hash_pandas_object(alike, index=False).groupby(ways.uses["option"].to_numpy()).sum()
    about = ways.options[[*_EQUIPMENT, *priced_by]]
    return pd.util.hash_pandas_object(about.assign(uses=use_marks.reindex(about.index, fill_value=0)), index=False)


class Classes:
    """`candidates` has a row for each position that `ways` names: its `site_id`, `value`, `people` and `province`.

    `members` tells which of them are in each group that a rule counts.

    `columns` has a row for each way of each class: its `site_class`, how many `sites` that has, its equipment, the
    number of its `kit` among `kits` or -1, and the columns of the options that it is `priced_by`. `batches` has a row
    for the sites that nothing tells apart, with their `size`. `uses` has the most that one site of each `column` takes
    of each `service` in each `spot`. All are in an order that the order of the list's rows does not change.
    """

    def __init__(
        self,
        ways: Ways,
        candidates: pd.DataFrame,
        priced_by: Sequence[str],
        members: Mapping[Group, pd.Series],
        *,
        rounded: bool,
    ) -> None:
        self.ways, self.candidates, site = ways, candidates, ways.options["site"]
        marks = _option_marks(ways, priced_by, rounded=rounded)
        by_site = marks.groupby(site).sum()
        site_class = pd.Series(pd.factorize(by_site, sort=True)[0], by_site.index)
        options = ways.options.assign(site_class=site_class[site].to_numpy(), mark=marks)
        self.column_of = options.groupby(["site_class", "mark"]).ngroup()
        self.count = site_class.nunique()

        inside = pd.DataFrame(dict(enumerate(members.values())), candidates.index)
        groups = inside.groupby(list(inside)).ngroup() if members else 0
        self.sites = candidates.assign(groups=groups).loc[site_class.index].assign(site_class=site_class)
        self.sites["batch"] = self.sites.groupby(_BATCH).ngroup()
        by_batch = self.sites.groupby("batch")
        self.batches = by_batch.agg(size=("value", "size"), **{key: (key, "first") for key in _BATCH})
        one_of_each = by_batch.head(1).sort_values("batch").index
        self.is_in = {group: is_member[one_of_each].to_numpy() for group, is_member in members.items()}

        first = options.assign(column=self.column_of).drop_duplicates("column").set_index("column").sort_index()
        self.columns = first[["site_class", *_EQUIPMENT, *priced_by]].copy()
        self.columns["sites"] = site_class.value_counts().reindex(self.columns["site_class"]).to_numpy()
        by_kit = self.columns.groupby(["dish_m", "amplifier_w"])
        self.columns["kit"], self.kits = by_kit.ngroup().fillna(-1).astype(int), list(by_kit.size().index)

        uses = ways.uses.assign(column=self.column_of[ways.uses["option"]].to_numpy())
        uses["pool"] = (by_pool := uses.groupby(["service", "spot"])).ngroup()
        keys, measures = by_pool.size().index, [name for name in (*_TAKEN, *GROWN.values()) if name in uses]
        most = uses.groupby(["pool", "column"])[measures].max()
        self.uses = {key: most.loc[pool] for pool, key in enumerate(keys)}
        loads = [name for name in ("load", GROWN["load"]) if name in uses]
        usual_loads = uses.groupby(["pool", site[uses["option"]].to_numpy()])[loads].median()
        self.asked_loads = usual_loads.groupby("pool").agg(math.fsum).set_axis(keys)

    def chosen(self, by_column: Array, by_batch: Array) -> tuple[Array, float]:
        """The options that some counts stand for, and their value.

        Within a batch, the sites with most people are chosen. Within a class, they take the columns in turn.
        """
        sites = self._most_people_first
        chosen = sites[sites["place"].to_numpy() < by_batch[sites["batch"].to_numpy()]]
        in_turn = chosen.index.to_numpy()[np.argsort(chosen["site_class"].to_numpy(), kind="stable")]
        wanted = np.full(self.ways.options["site"].to_numpy().max(initial=0) + 1, -1)
        wanted[in_turn] = np.repeat(np.arange(len(by_column)), by_column.astype(int))
        offered = self.ways.options["site"]
        taken = offered[wanted[offered.to_numpy()] == self.column_of.to_numpy()]
        return taken.drop_duplicates().index.to_numpy(), math.fsum(chosen["value"])

    @cached_property
    def _most_people_first(self) -> pd.DataFrame:
        """With each site's `place` in its batch."""
        sites = self.sites.sort_values(["people", "site_id"], ascending=[False, True])[["batch", "site_class", "value"]]
        return sites.assign(place=sites.groupby("batch").cumcount())

"""A list's results, summed by a column of the user's own, such as the type of facility."""

import pandas as pd

from linkcore.i18n import _
from linkcore.io.sites.reading import SiteList
from linkcore.network.verdict import OBSTACLES, is_connected


def own_cells(found: SiteList) -> pd.DataFrame:
    """The file's columns but its names and coordinates, as text, with the index of `found.sites`."""
    placing = {found.columns.get(key) for key in ("name", "lat", "lon", "position")}
    headers = [header for header in found.cells if header not in placing]
    return found.cells.loc[found.sites["row"], headers].set_axis(found.sites.index)


def verdicts_by(table: pd.DataFrame, groups: pd.Series, population: pd.Series) -> pd.DataFrame:
    """A row a `group`, the largest first, with the count of each verdict. The series cover the rows of `table`."""
    good = is_connected(table)
    counts = pd.DataFrame({"listed_sites": 1, "connected_sites": good})
    counts = counts.assign(**{f"{key}_sites": table["verdict"] == key for key in OBSTACLES}).astype(int)
    if population.notna().any():
        counts["people_served"] = population[table.index].fillna(0) * good
    summary = counts.groupby(groups[table.index].replace("", _("Not given")).rename("group")).sum().reset_index()
    summary.insert(3, "connected_pct", 100 * summary["connected_sites"] / summary["listed_sites"])
    return summary.sort_values("listed_sites", ascending=False, kind="stable", ignore_index=True)

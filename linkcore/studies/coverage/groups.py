"""A list's results, summed by a column of the user's own, such as the type of facility."""

import pandas as pd

from linkcore.i18n import _
from linkcore.io.sites.reading import SiteList
from linkcore.studies.coverage.rows import NO_SITE


def own_cells(found: SiteList) -> pd.DataFrame:
    """The file's columns but its names and coordinates, as text, indexed by the number of the row."""
    placing = {found.columns.get(key) for key in ("name", "lat", "lon", "position")}
    headers = [header for header in found.cells if header not in placing]
    return found.cells[headers]


def workable_by(reasons: pd.Series, groups: pd.Series) -> pd.DataFrame:
    """A row a `group`, the largest first: its sites to connect, and those at which a link can work."""
    reasons = reasons[~reasons.isin(NO_SITE)]
    counts = pd.DataFrame({"listed_sites": 1, "workable_sites": reasons == ""}).astype(int)
    summary = counts.groupby(groups[reasons.index].replace("", _("Not given")).rename("group")).sum().reset_index()
    return summary.sort_values("listed_sites", ascending=False, kind="stable", ignore_index=True)

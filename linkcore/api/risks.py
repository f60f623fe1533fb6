"""Rain risk: bad years, and sites that fail together."""

import pandas as pd

from linkcore.api import frames
from linkcore.api.arguments import checked_service, wrong_kind
from linkcore.api.risk_answers import shared_risks, site_risks
from linkcore.scenario.model import Scenario


def risk(scenario: Scenario, service_id: str, *, together: bool = False) -> pd.DataFrame:
    """Each site's bad year, or the hours in which many sites fail at once, as `linkcore risk` gives them.

    Parameters
    ----------
    scenario
        The network, with any programme that it holds. To count a list's sites, first put them in with `add_sites`.
    service_id
        A connection, such as `"internet"`, or one direction of it.
    together
        Whether to count the sites that fail at the same moment.

    Returns
    -------
    pandas.DataFrame
        A GeoDataFrame with a row for each site that takes the connection or hangs on a hop behind one, indexed by its
        id. `outage_hours` is its time under the promised rate in an average year, and `gateway_hours` the time that
        the far end's rain costs it. `bad_year_hours` is its worst year of ten, and `miss_risk_pct` its chance of
        missing the target in any one year. Where `beyond_model` is not empty, there is no bad year.

        With `together`, a row for each `share_pct` of 1, 10, 25, 50 and 90. At least that share of the sites are
        under their rate at once for `hours` a year, and cut off for `cut_off_hours`.

    Examples
    --------
    >>> scenario = linkcore.load_scenario("angosat-2")
    >>> sites = linkcore.risk(scenario, "internet")
    >>> bool((sites["bad_year_hours"] > sites["outage_hours"]).all())
    True
    >>> linkcore.risk(scenario, "internet", together=True)["share_pct"].tolist()
    [1, 10, 25, 50, 90]
    """
    subject_id = checked_service(scenario, service_id)
    if not isinstance(together, bool):
        raise wrong_kind("together", "True or False", together)
    if together:
        return frames.as_table(shared_risks(scenario, subject_id))
    return frames.as_points(site_risks(scenario, subject_id))

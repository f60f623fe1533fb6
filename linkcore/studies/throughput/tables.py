"""A carrier's rates at each site, and one site's time in each MODCOD."""

import pandas as pd

from linkcore.network.rates import Throughput
from linkcore.network.stations import site_labels
from linkcore.network.subjects import is_taken
from linkcore.propagation.dynamics import hours_a_year

RATES = ("committed_mbps", "mean_mbps", "clear_mbps")


def throughput_table(rates: Throughput) -> pd.DataFrame:
    """For a link at all of a scenario's sites: a row a site, indexed by its id."""
    scenario = rates.link.scenario
    columns = {
        "name": list(site_labels(scenario).values()),
        "planned": is_taken(scenario, rates.link.service_id),
        "clear_modcod": rates.mode_names(rates.clear_step),
        "clear_mbps": rates.clear_mbps,
        "committed_modcod": rates.mode_names(rates.committed_step),
        "committed_mbps": rates.committed_mbps,
        "mean_mbps": rates.mean_mbps,
        "fixed_mbps": rates.fixed_mbps,
        "acm_gain_pct": rates.gain_pct,
    }
    return pd.DataFrame(columns, index=list(scenario.sites))


def modcod_time_table(rates: Throughput, terminal: int = 0) -> pd.DataFrame:
    """One terminal's year, fastest mode first. The last row, with no MODCOD, is the outage."""
    time_pct = rates.time_pct[:, terminal]
    table = pd.DataFrame(
        {
            "acm_modcod": ["", *(mode.mode for mode in rates.modes)],
            "carrier_mbps": rates.step_mbps,
            "year_share_pct": time_pct,
            "in_mode_hours": hours_a_year(time_pct),
        }
    )
    return table[(time_pct > 1e-9) | (table.index == 0)].iloc[::-1].reset_index(drop=True)

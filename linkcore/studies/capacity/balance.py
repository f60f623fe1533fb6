"""The carrier whose share of the transponder's power matches its share of the bandwidth."""

import numpy as np
import pandas as pd
from frozendict import frozendict
from scipy.interpolate import PchipInterpolator

from linkcore.link import radio
from linkcore.network.links import Link, link_at_sites
from linkcore.scenario.base import unchecked_copy
from linkcore.scenario.model import Scenario

# Power shares tried, in dB under the most that the sender can draw; closest where power control runs out.
_BACK_DB = -np.array([45, 36, 29, 24, 20, 17, 14, 11.5, 9, 7, 5.5, 4, 3, 2, 1, 0])
COLUMNS = (
    "acm_modcod", "carrier_mbps", "bandwidth_use_pct", "power_use_pct", "occupied_mhz", "power_equivalent_mhz",
    "leased_mhz", "lease_efficiency",
)  # fmt: skip


def _at_share(link: Link, power_share: float) -> Link:
    service = unchecked_copy(link.service, power_set_by="share", power_share_pct=100 * power_share)
    services = frozendict(link.scenario.services | {link.service_id: service})
    return Link(unchecked_copy(link.scenario, services=services), link.service_id, link.terminals, link.fixed)


def balance_table(scenario: Scenario, service_id: str, site_id: str) -> pd.DataFrame:
    """Each MODCOD that can meet the target at a site, at the service's symbol rate, with the least power that does it.

    The balanced carrier is the row with the most Mbit/s for each MHz leased. No row means that none meets the target.
    """
    link = link_at_sites(scenario, service_id, [site_id])
    service, width_mhz = link.service, link.transponder.bandwidth_mhz
    if not link.served.item():
        return pd.DataFrame(columns=list(COLUMNS), dtype=float)
    shares_db = radio.to_db(_at_share(link, 1.0).budget.power_share.item()) + _BACK_DB
    margins_db = [_at_share(link, float(radio.from_db(share_db))).margin_db.item() for share_db in shares_db]
    fine_db = np.linspace(shares_db[0], shares_db[-1], 4501)
    # More power can leave less room for power control, so the level need not rise all the way.
    levels_db = np.maximum.accumulate(PchipInterpolator(shares_db, margins_db)(fine_db))
    levels_db += link.budget.carrier.required_esn0_db

    rows = []
    for mode in service.ladder:
        if (step := np.searchsorted(levels_db, mode.required_esn0_db(service.allowance_db))) < len(fine_db):
            power_mhz = width_mhz * float(radio.from_db(fine_db[step]))
            rate_mbps, leased_mhz = (
                service.symbol_rate_mbd * mode.info_bits_per_symbol,
                max(power_mhz, service.occupied_mhz),
            )
            shares_pct = 100 * service.occupied_mhz / width_mhz, 100 * power_mhz / width_mhz
            rows.append(
                (mode.mode, rate_mbps, *shares_pct, service.occupied_mhz, power_mhz, leased_mhz, rate_mbps / leased_mhz)
            )
    return pd.DataFrame(rows, columns=list(COLUMNS))


def balanced(table: pd.DataFrame) -> pd.Series:
    """The row of a balance table that carries the most for the spectrum that is paid for."""
    return table.loc[table["lease_efficiency"].idxmax()]

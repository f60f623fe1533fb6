"""A bill for each lot of a tender, from the programme's ledger."""

from functools import lru_cache

import pandas as pd

from linkcore.i18n import _, language
from linkcore.io.formats.table import distinct
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.bill import bill_of
from linkcore.studies.programme.lots import in_order, is_tendered, lot_names
from linkcore.studies.programme.prices import CAPACITY

AMOUNTS = ["capital_usd", "yearly_usd"]

_ONE_CONTRACT = (CAPACITY, "internet")  # each site pays for its use, but no installer supplies them


@lru_cache(maxsize=4)
def _bills(programme: Adopted, _language: str) -> dict[str, pd.DataFrame]:
    lines, lots = programme.ledger.priced(), lot_names(programme)[is_tendered(programme)]
    names = in_order(lots)
    shared, built = distinct([*names, _("Shared by all lots"), _("Already built: not tendered")])[-2:]
    payer = lines["site"].map(lots).where(lines["shared_by"] == "", shared).mask(lines["spent"], built)
    payer = payer.mask(lines["item"].isin(_ONE_CONTRACT), shared)
    parts = dict(list(lines.groupby(payer)))
    return {lot: bill_of(programme, parts[lot]) for lot in (*names, shared, built) if lot in parts}


def bills(programme: Adopted) -> dict[str, pd.DataFrame]:
    """Each lot's bill, then that of what is shared, then the running of what is built. They add up to the programme's.

    Nobody can supply a third of a hub carrier, so what is shared is not divided. Callers must not modify the result.
    """
    return _bills(programme, language())


def lot_table(programme: Adopted) -> pd.DataFrame:
    """A row for each of the `bills`: the sites to build, in all and by VSAT, their years, and its `AMOUNTS`."""
    sites = programme.sites[is_tendered(programme)]
    lots, years = lot_names(programme)[sites.index], programme.calendar_year(sites["year"])
    sums = [[lot, *table[AMOUNTS].sum()] for lot, table in bills(programme).items()]
    amounts = pd.DataFrame(sums, columns=["lot", *AMOUNTS]).astype(dict.fromkeys(AMOUNTS, float))
    counts = {
        "tendered_sites": lots.value_counts(),
        "new_vsats": (sites["way"] == "vsat").groupby(lots).sum(),
        "first_year": years.groupby(lots).min(),
        "last_year": years.groupby(lots).max(),
    }
    return amounts.join(pd.DataFrame(counts, dtype=float), on="lot")[["lot", *counts, *AMOUNTS]]

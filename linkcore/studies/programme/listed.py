"""What the plan's list says of a programme's candidates beyond their needs: their lots, and the Es/N0 measured there.

Neither changes the choice, so both are read from the list as it is now. With no list, the candidates keep them.
"""

from contextlib import suppress
from functools import lru_cache
from typing import Any

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import headers, numbers
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.scenario.uploads import LIST
from linkcore.studies.coverage.held_list import held_list
from linkcore.studies.programme.candidates import from_list, from_scenario

MEASURED = ["measured_down_db", "measured_up_db"]

_OUR_HEADINGS = ("Lot", "Lote")  # a tender workbook that comes back has its lots, but not the column that gave them
_LONGEST_LOT = 200


def readable_list(scenario: Scenario) -> SiteList | None:
    if LIST in scenario.uploads:
        with suppress(InputError):
            return held_list(scenario)
    return None


def lot_header(listed: SiteList, lot_column: str | None) -> str | None:
    """The list's heading for the column that the programme names. None if it names none, or the list lacks it."""
    wanted = (lot_column, *_OUR_HEADINGS) if lot_column else ()
    return next(filter(None, (headers.find(name, listed.headers) for name in wanted)), None)


def check_lot_column(listed: SiteList, lot_column: str | None) -> None:
    if lot_column and headers.find(lot_column, listed.headers) is None:
        message = _("The list has no column “{column}” to take the lots from. {hint}")
        raise InputError(message.format(column=lot_column, hint=suggestion(lot_column, listed.headers)))


def _from_list(scenario: Scenario, listed: SiteList) -> pd.DataFrame:
    told = listed.sites[MEASURED].assign(lot=None)
    if header := lot_header(listed, scenario.programme.lot_column):
        cells = listed.cells.loc[listed.sites["row"], header].tolist()
        told["lot"] = ["" if numbers.is_missing(cell) else cell[:_LONGEST_LOT] for cell in cells]
    if told.notna().any(axis=None):  # a built row keeps its old id, even if it is renamed or moved
        told.index = pd.Index(from_list(scenario, listed).sites["site_id"][: len(told)])
    site_ids = from_scenario(scenario).sites["site_id"]
    return told.reindex(site_ids).set_axis(site_ids.index)


@lru_cache(maxsize=4)
def told_of(scenario: Scenario) -> pd.DataFrame:
    """A row a candidate, with `MEASURED` and its `lot`. That is empty for a blank cell, and missing with no column.

    Callers must not modify the result.
    """
    if listed := readable_list(scenario):
        return _from_list(scenario, listed)
    rows = [[getattr(candidate, name) for name in (*MEASURED, "lot")] for candidate in scenario.candidates.values()]
    kept = pd.DataFrame(rows, list(scenario.candidates), [*MEASURED, "lot"]).astype(dict.fromkeys(MEASURED, float))
    return kept if scenario.programme.lot_column else kept.assign(lot=None)


def unread_names(scenario: Scenario) -> list[str]:
    """The rows that have something under a measured Es/N0 which is no usable figure."""
    if (listed := readable_list(scenario)) is None:
        return []
    is_unread = pd.Series(False, listed.sites.index)
    for field, name in zip(headers.MEASURED_FIELDS, MEASURED, strict=True):
        if header := listed.columns.get(field):
            is_unread |= listed.sites[name].isna() & ~listed.extra[header].map(numbers.is_missing).astype(bool)
    return listed.sites["name"][is_unread].tolist()


def keeping(scenario: Scenario, listed: SiteList) -> dict[str, Any]:
    """The edit that writes all this into the candidates, for a scenario that will not hold the list."""
    told = _from_list(scenario, listed).astype(object).dropna(how="all")
    rows = told.where(told.notna(), None).to_dict("index")
    marked = {key: scenario.candidates[key].model_copy(update=row) for key, row in rows.items()}
    return {"candidates": {**scenario.candidates, **marked}} if marked else {}

"""Any of the dashboard's tables in words: also the columns that no page shows, and the ids of a plan's entries."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import pandas as pd

from linkcore.i18n import N_, _, number
from linkcore.network.cautions import CAUTIONS
from linkcore.present import columns, values
from linkcore.present.entry import Column, coded, trimmed
from linkcore.present.inputs import names_in, path_label
from linkcore.scenario.fields import spec_at
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.columns import small_share
from linkcore.studies.links.sheet import CASE_LABELS, SECTION_LABELS
from linkcore.studies.links.words import line_decimals
from linkcore.studies.programme.columns import COLUMNS as PROGRAMME_COLUMNS
from linkcore.studies.programme.columns import LINK_WORKS
from linkcore.studies.programme.words.outcomes import WAYS
from linkcore.units import labelled, unit_of

Show = Callable[[Any], str]

# These stay out of the glossary, which would also reword the commands' output and a user's column of the same name.
_ANYWHERE = {
    "cautions": Column(N_("Cautions"), shown=lambda keys: " ".join(_(CAUTIONS[key]) for key in keys.split())),
    "demand_mbps": Column(N_("Demand"), 2, shown=trimmed),
    # The reader of site lists would take a bare "Elevation" for the height of the ground.
    "elevation_deg": Column(N_("Elevation angle"), 1),
    "price_basis": Column(N_("Basis of the prices")),
    "rain_source": coded(N_("Rain source")),
    "site_id": Column(N_("Site identifier")),
    "time_exceeded_pct": Column(N_("Share of the year exceeded"), 3, shown=small_share),
}
_BUDGET = {
    "section": coded(N_("Part"), words=SECTION_LABELS),
    "label": Column(N_("Line"), shown=_),
    "unit": Column(N_("Unit")),
    "assumed": coded(N_("Rests on an assumed input")),
    "sender": coded(N_("Sent from"), words={"site": N_("The site"), "far_end": N_("The far end")}),
}
_LEVELS = {
    "case": coded(N_("Weather"), words=CASE_LABELS),
    "stage": Column(N_("Stage"), shown=_),
    "carrier_dbw": Column(N_("Carrier"), 1),
    "noise_dbw": Column(N_("Noise floor"), 1),
    "direction": Column(N_("Direction"), shown=_),
}
_CHECKED_LIST = {
    "reason": PROGRAMME_COLUMNS["row_outcome"],
    "connection": coded(N_("Connection"), words=WAYS),
    "power_w": PROGRAMME_COLUMNS["amplifier_w"],
}
# The columns that tell a kind of table, and what its columns then mean. None drops a key that has its words beside it.
_KINDS: dict[tuple[str, ...], Mapping[str, Column | None]] = {
    (): _ANYWHERE,
    # The reader of site lists would pass over a bare "Site" for a column such as "Localidade".
    ("name", "lat_deg"): {"name": Column(N_("Site name"))},
    ("row", "reason", "power_w"): _CHECKED_LIST,
    ("section", *CASE_LABELS): {**_BUDGET, "name": None},
    ("stage", "carrier_dbw"): _LEVELS,
    ("input", "lower_change_db"): {"path": None},
    ("site_id", "present_power_w"): {"site_id": None},
    ("service", "limit_service"): {"service": None},
}
# The tables of the scenario whose ids a column holds.
_IDS = {
    "service": ("services", "connections"),
    "limiting_service": ("services",),
    "set_by": ("services",),
    "terminal": ("terminals",),
    "connection": ("connections",),
}


class Worded(NamedTuple):
    """A column's heading, and what a page would show for each value. `name` is empty unless the column is ours."""

    name: str
    heading: str
    values: list[Any]
    texts: list[str]
    is_users: bool = False


def _texts(column: pd.Series, show: Show) -> list[str]:
    @cache
    def text(value: Any, _is_bool: bool) -> str:  # or else True and 1 would share their text
        return "" if pd.isna(value) or value == "" else show(value)

    return [text(value, isinstance(value, bool)) for value in column.tolist()]


def _plain(value: Any) -> str:
    return values.word(value) if isinstance(value, bool) else str(value)


def _names(scenario: Scenario, tables: tuple[str, ...]) -> dict[str, str]:
    return {key: name for table in tables for key, name in names_in(scenario, table).items()}


def _in_words(words: Mapping[str, str], otherwise: Show, code: Any) -> str:
    return words[code] if code in words else otherwise(code)


def _meaning(name: str, scenario: Scenario, special: Column | None, is_text: bool) -> tuple[str, Show] | None:
    """The heading and the formatter of one of our columns."""
    entry = special or columns.entry(name)
    # Text under a name that we do not know, or under that of a column of numbers, is not ours to word.
    if is_text and (entry is None or entry.decimals is not None):
        return None
    if entry:
        heading = labelled(_(entry.label), unit_of(name)) if special else columns.heading(name)
        return heading, columns.formatter_of(entry)
    if name.startswith("margin_db "):  # of one connection or service, or at one target
        key = name.removeprefix("margin_db ")
        subject = _names(scenario, _IDS["service"]).get(key) or values.target(float(key))
        return f"{subject}: {columns.heading('margin_db')}", values.margin_number
    if "." in name and (spec_at(name) or name.endswith(".target_pct")):  # an input that is swept
        return labelled(path_label(scenario, name), unit_of(name)), trimmed
    return None


def _budget_figures(table: pd.DataFrame, case: str) -> Worded:
    """Each line of a link budget has a unit of its own."""

    def text(value: float, unit: str) -> str:
        return values.availability_number(value) if unit == "%" else number(value, line_decimals(unit))

    texts = list(map(text, table[case], table["unit"]))
    return Worded(case, _(CASE_LABELS[case]), table[case].tolist(), texts)


def worded(table: pd.DataFrame, scenario: Scenario, user_columns: Collection[str]) -> Iterator[Worded]:
    """`user_columns`, and any column that we do not know, keep their headers and their text."""
    ours = {name for name in table if name not in user_columns}
    special = {name: entry for marks, kind in _KINDS.items() if ours >= set(marks) for name, entry in kind.items()}
    if "reason" in special:  # where no reason stops a row, a reader wants that said
        table = table.assign(reason=table["reason"].replace("", LINK_WORKS))
    for header, column in table.items():
        name, meaning = str(header), None
        if name in ours and name in special and special[name] is None:
            continue
        if name in ours and name in CASE_LABELS and "section" in special:
            yield _budget_figures(table, name)
            continue
        if name in ours:
            meaning = _meaning(name, scenario, special.get(name), isinstance(column.dtype, pd.StringDtype))
        heading, show = meaning or (name, _plain)
        if meaning and name in _IDS:
            show = partial(_in_words, _names(scenario, _IDS[name]), show)
        yield Worded(name if meaning else "", heading, column.tolist(), _texts(column, show), name not in ours)

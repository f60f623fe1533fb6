"""How each value of a list's kind, status, power and priority is understood, and what that makes of each row."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing
from linkcore.io.formats.headers import FIELDS, candidates
from linkcore.io.formats.text import quoted
from linkcore.io.sites import kinds, measured, vocabulary
from linkcore.io.sites.meaning_columns import (
    blank_means_no_power,
    headed_as,
    people_columns,
    people_counted,
    value_counts,
)

# For each field, the code that the user gave to a cell's text.
Meanings = Mapping[str, Mapping[str, str]]

_LINKS = {
    "to_connect": N_("To connect"),
    "connected": N_("Already connected"),
    "built": N_("Built by this programme"),
}
# Plans hold these codes, so they must not change. A priority may be any number from 0.001 to 1000.
CODES = {
    "kind": {
        "post": N_("Health post"),
        "centre": N_("Health centre"),
        "hospital": N_("Hospital"),
        "school": N_("School"),
    },
    "status": {"open": N_("In operation"), "closed": N_("Closed, or not yet open"), **_LINKS},
    "connected": _LINKS,
    "mains": {"mains": N_("Has mains power"), "none": N_("Needs solar power")},
    "priority": {"3": N_("High priority"), "2": N_("Medium priority"), "1": N_("Low priority")},
}
# What a value that is blank, or not understood, is treated as.
TREATED_AS = {
    "kind": N_("Health post"),
    "status": N_("To connect"),
    "connected": N_("To connect"),
    "mains": N_("Power as in its profile"),
    "priority": N_("Priority 1"),
}
PEOPLE_COUNTED = {
    "": N_("People"),
    "pupils": N_("Pupils"),
    "catchment": N_("Catchment population"),
    "patients": N_("Patients"),
}
# Why a row is no site to connect. It gets the first that applies.
EXCLUSIONS = ("repeated", "closed", "existing")

_READERS = {
    "status": vocabulary.statuses,
    "connected": vocabulary.links,
    "mains": vocabulary.supplies,
    "priority": vocabulary.priorities,
}


def checked(meanings: Meanings) -> dict[str, dict[str, str]]:
    """The user's choices, with each priority in one spelling. Raises `InputError` for a code that is not one."""

    def code_of(field: str, code: str) -> str:
        if field == "priority":
            if (value := vocabulary.weight(str(code))) is None:
                raise InputError(
                    _("A priority is a number from 0.001 to 1000, not {value}.").format(value=quoted(str(code)))
                )
            return f"{value:.15g}"
        if code not in list(CODES[field]):
            message = _("{value} is not a meaning of {field}. Choose from: {choices}.")
            raise InputError(message.format(value=quoted(str(code)), field=field, choices=", ".join(CODES[field])))
        return code

    if unknown := [quoted(str(field)) for field in meanings if field not in _READERS]:
        message = _("Meanings can be given for {fields}, not for {others}.")
        raise InputError(message.format(fields=listing(list(_READERS)), others=listing(unknown)))
    return {field: {str(text): code_of(field, code) for text, code in own.items()} for field, own in meanings.items()}


def _value_table(column: pd.Series, codes: Mapping[str, str], chosen: Mapping[str, str]) -> pd.DataFrame:
    counts = column.value_counts()
    texts = counts.index.tolist()
    table = {
        "text": pd.array(texts, "str"),
        "rows": counts.to_numpy(np.int64),
        "meaning": pd.array([chosen.get(text) or codes.get(text, "") for text in texts], "str"),
        "chosen": np.array([text in chosen for text in texts], bool),
    }
    return pd.DataFrame(table)


def _meaning_of_rows(column: pd.Series, values: pd.DataFrame) -> pd.Series:
    which, texts = pd.factorize(column)
    return values.set_index("text")["meaning"].loc[texts].iloc[which].set_axis(column.index)


def read_kinds(
    cells: pd.DataFrame, headings: Mapping[str, str], header: str | None, names: Sequence[str] = ()
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each row's `kind` and `suggested_profile`, and the table of values. `headings` has the file's other headers.

    With no column of kinds, each row's name may tell its kind.
    """
    school = kinds.school_word(headings.get("name", "")) or kinds.school_word(header or "")
    if not header and people_counted(headings.get("population", "")) == "pupils":
        school = school or "School"
    column = cells[header].str[:200] if header else pd.Series("", cells.index, "str")
    # A mixed list leaves its level of education blank for a clinic.
    if not header or kinds.school_word(headings.get("name", "")):
        column = column.mask(column == "", school)
    if not header and not school and len(names):
        usual = kinds.kind_in_header(headings.get("name", ""))
        column = pd.Series([kinds.kind_in_name(name) or usual for name in names], cells.index, "str")
    codes = {text: kinds.suggested_profile(text, among_schools=bool(school)) for text in value_counts(column)}
    values = _value_table(column, codes, {})
    return pd.DataFrame({"kind": column, "suggested_profile": _meaning_of_rows(column, values)}), values


def read_values(
    cells: pd.DataFrame, columns: Mapping[str, str], meanings: Meanings
) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    """Each row's `excluded`, `mains` and `priority`, and a table of values for each of their fields that is in use."""
    values, said = {}, dict.fromkeys(_READERS, pd.Series("", cells.index, "str"))
    for field, read in _READERS.items():
        if header := columns.get(field):
            codes = read(value_counts(cells[header]), header)
            if field == "mains" and blank_means_no_power(cells, header):
                codes[""] = "none"
            values[field] = _value_table(cells[header], codes, meanings.get(field, {}))
            said[field] = _meaning_of_rows(cells[header], values[field])
    said["connected"] = said["connected"].mask(measured.is_installed(cells, columns), "built")
    has_link = said["status"].isin(["connected", "built"]) | said["connected"].isin(["connected", "built"])
    rows = {
        "excluded": pd.array(np.select([said["status"] == "closed", has_link], ["closed", "existing"], ""), "str"),
        "mains": np.select([said["mains"] == "mains", said["mains"] == "none"], [1.0, 0.0], np.nan),
        "priority": said["priority"].mask(said["priority"] == "").astype(float),
    }
    return pd.DataFrame(rows, cells.index), values


def doubts(cells: pd.DataFrame, columns: Mapping[str, str], chosen: Mapping[str, object]) -> list[str]:
    """Notes on the readings that could have gone another way: unused columns that say otherwise, and ranks."""
    notes, unused = [], [header for header in cells if header not in columns.values()]
    for field, weighty in (("status", "closed"), ("connected", "connected"), ("mains", "none")):
        if field not in columns or field in chosen or not headed_as(field, unused):
            continue
        used, *others = (
            cells[header].map(_READERS[field](value_counts(cells[header]), header)) == weighty
            for header in (columns[field], *headed_as(field, unused))
        )
        if field == "mains" and blank_means_no_power(cells, columns[field]):
            used |= cells[columns[field]] == ""
        # "Has electricity: yes" does not contradict "Source: solar".
        differs = (other for other in others if (other & ~used if field == "mains" else other != used).any())
        if rivals := [quoted(str(other.name)) for other in differs]:
            text = _("{field} was read from column {used}, not from {others}.")
            notes.append(text.format(field=_(FIELDS[field]), used=quoted(columns[field]), others=listing(rivals)))
    if "population" in columns and "population" not in chosen and (counting := people_columns(cells[unused])):
        text = _("{field} was read from column {used}, not from {others}.")
        rivals = [quoted(header) for header in counting if not candidates("population", [header])]  # those have a note
        names = {"field": _(FIELDS["population"]), "used": quoted(columns["population"]), "others": listing(rivals)}
        notes += [text.format(**names)] * bool(rivals)
    if (header := columns.get("priority")) and vocabulary.ranks(value_counts(cells[header]), header):
        text = _("Column {column} was read as ranks: the first counts as three sites, and the last as one.")
        notes.append(text.format(column=quoted(header)))
    return notes

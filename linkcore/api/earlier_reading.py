"""How `read_sites` read a file, kept with its result so that `plan` reads that table as it would the file."""

import json
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from linkcore.io.formats.headers import MEANING_FIELDS, MEASURED_FIELDS
from linkcore.io.sites.meaning_columns import headed_as
from linkcore.io.sites.reading import Choices, SiteList

# In the table's `attrs`, as one text: pandas copies them at every step, and writes them to Parquet as JSON.
_KEY = "_reading"


def keep(frame: pd.DataFrame, found: SiteList, chosen: Collection[str], renamed: Mapping[str, str]) -> None:
    """`chosen` are the fields that the user named, and `renamed` gives the frame's column for each header."""
    # A value's meaning can rest on rows that the frame lacks. A number that stands for itself cannot.
    meant = {
        field: {
            text: code for text, code in zip(table["text"], table["meaning"], strict=True) if code not in ("", text)
        }
        for field, table in found.values.items()
        if field != "kind"
    }
    fields = [*MEANING_FIELDS, *(field for field in MEASURED_FIELDS if field in chosen)]
    reading = {
        "columns": {field: renamed.get(found.columns.get(field, "")) for field in fields},
        "chosen": list(chosen),
        "headers": list(frame.columns),
        "headings": found.headings,
        "meanings": meant,
        "site_ids": dict(zip(found.sites["row"].tolist(), found.sites["site_id"].tolist(), strict=True)),
    }
    frame.attrs[_KEY] = json.dumps(reading)


def _reading(frame: pd.DataFrame) -> dict[str, Any]:
    return dict(json.loads(frame.attrs.get(_KEY, "{}")))


def choices(frame: pd.DataFrame, headers: Collection[str], named: Mapping[str, str]) -> Choices:
    """The `named` columns, and those that were taken before. One that the user has added since may take their place."""
    if not (reading := _reading(frame)):
        return Choices(named)
    added = [header for header in headers if header not in reading["headers"]]
    columns = {
        field: header
        for field, header in reading["columns"].items()
        if (header is None or header in headers) and (field in reading["chosen"] or not headed_as(field, added))
    }
    meanings = {field: codes for field, codes in reading["meanings"].items() if field in columns}
    return Choices({**columns, **named}, meanings, headings=reading["headings"])


def site_ids(frame: pd.DataFrame, made: pd.Series) -> pd.Series:
    """The ids that the rows had in their file, where mending may have moved them since, or else the `made` ones."""
    earlier = _reading(frame).get("site_ids", {})
    ids = pd.Series(
        [earlier.get(str(row), own) for row, own in zip(frame["row"], made, strict=True)], made.index, "str"
    )
    return ids if ids.is_unique else made

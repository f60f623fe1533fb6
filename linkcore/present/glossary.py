"""The glossary of result columns. A name means the same in every table.

Each study declares its own in its `columns.py`, and is found here by name, so that this layer imports none of them.
"""

import importlib
import importlib.util
import pkgutil
from functools import cache
from pathlib import Path

from linkcore.imports import import_turn
from linkcore.present.entry import Column


@cache
def columns_by_study() -> dict[str, dict[str, Column]]:
    studies = (found.name for found in pkgutil.iter_modules([str(Path(__file__).parents[1] / "studies")]))
    modules = {name: f"linkcore.studies.{name}.columns" for name in studies}
    with import_turn:
        existing = {name: path for name, path in modules.items() if importlib.util.find_spec(path)}
        return {name: importlib.import_module(path).COLUMNS for name, path in existing.items()}


@cache
def all_columns() -> dict[str, Column]:
    return {name: column for columns in columns_by_study().values() for name, column in columns.items()}

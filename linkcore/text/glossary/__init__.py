"""The glossary of result columns, a module a topic. A name means the same in every table."""

import importlib
import pkgutil

from linkcore.text.glossary.entry import Column

TOPICS: dict[str, dict[str, Column]] = {
    topic.name: getattr(importlib.import_module(f"{__name__}.{topic.name}"), "COLUMNS", {})
    for topic in pkgutil.iter_modules(__path__)
}
COLUMNS = {name: column for columns in TOPICS.values() for name, column in columns.items()}

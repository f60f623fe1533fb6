"""Where each value of a scenario comes from.

A value is the user's wherever it differs from the bundled scenario that this one is based on. Nothing is stored,
so the marks stay true when a file is edited by hand. A plan made from a datasheet lists what it started with instead.
"""

import fnmatch
import re
import tomllib
from functools import cache
from typing import Any, Literal

from linkcore.i18n import N_
from linkcore.resources import DATA_DIR
from linkcore.scenario.base import Part
from linkcore.scenario.fields import is_table, value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import bundled_edition
from linkcore.scenario.starting_values import StartingValues, entry

Origin = Literal["study", "published", "assumed", "user"]

# Names and remarks, which have no origin worth marking.
UNSOURCED = frozenset({
    "format_version", "name", "title", "area", "notice", "note", "based_on", "based_on_edition", "default_connection",
    "default_service", "prices_confirmed", "currency", "unread_rows", "goal", "assumed", "published",
})  # fmt: skip
ORIGIN_LABELS: dict[Origin, str] = {
    "study": N_("study"),
    "published": N_("published"),
    "assumed": N_("assumed"),
    "user": N_("yours"),
}
# A saved hop holds a copy of the backhaul settings, and an assumed radio stays assumed in it.
_HOP_DESIGN = re.compile(r"^hops\.[^.]+\.design\.")


@cache
def _sourced(name: str) -> list[tuple[Origin, re.Pattern[str]]]:
    listed = tomllib.loads((DATA_DIR / "origins.toml").read_text(encoding="utf-8"))[name]
    origins: tuple[Origin, ...] = ("study", "published")
    return [(kind, re.compile("|".join(map(fnmatch.translate, listed[kind])))) for kind in origins if kind in listed]


def base_of(scenario: Scenario) -> Scenario | None:
    """The bundled scenario that this one started from, if any."""
    return bundled_edition(scenario.based_on, scenario.based_on_edition) if scenario.based_on else None


def _as_started(started: StartingValues, path: str, value: Any) -> Origin:
    """Besides what is listed, the settings that every scenario has by default are assumptions."""
    if is_table(value):
        return "user"
    if entry(path, value) in started.published:
        return "published"
    table, _dot, inner = path.partition(".")
    default = Scenario.model_fields[table].default if table in Scenario.model_fields else None
    by_default = isinstance(default, Part) and value_at(default, inner) == value
    return "assumed" if by_default or entry(path, value) in started.assumed else "user"


def origin(scenario: Scenario, path: str) -> Origin:
    """Where the value at a path comes from: a cited source, an assumption, or the user."""
    base = base_of(scenario)
    source = _HOP_DESIGN.sub("backhaul.", path)
    if base is None and scenario.started_with:
        return _as_started(scenario.started_with, source, value_at(scenario, path))
    if base is None or value_at(base, source) != value_at(scenario, path):
        return "user"
    return next((kind for kind, paths in _sourced(base.based_on) if paths.match(source)), "assumed")

"""Groups of sites of which a programme must connect some number: those forced in, each province, and required ones."""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.sites.kinds import named_profile
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.editing import new_id
from linkcore.scenario.names import spelling, suggestion
from linkcore.scenario.programme import Programme, Required

# Every candidate has these. Any other column of a rule is a heading of the user's list.
STANDARD_COLUMNS = ("profile", "kind", "province")
_MOST_LETTERS = 40  # of a heading or a value, so that a candidate's `cells` fit a line of the scenario


class Group(NamedTuple):
    """`name` is the province, or the id of the rule in `programme.required`."""

    rule: Literal["forced", "province", "required"]
    name: str = ""


class Shortfall(NamedTuple):
    """A group of some `size`, of which a plan has fewer `connected` than the `least` that is asked."""

    group: Group
    size: int
    least: int
    connected: int


def _spelt(text: str) -> str:
    """Without case, accents or spaces. A number keeps its point, so that 1.5 is not 15."""
    return ".".join(map(spelling, text.replace(",", ".").split("."))).strip(".")[:_MOST_LETTERS]


def list_columns(programme: Programme) -> tuple[str, ...]:
    """The headings of the user's list that the rules name."""
    return tuple(sorted({rule.column for rule in programme.required.values()} - set(STANDARD_COLUMNS)))


def cells_of(programme: Programme, listed: SiteList) -> list[str]:
    """Each site's values in `list_columns`, such as `ownership=govt`. A candidate keeps them when its list is gone."""
    headers, rows = {_spelt(header): header for header in listed.cells.columns}, listed.sites["row"]
    named = [name for name in dict.fromkeys(map(_spelt, list_columns(programme))) if name in headers]
    columns = [
        [f"{name}={_spelt(text)}" for text in listed.cells.loc[rows, headers[name]].fillna("")] for name in named
    ]
    return [" ".join(cells)[:500] for cells in zip(*columns, strict=True)] if named else [""] * len(rows)


def _values(column: str, sites: pd.DataFrame) -> pd.Series | None:
    """None if the sites have no such column. A heading of the list comes first, unless it is spelt as one of ours."""
    start = f"{_spelt(column)}="
    if column not in STANDARD_COLUMNS and sites["cells"].str.contains(f"(?:^| ){start}").any():
        return sites["cells"].str.extract(f"(?:^| ){start}([^ ]*)")[0].fillna("")
    return sites[_spelt(column)] if _spelt(column) in STANDARD_COLUMNS else None


def profile_of(rule: Required) -> str:
    """The profile that a rule is about, by its id or by a name such as “Hospitais”; empty for any other column."""
    return (named_profile(rule.value) or _spelt(rule.value)) if _spelt(rule.column) == "profile" else ""


def members(rule: Required, sites: pd.DataFrame) -> pd.Series:
    """Which of some candidates, with their needs, a rule is about. Case and accents do not matter."""
    if (values := _values(rule.column, sites)) is None:
        return pd.Series(False, sites.index)
    wanted = profile_of(rule) or _spelt(rule.value)
    return values.isin([value for value in values.unique() if _spelt(value) == wanted])


def check_groups_exist(programme: Programme, sites: pd.DataFrame) -> None:
    """A rule that names no site is a slip, and would be kept by any plan."""
    for rule in programme.required.values():
        if (values := _values(rule.column, sites)) is None:
            message = _(
                "A required group is chosen by the column “{column}”, which the list does not have. Use profile, kind, "
                "province or one of the list's headings."
            )
            raise InputError(message.format(column=rule.column))
        if not members(rule, sites).any():
            message = _("No site has “{value}” in the column “{column}”, so that group cannot be required. {hint}")
            hint = suggestion(rule.value, sorted(set(values) - {""}))
            raise InputError(message.format(value=rule.value, column=rule.column, hint=hint).strip())


def least_count(size: int, share_pct: float) -> int:
    return math.ceil(size * share_pct / 100 - 1e-9)


def groups_of(programme: Programme, sites: pd.DataFrame) -> dict[Group, tuple[pd.Series, int]]:
    """For each group that the rules ask something of: which of the sites are in it, and how many must be connected."""
    shares = {Group("forced"): (sites["forced"] == "in", 100.0)}
    for name in sorted(set(sites["province"]) - {""}) if programme.min_share_pct else ():
        shares[Group("province", name)] = sites["province"] == name, programme.min_share_pct
    for key, rule in sorted(programme.required.items()):
        shares[Group("required", key)] = members(rule, sites), rule.share_pct
    counts = {group: (inside, least_count(int(inside.sum()), pct)) for group, (inside, pct) in shares.items()}
    return {group: (inside, least) for group, (inside, least) in counts.items() if least}


def shortfalls(programme: Programme, candidates: pd.DataFrame) -> list[Shortfall]:
    """The groups of which too few are `connected`."""
    sites = candidates[candidates["set_aside"] == ""]
    counts = (
        Shortfall(group, int(inside.sum()), least, int(sites["connected"][inside].sum()))
        for group, (inside, least) in groups_of(programme, sites).items()
    )
    return [count for count in counts if count.connected < count.least]


def needed_first(programme: Programme, candidates: pd.DataFrame, ranked: Iterable[str]) -> pd.Index:
    """Of the chosen sites in their order of merit, the first of each required group that make up its share."""
    order, first = pd.Index(ranked), np.zeros(0, object)
    for group, (inside, least) in groups_of(programme, candidates[candidates["set_aside"] == ""]).items():
        if group.rule == "required":
            first = np.append(first, order[inside.reindex(order, fill_value=False)][:least])
    return pd.Index(first).unique()


def requiring(programme: Programme, column: str, value: str, share_pct: float | None = 100.0) -> dict[str, Any]:
    """The edit that requires a share of a group, in place of any rule about the same group. None removes it."""
    column = column.strip().lower() if column.strip().lower() in STANDARD_COLUMNS else column.strip()
    same = (
        key
        for key, rule in programme.required.items()
        if (_spelt(rule.column), _spelt(rule.value)) == (_spelt(column), _spelt(value))
    )
    rule = None if share_pct is None else {"column": column, "value": value.strip(), "share_pct": share_pct}
    return {f"programme.required.{next(same, new_id(value, programme.required))}": rule}

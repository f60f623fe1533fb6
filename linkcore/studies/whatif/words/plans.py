"""The sentences and rows that set several plans side by side."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from linkcore.i18n import NO_VALUE, _, listing, ngettext, number
from linkcore.network.verdict import tally
from linkcore.present import style, values
from linkcore.present.inputs import path_label, value_text
from linkcore.present.site_markers import DESPITE_MARGIN
from linkcore.present.verdicts import booked_share, connected_label, lost_state, obstacle_count, subject_name
from linkcore.scenario.fields import value_at
from linkcore.studies.whatif.alternatives import SITE_TABLES, Comparison
from linkcore.studies.whatif.words import count_of

_MOST_OTHERS = 4


class Row(NamedTuple):
    """A line of a comparison, with a cell a plan. `alarming` holds the places of the cells to show in red."""

    label: str
    cells: list[str]
    alarming: tuple[int, ...] = ()


def _quoted(names: Iterable[str]) -> str:
    return listing([_("“{name}”").format(name=style.shortened(name, 40)) for name in names], 5)


def _most_sites(found: Comparison) -> str:
    totals = found.totals.dropna(subset="connected_sites")
    best = totals[totals["connected_sites"] == totals["connected_sites"].max()]
    shown = totals if len(best) == len(totals) else pd.concat([best, totals.drop(best.index).head(1)])
    groups = shown.groupby(["connected_sites", "planned_sites"], sort=False)["plan_name"]
    counts = [
        _("{count} in every plan").format(count=count_of(*pair))
        if len(names) == len(found.plans)
        else _("{count} in {plans}").format(count=count_of(*pair), plans=_quoted(names))
        for pair, names in groups
    ]
    if len(best) < len(totals):
        counts = [_("{best}, against {other}").format(best="; ".join(counts[:-1]), other=counts[-1])]
    said = f"{connected_label(found.subject)} ({subject_name(found.subject)}): {'; '.join(counts)}."
    leader = best.index[0]
    stopped = tally(found.tables[leader]).stopped
    if unseen := [obstacle_count(key, count) for key, count in stopped.items() if key in DESPITE_MARGIN]:
        said += f" {_quoted([found.plans[leader].name])}: {' '.join(unseen)}"
    return said


def _cost(amount_usd: float, illustrative: bool) -> str:
    text = values.dollars(amount_usd)
    return _("{cost} (illustrative prices)").format(cost=text) if illustrative else text


def _largest_programme(totals: pd.DataFrame) -> str:
    """Its sites may be reached by other ways than the satellite, so they are the count that matters."""
    ranked = totals.dropna(subset="programme_sites").sort_values(
        ["programme_sites", "programme_cost_usd"], ascending=[False, True]
    )
    said = []
    for row in ranked.head(2).itertuples():
        text = ngettext(
            "The programme of {plan} connects {count} site for {cost}.",
            "The programme of {plan} connects {count} sites for {cost}.",
            int(row.programme_sites),
        )
        cost = _cost(row.programme_cost_usd, row.prices_illustrative)
        said.append(text.format(plan=_quoted([row.plan_name]), count=number(row.programme_sites), cost=cost))
    return " ".join(said)


def _horizons(found: Comparison) -> set[tuple[int, float]]:
    return {(own.scenario.programme.years, own.scenario.programme.discount_pct) for own in found.plans if own.programme}


def _differing(text: str, shown: Iterable[tuple[str, str]]) -> str:
    """Which plans have which value, from each plan's name and value. Empty if they all have the same."""
    names_by_value = defaultdict(list)
    for name, value in shown:
        names_by_value[value].append(name)
    each = [_("{value} in {plans}").format(value=own, plans=_quoted(names)) for own, names in names_by_value.items()]
    return text.format(values="; ".join(each)) if len(each) > 1 else ""


def _differing_targets(found: Comparison) -> str:
    known = found.totals.dropna(subset="target_pct")
    targets = zip(known["plan_name"], known["target_pct"].map(values.target), strict=True)
    return _differing(_("The availability target is {values}."), targets)


def _differing_horizons(found: Comparison) -> str:
    horizons = []
    for plan in (plan for plan in found.plans if plan.programme):
        years, rate = plan.scenario.programme.years, values.amount(plan.scenario.programme.discount_pct, "%")
        text = ngettext("{count} year at {rate}", "{count} years at {rate}", years)
        horizons.append((plan.name, text.format(count=number(years), rate=rate)))
    return _differing(_("Costs are counted over {values}."), horizons)


def plans_verdict(found: Comparison) -> str:
    totals = found.totals
    if not found.differing_paths:
        return _("These plans have the same inputs.")
    targets = _differing_targets(found)
    if totals["programme_sites"].notna().any():
        return " ".join(filter(None, [_largest_programme(totals), targets, _differing_horizons(found)]))
    said = [_most_sites(found)]
    if targets:
        said.append(targets)
    elif len(totals[["connected_sites", "planned_sites"]].drop_duplicates()) == 1:
        worst = totals["worst_availability_pct"].dropna().sort_values().map(values.downtime)
        if worst.nunique() > 1:
            text = _("The worst site loses least in {plans}: {hours} a year.")
            leaders = totals["plan_name"][worst.index[worst == worst.iloc[-1]].sort_values()]
            said.append(text.format(plans=_quoted(leaders), hours=worst.iloc[-1]))
    return " ".join(said)


def _input_row(found: Comparison, path: str) -> Row:
    scenarios = [plan.scenario for plan in found.plans]
    held = [value_at(scenario, path) for scenario in scenarios]
    cells = [value_text(scenario, path, value) for scenario, value in zip(scenarios, held, strict=True)]
    # Two outlines of as many points, or two sites of one id, would otherwise read the same.
    cells = [
        _("{value}, but different").format(value=cell) if cell == cells[0] and value != held[0] else cell
        for cell, value in zip(cells, held, strict=True)
    ]
    owner = next(scenario for scenario, value in zip(scenarios, held, strict=True) if value is not None)
    return Row(path_label(owner, path), cells)


def input_table(found: Comparison) -> pd.DataFrame:
    """Every input that differs, with a column a plan. The quotes keep a plan's name apart from our own columns."""
    rows = [_input_row(found, path) for path in found.differing_paths]
    names = [_("“{name}”").format(name=plan.name) for plan in found.plans]
    return pd.DataFrame([(row.label, *row.cells) for row in rows], columns=["input", *names])


def _site_count(first: Mapping[str, Any], sites: Mapping[str, Any]) -> str:
    """Such as `18 (+1, −1)`."""
    moves = [number(n, signed=True) for n in (len(sites.keys() - first.keys()), -len(first.keys() - sites.keys())) if n]
    return number(len(sites)) + (f" ({', '.join(moves)})" if moves else "")


def input_rows(found: Comparison, most: int) -> tuple[list[Row], int]:
    """The first differences, with those of single sites counted together; and how many more there are."""
    paths = [path for path in found.differing_paths if not path.startswith(SITE_TABLES)]
    own = [path for path in found.differing_paths if path.startswith("sites.")]
    tables, counted = [plan.scenario.sites for plan in found.plans], []
    if any(table.keys() != tables[0].keys() for table in tables):
        counted.append(Row(_("Sites in the plan"), [_site_count(tables[0], table) for table in tables]))
    if len(changed := [path for path in own if path.count(".") > 1]) > 2:
        counts = [sum(tables[0].get(key, site) != site for key, site in table.items()) for table in tables[1:]]
        counted.append(Row(_("Sites moved or changed"), [NO_VALUE, *map(number, counts)]))
    else:
        paths = changed + paths
    lists = [plan.scenario.candidates for plan in found.plans]
    if any(own.keys() != lists[0].keys() for own in lists):
        counted.append(Row(_("Candidates"), [number(len(own)) for own in lists]))
    shown = paths[: most - len(counted)]
    return [*counted, *(_input_row(found, path) for path in shown)], len(paths) - len(shown)


def inputs_heading(hidden: int) -> str:
    more = ngettext("What differs ({count} more is not shown)", "What differs ({count} more are not shown)", hidden)
    return more.format(count=number(hidden)) if hidden else _("What differs")


def _people(row: Any) -> str:
    people = values.people(row.people_at_sites)
    if row.sites_with_people == row.connected_sites:
        return people
    return _("{people} (at {count})").format(people=people, count=count_of(row.sites_with_people, row.connected_sites))


def _whole_cost_label(found: Comparison) -> str:
    years, *others = {years for years, _rate in _horizons(found)}
    text = ngettext("Programme: cost over {years} year", "Programme: cost over {years} years", years)
    return _("Programme: whole cost") if others else text.format(years=years)


def result_rows(found: Comparison) -> list[Row]:
    """Sites, people, hours, room and cost."""
    totals, subject = found.totals, found.subject

    def row(label: str, column: str, shown: Callable[[Any], str], lacking: str = NO_VALUE) -> Row:
        return Row(label, [lacking if pd.isna(value) else shown(value) for value in totals[column]])

    def whole(label: str, column: str, shown: Callable[[Any], str], lacking: str = NO_VALUE) -> Row:
        return Row(label, [lacking if pd.isna(getattr(own, column)) else shown(own) for own in totals.itertuples()])

    def cost(label: str, column: str) -> Row:
        return whole(label, column, lambda own: _cost(getattr(own, column), own.prices_illustrative))

    label = f"{connected_label(subject)}: {_(subject.title)}"
    rows = [
        whole(label, "planned_sites", lambda own: count_of(own.connected_sites, own.planned_sites), _("Not offered"))
    ]
    if totals["target_pct"].nunique() > 1:
        rows.append(row(_("Availability target"), "target_pct", values.target))
    rows += [
        whole(_("People at those sites"), "people_at_sites", _people, _("Not given")),
        row(_("Hours lost a year, worst site"), "worst_availability_pct", values.downtime),
        row(_("Hours lost a year, median site"), "median_availability_pct", values.downtime),
    ]
    if subject.adapts:
        rows.append(row(_("Hours cut off, worst site"), "worst_working_pct", values.downtime))
    room = row(_("Room needed on the satellite"), "room_needed_pct", booked_share)
    rows.append(room._replace(alarming=tuple(totals.index[totals["room_needed_pct"] > 100])))
    for key, counts in list(found.other_connections.items())[:_MOST_OTHERS]:
        title = next(plan.scenario.connections[key].title for plan in found.plans if key in plan.scenario.connections)
        rows.append(
            Row(f"{_('Sites connected')}: {_(title)}", [count_of(*pair) if pair else NO_VALUE for pair in counts])
        )
    rows.append(whole(_("Yearly lease, all connections"), "leased_mhz", _lease))
    if totals["programme_sites"].notna().any():
        rows[:0] = [
            row(_("Programme: sites connected"), "programme_sites", number, _("No programme")),
            row(_("Programme: people"), "programme_people", values.people),
            cost(_("Programme: capital"), "programme_capital_usd"),
            cost(_("Programme: yearly cost"), "programme_yearly_usd"),
            cost(_whole_cost_label(found), "programme_cost_usd"),
        ]
    return rows


def _lease(row: Any) -> str:
    if pd.isna(row.lease_usd) and pd.notna(row.programme_cost_usd):  # the programme has priced the part that it adds
        return values.mhz(row.leased_mhz)
    text = _("{leased}, no price") if pd.isna(row.lease_usd) else _("{cost} for {leased}")
    return text.format(
        leased=values.mhz(row.leased_mhz), cost="" if pd.isna(row.lease_usd) else values.dollars(row.lease_usd)
    )


def plans_notes(found: Comparison) -> list[str]:
    """How the figures are counted."""
    totals, targets = found.totals, found.totals["target_pct"].dropna().unique()
    said = [_("The target is {target}.").format(target=values.target(targets[0]))] if len(targets) == 1 else []
    text = _(
        "Hours lost are those in which a site is {state}. Sites with no coverage or no room are not counted in them."
    )
    said.append(text.format(state=lost_state(found.subject)))
    if found.totals["programme_sites"].notna().any():
        said.append(
            _(
                "A programme's figures count only the sites that it adds, by satellite or otherwise. Its whole cost "
                "is in today's money."
            )
        )
    if totals["lease_usd"].notna().any():
        said.append(_("The lease pays for the satellite only, and for no equipment."))
    if totals["people_at_sites"].notna().any():
        said.append(_("People are the sum of the sites' own figures."))
    if (totals["room_needed_pct"] > 100).any():
        said.append(
            _(
                "Above 100 %, the demand does not fit the satellite. The lease shown pays for all of it, including "
                "the part that does not fit."
            )
        )
    if hidden := list(found.other_connections)[_MOST_OTHERS:]:
        text = ngettext("{count} more connection differs.", "{count} more connections differ.", len(hidden))
        said.append(text.format(count=number(len(hidden))))
    return said


def measured_from(found: Comparison) -> str:
    return _("Changes are from “{name}”.").format(name=found.plans[0].name)


def plans_notices(found: Comparison) -> list[str]:
    """The scenarios' own notices, each with the plans that it is about, unless it is about them all."""
    owners = defaultdict(list)
    for plan in found.plans:
        owners[_(plan.scenario.notice)].append(plan.name)
    return [text if len(owners) == 1 else f"{_quoted(names)}: {text}" for text, names in owners.items() if text]


def site_changes_counted(changes: pd.DataFrame | None) -> str:
    """What has become of the sites since the first plan, such as `3 new · 1 removed`."""
    if changes is None:
        return _("Not offered")
    counts = changes["outcome"].value_counts().to_dict()
    texts = {
        "added": ngettext("{count} new", "{count} new", counts.get("added", 0)),
        "removed": ngettext("{count} removed", "{count} removed", counts.get("removed", 0)),
        "gains": ngettext("{count} gained", "{count} gained", counts.get("gains", 0)),
        "loses": ngettext("{count} lost", "{count} lost", counts.get("loses", 0)),
    }
    return " · ".join(text.format(count=number(counts[key])) for key, text in texts.items() if key in counts)

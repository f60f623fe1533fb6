"""The controls for a programme's money and rules."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from linkcore.i18n import _, listing, number
from linkcore.present import style
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import ORIGIN_LABELS, origin
from linkcore.scenario.programme import Programme, Required
from linkcore.scenario.restating import typing_in
from linkcore.scenario.specs import spec_of
from linkcore.studies.coverage.groups import own_cells
from linkcore.studies.programme import words
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.conflict_messages import group_title
from linkcore.studies.programme.growth import USUAL_DESIGN_YEAR
from linkcore.studies.programme.kinds import profile_table, with_needs
from linkcore.studies.programme.listed import readable_list
from linkcore.studies.programme.required import STANDARD_COLUMNS, profile_of, requiring
from linkcore.studies.programme.words.rules import least_share_title
from linkcore.units import labelled
from pages.shared import fields, state, widgets
from pages.shared.number_box import number_box

Commit = Callable[[str, Mapping[str, Any]], object]

_MOST_VALUES = 500  # of a column, to choose a group from


def _number(scenario: Scenario, commit: Commit, name: str, label: str = "", placeholder: str = "") -> None:
    path, value = f"programme.{name}", getattr(scenario.programme, name)
    about, key = fields.spec(path), f"field_{path}"
    text = widgets.plain(labelled(label or about.label, about.unit))
    if value is not None and origin(scenario, path) == "assumed":
        text += f" :orange-badge[{_(ORIGIN_LABELS['assumed'])}]"

    def typed(new: float | None) -> None:
        commit(key, typing_in(scenario, path, new))

    look: dict[str, Any] = {"placeholder": placeholder or _("None"), "help": _(about.explanation)}
    number_box(text, key, value, fields.number_rule(about), typed, optional=True, **look)


def _hospitals_toggle(programme: Programme, commit: Commit) -> None:
    """A rule may name the profile in any language, so the toggle finds it by its meaning."""
    rules = {key: rule for key, rule in programme.required.items() if profile_of(rule) == "hospital"}

    def switched(is_on: bool) -> None:
        dropped = {f"programme.required.{key}": None for key in rules}
        commit("all_hospitals", dropped | (requiring(programme, "profile", "hospital") if is_on else {}))

    tie = state.bound("all_hospitals", any(rule.share_pct == 100 for rule in rules.values()), switched)
    st.toggle(_("Connect all hospitals"), help=_("They are chosen first, and built first."), **tie)
    fields.refusal("all_hospitals")


def _other_groups(programme: Programme) -> str:
    """The groups whose controls are folded away, so that no rule is in force unseen."""
    rules = [rule for rule in programme.required.values() if (profile_of(rule), rule.share_pct) != ("hospital", 100)]
    titles = [group_title(rule) for rule in rules if rule.share_pct]
    if programme.min_share_pct:
        titles.append(least_share_title(programme))
    return _("Required: {groups}.").format(groups=listing(titles, 4)) if titles else ""


def _gateway_toggle(programme: Programme, commit: Commit) -> None:
    def switched(is_on: bool) -> None:
        commit("try_gateway", {"programme.second_hub_choice": "try" if is_on else None})

    st.toggle(
        _("A second gateway may be planned"),
        help=_("The programme is planned with one and without, and the better plan is kept. It pays for the gateway."),
        disabled=programme.second_hub_choice == "built",
        **state.bound("try_gateway", programme.second_hub_choice == "try", switched),
    )
    fields.refusal("try_gateway")


def main_controls(scenario: Scenario, commit: Commit, *, has_hospitals: bool = True) -> None:
    """The goal, the money and the main rules of `scenario`. Each edit goes to `commit`, with its control's key."""
    programme, box, no_limit = scenario.programme, partial(_number, scenario, commit), _("No limit")
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        box("budget_usd", placeholder=no_limit)
    right.selectbox(
        _("Goal"),
        list(words.GOALS),
        format_func=lambda key: _(words.GOALS[key]),
        help=_("Of equally good programmes, the solver looks for the cheapest."),
        **state.bound("goal", programme.goal, lambda goal: commit("goal", {"programme.goal": goal})),
    )
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        box("capital_limit_usd", _("To build (US$)"), no_limit)
    with right:
        box("yearly_limit_usd", _("To run, a year (US$)"), no_limit)
    if has_hospitals or any(profile_of(rule) == "hospital" for rule in programme.required.values()):
        _hospitals_toggle(programme, commit)
    widgets.caption(_other_groups(programme))
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        box("most_kits", placeholder=no_limit)
    with right:
        box("reserve_db")
    left, right = st.columns(2, vertical_alignment="bottom")
    with left:
        box("growth_pct", _("Growth a year"))
    with right:
        if programme.growth_pct:
            box("design_year", _("Must fit in year"), number(USUAL_DESIGN_YEAR))
    _gateway_toggle(programme, commit)


def lists_hospitals(scenario: Scenario, listed: Candidates | None) -> bool:
    return listed is not None and bool((with_needs(scenario.programme, listed.sites)["profile"] == "hospital").any())


def _group_values(scenario: Scenario, listed: Candidates) -> dict[str, dict[str, str]]:
    """For each column that can define a group, its values with their titles."""
    sites, titles = with_needs(scenario.programme, listed.sites), profile_table(scenario.programme)["title"]
    columns = {name: sites[name] for name in STANDARD_COLUMNS}
    if site_list := readable_list(scenario):
        cells = own_cells(site_list).loc[site_list.sites["row"]]
        columns |= {header: cells[header] for header in cells if header.strip().lower() not in STANDARD_COLUMNS}
    distinct = {name: sorted(set(column.dropna()) - {""}) for name, column in columns.items()}
    return {
        name: {value: _(titles[value]) if name == "profile" else style.shortened(value, 60) for value in values}
        for name, values in distinct.items()
        if 0 < len(values) <= _MOST_VALUES
    }


def _share_box(label: str, control: str, share_pct: float | None, commit: Callable[[float | None], object]) -> None:
    rule = fields.number_rule(spec_of(Required, "share_pct"))
    number_box(label, control, share_pct, rule, commit, optional=True, placeholder=_("None"))


def _new_group(scenario: Scenario, listed: Candidates) -> None:
    work, groups = state.workspace(), _group_values(scenario, listed)
    if not groups:
        return
    names = {"profile": _("Profile"), "kind": _("Kind"), "province": _("Province")}
    titles = {key: names.get(key) or _("Column “{column}”").format(column=style.shortened(key, 60)) for key in groups}
    first, second, third, fourth = st.columns([1, 1.3, 0.8, 0.7], vertical_alignment="bottom")
    with first:
        column = widgets.choice(_("Group by"), "required_column", titles)
    with second:
        value = widgets.choice(_("Group"), "required_value", groups[column])
    with third:
        share_pct = state.remembered("required_share", 100.0)
        remember = partial(state.remember, "required_share")
        rule = fields.number_rule(spec_of(Required, "share_pct"))
        number_box(labelled(_("At least"), "%"), "required_share", share_pct, rule, remember)

    def require() -> None:  # read again, since the share may have been typed with this very click
        share = state.remembered("required_share", 100.0) or None
        work.edit("required_new", requiring(work.scenario.programme, column, value, share))

    with fourth:
        widgets.button(_("Require"), "required_new", require, width="stretch")
    fields.refusal("required_new")


def _required_groups(scenario: Scenario) -> None:
    """Shown even when no programme can be found, since a group that the list lacks may be the cause."""
    work, rules = state.workspace(), list(scenario.programme.required.items())

    def typed(key: str, share_pct: float | None) -> None:
        if rule := work.scenario.programme.required.get(key):
            entry = rule.model_dump() | {"share_pct": share_pct} if share_pct else None
            work.edit(f"required_share_{key}", {f"programme.required.{key}": entry})

    for start in range(0, len(rules), 3):
        for place, (key, rule) in zip(st.columns(3), rules[start : start + 3], strict=False):
            label = _("Share of {group}").format(group=group_title(rule, 100))
            with place:
                _share_box(
                    widgets.plain(labelled(label, "%")), f"required_share_{key}", rule.share_pct, partial(typed, key)
                )
    widgets.caption(_("To drop a group, empty its share.") if rules else "")


def further_controls(scenario: Scenario, listed: Candidates | None) -> None:
    """What few users change, folded away. The labels stay the same, so that an edit does not fold them again."""
    with st.expander(_("Require other groups"), key="fold_groups"):
        if listed:
            _new_group(scenario, listed)
        _required_groups(scenario)
        fields.form("programme", ["min_share_pct"])
    with st.expander(_("What the programme pays for"), key="fold_paying"):
        fields.form("programme", ["capacity_cost", "second_hub_choice", "full_costs"])
    with st.expander(_("Pace of building, and wording"), key="fold_pace"):
        fields.form("programme", ["first_year", "yearly_installations", "yearly_capital_usd"])
        st.columns(3)[0].selectbox(
            _("Call the sites"),
            list(words.NOUNS),
            index=None,
            format_func=lambda key: _(words.NOUNS[key]),
            placeholder=_("From the list's kinds"),
            **fields.editing("called", "programme.called"),
        )

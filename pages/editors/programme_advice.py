"""What the Programme page learns by planning again: remedies for a conflict, the rules' costs, and what would help."""

import hashlib

import streamlit as st

from linkcore.i18n import _
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import figures, tables, words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.levers import levers
from linkcore.studies.programme.rule_costs import rule_costs, rules_in_force
from linkcore.studies.programme.sensitivity import money_curve, purses_to_vary
from linkcore.studies.programme.variants import Changes, Variants
from linkcore.studies.programme.words import levers as wording
from pages.editors import planning
from pages.shared import fields, state, widgets


def _offer(control: str, title: str, result: str, changes: Changes) -> None:
    """A change with its button. The key follows the edit, so the second half of a double click finds no button."""
    work = state.workspace()

    def apply() -> None:
        if work.edit(control, changes) and work.scenario.candidates:
            state.remember(planning.ANEW, True)  # a change to the network alone would leave the kept sites as they are

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        key = f"{control}_{hashlib.sha256(repr(dict(changes)).encode()).hexdigest()[:8]}"
        widgets.button(_("Apply"), key, apply, disabled=not changes)
        st.markdown(f"**{widgets.plain(title)}.** {widgets.plain(result)}" if result else widgets.plain(title))


def _say_if_chosen_again(shown: Adopted, variants: Variants) -> None:
    if (anew := variants.proposal.programme).totals != shown.totals:
        text = _(
            "The sites were chosen again for the network as it is now, and each change is compared with that "
            "result: {result}"
        )
        widgets.caption(text.format(result=words.proposal_sentence(anew)))


def conflict_panel(scenario: Scenario, listed: Candidates) -> None:
    """For a plan that misses a rule: why, and each change with which it would not."""
    with st.container(border=True, key="programme_conflict"), widgets.errors_shown():
        if (conflict := planning.proposed(scenario, listed).conflict) is None:
            widgets.caption(_("A new choice would keep every rule."))
            return
        with planning.stoppable(_("Finding which rules conflict…")):
            st.markdown(f":orange[:material/warning:] {widgets.plain(conflict.summary)}")
            remedies = conflict.remedies
        widgets.caption(_("Any one of these would do.") if len(remedies) > 1 else "")
        for remedy in remedies:
            _offer("remedy", conflict.advice(remedy), "", remedy.changes)
        fields.refusal("remedy")


def rules_view(scenario: Scenario, shown: Adopted, listed: Candidates) -> None:
    widgets.section(_("What each rule costs"), _("The list is planned again without each rule in turn."))
    if not (rules := rules_in_force(scenario.programme)):
        widgets.caption(_("No rule is set."))
        return
    # Every plan starts with these two, and a new plan for each would slow every edit.
    if rules.keys() <= {"programme.most_kits", "programme.reserve_db"} and not widgets.toggle(
        _("Work it out for the kits and the reserve"), "programme_starting_rules", False
    ):
        return
    with widgets.errors_shown():
        variants = planning.variants_for(scenario, listed)
        with planning.stoppable(_("Planning again without each rule…")):
            costs = rule_costs(variants)
        sentences = (wording.rule_cost_sentence(variants.proposal.programme, cost) for cost in costs)
        st.markdown("\n".join(f"- {widgets.plain(sentence)}" for sentence in sentences))
        _say_if_chosen_again(shown, variants)


def help_view(scenario: Scenario, shown: Adopted, listed: Candidates) -> None:
    with widgets.errors_shown():
        variants = planning.variants_for(scenario, listed)
        with planning.stoppable_steps(_("Planning again with each change…")) as report:
            helpful = state.memo("programme_levers", variants, lambda: levers(variants, progress=report))
        programme = variants.proposal.programme
        nothing = _("None of the changes that were tried would connect more, or cost less.")
        widgets.section(_("Changes that would help") if helpful else nothing)
        _say_if_chosen_again(shown, variants)
        for lever in helpful:
            result = f"{wording.lever_gain(programme, lever)} {wording.lever_result(programme, lever)}"
            _offer("lever", wording.lever_title(programme, lever), result, lever.changes)
        fields.refusal("lever")
        if helpful:
            widgets.caption(_("Each change is tried on its own, and the other limits stay the same."))
            widgets.download(
                tables.in_currency(programme.programme, wording.lever_table(programme, helpful)), "programme_levers"
            )


def budget_view(scenario: Scenario, shown: Adopted, listed: Candidates) -> None:
    purses = {purse: _(wording.PURSE_TITLES[purse]) for purse in purses_to_vary(shown)}
    purse = widgets.switch(_("Limit to vary"), "programme_purse", purses) if len(purses) > 1 else next(iter(purses))
    with widgets.errors_shown():
        planner = planning.planner_for(scenario, listed)
        others_usd = planner.aim(scenario.programme.budget_usd).without(purse).purses
        has_second_hub = shown.scenario.outages.second_hub
        with planning.stoppable_steps(_("Computing…")) as report:
            curve = state.memo(
                "programme_curve",
                (planner.optimiser, has_second_hub, purse, others_usd),
                lambda: money_curve(planner.with_second_hub(has_second_hub), purse, report),
            )
        measures = [name for name in ("connected_sites", "people_served") if name in curve]
        for place, name in zip(st.columns(len(measures)), measures, strict=True):
            with place:
                widgets.chart(figures.budget_curve(shown, curve, name), f"programme_{name}")
        both = _(
            "The programme that connects the most sites is not the one that serves the most people. The goal decides "
            "which you get."
        )
        each = _("Each point is the best programme for that amount, under the same rules and other limits.")
        widgets.caption(each, both if len(measures) > 1 else "")
        widgets.download(tables.in_currency(shown.programme, curve), "programme_budgets")

"""Programme: which candidates to connect, with what, for how much, and in what order."""

from pages.shared.navigation import opening

with opening():
    from collections.abc import Callable

    import streamlit as st

    from linkcore.errors import InputError
    from linkcore.i18n import _
    from linkcore.studies.programme import words
    from linkcore.studies.programme.candidates import Candidates
    from linkcore.studies.programme.words.rules import shortfall_sentence
    from pages.editors import built, other_ways, planning, rules, tender, ways
    from pages.editors import candidates as listing
    from pages.editors import programme as settings
    from pages.editors import programme_advice as advice
    from pages.editors import programme_result as result
    from pages.editors import programme_tables as tables
    from pages.shared import state, widgets
    from pages.shared.results import current

now, work = current(shows_margins=False), state.workspace()
scenario = now.scenario
top = st.container()
steps = {"list": _("The list"), "needs": _("Needs and prices"), "goal": _("Goal and budget"), "result": _("Result")}
numbered = {key: f"{index} · {title}" for index, (key, title) in enumerate(steps.items(), 1)}
step = widgets.switch(
    _("Step"), "programme_step", numbered, "result" if scenario.candidates else "list", width="stretch"
)
left, right = st.columns([1.4, 1], gap="medium")
below = st.container()


def next_button() -> None:
    following = list(steps)[list(steps).index(step) + 1]
    label = _("Next: {step}").format(step=steps[following])
    widgets.button(
        label, key="programme_next", on_click=state.remember, args=("programme_step", following), width="stretch"
    )


def controls(listed: Candidates | None) -> None:
    """Drawn before anything is solved, so that the user can go on editing."""
    with right:
        if step == "list":
            listing.list_step(scenario, listed)
        elif step == "needs":
            settings.profiles(scenario)
        elif step == "goal":
            rules.main_controls(scenario, work.edit, has_hospitals=rules.lists_hospitals(scenario, listed))
        if step != "result":
            next_button()
    with below:
        if step == "list":
            listing.list_details(scenario, listed)
        elif step == "needs":
            settings.prices(scenario)
            ways.form(scenario, listed)
        elif step == "goal":
            rules.further_controls(scenario, listed)


def overview(shown: planning.Shown, listed: Candidates) -> None:
    costs, caveats = st.columns(2, gap="medium")
    with caveats:
        result.caveats(shown)
    widgets.section(_("By province and kind"))
    tables.places_view(scenario, shown.programme, listed)
    with costs:  # last, since it plans again for each rule
        advice.rules_view(scenario, shown.programme, listed)


def details(shown: planning.Shown, listed: Candidates) -> None:
    programme = shown.programme
    views: dict[str, tuple[str, Callable[[], None]]] = {
        "places": (_("Summary"), lambda: overview(shown, listed)),
        "sites": (_("Each site"), lambda: tables.sites_view(scenario, programme, listed)),
        "bill": (_("Bill and years"), lambda: tables.bill_view(programme)),
        "help": (_("What would help"), lambda: advice.help_view(scenario, programme, listed)),
        "budget": (_("Other budgets"), lambda: advice.budget_view(scenario, programme, listed)),
        "ways": (
            _("Why not another way?"),
            lambda: other_ways.view(programme, lambda: planning.planner_for(scenario, listed)),
        ),
        "tender": (_("Tender"), lambda: tender.view(programme)),
        "built": (_("A year later"), lambda: built.view(scenario, programme, listed)),
    }
    titles = {key: title for key, (title, _draw) in views.items() if key != "built" or not listed.is_example}
    view = widgets.switch(_("Show"), "programme_view", titles, width="stretch")
    with st.container(key=f"programme_view_{view}"):  # so that no part of the last view stays while this one computes
        views[view][1]()
    widgets.caption(_("Amounts are {prices}.").format(prices=words.price_basis(programme.programme)))


def refuse(listed: Candidates | None, refusal: str) -> None:
    with top:
        widgets.headline(listing.mistyped_headline(scenario) or _("No programme can be shown yet."))
    with left:
        if not (step == "list" and listing.moves_drawn(scenario)):
            widgets.error(refusal)
    if listed:
        with right:
            result.anew_switch(scenario, listed)
        if step == "result":
            tables.forcing(listed)


def answer(shown: planning.Shown, listed: Candidates) -> None:
    with top:
        result.heading(scenario, shown.programme, listed)
    with left:
        conflict_place = st.container()
        if not (step == "list" and listing.moves_drawn(scenario)):
            result.site_map(shown.programme)
    with right:
        if step == "result":
            result.summary(scenario, shown, listed, now.subject.id)
        elif step == "goal":
            widgets.facts(words.connected_by_profile(shown.programme))
    if step in ("goal", "result") and shortfall_sentence(shown.programme):
        with conflict_place:
            advice.conflict_panel(scenario, listed)
    if step == "result":
        details(shown, listed)


listed, shown, refusal = None, None, ""
try:
    with top:
        listed = listing.current_candidates(scenario)
except InputError as error:
    refusal = str(error)
controls(listed)
try:
    with left, st.empty():
        shown = planning.shown(scenario, listed) if listed else None
except InputError as error:
    refusal = str(error)
if listed and shown:
    answer(shown, listed)
else:
    refuse(listed, refusal)

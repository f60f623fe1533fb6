"""Programme: which candidates to connect, with what, for how much, and in what order."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import NO_VALUE, _, language, number, speaking
from linkcore.present import columns, style
from linkcore.report.funnel import funnel_figure
from linkcore.report.programme_tables import with_unplaced
from linkcore.scenario.uploads import LIST
from linkcore.studies.programme import bill, figures, tables, words
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.candidates import Candidates, listed_rows, without_their_list
from linkcore.studies.programme.installed import built_basis
from linkcore.studies.programme.outcomes import kept_tally
from linkcore.studies.programme.planner import Planner, Proposal, choice_basis
from linkcore.studies.programme.sensitivity import Sensitivity
from linkcore.studies.programme.settings import is_as_asked
from linkcore.studies.programme.words.changes import changes_sentence
from linkcore.studies.programme.words.money import years_sentence
from linkcore.workspace import lists
from pages.editors import built, other_ways, tender, ways
from pages.editors import candidates as listing
from pages.editors import programme as settings
from pages.lists import own_columns
from pages.lists.survey import mark, shared_survey
from pages.shared import fields, previews, state, widgets
from pages.shared.results import current

_ANEW = "programme_anew"

now, work = current(shows_margins=False), state.workspace()
scenario = now.scenario
top = st.container()
steps = {"list": _("The list"), "needs": _("Needs and prices"), "goal": _("Goal and budget"), "result": _("Result")}
numbered = {key: f"{index} · {title}" for index, (key, title) in enumerate(steps.items(), 1)}
step = widgets.switch(
    _("Step"), "programme_step", numbered, "result" if scenario.candidates else "list", width="stretch"
)
left, right = st.columns([1.4, 1], gap="medium")


def planned(found: Candidates) -> tuple[Sensitivity, Proposal]:
    """Each stage is kept until its own inputs change, so a new budget or price surveys no site again."""
    survey = shared_survey(scenario, found)

    def prepared() -> Sensitivity:
        with widgets.progress(_("Trying each dish at each site…")) as report:
            return Sensitivity(Planner(scenario, found, survey, report))

    def proposed() -> Proposal:
        planner = variants.planner.on(scenario, found)
        with st.spinner(_("Choosing the sites…")):
            return planner.propose(scenario.programme.budget_usd)

    basis = choice_basis(scenario), built_basis(scenario, found)
    variants = state.memo("programme_planner", (*basis, mark(found.sites), survey), prepared)
    inputs = variants, scenario, found.unread_rows, found.people_source
    return variants, state.memo("programme_proposal", inputs, proposed)


def held(listed: Candidates) -> Adopted | None:
    """The scenario's own programme, if it is still what this page asks for. A what-if then checks it, and no more."""
    if not scenario.candidates or not is_as_asked(scenario):
        return None
    found = adopted(scenario)
    with suppress(InputError):  # if it can no longer be priced or phased, a new choice mends that or says why not
        kept = listed_rows(found.candidates) if LIST in scenario.uploads else without_their_list(scenario)
        is_of_this_list = kept.sites.equals(listed.sites) and kept.unread_rows == listed.unread_rows
        return found if is_of_this_list and len(found.sites) else None
    return None


def kept_fault() -> str:
    """Why the scenario's own programme cannot be costed or phased; empty if it can."""
    try:
        adopted(scenario).sites  # noqa: B018 (works out the costs and the years)
    except InputError as error:
        return str(error)
    return ""


def priced(found: Adopted, table: pd.DataFrame) -> pd.DataFrame:
    """A download says on what prices it rests."""
    basis = _("Amounts are {prices}.").format(prices=words.price_basis(found.programme))
    return tables.in_currency(found.programme, table).assign(price_basis=basis)


def show_table(found: Adopted, table: pd.DataFrame, name: str, rows: int = 18) -> None:
    converted = priced(found, table)
    widgets.table(converted, name, list(converted)[:-1], rows)


def pick_site(point: Mapping[str, Any]) -> None:
    if point.get("customdata"):
        state.remember("site", point["customdata"][0])
        state.remember("programme_view", "sites")
        state.remember("programme_step", "result")


def force(site_ids: Iterable[str], wanted: str) -> None:
    work.edit("programme_force", lists.forcing(work.scenario, site_ids, wanted))


def forcing(found: Candidates) -> str | None:
    """Shown even when no programme can be found, since a forced site may be the cause."""
    sites = found.sites[(found.sites["set_aside"] == "") & ~found.sites["built"]].sort_values("name", kind="stable")
    if sites.empty:
        return None
    names = sites["name"].map(lambda name: style.shortened(name, 60)) + (" · " + sites["province"]).replace(" · ", "")
    first, second, third = st.columns([1.4, 1.3, 0.8], vertical_alignment="bottom")
    with first:
        site_id = widgets.choice(_("Site"), "site", names.to_dict())
    options = {"free": _("Let the plan decide"), "in": _("Force in"), "out": _("Force out")}
    tie = state.bound(
        "programme_force", sites.at[site_id, "forced"] or "free", lambda new: force(sites["site_id"][[site_id]], new)
    )
    second.segmented_control(
        _("Forced"), list(options), format_func=options.__getitem__, required=True, label_visibility="collapsed", **tie
    )
    if len(forced := sites["site_id"][sites["forced"] != ""]):
        label = _("Free all ({count})").format(count=number(len(forced)))
        with third:
            widgets.button(label, on_click=force, args=(forced, "free"))
    return site_id


def sites_view(found: Adopted, listed: Candidates) -> None:
    schedule, selection = words.schedule(found), listing.selection(scenario, listed, groups=False)
    if site_id := forcing(listed):
        row = schedule.loc[[site_id], words.main_columns(found)[2:]]
        row = tables.in_currency(found.programme, row).replace("", None)
        widgets.caption(
            " · ".join(f"{name}: {cells[0]}" for name, cells in columns.as_text(row.dropna(axis=1)).items())
        )
    first, *rest = [name for name in words.main_columns(found) if name not in ("capital_usd", "yearly_usd")]
    own = selection.cells.drop(columns=list(schedule), errors="ignore")
    table = with_unplaced(found, schedule.join(own))
    whole = priced(found, table)
    shown = [whole.columns[table.columns.get_loc(name)] for name in (first, *own, *rest)]
    is_kept = selection.keep.reindex(whole.index, fill_value=selection.keep.all())
    own_columns.filtered_table(whole, whole[is_kept.to_numpy()], "programme_sites", shown)


def places_view(found: Adopted, listed: Candidates) -> None:
    selection = listing.selection(scenario, listed)
    is_kept = selection.keep.reindex(found.costed.index, fill_value=selection.keep.all())
    if selection.groups is not None:
        groups = selection.groups.reindex(found.costed.index, fill_value="")
        summary = tables.summed(found, groups[is_kept].rename("group"))
        show_table(found, own_columns.headed(summary, selection.groups), "programme_groups", rows=21)
        return
    for column in ("province", "kind"):
        summary = tables.summed(found, found.costed[column][is_kept])
        show_table(found, summary, f"programme_by_{column}", rows=21)


def bill_view(found: Adopted) -> None:
    widgets.caption(words.ways_sentence(found))
    widgets.section(_("Bill of materials"))
    show_table(found, bill.bill(found), "programme_bill")
    widgets.section(_("Spending by year"), _("A site's running costs count in full from the year it is built."))
    widgets.caption(years_sentence(found))
    show_table(found, bill.by_year(found), "programme_years")
    for title, name, table in (
        (_("Capacity to lease"), "programme_lease", bill.lease(found)),
        (_("Room on the satellite"), "programme_room", tables.room(found)),
        (_("Hub amplifiers"), "programme_amplifiers", bill.hub_amplifiers(found)),
    ):
        if len(table):
            widgets.section(title)
            widgets.table(table, name)


def budget_view(found: Adopted, variants: Sensitivity) -> None:
    with st.spinner(_("Computing…")):
        curve = variants.curve
    measures = [name for name in ("connected_sites", "people_served") if name in curve]
    for place, name in zip(st.columns(len(measures)), measures, strict=True):
        with place:
            widgets.chart(figures.budget_curve(found, curve, name), f"programme_{name}")
    both = _(
        "The programme that connects the most sites is not the one that serves the most people. The goal decides "
        "which you get."
    )
    widgets.caption(_("Each point is the best programme for that budget."), both if len(measures) > 1 else "")
    widgets.download(tables.in_currency(found.programme, curve), "programme_budgets")


def help_view(shown: Adopted, variants: Sensitivity, proposal: Proposal) -> None:
    found = proposal.programme
    with st.spinner(_("Planning again with each change…")):
        levers, count = state.memo(
            "programme_levers",
            proposal.programme,
            lambda: (variants.levers(proposal), variants.with_standard_dish(proposal)),
        )
    widgets.section(words.help_sentence(found, levers))
    if found.totals != shown.totals:
        text = _(
            "The sites were chosen again for the network as it is now, and each change is compared with that "
            "result: {result}"
        )
        widgets.caption(text.format(result=words.proposal_sentence(found)))
    show_table(found, words.lever_table(found, levers), "programme_levers")
    widgets.caption(_("Each change is tried on its own. The budget stays the same, unless the change is more money."))
    widgets.caption(words.dish_sentence(found, variants.standard_dish_m, count))


def details(found: Adopted, proposal: Proposal | None, listed: Candidates) -> None:
    views = {
        "places": _("By province and kind"),
        "sites": _("Each site"),
        "bill": _("Bill and years"),
        "ways": _("Why not another way?"),
        "tender": _("Tender"),
        "budget": _("Other budgets"),
        "help": _("What would help"),
        **({} if listed.is_example else {"built": _("A year later")}),
    }
    view = widgets.switch(_("Show"), "programme_view", views)
    if view == "places":
        places_view(found, listed)
    elif view == "sites":
        sites_view(found, listed)
    elif view == "bill":
        bill_view(found)
    elif view == "ways":
        other_ways.view(found, lambda: planned(listed)[0].planner.on(scenario, listed))
    elif view == "built":
        built.view(scenario, found, listed)
    elif view == "tender":
        tender.view(found)
    elif view == "budget":
        budget_view(found, planned(listed)[0])
    else:
        help_view(found, *planned(listed))
    widgets.caption(
        _("Amounts are {prices}.").format(prices=words.price_basis(found.programme)),
        words.bound_sentence(proposal.choice) if proposal else "",
    )


def take_away(found: Adopted, label: str, ending: str, spoken: str, **look: Any) -> None:
    def made() -> bytes:
        # Imported here so that the page opens sooner.
        from linkcore.report.formats import export
        from linkcore.report.story import story_of

        with speaking(spoken):
            return export(story_of(found.scenario, now.subject.id), ending)

    widgets.download_file(
        label, made, f"programme-{spoken}.{ending}", **{"type": "secondary", "width": "stretch", **look}
    )


def anew_switch() -> None:
    about = _(
        "When this is off, the saved programme keeps its sites and equipment, and is only checked against the network"
        " as it is now. When it is on, they are chosen again."
    )
    widgets.toggle(_("Choose again for the present network"), _ANEW, False, about)


def actions(found: Adopted, proposal: Proposal | None, listed: Candidates) -> None:
    first, second = st.columns(2)
    with first:
        take_away(found, _("Slides in Portuguese"), "pptx", "pt", type="primary")
        take_away(found, _("Workbook"), "xlsx", language())
    with second:
        take_away(found, _("Slides in English"), "pptx", "en")
        take_away(found, _("Report"), "html", language())
    is_in = found.scenario == scenario
    label = _("Replace the scenario's programme") if scenario.candidates else _("Put it into the scenario")
    icon = ":material/check:" if is_in else ":material/add_location:"
    changes = proposal.changes if proposal and not is_in else {}
    previews.button(
        _("It is in the scenario") if is_in else label, "adopt", changes, key="adopt", icon=icon, width="stretch"
    )
    fields.refusal("adopt")
    if own:
        anew_switch()
    if scenario.candidates:
        built.removal(scenario, listed)


def summary(found: Adopted, proposal: Proposal | None, listed: Candidates) -> None:
    facts = {
        _("To build"): words.money(found.programme, found.totals.capital_usd),
        _("To run, each year"): words.money(found.programme, found.totals.yearly_usd),
        _("New sites built in") if found.totals.built else _("Built in"): words.period(found) or NO_VALUE,
    }
    widgets.chart(funnel_figure(kept_tally(found)), "programme_outcomes")
    widgets.facts(words.connected_by_profile(found) | facts if found.totals.sites else {})
    if listed.is_example:
        widgets.info(_("Upload your own list in the first step to get slides, and to keep the programme."))
    else:
        actions(found, proposal, listed)
    widgets.caption(words.unspent_sentence(found), words.unusable_room_sentence(found))
    widgets.caption(words.cost_explained(found), words.price_risk(found), words.rain_risk(found))


def show_map(found: Adopted) -> None:
    by = state.chosen("programme_colours", ["way", "year"])
    site_id = state.remembered("site", None) if state.remembered("programme_view", "") == "sites" else None
    widgets.chart(figures.programme_map(found, by, site_id, 500), "programme_map", pick_site)  # type: ignore[arg-type]
    widgets.switch(_("Colour by"), "programme_colours", {"way": _("By way"), "year": _("By year")})


def next_button() -> None:
    following = list(steps)[list(steps).index(step) + 1]
    label = _("Next: {step}").format(step=steps[following])
    widgets.button(
        label, key="programme_next", on_click=state.remember, args=("programme_step", following), width="stretch"
    )


listed, programme, proposal, own, refusal = None, None, None, None, ""
try:
    with top:
        listed = listing.current_candidates(scenario)
except InputError as error:
    refusal = str(error)
with right:
    if step == "list":
        listing.list_step(scenario, listed)
    elif step == "needs":
        settings.profiles(scenario)
    elif step == "goal":
        settings.goal_step()
    if step != "result":
        next_button()
if step == "list":
    listing.list_details(scenario, listed)
elif step == "needs":
    settings.prices(scenario)
    ways.form(scenario, listed)
try:
    with left, st.empty():
        programme = own = held(listed) if listed else None
        if listed and (own is None or state.remembered(_ANEW, False)):
            programme = None  # stays so if the limits conflict
            proposal = planned(listed)[1]
            programme = proposal.programme
except InputError as error:
    refusal = str(error)

if listed is None or programme is None:
    with top:
        widgets.headline(listing.mistyped_headline(scenario) or _("No programme can be shown yet."))
    with left:
        if not (step == "list" and listing.moves_drawn(scenario)):
            widgets.error(refusal)
    if own:
        with right:
            anew_switch()
    if listed and step == "result":
        forcing(listed)
else:
    with top:
        sentence = listing.mistyped_headline(scenario) or words.headline(programme)
        widgets.headline(_("An example: {result}").format(result=sentence) if listed.is_example else sentence)
        if listed.is_example:
            widgets.caption(
                _("These sites are the country's larger towns, not a real list. Upload yours to replace them.")
            )
        elif not scenario.candidates:
            widgets.caption(
                _("To show this programme on the other pages too, press “Put it into the scenario” in step 4.")
            )
        elif fault := kept_fault():
            widgets.error(words.uncosted_sentence(fault))
        elif programme.scenario != scenario:
            widgets.caption(
                changes_sentence(built.changed_sites(scenario, programme)),
                _("This programme is not in the scenario yet, so the other pages still show the earlier one."),
            )
        else:
            widgets.caption(words.outdated_sentence(programme))
    with left:
        if not (step == "list" and listing.moves_drawn(scenario)):
            show_map(programme)
    if step == "result":
        with right:
            summary(programme, proposal, listed)
            widgets.notes(words.assumptions(programme))
        details(programme, proposal, listed)

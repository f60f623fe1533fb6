"""The views of Outages that speak of all the sites, and the button that designs for bad years."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.network.cautions import caution_sentences
from linkcore.network.stations import site_labels
from linkcore.network.subjects import planned_ids
from linkcore.network.tables import at_planned_sites
from linkcore.present.verdicts import sites_verdict
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import words as programme_words
from linkcore.studies.programme.survey import vsat_connections
from linkcore.studies.risk import figures as charts
from linkcore.studies.risk import words
from linkcore.studies.risk.outlook import Outlook, outlook
from linkcore.studies.risk.years import designing_for_bad_years
from pages.editors import planning
from pages.editors.candidates import current_candidates
from pages.shared import fields, previews, widgets
from pages.shared.results import Current

_DESIGN = "design_target"
_QUICK_SITES = 200


def _offer_new_programme(scenario: Scenario, targets: previews.Changes) -> None:
    """The kept programme's kits and room were chosen for the old target, so the new one comes with a new choice."""
    try:
        designed = edited(scenario, targets)
        proposal = planning.proposed(designed, current_candidates(designed)).proposal
    except InputError as error:
        widgets.error(str(error))
        return
    widgets.caption(words.replanned_sentence(sum(bool(row.way) for row in scenario.candidates.values())))
    st.markdown(widgets.plain(programme_words.headline(proposal.programme)))
    if proposal.programme.totals.sites:
        label = _("Raise the target, and replace the programme")
        previews.button(label, _DESIGN, {**targets, **proposal.changes}, key=_DESIGN, width="stretch")


def design_button(now: Current) -> None:
    """Once it is pressed it stays in its place, switched off, so that a second click lands on nothing else."""
    scenario, label = now.scenario, words.design_label(now.subject)
    changes, offered = designing_for_bad_years(scenario, now.subject), vsat_connections(scenario)
    if changes and scenario.candidates and any(each.id in now.subject.connection_ids for each in offered):
        for each in offered:  # or the new choice would move sites to a connection that keeps its lower target
            changes |= designing_for_bad_years(scenario, each)
        draw = partial(_offer_new_programme, scenario, changes)
        previews.folded(f"{widgets.plain(label)}…", f"ask_{_DESIGN}", draw, width="stretch")
    else:
        previews.button(label, _DESIGN, changes, key=_DESIGN, width="stretch")
    fields.refusal(_DESIGN)
    widgets.caption(words.design_sentence(scenario, now.subject))


def _lead(now: Current, top: DeltaGenerator, risk: Outlook, sentence: str) -> bool:
    """Returns whether there are any sites to show."""
    with top:
        widgets.headline(sentence)
    if risk.exposed.sites.empty:
        widgets.notes(filter(None, [words.left_out_sentence(risk.exposed)]))
        adding = _("Choose another connection, or add sites on the Network or the Programme page.")
        widgets.info(sites_verdict(now.sites, now.subject) if now.sites["planned"].any() else adding)
    return not risk.exposed.sites.empty


def _figures(figures: list[words.Figure]) -> None:
    with st.container(horizontal=True):
        for figure in figures:
            widgets.figure(*figure)


def _cautions(now: Current) -> list[str]:
    labels = site_labels(now.scenario)
    names = [labels[key] for key in planned_ids(now.scenario, now.subject.id)]
    return caution_sentences(at_planned_sites(now.scenario, now.subject.id), names)


def _show_provinces(risk: Outlook, beside_chart: DeltaGenerator) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        widgets.section(_("By province"))
        look = {"label_visibility": "visible"}
        share_pct = widgets.switch(_("Share of its sites at once"), "risk_share", words.share_names(risk), 50, **look)
    if risk.large_provinces:
        with beside_chart:
            widgets.chart(charts.provinces_chart(risk, share_pct), "together_provinces")
            if left_out := words.small_provinces_sentence(risk):
                widgets.caption(left_out)
    table = risk.province_table(share_pct)
    shown = ["province", "exposed_sites", "sites_at_once", "hours", "cut_off_hours", "gateway_hours"]
    widgets.table(table, "together_by_province", [*shown, *table.filter(regex="^(one|two)_gateway")], most_rows=24)


def show_together(now: Current, top: DeltaGenerator) -> None:
    risk = outlook(now.scenario, now.subject.id)
    if not _lead(now, top, risk, words.together_verdict(risk)):
        return
    figures_place, charts_place = st.empty(), st.container()
    # Each takes simulations of its own, which for a long list would hold up every edit for seconds.
    label = _("Show each province, and the effect of a second gateway")
    in_full = len(risk.exposed.sites) <= _QUICK_SITES or widgets.toggle(label, "risk_in_full", False)
    by_province = in_full and (risk.exposed.sites["province"] != "").any()
    left, right = (
        charts_place.columns([1.25, 1], gap="medium")
        if by_province and risk.large_provinces
        else (charts_place.container(), charts_place.container())
    )
    chart_place, risk = left.empty(), risk if in_full else risk.alone()
    stages = {"together_alone": risk.alone()} if risk.awaits_other else {}
    for key, shown in (stages | {"together": risk}).items():  # the plan's own results do not wait for the comparison
        with figures_place.container():
            _figures(words.together_figures(shown))
        with chart_place.container():
            widgets.chart(charts.together_chart(shown), key)
    widgets.notes([*words.together_notes(risk), *_cautions(now)])
    widgets.download(risk.share_table, "together")
    tables = [variant.curve for variant in risk.by_gateways.values()]
    if by_province:
        _show_provinces(risk, right)
        tables += [variant.provinces for variant in risk.by_gateways.values()]
    widgets.caption(words.sampling_sentence(*tables))


def show_years(now: Current, top: DeltaGenerator) -> None:
    risk = outlook(now.scenario, now.subject.id)
    if not _lead(now, top, risk, words.years_verdict(risk)):
        return
    with previews.computed_last():
        _figures(words.years_figures(risk))
        left, right = st.columns([2.1, 1], gap="medium")
        with left:
            widgets.chart(charts.years_chart(risk), "bad_years")
        with right:
            design_button(now)
            fields.field("outages.climatic_ratio")
        notes = [words.left_out_sentence(risk.exposed), *words.range_sentences(risk.years), *_cautions(now)]
        widgets.notes(filter(None, notes))
        shown = ["name", "miss_risk_pct", "bad_year_hours", "outage_hours", "gateway_hours", "own_rain_hours"]
        worst_first = risk.years.sort_values("outage_hours", ascending=False, kind="stable")
        widgets.table(worst_first, "bad_years", shown)
        widgets.caption(words.ratio_sentence(now.scenario))

"""Compare: two to five plans side by side, or the open plan against its baseline."""

from pages.shared.navigation import opening

with opening():
    import html
    from collections.abc import Mapping, Sequence
    from itertools import islice

    import pandas as pd
    import streamlit as st

    from linkcore.errors import InputError
    from linkcore.i18n import _
    from linkcore.imports import import_turn
    from linkcore.network.subjects import subject_ids
    from linkcore.network.tables import weakest_first
    from linkcore.present import inputs, style, summaries, values
    from linkcore.scenario.model import Scenario
    from linkcore.studies.programme.adopted import adopted, adopted_totals
    from linkcore.studies.whatif import figures, words
    from linkcore.studies.whatif.alternatives import MOST_PLANS, Alternative, Comparison
    from linkcore.studies.whatif.comparison import baseline_map, other_changes, placed_changes, site_changes
    from linkcore.studies.whatif.hop_changes import hop_changes
    from linkcore.studies.whatif.words import plans as plan_words
    from linkcore.workspace.plans import Plan, free_name
    from pages.plans import menu
    from pages.shared import state, widgets
    from pages.shared.results import cached_site_table, current

MOST_ROWS = 24
MOST_INPUTS = 4
LABEL_PCT = 26
MAP_PX = {2: 260, 3: 210, 4: 190, 5: 160}  # by the number of plans
BASELINE = "baseline"  # in place of a plan's key

now, work = current(), state.workspace()
subject, names = now.subject, work.library.names()
baseline = work.baseline or work.start
mode = state.chosen("compare_mode", ["plans", "baseline"], "plans" if len(names) > 1 else "baseline")


def mode_switch() -> None:
    modes = {"plans": _("Plans side by side"), "baseline": _("Against the baseline")}
    widgets.switch(_("Compare"), "compare_mode", modes, mode)


def pin_plan(key: str) -> None:
    try:
        work.pin(work.library.plan(key).scenario)
    except InputError as error:
        work.tab.news = str(error)


def baseline_buttons() -> None:
    label, is_pinned = _("Pin this as the baseline"), work.baseline == now.scenario
    widgets.button(label, icon=":material/keep:", on_click=work.pin, args=(now.scenario,), disabled=is_pinned)
    if len(names) > 1:
        with st.popover(_("Pin another plan")):
            for key in [key for key in names if key != work.plan_key]:
                widgets.button(widgets.plain(names[key]), f"pin_{key}", type="tertiary", on_click=pin_plan, args=(key,))
    if work.baseline:
        widgets.button(_("Unpin"), on_click=work.pin, args=(None,))


def show_picture(sites: pd.DataFrame) -> None:
    before = baseline_map(baseline, now.map)
    left, right = st.columns([1.6, 1], gap="medium")
    with left:
        placed = placed_changes(
            *(cached_site_table(own, subject.id).query("planned") for own in (baseline, now.scenario))
        )
        drawing = figures.difference_map(now.map, before.cells.margin_db, now.sites, 550)
        widgets.chart(figures.add_new_and_removed(drawing, now.scenario, placed), "difference_map")
    with right:
        flipped_first = weakest_first(sites).sort_values(
            "outcome", key=lambda kind: ~kind.isin(["gains", "loses"]), kind="stable"
        )
        widgets.chart(figures.before_and_after(weakest_first(flipped_first.head(MOST_ROWS)), 550), "before_and_after")
    shares = {"before": values.share(before.meeting_pct), "now": values.share(now.map.meeting_pct)}
    widgets.caption(_("Area on target: {before} before, {now} now.").format(**shares))
    widgets.notes(summaries.map_caveats(now.scenario, subject))


def programme_sites() -> tuple[int, int] | None:
    """How many the programme connects in the baseline and now; None unless both have one."""
    if not (baseline.candidates and now.scenario.candidates):
        return None
    try:
        return int(adopted(baseline).checked["connected"].sum()), int(adopted(now.scenario).checked["connected"].sum())
    except InputError:
        return None


def show_baseline() -> None:
    changed = inputs.change_table(baseline, now.scenario)
    comparable = subject.id in subject_ids(baseline)
    sites = site_changes(baseline, now.scenario, subject.id) if comparable else pd.DataFrame()
    others = {} if changed.empty else other_changes(baseline, now.scenario, but=[subject.id])
    if changed.empty:
        widgets.headline(_("Nothing differs from the baseline yet."))
    elif comparable:
        beyond = words.beyond_the_connection(programme_sites(), hop_changes(baseline, now.scenario))
        verdict = words.baseline_verdict(subject, sites, beyond)
        widgets.headline(f"{verdict} {words.other_losses(now.scenario, others)}".strip())
    else:
        widgets.headline(
            _("The baseline has no {subject}, so there is nothing to compare.").format(subject=_(subject.title))
        )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        mode_switch()
        views = {"map": _("Picture"), "sites": _("Sites"), "inputs": _("What changed")}
        view = widgets.switch(_("View"), "compare_view", views)
        baseline_buttons()
    text = (
        _("{changes} from the pinned baseline.")
        if work.baseline
        else _("{changes} from the scenario as it was opened.")
    )
    widgets.caption(text.format(changes=inputs.changes_counted(len(changed))), words.others_moved(now.scenario, others))
    if changed.empty:
        widgets.info(_("Change a control, or anything on the Scenario page, and this page shows what it does."))
    elif view == "inputs" or not comparable:
        widgets.table(changed, "changed_inputs")
    elif view == "sites":
        widgets.table(weakest_first(sites), "changed_sites")
    else:
        show_picture(sites)
        widgets.section(_("What changed"))
        widgets.table(changed, "changed_inputs", most_rows=8)


def table_rows(rows: Sequence[plan_words.Row], kind: str) -> str:
    def cell(text: str, is_alarming: bool) -> str:
        shown = html.escape(style.shortened(text, 70))
        return f'<td class="alarming">{shown}</td>' if is_alarming else f"<td>{shown}</td>"

    lines = (
        f'<tr><th scope="row">{html.escape(row.label)}</th>'
        + "".join(cell(text, at in row.alarming) for at, text in enumerate(row.cells))
        for row in rows
    )
    return f'<tbody class="{kind}">{"</tr>".join(lines)}</tr></tbody>' if rows else ""


def show_summary(found: Comparison) -> None:
    differing, hidden = plan_words.input_rows(found, MOST_INPUTS)
    heads = "".join(f'<th scope="col">{html.escape(style.shortened(plan.name, 60))}</th>' for plan in found.plans)
    corner = (
        f'<th style="width: {LABEL_PCT}%">{html.escape(plan_words.inputs_heading(hidden)) if differing else ""}</th>'
    )
    body = table_rows(differing, "inputs") + table_rows(plan_words.result_rows(found), "results")
    st.html(f'<table class="side-by-side"><thead><tr>{corner}{heads}</tr></thead>{body}</table>')
    count = len(found.plans)
    key, *places = st.columns([LABEL_PCT, *[(100 - LABEL_PCT) / count] * count], gap=None)
    signs = (
        f'<span style="color: {colour}">{sign}</span> {html.escape(text)}'
        for sign, colour, text in figures.map_key(found)
    )
    key.html(f'<p class="map-key">{"<br>".join(signs)}</p>')
    for index, place in enumerate(places):
        with place, st.container(gap=None, key=f"side_map_{index}"):
            widgets.chart(figures.plan_map(found, index, MAP_PX[count]), f"plan_map_{index}_of_{count}", image=False)
            widgets.caption(plan_words.site_changes_counted(found.changes[index]))
    widgets.caption(plan_words.measured_from(found), *plan_words.plans_notes(found))
    if (notices := plan_words.plans_notices(found)) != [_(now.scenario.notice)]:  # that one is in the sidebar
        widgets.caption(*notices)
    widgets.download(found.totals, "comparison")


def slide(found: Comparison) -> bytes:
    with import_turn:  # its libraries are slow to load
        from linkcore.report.comparison_slide import comparison_pptx

    return comparison_pptx(found)


def alternative(name: str, scenario: Scenario) -> Alternative:
    try:
        if (totals := adopted_totals(scenario)) is None:
            return Alternative(name, scenario)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Alternative(name, scenario, totals, adopted(scenario).costed.query("connected and way != 'vsat'"))


def first_choice(options: Mapping[str, str]) -> list[str]:
    """The open plan comes last, since it is usually the proposal. A lone plan is set against what it was."""
    others = (key for key in names if key != work.plan_key and work.library.entries[key].is_readable)
    reference = [BASELINE] if BASELINE in options and len(names) == 1 else []
    return [*reference, *islice(others, MOST_PLANS - 1), work.plan_key]


def show_plans() -> None:
    options = dict(names)
    if work.baseline or work.start != now.scenario:
        text = _("Baseline") if work.baseline else _("{name} as it was opened").format(name=now.scenario.name)
        options = {BASELINE: free_name(text, names.values())} | options
    keys = [key for key in dict.fromkeys(state.remembered("compared", first_choice(options))) if key in options]
    keys = keys[:MOST_PLANS]
    heading = st.container()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        mode_switch()
        st.multiselect(
            _("Plans to compare"),
            list(options),
            format_func=lambda key: options.get(key, ""),
            max_selections=MOST_PLANS,
            select_all=False,
            placeholder=_("Choose"),
            label_visibility="collapsed",
            **state.kept("compared", keys),
        )
    chosen = {key: Plan(baseline, baseline) if key == BASELINE else work.library.plan(key) for key in keys}
    if len(keys) < 2 or not any(subject.id in subject_ids(plan.scenario) for plan in chosen.values()):
        with heading:
            lacking = _("None of these plans has {subject}.").format(subject=_(subject.title))
            widgets.headline(_("Choose two to five plans.") if len(keys) < 2 else lacking)
        widgets.info(_("To make an alternative, duplicate this plan and change it."))
        widgets.button(_("Duplicate"), "compare_duplicate", icon=":material/content_copy:", on_click=work.duplicate)
        return
    sides = [alternative(options[key], plan.scenario) for key, plan in chosen.items()]
    found = Comparison(sides, subject.id, cached_site_table)
    with heading:
        work.overbooked = ""  # that is about the open plan, and the table gives the room in each
        widgets.headline(plan_words.plans_verdict(found))
    with st.container(horizontal=True, vertical_alignment="center"):
        views = {"summary": _("Summary"), "inputs": _("Every input that differs")}
        view = widgets.switch(_("View"), "compare_plans_view", views)
        widgets.download_file(_("Download as a slide"), lambda: slide(found), "comparison.pptx")
        # A baseline travels inside its plan, unless that plan is not among them.
        sent = [
            plan.called(options[key]) for key, plan in chosen.items() if key != BASELINE or work.plan_key not in keys
        ]
        menu.download_several(_("Download these plans"), sent, "compare_download")
    if view == "inputs":
        widgets.table(plan_words.input_table(found), "differing_inputs")
    else:
        show_summary(found)


if mode == "plans":
    show_plans()
else:
    show_baseline()

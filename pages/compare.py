"""Compare: the scenario against a pinned baseline."""

import pandas as pd
import streamlit as st

from linkcore.i18n import _
from linkcore.network.subjects import subject_ids
from linkcore.network.tables import weakest_first
from linkcore.present import inputs, summaries, values
from linkcore.studies.whatif.comparison import baseline_map, other_changes, site_changes
from linkcore.studies.whatif.figures import before_and_after, difference_map
from linkcore.studies.whatif.words import comparison_verdict, other_losses, others_moved
from pages.shared import state, widgets
from pages.shared.results import current

MOST_ROWS = 24

now, work = current(), state.workspace()
baseline = work.baseline or work.start
changed = inputs.change_table(baseline, now.scenario)
subject = now.subject
comparable = subject.id in subject_ids(baseline)
sites = site_changes(baseline, now.scenario, subject.id) if comparable else pd.DataFrame()
others = {} if changed.empty else other_changes(baseline, now.scenario, but=[subject.id])

if changed.empty:
    widgets.headline(_("Nothing differs from the baseline yet."))
elif comparable:
    widgets.headline(f"{comparison_verdict(subject, sites)} {other_losses(now.scenario, others)}".strip())
else:
    widgets.headline(_("The baseline does not have {subject}.").format(subject=_(subject.title)))
with st.container(horizontal=True, vertical_alignment="center"):
    view = widgets.switch(
        _("View"), "compare_view", {"map": _("Picture"), "sites": _("Sites"), "inputs": _("What changed")}
    )
    st.button(
        _("Pin this as the baseline"),
        icon=":material/keep:",
        on_click=work.pin,
        args=(now.scenario,),
        disabled=work.baseline == now.scenario,
    )
    if work.baseline:
        st.button(_("Unpin"), on_click=work.pin, args=(None,))
    text = (
        _("{changes} from the pinned baseline.")
        if work.baseline
        else _("{changes} from the scenario as it was opened.")
    )
    widgets.caption(text.format(changes=inputs.changes_counted(len(changed))), others_moved(now.scenario, others))

if changed.empty:
    widgets.info(_("Change a control, or anything on the Scenario page, and this page shows what it does."))
elif view == "inputs" or not comparable:
    widgets.table(changed, "changed_inputs")
elif view == "sites":
    widgets.table(weakest_first(sites), "changed_sites")
else:
    before = baseline_map(baseline, now.map)
    left, right = st.columns([1.6, 1], gap="medium")
    with left:
        widgets.chart(difference_map(now.map, before.cells.margin_db, now.sites, 550), "difference_map")
    with right:
        flipped_first = weakest_first(sites).sort_values(
            "outcome", key=lambda kind: ~kind.isin(["gains", "loses"]), kind="stable"
        )
        widgets.chart(before_and_after(weakest_first(flipped_first.head(MOST_ROWS)), 550), "before_and_after")
    shares = {
        "before": values.share(before.meeting_pct),
        "now": values.share(now.map.meeting_pct),
    }
    widgets.caption(_("Area on target: {before} before, {now} now.").format(**shares))
    widgets.notes(summaries.map_caveats(now.scenario, subject))
    widgets.section(_("What changed"))
    widgets.table(changed, "changed_inputs", most_rows=8)

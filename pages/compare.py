"""Compare: the scenario against a pinned baseline."""

import pandas as pd
import streamlit as st

from linkcore.figures.whatif import before_and_after, difference_map
from linkcore.i18n import _
from linkcore.network.comparison import baseline_margin_db, other_changes, site_changes
from linkcore.text import inputs, summaries, values
from linkcore.text.whatif import comparison_verdict, other_losses, others_moved
from pages.shared import state, widgets
from pages.shared.results import current

MOST_ROWS = 24

now, work = current(), state.workspace()
baseline = work.baseline or work.start
changed = inputs.change_table(baseline, now.scenario)
comparable = now.service_id in baseline.services
sites = site_changes(baseline, now.scenario, now.service_id) if comparable else pd.DataFrame()
others = {} if changed.empty else other_changes(baseline, now.scenario, but=[now.service_id])

if changed.empty:
    widgets.headline(_("Nothing differs from the baseline yet."))
else:
    widgets.headline(comparison_verdict(sites) if comparable else _("The baseline does not have this service."))
    widgets.warning(other_losses(now.scenario, others))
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
    widgets.table(summaries.weakest_first(sites), "changed_sites")
else:
    before_db = baseline_margin_db(baseline, now.map)
    left, right = st.columns([1.6, 1], gap="medium")
    with left:
        widgets.chart(difference_map(now.map, before_db, now.sites, 550), "difference_map")
    with right:
        flipped_first = summaries.weakest_first(sites).sort_values(
            "outcome", key=lambda kind: ~kind.isin(["gains", "loses"]), kind="stable"
        )
        widgets.chart(before_and_after(summaries.weakest_first(flipped_first.head(MOST_ROWS)), 550), "before_and_after")
    shares = {
        "before": values.share(now.map.grid.area_share_pct(before_db >= 0)),
        "now": values.share(now.map.meeting_pct),
    }
    widgets.caption(_("Area on target: {before} before, {now} now.").format(**shares))
    widgets.notes(summaries.map_caveats(now.scenario, now.service))
    widgets.section(_("What changed"))
    widgets.table(changed, "changed_inputs", most_rows=8)

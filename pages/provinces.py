"""By province: the area and the people that each connection and zone reaches."""

from pages.shared.navigation import opening

with opening():
    import pandas as pd
    import streamlit as st

    from linkcore.i18n import _
    from linkcore.network.beams import zone_outlines
    from linkcore.network.verdict import tally
    from linkcore.present import summaries, verdicts
    from linkcore.studies.coverage import words as coverage
    from linkcore.studies.coverage.figures import province_bars
    from linkcore.studies.coverage.provinces import (
        everything_by_province,
        national,
        service_by_province,
        zone_by_province,
    )
    from pages.shared import state, widgets
    from pages.shared.results import current

MOST_BARS = 24

now = current()
scenario, zones = now.scenario, {key: key for key in zone_outlines(now.scenario)}
KINDS = {"service": _(now.subject.title), **({"zone": _("A zone")} if zones else {})}

by_zone = state.chosen("province_kind", list(KINDS)) == "zone"
subject = state.chosen("province_zone", list(zones)) if by_zone else verdicts.subject_name(now.subject)
table = zone_by_province(scenario, subject) if by_zone else service_by_province(now.map, now.sites)
kind = "inside" if by_zone else "on_target"
table = table.sort_values([f"{kind}_pct", "province"], kind="stable")

if by_zone:
    state.workspace().overbooked = ""
widgets.headline(coverage.province_verdict(scenario, subject, table))
with st.container(horizontal=True, vertical_alignment="center"):
    widgets.switch(_("Show"), "province_kind", KINDS)
    if by_zone:
        widgets.choice(_("Zone"), "province_zone", zones, label_visibility="collapsed", width=220)
    st.space("stretch")
    widgets.download(lambda: everything_by_province(scenario), "provinces_all", _("Download every connection and zone"))
left, right = st.columns([1, 1.8], gap="medium")
with left:
    widgets.chart(province_bars(table.head(MOST_BARS)), "province_bars")
with right:
    whole = pd.DataFrame([{"province": scenario.territory.name, **national(table)}])
    if not by_zone:  # a site off every outline is in no province, but still counts in the whole
        whole = whole.assign(planned_sites=tally(now.sites).total, connected_sites=tally(now.sites).connected)
    people = ["population", f"{kind}_people"] if table["population"].notna().any() else []
    shown = ["province", f"{kind}_pct", *people, *["planned_sites", "connected_sites"] * (not by_zone)]
    widgets.table(pd.concat([whole, table]), "provinces", shown, 16)
widgets.caption(coverage.people_method(scenario, table), _(scenario.territory.note))
if not by_zone:
    widgets.notes(summaries.map_caveats(scenario, now.subject))

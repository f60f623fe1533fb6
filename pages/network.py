"""Network: the map of sites, links and zones, with the headline figures."""

from pages.shared.navigation import opening

with opening():
    from collections.abc import Mapping
    from typing import Any

    import streamlit as st

    from linkcore.i18n import _
    from linkcore.imports import import_turn
    from linkcore.network.beam_areas import terminal_beams
    from linkcore.network.cautions import caution_sentences
    from linkcore.network.hop_sites import hop_sites
    from linkcore.network.room.plan import capacity_plan
    from linkcore.network.tables import weakest_first
    from linkcore.present import values, verdicts
    from linkcore.present.network_map import network_map
    from pages.dragging.followers import NETWORK
    from pages.dragging.following import Following
    from pages.shared import cards, first_visit, state, widgets
    from pages.shared.results import current

now = current()
scenario, sites, site_id = now.scenario, now.sites, now.site_id


def pick_site(point: Mapping[str, Any]) -> None:
    if point.get("customdata"):
        state.remember("site", point["customdata"][0])


widgets.headline(verdicts.sites_verdict(sites, now.subject))
if hanging := verdicts.hops_sentence(hop_sites(scenario)):
    widgets.caption(hanging)
left, right = st.columns([2.25, 1], gap="medium")

with left:
    with st.container(horizontal=True, horizontal_alignment="distribute", gap="xsmall"):
        serving = terminal_beams(scenario, now.subject)
        grounds = {
            f"beam {key}": _("{beam} beam").format(beam=key) for key in dict.fromkeys([*serving, *scenario.beams])
        }
        grounds |= {"fullness": _("How full")} | ({"regions": _("Regions")} if scenario.regions else {})
        # Another connection may use another beam, which the map must then start from.
        ground = widgets.switch(_("Background"), f"ground {serving[0]}", grounds)
        with st.popover(_("View"), icon=":material/layers:", key="map_view"):
            extents = {"home": scenario.territory.name, "all": _("Whole footprint")}
            extent = widgets.switch(_("View"), "extent", extents)
            links = {"star": _("Star links"), "mesh": _("Mesh links")}
            layers = [key for key, name in links.items() if widgets.toggle(name, f"{key}_links", key == "star")]
    drawing = network_map(
        scenario,
        sites,
        layers=[*layers, ground],
        beams=serving if ground == "fullness" else [key for key in scenario.beams if ground == f"beam {key}"],
        full_pct=capacity_plan(scenario).room_needed_by_spot(now.subject.id) if ground == "fullness" else None,
        subject=now.subject,
        whole_footprint=extent == "all",
        chosen=site_id,
    )
    if scenario.hops:  # the first page opens sooner without the backhaul code
        with import_turn:
            from linkcore.studies.backhaul.figures import add_hops

        add_hops(drawing, scenario)
    about_fullness = _(
        "The tints show how full the transponders of {connection} are, with the demand that the Capacity page "
        "assumes. Each spot has its own, and the zones of a beam share theirs."
    ).format(connection=_(now.subject.title))
    note = about_fullness if ground == "fullness" else ""
    widgets.chart(drawing, "network_map", pick_site, note=note, hatched=True)
    widgets.caption(note)

with right:
    following, subject = Following(now, NETWORK), now.subject
    for column, shown_figures in zip(st.columns(2), (("connected", "lowest"), ("area", "cut_off")), strict=True):
        with column:
            for name in shown_figures:
                following.figure(name)
    with st.container(border=True):
        labels = dict(zip(sites.index.tolist(), sites["name"].tolist(), strict=True))
        widgets.choice(_("Site (or click one on the map)"), "site", labels, site_id)
        site = sites.loc[site_id]
        about = [values.word(site["role"]), site["province"], values.position(site["lat_deg"], site["lon_deg"])]
        widgets.caption(" · ".join(filter(None, about)))
        if by_hop := verdicts.hop_sentence(subject, site):
            widgets.caption(by_hop, _("The figures below are for a dish of its own."))
        cards.result_facts(scenario, subject, site)
        if site["verdict"] in ("equipment", "far_end"):  # its margin does not tell what is wrong
            widgets.caption(verdicts.row_verdict(site))
        cards.budget_button(budget_at="site", site=site_id)
    first_visit.hint()

if not sites["planned"].all():
    widgets.caption(
        _(
            "A margin in brackets is at a site that does not take the service. It shows what the site would get "
            "if it did."
        )
    )
widgets.notes(caution_sentences(now.assessment, sites["name"].tolist()))
# Drawn only once opened, because a table would delay the map.
listed = st.expander(_("All sites"), key="all_sites", on_change="rerun")
with listed:
    if listed.open:
        shown = ["name", "role", "province", "verdict", "coverage", "margin_db", "availability_pct", "outage_hours"]
        shown, ranked = [*shown, "cut_off_hours", *["partner"] * subject.is_mesh], weakest_first(sites)
        worded = [verdicts.verdict_word(subject, row) for row in ranked.to_dict("records")]
        widgets.table(ranked.assign(verdict=worded), "sites", shown, with_download=False)
        widgets.download(ranked, "sites")
widgets.caption(_(scenario.territory.note), _("Outlines: Natural Earth. Places: GeoNames. Climate: ITU-R."))
following.start()

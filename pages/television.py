"""Television: programmes on a carrier, the signal at the LNB, and the dish that a home needs."""

from pages.shared.navigation import opening

with opening():
    import streamlit as st

    from linkcore.geo.grid import grid_of
    from linkcore.i18n import _
    from linkcore.network.cautions import caution_sentences
    from linkcore.network.room import broadcast
    from linkcore.network.room.plan import capacity_plan
    from linkcore.network.subjects import subject_of
    from linkcore.network.tables import weakest_first
    from linkcore.present import columns, summaries, values, verdicts
    from linkcore.present.inputs import names_in
    from linkcore.studies.capacity.words import programme_notes
    from linkcore.studies.sizing.figures import sizing_map
    from linkcore.studies.throughput import words as text
    from linkcore.studies.throughput.figures import lnb_chart, programmes_chart
    from linkcore.studies.throughput.television import lnb_levels_dbuv
    from pages.shared import fields, state, widgets
    from pages.shared.results import cached_link, cached_site_table, cached_solved_map, current

now = current(shows_margins=False)
scenario, traffic = now.scenario, now.scenario.traffic
VIEWS = {"programmes": _("Programmes"), "dish": _("Home dish needed"), "level": _("Signal at the LNB")}

if not (broadcasts := broadcast.broadcast_ids(scenario)):
    widgets.headline(_("This scenario has no television service."))
    widgets.info(_("On the Scenario page, copy a forward service, make it a broadcast, and give it a connection."))
    st.stop()
service_id = state.chosen("tv_service", broadcasts, state.service_id())
service, link = scenario.services[service_id], cached_link(scenario, service_id)
# Homes are judged like any site: by the connection that holds the service, if there is one.
subject = subject_of(scenario, (*subject_of(scenario, service_id).connection_ids, service_id)[0])
clear_dbuv, rain_dbuv = lnb_levels_dbuv(link)
sites = cached_site_table(scenario, subject.id).assign(lnb_clear_dbuv=clear_dbuv, lnb_rain_dbuv=rain_dbuv)
state.workspace().overbooked = verdicts.overbooked_sentence(capacity_plan(scenario), service_id)


def lead(sentence: str) -> None:
    widgets.headline(sentence)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        widgets.switch(_("View"), "television_view", VIEWS)
        if len(broadcasts) > 1:
            titles = {key: title for key, title in names_in(scenario, "services").items() if key in broadcasts}
            widgets.choice(_("Service"), "tv_service", titles, service_id, label_visibility="collapsed", width=260)


def home_controls() -> None:
    fields.field(f"terminals.{service.terminal}.dish_m", _("Home dish"))
    fields.field(f"services.{service_id}.modcod")
    widgets.caption(summaries.service_path(scenario, service))


def show_programmes() -> None:
    lead(text.programmes_verdict(scenario, service))
    mixes = broadcast.programme_mixes(traffic, service.bit_rate_mbps)
    left, right = st.columns([1.6, 1], gap="medium")
    with left:
        widgets.chart(programmes_chart(mixes, traffic.hd_mbps, traffic.sd_mbps), "programmes", service_id=service_id)
        widgets.table(mixes, "programmes", most_rows=8)
    with right:
        fields.form("traffic", ["hd_programmes", "sd_programmes", "hd_mbps", "sd_mbps"], 2)
        fields.field(f"services.{service_id}.symbol_rate_mbd")
        fields.field(f"services.{service_id}.modcod")
        widgets.info(verdicts.sites_verdict(sites, subject))
        widgets.notes(programme_notes(scenario, service))


def show_dish() -> None:
    with st.spinner(_("Sizing the dish over the map")):
        cells, grid = cached_solved_map(scenario, subject.id, "dish"), grid_of(scenario.territory)
    lead(text.home_dish_verdict(scenario, service, cells))
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(sizing_map(scenario, service_id, "dish", sites, cells), "home_dish", service_id=service_id)
    with right:
        home_controls()
        shown = _("The smallest standard dish that keeps the picture for {target} of the year.")
        widgets.caption(shown.format(target=values.target(service.target_pct)))
        widgets.download(cells.assign(lat_deg=grid.lat_deg, lon_deg=grid.lon_deg), "home-dish")
    widgets.notes(summaries.map_caveats(scenario, subject))


def show_level() -> None:
    lead(text.lnb_verdict(sites))
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        if link.served.any():
            widgets.chart(lnb_chart(sites), "lnb_level", service_id=service_id)
    with right:
        home_controls()
        widgets.caption(columns.explanation("lnb_clear_dbuv"), columns.explanation("lnb_rain_dbuv"))
    widgets.notes(caution_sentences(link, sites["name"].tolist()))
    shown = ["name", "dish_m", "lnb_clear_dbuv", "lnb_rain_dbuv", "margin_db", "availability_pct", "cut_off_hours"]
    widgets.table(weakest_first(sites), "reception", shown)


{"programmes": show_programmes, "dish": show_dish, "level": show_level}[state.chosen("television_view", list(VIEWS))]()

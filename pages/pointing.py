"""Pointing: the installer's sheet for every site, one place in detail, and what an error costs each size of dish."""

from pages.shared.navigation import opening

with opening():
    import datetime

    import streamlit as st

    from linkcore.arrays import single_value
    from linkcore.i18n import _
    from linkcore.network.cautions import CAUTIONS, cautions
    from linkcore.network.subjects import subject_of
    from linkcore.present import columns, values
    from linkcore.studies.interference import figures as loss_figures
    from linkcore.studies.interference import sources
    from linkcore.studies.interference import words as loss_words
    from linkcore.studies.links.figures import sky_plot
    from linkcore.studies.links.tables import pointing_table
    from linkcore.studies.links.words import direction_names, look_verdict
    from linkcore.studies.outages import words as outage_summaries
    from linkcore.studies.outages.figures import pointing_map
    from linkcore.studies.outages.pointing import pointing_sheet
    from pages.shared import controls, fields, state, widgets
    from pages.shared.places import choose_place
    from pages.shared.results import current, current_service

scenario = state.workspace().scenario
VIEWS = {"sheet": _("Every site"), "place": _("One place"), "loss": _("Loss by dish")}

top = st.container()
bar = st.container(horizontal=True, vertical_alignment="bottom")
with bar:
    view = widgets.switch(_("View"), "pointing_view", VIEWS)


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def show_sheet() -> None:
    date = datetime.date.fromisoformat(state.remembered("compass_date", datetime.date.today().isoformat()))
    sheet = pointing_sheet(scenario, date)
    lead(outage_summaries.pointing_verdict(scenario, sheet))
    if sheet.empty:
        return
    left, right = st.columns([1, 1.7], gap="medium")
    with left:
        widgets.chart(pointing_map(scenario, sheet), "pointing_map")
        widgets.caption(
            _("Azimuth is clockwise from true north. Skew is clockwise as seen from behind the dish."),
            _(
                "The elevation is that of the dish's beam. An offset dish must stand more upright than this, by the "
                "angle that its maker gives."
            ),
        )
    with right:
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            st.date_input(
                _("Installation date"),
                min_value=datetime.date(2000, 1, 1),
                max_value=datetime.date(2050, 12, 31),
                format="DD/MM/YYYY",
                help=_("Magnetic north drifts from year to year."),
                width=170,
                **state.bound(
                    "compass_day", date, lambda new: state.remember("compass_date", (new or date).isoformat())
                ),
            )
            widgets.caption(outage_summaries.magnetic_source(date))
        widgets.notes(outage_summaries.pointing_caveats(sheet, date))
        widgets.table(sheet, "pointing", ["name", "azimuth_deg", "magnetic_azimuth_deg", "elevation_deg", "skew_deg"])


def show_place() -> None:
    now = current(shows_margins=False)
    with bar:
        where = choose_place(now)
    found = where.results(now.subject.id)
    directions = list(zip(direction_names(found), found.links, strict=True))
    far_end = found.partner.item() or _("{name} (fixed end)").format(name=now.sites["name"][now.subject.fixed_site])
    table = pointing_table(found.links[0], [where.name, far_end]).head(1 if found.links[0].service.receive_only else 2)
    lead(look_verdict(table.iloc[0]))
    if not single_value(found.served):
        return
    left, right = st.columns([1, 1.5], gap="medium")
    with left:
        widgets.chart(sky_plot(table["azimuth_deg"][0], table["elevation_deg"][0]), "sky")
    with right:
        widgets.table(table, "pointing")
        for place, (title, link) in zip(st.columns(len(directions)), directions, strict=True):
            leg = link.terminal_leg
            with place:
                widgets.section(title)
                widgets.facts(
                    {
                        _("Polarisation"): leg.polarisation,
                        _("Dish gain"): values.amount(single_value(leg.gain_dbi), "dBi", 1),
                        _("Beamwidth"): values.amount(single_value(leg.beamwidth_deg), "°"),
                        _("Pointing error"): values.amount(single_value(leg.pointing_error_deg), "°"),
                        _("Pointing loss"): values.amount(single_value(leg.pointing_loss_db), "dB"),
                    }
                )
        widgets.caption(*(f"{columns.label(key)}: {columns.explanation(key)}" for key in ("azimuth_deg", "skew_deg")))


def show_loss() -> None:
    now = current_service()
    with bar:
        st.space("stretch")
        controls.direction_control(scenario, subject_of(scenario, state.subject_id() or now.service_id), width=240)
        widgets.choice(_("Site"), "site", now.sites["name"].to_dict(), now.site_id, width=240)
    link = now.link_at(now.site_id)
    lead(loss_words.pointing_verdict(link))
    table = sources.pointing_by_dish(link)
    marks = single_value(link.terminals.dish_m), sources.fixed_error_deg(link), scenario.limits.pointing_loss_db
    charts = loss_figures.pointing_charts(table, *marks)
    for column, (key, drawing) in zip(st.columns(2, gap="medium"), charts.items(), strict=True):
        with column:
            widgets.chart(drawing, key)
    widgets.caption(
        _("At {frequency}.").format(frequency=values.amount(link.terminal_leg.f_ghz, "GHz", 3)),
        _("A larger dish has a narrower beam, so the same error costs it more."),
        _("This dish tracks the satellite, which keeps its error small.")
        if single_value(link.terminals.tracking_error_beamwidths)
        else "",
    )
    if single_value(cautions(link)["off_main_lobe"]):
        widgets.notes([_(CAUTIONS["off_main_lobe"])])
    fields.form("", ["limits.pointing_loss_db", f"terminals.{now.service.terminal}.pointing_error_deg"])
    widgets.download(table, "pointing_by_dish")


{"sheet": show_sheet, "place": show_place, "loss": show_loss}[view]()

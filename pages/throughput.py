"""Throughput: what a carrier delivers through the year, and its bit errors."""

from pages.shared.navigation import opening

with opening():
    import numpy as np
    import pandas as pd
    import streamlit as st

    from linkcore.arrays import single_value
    from linkcore.i18n import _, number
    from linkcore.network.cautions import caution_sentences, map_caution_sentences
    from linkcore.network.links import Link
    from linkcore.network.rates import Throughput
    from linkcore.present import columns, summaries, values, verdicts
    from linkcore.present.values import mbps
    from linkcore.studies.throughput import bit_errors as ber
    from linkcore.studies.throughput import figures
    from linkcore.studies.throughput import words as text
    from linkcore.studies.throughput.tables import RATES, modcod_time_table, throughput_table
    from pages.shared import fields, state, widgets
    from pages.shared.results import current_service

now = current_service()
scenario, service, names = now.scenario, now.service, now.sites["name"]
VIEWS = {"sites": _("By site"), "modes": _("Time in each MODCOD"), "map": _("Map"), "errors": _("Bit errors")}
WHOLE_CARRIER = _("Rates are those of the whole carrier. Sites that share it divide its time.")


def lead(sentence: str) -> None:
    widgets.headline(sentence)
    widgets.switch(_("View"), "throughput_view", VIEWS)


def site_choice() -> None:
    widgets.choice(_("Site"), "site", names.to_dict(), now.site_id)


def acm_control() -> None:
    if service.topology == "star":
        fields.field(f"services.{now.service_id}.acm")
    else:
        widgets.caption(_("Telephony and television run at a constant rate, so they never use adaptive coding."))


def served_link() -> Link:
    """The chosen site's link. Where there is none, the page says why and ends."""
    link = now.link_at(now.site_id)
    if not single_value(link.served):
        lead(verdicts.link_verdict(link, names[now.site_id]))
        site_choice()
        st.stop()
    return link


def show_sites() -> None:
    table = throughput_table(Throughput(now.link))
    lead(text.throughput_verdict(table, service))
    working = table[table["planned"] & (table["clear_mbps"] > 0)]
    if not working.empty:
        left, right = st.columns([2.25, 1], gap="medium")
        with left:
            widgets.chart(figures.site_rates_chart(table, service.bit_rate_mbps), "site_rates")
        with right:
            for name in ("clear_mbps", "mean_mbps", "committed_mbps"):
                widgets.figure(columns.label(name), mbps(working[name].mean()), explanation=columns.explanation(name))
            acm_control()
            many = _("The chart shows the {count} weakest.").format(count=number(figures.MOST_SITES))
            cut = many if len(working) > figures.MOST_SITES else ""
            widgets.caption(_("Averages over the planned sites."), cut, WHOLE_CARRIER)
    widgets.notes(caution_sentences(now.link, names.tolist()))
    ordered = table.sort_values(["planned", "mean_mbps"], ascending=[False, True], na_position="first")
    widgets.table(ordered, "throughput", table.columns.drop("fixed_mbps").tolist())


def show_modes() -> None:
    link = served_link()
    rates = Throughput(link)
    times = modcod_time_table(rates)
    lead(text.modcod_time_verdict(times, names[now.site_id]))
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.modcod_time_chart(times), "modcod_time")
    with right:
        site_choice()
        facts = {columns.label(name): mbps(single_value(getattr(rates, name))) for name in (*RATES, "fixed_mbps")}
        widgets.facts(facts | {columns.label("acm_gain_pct"): values.amount(single_value(rates.gain_pct), "%", 0)})
        acm_control()
        slower = _(
            "The modem takes the fastest mode that works. Only the time in {modcod} or a faster mode counts "
            "toward availability."
        )
        widgets.caption(slower.format(modcod=service.mode.mode) if service.adapts else "", WHOLE_CARRIER)
    widgets.notes(caution_sentences(link))
    widgets.table(times, "modcod-time")


def show_map() -> None:
    field, quantity = now.map, state.chosen("throughput_rate", RATES)
    rates = Throughput(field.cells.links[0])
    cells_mbps = getattr(rates, quantity)
    lead(text.throughput_map_verdict(scenario, quantity, cells_mbps))
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.throughput_map(field, quantity, cells_mbps, now.sites), "throughput_map")
    with right:
        widgets.choice(_("Colour the map by"), "throughput_rate", {key: columns.label(key) for key in RATES})
        widgets.caption(columns.explanation(quantity), WHOLE_CARRIER)
        acm_control()
        cells = {"lat_deg": field.grid.lat_deg, "lon_deg": field.grid.lon_deg}
        widgets.download(lambda: pd.DataFrame(cells | {key: getattr(rates, key) for key in RATES}), "throughput-map")
    widgets.notes([*summaries.map_caveats(scenario, now.subject), *map_caution_sentences(field.cells)])


def show_errors() -> None:
    link = served_link()
    point = ber.modem_levels(link)
    lead(text.ber_verdict(point, names[now.site_id]))
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.ber_chart(point), "bit_errors")
    with right:
        site_choice()
        widgets.section(_("Bit error ratio in rain"), columns.explanation("ebn0_db"))
        if np.isfinite(point.rain_db):
            widgets.facts(
                {key: text.ber_text(key, point.rain_db) for key in (*ber.UNCODED_BITS, *ber.viterbi_points())}
            )
        cliff = _("This service's modem is nearly free of errors above the level needed, and fails just under it.")
        widgets.caption(
            _(
                "The share of bits that each mode would get wrong at this Eb/N0. The uncoded curves are "
                "theoretical, and the Viterbi points include a real modem's losses."
            ),
            "" if point.curve else cliff,
        )
        widgets.download(ber.ber_table, "bit-errors")
    widgets.notes(caution_sentences(link))


SHOW = {"sites": show_sites, "modes": show_modes, "map": show_map, "errors": show_errors}
SHOW[state.chosen("throughput_view", list(VIEWS))]()

"""Interference: neighbouring satellites, the ITU's limits, depolarisation and spot beams."""

from pages.shared.navigation import opening

with opening():
    from collections import Counter
    from itertools import count

    import streamlit as st

    from linkcore.arrays import single_value
    from linkcore.i18n import _, number
    from linkcore.network.neighbours import trial_neighbour
    from linkcore.present import columns, values
    from linkcore.studies.interference import figures, sources
    from linkcore.studies.interference import words as sentences
    from linkcore.studies.interference.limits import limits_table
    from pages.shared import fields, previews, state, widgets
    from pages.shared.results import cached_link, current_service

now = current_service()
scenario = now.scenario
VIEWS = {
    "neighbours": _("Neighbours"),
    "limits": _("Limits"),
    "depolarisation": _("Depolarisation"),
} | ({"spots": _("Spot beams")} if scenario.spots else {})


def lead(sentence: str, *, site: bool = True) -> None:
    widgets.headline(sentence)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        widgets.switch(_("View"), "interference_view", VIEWS)
        if site:
            names = now.sites["name"].to_dict()
            widgets.choice(_("Site"), "site", names, now.site_id, label_visibility="collapsed", width=240)


def site_is_served() -> bool:
    if reason := now.sites.at[now.site_id, "reason"]:
        widgets.info(_("No curves for this site: {reason}.").format(reason=values.word(reason)))
    return not reason


def what_if_switches() -> None:
    with st.container(horizontal=True, gap="medium"):
        for key, name in fields.names_in(scenario, "neighbours").items():
            fields.field(f"neighbours.{key}.co_frequency", _("Count {name} as co-frequency").format(name=name))
        fields.field("conditions.low_sidelobes")


def add_neighbour_button() -> None:
    taken = {other.name for other in scenario.neighbours.values()}
    names = (_("Neighbour {count}").format(count=number(n)) for n in count(len(scenario.neighbours) + 1))
    name = next(name for name in names if name not in taken)
    change = trial_neighbour(scenario, now.service, name)
    previews.button(
        _("Add a neighbour"),
        "neighbours",
        change,
        lambda: state.remember("neighbour", next(iter(change)).removeprefix("neighbours.")),
        icon=":material/add:",
        help=_("The new neighbour starts on this service's frequencies, and as strong as our own carrier."),
    )


def edit_neighbours() -> None:
    widgets.section(_("Neighbouring satellites"), _("Give a satellite an entry for each band that it uses."))
    names = fields.names_in(scenario, "neighbours")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if names:
            key = widgets.choice(_("Neighbour"), "neighbour", names, width=280)
            removal = {f"neighbours.{key}": None}
            previews.removal_button(_("Remove"), "neighbours", removal, f"remove_{key}", icon=":material/delete:")
        add_neighbour_button()
    fields.refusal("neighbours")
    if names:
        down = ["downlink_low_mhz", "downlink_high_mhz", "downlink_density_dbw_hz"]
        up = ["uplink_low_mhz", "uplink_high_mhz", "uplink_density_dbw_hz"]
        fields.form(f"neighbours.{key}", ["name", "lon_deg", "dish_m", *down, *up])
    fields.form("limits", ["trial_spacing_deg"])


def show_neighbours() -> None:
    found = sources.overlap_to_study(scenario, now.service_id)
    table = sources.adjacent_table(found)
    lead(sentences.adjacent_verdict(found, table))
    widgets.notes(filter(None, [sentences.what_if_note(found)]))
    if site_is_served():
        link = cached_link(found.scenario, now.service_id, (now.site_id,))
        sweeps = {
            "ci_by_dish": (sources.ci_by_dish(link), single_value(link.terminals.dish_m)),
            "ci_by_spacing": (sources.ci_by_spacing(link), abs(sources.offset_deg(link))),
        }
        for column, (key, (curves, present)) in zip(st.columns(2, gap="medium"), sweeps.items(), strict=True):
            with column:
                widgets.chart(figures.ci_chart(curves, present, what_if=bool(found.what_if)), key)
                widgets.download(curves.assign(is_what_if=bool(found.what_if)), key)
        worst = found.scenario.neighbours[sources.worst_neighbour(link)]
        widgets.caption(
            _("Against {name} at {slot}, in clear sky.").format(name=worst.name, slot=values.longitude(worst.lon_deg)),
            _("C/I is the carrier over the interference. It should be at least 12.2 dB above the C/N."),
            _("The neighbour's signals and its dish are taken to equal ours, unless you give its own below."),
        )
    what_if_switches()
    widgets.section(_("What-if: each planned site") if found.what_if else _("Each planned site"))
    widgets.table(table.sort_values("margin_beside_db"), "adjacent", table.columns.drop("is_what_if").tolist())
    edit_neighbours()


def show_limits() -> None:
    table = limits_table(scenario)
    lead(sentences.limits_verdict(table), site=False)
    what_if_switches()
    widgets.chart(figures.headroom_chart(table), "headroom")
    widgets.notes(sentences.limits_notes(scenario, table))
    widgets.section(
        _("Every check"),
        _(
            "Each check is made in clear sky, at the worst planned site, and against the neighbouring satellite "
            "that interferes most."
        ),
    )
    shown = table.columns.drop("service").tolist()
    widgets.table(table.sort_values("limit_headroom_db", kind="stable"), "limits", shown)
    fields.form("limits", ["vsat_off_axis_dbw", "vsat_dish_m"])


def show_depolarisation() -> None:
    table = sources.depolarisation_table(scenario, now.service_id)
    lead(sentences.depolarisation_verdict(scenario, table))
    link = cached_link(sources.with_depolarisation(scenario, True), now.service_id, (now.site_id,))
    if site_is_served():
        curves = sources.xpd_by_time(link)
        widgets.chart(figures.xpd_chart(curves, scenario.conditions.cross_polar_ci_db), "xpd")
        widgets.download(curves, "xpd_by_time")
    widgets.table(table.sort_values("xpd_cost_db", ascending=False), "depolarisation", most_rows=12)
    fields.field("conditions.rain_depolarisation")
    widgets.caption(
        columns.explanation("xpd_uplink_db"),
        _("The table gives the XPD in the heaviest rain that the link must survive to meet its target."),
    )
    widgets.notes(sentences.depolarisation_notes(link))


def show_spots() -> None:
    beams = {key: key for key, _count in Counter(spot.beam for spot in scenario.spots.values()).most_common()}
    beam_id = state.chosen("spot_beam", list(beams))
    table = sources.spot_table(scenario, beam_id)
    lead(sentences.spots_verdict(scenario, beam_id, table), site=False)
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.spot_map(scenario, beam_id), "spot_map")
    with right:
        widgets.choice(_("Beam"), "spot_beam", beams)
        fields.field("conditions.spot_inside_db")
        widgets.caption(
            _("Spots of the same colour use the same frequency and polarisation."),
            _("The strongest spot serves each place, and the others of its colour interfere."),
        )
        widgets.notes(
            filter(
                None,
                [
                    _(scenario.notice),
                    _("The modelled spots have no sidelobes, so a real satellite has more interference than this."),
                ],
            )
        )
    widgets.table(table, "spots", table.columns.drop(["lat_deg", "lon_deg"]).tolist())


{
    "neighbours": show_neighbours,
    "limits": show_limits,
    "depolarisation": show_depolarisation,
    "spots": show_spots,
}[state.chosen("interference_view", list(VIEWS))]()

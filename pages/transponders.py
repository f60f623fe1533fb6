"""Transponders: the frequency plan, the use of bandwidth and power, and the balanced carrier."""

from pages.shared.navigation import opening

with opening():
    import streamlit as st

    from linkcore.arrays import single_value
    from linkcore.i18n import _, number
    from linkcore.network.room.plan import capacity_plan
    from linkcore.present import columns, values, verdicts
    from linkcore.present.inputs import names_in
    from linkcore.studies.capacity import words as text
    from linkcore.studies.capacity.balance import balance_table, balanced
    from linkcore.studies.capacity.figures import balance_chart, frequency_plan, usage_chart
    from linkcore.studies.capacity.usage import carrier_table, usage_of
    from pages.shared import fields, state, widgets
    from pages.shared.results import current_service

now = current_service()
scenario, service = now.scenario, now.service
plan = capacity_plan(scenario)
usage = usage_of(plan)
VIEWS = {"plan": _("Frequency plan"), "use": _("Bandwidth and power"), "balance": _("Balanced carrier")}
SPOTS = usage.spots
HIDDEN = set() if SPOTS else {"plan_spot"}


def show_plan() -> None:
    widgets.headline(text.usage_verdict(usage))
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        widgets.switch(_("View"), "transponders_view", VIEWS)
        options = {"": _("The fullest spot")} | {key: _("Spot {name}").format(name=key) for key in SPOTS}
        spot = widgets.choice(_("Spot"), "plan_spot", options, label_visibility="collapsed", width=220) if SPOTS else ""
    widgets.notes(text.fault_sentences(usage))
    widgets.chart(frequency_plan(plan, usage, spot or None), "frequency_plan")
    widgets.caption(
        *text.band_sentences(usage),
        _("Under each transponder: the share of its bandwidth, then of its power."),
        text.usage_explanation(usage),
    )
    widgets.section(_("Carriers"))
    first, second, _rest = st.columns(3)
    with first:
        widgets.choice(_("Move the carriers of"), "moved_service", names_in(scenario, "services"), now.service_id)
    with second:
        path = f"traffic.placements.{state.chosen('moved_service', list(scenario.services), now.service_id)}.start_mhz"
        fields.field(path, _("Start above the lower edge"))
    carriers = carrier_table(plan)
    widgets.table(carriers, "carriers", [name for name in carriers if name not in HIDDEN])


def show_use() -> None:
    widgets.headline(text.usage_verdict(usage))
    widgets.switch(_("View"), "transponders_view", VIEWS)
    widgets.notes(text.fault_sentences(usage))
    if not usage.used.empty:
        left, right = st.columns([2.25, 1], gap="medium")
        with left:
            widgets.chart(usage_chart(usage, 500), "transponder_use")
            widgets.caption(_("The chart shows each transponder's fullest spot; the table has all.") if SPOTS else "")
        with right:
            widgets.figure(_("Bandwidth needed"), text.whole_share(usage.bandwidth_pct))
            widgets.figure(_("Power needed"), text.whole_share(usage.power_pct))
            free = _("Free channels") if usage.spots else _("Free transponders")
            widgets.figure(free, number(len(usage.transponders) - len(usage.used)))
            whole = _("Of the {total} that serve the territory.").format(total=text.mhz(usage.total_mhz))
            for sentence in text.band_sentences(usage):
                widgets.caption(sentence)
            widgets.caption(whole, text.usage_explanation(usage))
    table = usage.transponders.sort_values("carriers_needed", key=lambda count: count == 0, kind="stable")
    hidden = HIDDEN | {"plan_band", "plan_polarisation", "plan_width_mhz", "use_pct"}
    hidden |= {name for name in ("excess_mhz", "overlap_mhz") if not table[name].any()}
    widgets.table(table, "transponders", [name for name in table if name not in hidden], most_rows=24)


def show_balance() -> None:
    site_id, names = now.site_id, now.sites["name"]
    link, table = now.link_at(site_id), balance_table(scenario, now.service_id, site_id)
    served = single_value(link.served)
    widgets.headline(
        text.balance_verdict(table, service, names[site_id]) if served else verdicts.link_verdict(link, names[site_id])
    )
    widgets.switch(_("View"), "transponders_view", VIEWS)
    left, right = st.columns([2.25, 1], gap="medium")
    with right:
        widgets.choice(_("Site"), "site", names.to_dict(), site_id)
    if table.empty:
        return
    with left:
        widgets.chart(balance_chart(table), "balance")
    with right:
        best, width_mhz = balanced(table), link.transponder.bandwidth_mhz
        power_mhz = single_value(link.budget.power_share) * width_mhz
        for title, mode, rate_mbps, drawn_mhz, margin_db in (
            (_("Least lease"), best["acm_modcod"], best["carrier_mbps"], best["power_equivalent_mhz"], 0.0),
            (_("As planned"), service.mode.mode, service.bit_rate_mbps, power_mhz, single_value(link.margin_db)),
        ):
            widgets.section(title)
            widgets.facts(
                {
                    columns.label("acm_modcod"): mode,
                    columns.label("carrier_mbps"): text.mbps(rate_mbps),
                    columns.label("power_use_pct"): values.amount(100 * drawn_mhz / width_mhz, "%"),
                    columns.label("leased_mhz"): text.mhz(max(drawn_mhz, service.occupied_mhz)),
                    columns.label("margin_db"): values.margin(margin_db),
                }
            )
        shown = _(
            "Each MODCOD is shown with the least power that meets {target} here. Those that need more power "
            "than the sender has are left out."
        )
        widgets.caption(shown.format(target=values.target(service.target_pct)))
    widgets.table(table, "balance")


view = state.chosen("transponders_view", list(VIEWS))
if view != "balance":  # these are about the whole satellite, and show no margin
    state.workspace().overbooked = state.workspace().scope = ""
{"plan": show_plan, "use": show_use, "balance": show_balance}[view]()

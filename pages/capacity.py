"""Capacity: from the sites' demand to carriers, transponders and a lease."""

from pages.shared.navigation import opening

with opening():
    import streamlit as st

    from linkcore.i18n import NO_VALUE, _, number
    from linkcore.network.room.demand import DEMAND_FIELDS
    from linkcore.network.room.plan import capacity_plan
    from linkcore.network.tables import connection_summary
    from linkcore.network.verdict import OBSTACLES
    from linkcore.present import columns, values
    from linkcore.present.credits import lease_for_scale
    from linkcore.studies.capacity import figures
    from linkcore.studies.capacity import words as text
    from linkcore.studies.capacity.regions import region_table
    from linkcore.studies.capacity.topology import hub_id, mesh_service_id, topology_table
    from linkcore.studies.capacity.usage import usage_of
    from linkcore.units import labelled
    from pages.shared import fields, state, widgets
    from pages.shared.results import cached_site_table, current

now = current(shows_margins=False)
scenario, names = now.scenario, now.sites["name"]
plan = capacity_plan(scenario)
VIEWS = {
    "needs": _("What it takes"),
    "demand": _("Demand"),
    "access": _("FDMA or TDMA"),
    "topology": _("Star or mesh"),
    "regions": _("Regions"),
}


def lead(sentence: str) -> None:
    widgets.headline(sentence)
    widgets.switch(_("View"), "capacity_view", VIEWS)


def show_needs() -> None:
    lead(text.capacity_verdict(plan))
    table, fitting = plan.table, plan.more_vsats
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.needs_chart(plan, 500), "needs")
    with right:
        first, second = st.columns(2)
        with first:
            widgets.figure(_("Carriers"), number(table["carriers_needed"].sum()))
            widgets.figure(_("To lease"), text.mhz(table["leased_mhz"].sum()), "", columns.explanation("leased_mhz"))
        with second:
            unit = _("Channels") if usage_of(plan).spots else _("Transponders")
            widgets.figure(unit, number(plan.transponders_needed), "", columns.explanation("transponders_needed"))
            about = _(
                "Each new VSAT is taken to need as much data as the present ones, and to stand in the same areas. "
                "Telephony is not counted."
            )
            widgets.figure(_("More VSATs fit"), NO_VALUE if fitting is None else number(fitting), "", about)
        widgets.caption(text.vsat_room_sentence(plan))
        with st.container(border=True):
            fields.number_field("traffic.price_usd_mhz", "price")
            if "lease_usd" in table:
                widgets.figure(_("Yearly lease"), text.dollars(table["lease_usd"].sum()))
            else:
                widgets.caption(_("Enter a price to see the lease."))
            widgets.caption(_(lease_for_scale(scenario)))
        widgets.caption(
            _("The demand is assumed until you enter your own, under Demand."),
            _("A carrier takes its full width, even when it carries little traffic."),
        )
    free = text.band_sentences(usage_of(plan)) if plan.transponders_short else []
    widgets.notes([*text.capacity_notes(plan), *free])
    if scenario.connections:
        summary = connection_summary(scenario, {key: cached_site_table(scenario, key) for key in scenario.connections})
        stopped = [f"{key}_sites" for key in OBSTACLES if key == "no_room" or summary[f"{key}_sites"].any()]
        shown = ["connection", "planned_sites", "connected_sites", *stopped, "room_needed_pct"]
        widgets.table(summary, "room", shown)
    hidden = {"served_sites", "occupied_mhz", "power_equivalent_mhz"}  # for room: the chart has the last two
    widgets.table(table, "capacity", [name for name in table if name not in hidden])
    if (plan.spot_table["plan_spot"] != "").any():
        widgets.section(
            _("Spot by spot"),
            _("Each spot has its own copy of the transponder, and the demand in that spot must fit that copy."),
        )
        spots = plan.spot_table.drop(columns=["service", "plan_transponder"])
        widgets.table(spots[spots["plan_spot"] != ""], "capacity-by-spot")


def own_demand_field(site_id: str, name: str) -> None:
    """While it is empty, it shows the value of the site's role."""
    path, key = f"sites.{site_id}.demand.{name}", f"own_{site_id}_{name}"
    about = fields.spec(path)
    of_role = values.amount(plan.roster.demand.loc[site_id, name], "", 4)
    fields.scenario_number(labelled(about.label, about.unit), key, path, placeholder=of_role)


def show_demand() -> None:
    lead(text.capacity_verdict(plan))
    for role, title in (("vsat", _("Each VSAT")), ("minihub", _("Each minihub, for the villages that it gathers"))):
        widgets.section(title)
        fields.form(f"traffic.{role}", DEMAND_FIELDS, 4)
    widgets.section(_("One site's own demand"), _("An empty field takes the value of the site's role."))
    site_id, (first, *rest) = now.site_id, st.columns(5)
    with first:
        widgets.choice(_("Site"), "site", names.to_dict(), site_id)
    for column, name in zip(rest, DEMAND_FIELDS, strict=True):
        with column:
            own_demand_field(site_id, name)
    fields.field("traffic.plan_on_mean")
    widgets.caption(text.vsat_room_sentence(plan), text.lease_sentence(plan))
    widgets.notes(text.capacity_notes(plan))
    widgets.table(
        plan.roster.demand.drop(columns=["region_id", "via", "is_candidate", "bought_w"]).assign(name=names), "demand"
    )


def show_access() -> None:
    table = plan.access_table()
    lead(text.access_verdict(table))
    if table.empty:
        return
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.access_chart(table, 340), "access")
    with right:
        fields.field("traffic.access", _("Plan the network with"))
        fields.field("traffic.tdma_fill_pct")
        widgets.caption(
            _("FDMA gives each site its own carrier, so its peak rate is always available."),
            _("TDMA needs less bandwidth, but all sites share one wide carrier, so each needs a stronger amplifier."),
            _("MF-TDMA shares several narrow carriers, and gives a busy site a carrier of its own."),
        )
    widgets.table(table, "access", table.columns.drop(["occupied_mhz", "power_equivalent_mhz"]).tolist())
    widgets.notes(text.capacity_notes(plan))


def show_topology() -> None:
    remote = [key for key in names.index if key != hub_id(scenario)] or list(names.index)
    first = state.chosen("call_from", remote)
    others = [key for key in remote if key != first] or remote
    second = state.chosen("call_to", others, others[-1])
    table = topology_table(scenario, first, second)
    lead(text.topology_verdict(table, names[first], names[second]))
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        if table["one_way_ms"].notna().any():
            widgets.chart(figures.delay_chart(table, 300), "delay")
        widgets.table(table, "star-or-mesh")
    with right:
        widgets.choice(_("From"), "call_from", names[remote].to_dict(), first)
        widgets.choice(_("To"), "call_to", names[others].to_dict(), second)
        counted = _("Carriers and bandwidth are for all the circuits of the busy hour.")
        widgets.caption(
            _("A star sends everything twice, by way of the hub's large dish, so the remote dishes can be small."),
            _("A mesh halves the delay and the spectrum, but needs larger dishes or amplifiers."),
            counted if mesh_service_id(scenario) else _("This scenario has no mesh service."),
        )


def show_regions() -> None:
    table = region_table(scenario)
    lead(text.regions_verdict(table))
    if table.empty:
        return
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(figures.regions_chart(table, 360), "regions")
    with right:
        fields.field("traffic.via_minihub_pct")
        widgets.caption(
            _(
                "A minihub carries the traffic of the villages that reach it by cable or microwave. The minihubs "
                "share the trunk's carriers."
            )
        )
        widgets.info(text.capacity_verdict(plan))
    widgets.table(table, "regional-traffic")


SHOW = {
    "needs": show_needs,
    "demand": show_demand,
    "access": show_access,
    "topology": show_topology,
    "regions": show_regions,
}
SHOW[state.chosen("capacity_view", list(VIEWS))]()

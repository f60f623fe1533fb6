"""Solve: what it would take to meet the target."""

import streamlit as st

from linkcore.figures.bars import grouped_bars
from linkcore.figures.sizing import sizing_map
from linkcore.i18n import _, listing
from linkcore.network import amplifiers, bill
from linkcore.network.tables import planned_ids
from linkcore.text import columns, sizing, summaries, values
from linkcore.text.inputs import names_in
from pages.shared import fields, widgets
from pages.shared.results import cached_bill, cached_solved_map, current

now = current()
scenario, target_pct, names = now.scenario, now.service.target_pct, now.sites["name"].to_dict()
services = names_in(scenario, "services")
SCOPES = {"all": _("Every site"), "one": _("One site"), "map": _("Whole map"), "hub": _("Hub amplifier")}

top = st.container()
with st.container(horizontal=True, horizontal_alignment="distribute"):
    scope = widgets.switch(_("Where"), "solve_scope", SCOPES)
    labels = {key: _(label) for key, label in sizing.UNKNOWN_LABELS.items()}
    unknown = "power" if scope == "hub" else widgets.switch(_("Solve for"), "solve_for", labels)


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def choose_partners() -> tuple[str, ...]:
    """A dish serves every service that goes through it."""
    others = bill.partners(scenario, now.service_id) if unknown == "dish" else []
    if not others:
        return ()
    label = _("Size it for {services} too").format(services=listing([services[key] for key in others]))
    return (
        tuple(others)
        if widgets.toggle(
            widgets.plain(label),
            "solve_both",
            True,
            _("They use the same dish. Each is held to its own target or to this one, whichever is higher."),
        )
        else ()
    )


def apply_button(changes: dict[str, object], label: str) -> None:
    fields.edit_button(label, "apply", changes, type="primary", icon=":material/check:")


def show_bill() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if scope == "one":
            widgets.choice(_("Site"), "site", names, now.site_id, label_visibility="collapsed", width=220)
        site_ids = [now.site_id] if scope == "one" else planned_ids(scenario, now.service_id)
        if not site_ids:
            lead(summaries.sites_verdict(now.sites, now.service))
            return
        others = choose_partners()
        keep = (
            unknown in ("dish", "power")
            and scope == "all"
            and widgets.toggle(_("Keep what is enough"), "solve_keep", True)
        )
        with top, st.spinner(_("Solving…")):
            found = cached_bill(scenario, now.service_id, tuple(site_ids), unknown, others, keep_enough=keep)
        if unknown != "gt":
            modcod = found.changes.get(f"services.{now.service_id}.modcod")
            apply_button(
                found.changes,
                _("Use {modcod} for the service").format(modcod=modcod) if modcod else _("Apply to the scenario"),
            )
    fields.refusal("apply")
    table, exact = found.table, bill.EXACT_COLUMNS[unknown]
    lead(
        sizing.site_verdict(table.iloc[0], unknown, target_pct)
        if scope == "one"
        else sizing.bill_verdict(found, unknown, target_pct)
    )
    table = table.sort_values(exact, ascending=unknown == "modcod", na_position="first", kind="stable")
    if scope == "all":
        widgets.notes(sizing.limit_sentences(table))
    if unknown == "power" and not bill.sized_alone(now.service):
        text = _("This is the least for one carrier. “Hub amplifier” adds the others, full power control and back-off.")
        widgets.notes([text])
    if raised := [services[key] for key in others if f"services.{key}.target_pct" in found.changes]:
        text = _("Applying this also raises the target of {services} to {target}, at every site.")
        widgets.notes([text.format(services=listing(raised), target=values.target(target_pct))])
    if "set_by" in table:
        table = table.assign(set_by=table["set_by"].map(services))
    wanted = {"margin_db": unknown == "modcod", "set_by": bool(others), "blocked_by": False}
    wanted |= dict.fromkeys(["limit", "best_margin_db"], (table["limit"] != "").any())
    table = table.rename(columns={"dish_m": "exact_dish_m"})
    widgets.table(table, "bill_of_equipment", [column for column in table if wanted.get(column, True)], 15)


def show_map() -> None:
    left, right = st.columns([2.25, 1], gap="medium")
    with right:
        others = choose_partners()
    with top, st.spinner(_("Solving…")):
        cells = cached_solved_map(scenario, now.service_id, unknown, others)
    lead(sizing.map_verdict(scenario, cells, unknown, target_pct))
    grid, exact = now.map.grid, bill.EXACT_COLUMNS[unknown]
    with left:
        widgets.chart(sizing_map(scenario, now.service_id, unknown, now.sites, cells), "sizing_map")
    with right:
        if unknown != "gt":
            widgets.table(bill.area_by_size(scenario, cells, unknown), "area_by_size", most_rows=10)
        widgets.notes(sizing.limit_sentences(cells))
        widgets.download(
            lambda: cells.assign(lat_deg=grid.lat_deg, lon_deg=grid.lon_deg), f"map_{exact}", _("Download the map")
        )
    widgets.notes(summaries.map_caveats(scenario, now.service))


def show_hub() -> None:
    fixed = {service.fixed_site for service in scenario.services.values()}
    hubs = {key: name for key, name in names.items() if key in fixed or scenario.sites[key].role != "vsat"}
    with st.container(horizontal=True, vertical_alignment="center"):
        hub_id = widgets.choice(
            _("Site"), "solve_hub", hubs, now.service.fixed_site, label_visibility="collapsed", width=220
        )
        table = amplifiers.amplifiers(scenario, hub_id)
        wanted = table[table["standard_power_w"].notna() & (table["power_w"] > table["present_power_w"])]
        changes = {
            f"sites.{hub_id}.equipment.{row.terminal}.power_w": row.standard_power_w for row in wanted.itertuples()
        }
        apply_button(changes, _("Apply to the scenario"))
    lead(sizing.amplifier_verdict(scenario, hubs[hub_id], table))
    if table.empty:
        return
    terminals = names_in(scenario, "terminals")
    widgets.table(table.assign(terminal=table["terminal"].map(terminals)), "amplifiers")
    if table["standard_power_w"].isna().any():
        widgets.notes([_("No size in the catalogue will do.")])
    widgets.caption(_("A terminal's carriers share one amplifier, and rain raises them all at once."))
    sent = amplifiers.carriers(scenario, hub_id)
    sent = sent.assign(terminal=sent["terminal"].map(terminals), service=sent["service"].map(services))
    left, right = st.columns([1, 1.2], gap="medium")
    with left:
        series = {key: columns.label(key) for key in ("clear_power_w", "rain_power_w")}
        widgets.chart(grouped_bars(sent.assign(name=sent["service"]), series, _("Power (W)"), 300), "carrier_power")
    with right:
        widgets.table(sent, "hub_carriers", ["service", "clear_power_w", "upc_db", "rain_power_w"])


{"all": show_bill, "one": show_bill, "map": show_map, "hub": show_hub}[scope]()
with st.expander(_("Catalogue of standard sizes")):
    fields.form("catalogue", across=2)

"""Solve: what it would take to meet the target."""

from pages.shared.navigation import opening

with opening():
    import streamlit as st

    from linkcore.i18n import _
    from linkcore.network.effect import effect_of
    from linkcore.network.subjects import planned_ids
    from linkcore.network.verdict import tally
    from linkcore.present import columns, summaries, verdicts
    from linkcore.present.bars import grouped_bars
    from linkcore.present.inputs import names_in
    from linkcore.studies.sizing import amplifiers, bill
    from linkcore.studies.sizing import words as sizing
    from linkcore.studies.sizing.figures import sizing_map
    from pages.shared import fields, previews, state, widgets
    from pages.shared.results import cached_assessment, cached_bill, cached_solved_map, current

now = current()
scenario, subject, names = now.scenario, now.subject, now.sites["name"].to_dict()
target_pct = subject.target_pct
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


def apply_button(changes: dict[str, object], label: str) -> None:
    def stay_at_the_site() -> None:  # which may no longer be the weakest
        if scope == "one":
            state.remember("site", shown_id)

    shown_id = now.site_id
    previews.button(label, "apply", changes, stay_at_the_site, type="primary", icon=":material/check:")


def show_bill() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if scope == "one":
            widgets.choice(_("Site"), "site", names, now.site_id, label_visibility="collapsed", width=220)
        site_ids = [now.site_id] if scope == "one" else planned_ids(scenario, subject.id)
        if not site_ids:
            lead(verdicts.sites_verdict(now.sites, subject))
            return
        keep = (
            unknown in ("dish", "power")
            and scope == "all"
            and widgets.toggle(_("Keep what is enough"), "solve_keep", True)
        )
        with top, st.spinner(_("Solving…")):
            found = cached_bill(
                scenario, subject.id, tuple(site_ids), unknown, keep_enough=keep, whole_mesh=scope == "all"
            )
        if unknown != "gt":
            modcod = next(iter(found.changes.values()), None) if unknown == "modcod" else None
            apply_button(
                found.changes,
                _("Use {modcod} for the service").format(modcod=modcod) if modcod else _("Apply to the scenario"),
            )
    fields.refusal("apply")
    table, exact = found.table, bill.EXACT_COLUMNS[unknown]
    answer = (
        sizing.site_verdict(table.iloc[0], unknown, target_pct)
        if scope == "one"
        else sizing.bill_verdict(found, unknown, target_pct)
    )
    by_gateway = sizing.gateway_sentence(cached_assessment(scenario, now.subject.id, tuple(site_ids)), table)
    lead(sizing.with_room(f"{answer} {by_gateway}".strip(), tally(now.sites.loc[site_ids])))
    table = table.sort_values(exact, ascending=unknown == "modcod", na_position="first", kind="stable")
    if scope == "all":
        widgets.notes(sizing.limit_sentences(table))
    if withheld := found.withheld:
        effect = state.memo("withheld", (scenario, withheld), lambda: effect_of(scenario, withheld))
        widgets.notes([sizing.withheld_sentence(withheld, unknown, effect)])
    widgets.notes(sizing.method_notes(now.assessment, unknown, whole_mesh=scope == "all"))
    if "set_by" in table:
        table = table.assign(set_by=table["set_by"].map(services).fillna(""))
    wanted = {"margin_db": unknown == "modcod", "set_by": unknown != "modcod"}
    wanted |= dict.fromkeys(["limit", "best_margin_db"], (table["limit"] != "").any())
    table = table.rename(columns={"dish_m": "exact_dish_m"})
    widgets.table(table, "bill_of_equipment", [column for column in table if wanted.get(column, True)], 15)


def show_map() -> None:
    left, right = st.columns([2.25, 1], gap="medium")
    with top, st.spinner(_("Solving…")):
        cells = cached_solved_map(scenario, subject.id, unknown)
    lead(sizing.map_verdict(scenario, cells, unknown, target_pct))
    grid, exact = now.map.grid, bill.EXACT_COLUMNS[unknown]
    with left:
        widgets.chart(sizing_map(scenario, subject.id, unknown, now.sites, cells), "sizing_map")
    with right:
        if unknown != "gt":
            widgets.table(bill.area_by_size(scenario, cells, unknown), "area_by_size", most_rows=10)
        widgets.notes(sizing.limit_sentences(cells))
        widgets.download(
            lambda: cells.assign(lat_deg=grid.lat_deg, lon_deg=grid.lon_deg), f"map_{exact}", _("Download the map")
        )
    widgets.notes(summaries.map_caveats(scenario, subject))


def show_hub() -> None:
    hubs = {key: names[key] for key in amplifiers.station_ids(scenario)}
    with st.container(horizontal=True, vertical_alignment="center"):
        hub_id = widgets.choice(_("Site"), "site", hubs, subject.fixed_site, label_visibility="collapsed", width=220)
        table = amplifiers.amplifiers(scenario, [hub_id])
        apply_button(amplifiers.upgrading(table), _("Apply to the scenario"))
    fields.refusal("apply")
    lead(sizing.amplifier_verdict(scenario, hubs[hub_id], table))
    if table.empty:
        return
    terminals = names_in(scenario, "terminals")
    shown = ["terminal", "carriers", "power_w", "standard_power_w", "present_power_w", "backoff_db"]
    widgets.table(table.assign(terminal=table["terminal"].map(terminals)), "amplifiers", shown)
    if table["standard_power_w"].isna().any():
        widgets.notes([_("No size in the catalogue will do.")])
    widgets.caption(
        _(
            "The amplifier is sized to send all the carriers that the demand needs, at the higher power that "
            "they take in rain."
        )
    )
    sent = amplifiers.carriers(scenario, hub_id)
    sent = sent.assign(terminal=sent["terminal"].map(terminals), service=sent["service"].map(services))
    series = {key: columns.label(key) for key in ("clear_power_w", "rain_power_w")}
    widgets.chart(grouped_bars(sent.assign(name=sent["service"]), series, _("Power (W)"), 300), "carrier_power")
    widgets.table(sent, "hub_carriers", ["service", "carriers", "clear_power_w", "upc_db", "rain_power_w"])


with previews.computed_last():
    {"all": show_bill, "one": show_bill, "map": show_map, "hub": show_hub}[scope]()
    with st.expander(_("Catalogue of standard sizes")):
        fields.form("catalogue", across=2)

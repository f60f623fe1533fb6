"""Backhaul: a microwave hop from a village to its minihub, and which sites could do without a VSAT."""

from pages.shared.navigation import opening

with opening():
    import pandas as pd
    import streamlit as st

    from linkcore.errors import InputError
    from linkcore.i18n import _, ngettext, number
    from linkcore.io.formats.export import spreadsheet_csv
    from linkcore.io.sites.reading import SiteList
    from linkcore.present import columns
    from linkcore.present.verdicts import overbooked_sentence
    from linkcore.scenario.backhaul import Hop
    from linkcore.scenario.editing import new_id
    from linkcore.studies.backhaul import figures as charts
    from linkcore.studies.backhaul import hops, words
    from linkcore.studies.backhaul.figures import saved_hops_map, screening_map
    from linkcore.studies.backhaul.screening import hop_or_vsat, ways_to_connect
    from pages.editors import hops as hop_inputs
    from pages.editors.terrain import held_tiles, screening_picker
    from pages.lists import meanings, mending, picker
    from pages.shared import fields, state, widgets

NEW = "a new hop"  # no id has a space

work = state.workspace()
scenario = work.scenario
VIEWS = {
    "path": _("Path"),
    "budget": _("Budget"),
    "reach": _("Longest hop"),
    "sites": _("Hop or VSAT"),
    "saved": _("Saved hops"),
}

top = st.container()
left, right = st.columns([2.15, 1], gap="medium")
with left:
    view = widgets.switch(_("View"), "backhaul_view", VIEWS)


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def rain_source_notes() -> list[str]:
    study = scenario.conditions.rain_source == "study"
    return [_("Hops do not follow the study's rain. To use it, enter a rain rate under Assumptions.")] if study else []


def save(hop: Hop) -> None:
    key = new_id(f"{hop.name_a[:22]} {hop.name_b[:22]}", scenario.hops)
    if work.edit("save_hop", {f"hops.{key}": hop}):
        state.remember("hop", key)


def show_path(hop: Hop) -> None:
    lead(words.hop_verdict(hop))
    widgets.chart(charts.profile_chart(hop), "hop_profile_chart", note=words.radio_basis(hop.design))
    ground = pd.DataFrame(
        {name: getattr(hop, name) for name in ("distance_km", "elevation_m", "clutter_m") if getattr(hop, name)}
    )
    widgets.download_file(_("Download the profile"), lambda: spreadsheet_csv(ground), "hop_profile.csv")


def show_budget(hop: Hop) -> None:
    lead(words.hop_verdict(hop))
    widgets.chart(charts.hop_level_chart(hop, 300), "hop_levels", note=words.radio_basis(hop.design))
    widgets.table(words.hop_checks(hop), "hop_checks")
    with st.expander(_("Every figure")):
        widgets.facts(columns.as_text(hops.hop_table(hop)).iloc[0].to_dict())
        widgets.download(hops.hop_table(hop), "hop")
        widgets.download(hops.levels(hop), "hop_levels", _("Download the levels"))


def show_reach(hop: Hop) -> None:
    reach = hops.reach_table(hop)
    lead(words.reach_verdict(hop, reach))
    widgets.chart(charts.reach_chart(hop, reach), "hop_reach", note=words.radio_basis(hop.design))
    widgets.download(reach, "longest_hop")


def show_hop() -> None:
    hop: Hop | None = None
    notes: tuple[str, ...] = ()
    with right:
        key = NEW
        if scenario.hops:
            names = {NEW: _("A new hop"), **fields.names_in(scenario, "hops")}
            key = widgets.choice(_("Hop"), "hop", names, label_visibility="collapsed")
        if key == NEW:
            try:
                hop, notes = hop_inputs.new_hop(scenario)
            except InputError as error:
                lead(str(error))
        else:
            hop = scenario.hops[key]
        path = "backhaul" if key == NEW else f"hops.{key}.design"
        hop_inputs.radio_controls(path)
        if key != NEW:
            widgets.caption(_("This hop is saved in the scenario, with its terrain. Changes here apply to it alone."))
            fields.delete_button("hops", key)
        elif hop:
            widgets.button(_("Save this hop"), icon=":material/save:", width="stretch", on_click=save, args=(hop,))
            fields.refusal("save_hop")
    with left:
        if hop and not hops.joins_its_ends(hop):
            lead(words.hop_verdict(hop))
            widgets.info(_("Plan it as a new hop, with the terrain between these ends."))
        elif hop:
            {"path": show_path, "budget": show_budget, "reach": show_reach}[view](hop)
            caveats = words.reach_caveats(hop) if view == "reach" else [*words.hop_caveats(hop), *notes]
            widgets.notes([*caveats, *rain_source_notes()])
        else:
            widgets.info(_("The hop appears here once its ends and its terrain are set, on the right."))
    hop_inputs.assumptions(path, "mast_a_m", "mast_b_m")


def choose_way(label: str, role: str) -> str | None:
    names = {key: fields.names_in(scenario, "connections")[key] for key in ways_to_connect(scenario, role)}
    return widgets.choice(label, f"backhaul_{role}", names) if names else None


def list_notes(found: SiteList) -> list[str]:
    aside, doubtful = len(found.rejected), int(found.sites["warning"].ne("").sum())
    counted = {
        ngettext(
            "{count} row was set aside, and is listed below.",
            "{count} rows were set aside, and are listed below.",
            aside,
        ): aside,
        ngettext(
            "{count} site has a warning: see Check sites.", "{count} sites have warnings: see Check sites.", doubtful
        ): doubtful,
    }
    return [*found.notes, *(text.format(count=number(count)) for text, count in counted.items() if count)]


def screened(listed: pd.DataFrame | None, trunk: str | None, vsat: str | None) -> tuple[pd.DataFrame, str]:
    table, plan = hop_or_vsat(scenario, listed, trunk=trunk, vsat=vsat, tiles=held_tiles())
    return table, overbooked_sentence(plan)


def show_sites() -> None:
    with right:
        source = widgets.switch(_("Sites"), "backhaul_sites", {"own": _("The scenario's"), "file": _("Your list")})
        if source == "file":
            picker.pick_file(scenario)
        hop_inputs.radio_controls("backhaul")
        trunk, vsat = choose_way(_("A minihub's satellite link"), "minihub"), choose_way(_("A VSAT's link"), "vsat")
        doubts = screening_picker(scenario)
    found = picker.read(scenario) if source == "file" else None
    if isinstance(found, InputError):
        lead(_("The list could not be read."))
        with left:
            widgets.error(str(found))
        meanings.panel(scenario, found)
        return
    listed = found.sites if found else None
    if found:
        with right:
            mending.offer(found)
    inputs = scenario, found, trunk, vsat, held_tiles()
    try:
        with st.spinner(_("Trying each hop…")):
            table, work.overbooked = state.memo("backhaul_table", inputs, lambda: screened(listed, trunk, vsat))
    except InputError as error:  # a tile's damage may show only when its heights are read
        lead(str(error))
        return
    lead(words.screening_verdict(table))
    with left:
        if not (found and mending.moves_drawn(scenario, found)):
            basis = words.radio_basis(scenario.backhaul)
            widgets.chart(screening_map(scenario, table, 500), "hop_or_vsat_map", note=basis)
        widgets.notes(
            [words.terrain_basis(table), *doubts, *rain_source_notes(), *(list_notes(found) if found else ())]
        )
    widgets.table(table.sort_values("length_km", kind="stable"), "hop_or_vsat", words.SITE_COLUMNS)
    widgets.caption(
        _("Availability counts the weather in both directions, on the hop and on the minihub's satellite link."),
        _(
            "It leaves out failures of power and equipment. If you have saved a hop for a site, that hop is used "
            "instead of the quick check."
        ),
        _("The programme's sites are not listed, because their way is chosen already.") * bool(scenario.candidates),
    )
    hop_inputs.assumptions("backhaul", "search_km")
    if found:
        meanings.panel(scenario, found)
        mending.details(scenario, found)


def show_saved() -> None:
    lead(words.saved_hops_verdict(scenario))
    if not scenario.hops:
        widgets.info(_("Plan a hop under Path, and save it. It then appears on the network map and in the report."))
        return
    widgets.chart(saved_hops_map(scenario), "saved_hops_map")
    widgets.table(hops.saved_hops_table(scenario), "saved_hops", words.SAVED_COLUMNS)


{"sites": show_sites, "saved": show_saved}.get(view, show_hop)()

"""The Programme page's tables: by place, by site, and the bill."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from linkcore.i18n import _, number
from linkcore.present import columns, style
from linkcore.report.programme_tables import with_unplaced
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import bill, tables, words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.words.money import saving_sentence
from linkcore.workspace import lists
from pages.editors import candidates as listing
from pages.lists import own_columns
from pages.shared import state, widgets


def priced(programme: Adopted, table: pd.DataFrame) -> pd.DataFrame:
    """A download says on what prices it rests."""
    basis = _("Amounts are {prices}.").format(prices=words.price_basis(programme.programme))
    return tables.in_currency(programme.programme, table).assign(price_basis=basis)


def show_table(programme: Adopted, table: pd.DataFrame, name: str, rows: int = 18) -> None:
    converted = priced(programme, table)
    widgets.table(converted, name, list(converted)[:-1], rows)


def force(site_ids: Iterable[str], wanted: str) -> None:
    work = state.workspace()
    work.edit("programme_force", lists.forcing(work.scenario, site_ids, wanted))


def forcing(listed: Candidates) -> str | None:
    """Shown even when no programme can be found, since a forced site may be the cause."""
    sites = listed.sites[(listed.sites["set_aside"] == "") & ~listed.sites["built"]].sort_values("name", kind="stable")
    if sites.empty:
        return None
    names = sites["name"].map(lambda name: style.shortened(name, 60)) + (" · " + sites["province"]).replace(" · ", "")
    first, second, third = st.columns([1.4, 1.3, 0.8], vertical_alignment="bottom")
    with first:
        site_id = widgets.choice(_("Site"), "site", names.to_dict())
    options = {"free": _("Let the plan decide"), "in": _("Force in"), "out": _("Force out")}
    tie = state.bound(
        "programme_force", sites.at[site_id, "forced"] or "free", lambda new: force(sites["site_id"][[site_id]], new)
    )
    second.segmented_control(
        _("Forced"), list(options), format_func=options.__getitem__, required=True, label_visibility="collapsed", **tie
    )
    if len(forced := sites["site_id"][sites["forced"] != ""]):
        label = _("Free all ({count})").format(count=number(len(forced)))
        with third:
            widgets.button(label, on_click=force, args=(forced, "free"))
    return site_id


def sites_view(scenario: Scenario, programme: Adopted, listed: Candidates) -> None:
    schedule, selection = words.schedule(programme), listing.selection(scenario, listed, groups=False)
    if site_id := forcing(listed):
        row = schedule.loc[[site_id], words.main_columns(programme)[2:]]
        row = tables.in_currency(programme.programme, row).replace("", None)
        widgets.caption(
            " · ".join(f"{name}: {cells[0]}" for name, cells in columns.as_text(row.dropna(axis=1)).items())
        )
    first, *rest = [name for name in words.main_columns(programme) if name not in ("capital_usd", "yearly_usd")]
    own = selection.cells.drop(columns=list(schedule), errors="ignore")
    table = with_unplaced(programme, schedule.join(own))
    whole = priced(programme, table)
    shown = [whole.columns[table.columns.get_loc(name)] for name in (first, *own, *rest)]
    is_kept = selection.keep.reindex(whole.index, fill_value=selection.keep.all())
    own_columns.filtered_table(whole, whole[is_kept.to_numpy()], "programme_sites", shown)


def places_view(scenario: Scenario, programme: Adopted, listed: Candidates) -> None:
    selection = listing.selection(scenario, listed)
    is_kept = selection.keep.reindex(programme.costed.index, fill_value=selection.keep.all())
    if selection.groups is not None:
        groups = selection.groups.reindex(programme.costed.index, fill_value="")
        summary = tables.summed(programme, groups[is_kept].rename("group"))
        show_table(programme, own_columns.headed(summary, selection.groups), "programme_groups", rows=21)
        return
    for column in ("province", "kind"):
        summary = tables.summed(programme, programme.costed[column][is_kept])
        show_table(programme, summary, f"programme_by_{column}", rows=21)


def bill_view(programme: Adopted) -> None:
    widgets.caption(words.ways_sentence(programme))
    widgets.section(_("Bill of materials"))
    show_table(programme, bill.bill(programme), "programme_bill", rows=40)
    widgets.section(_("Spending by year"), _("A site's running costs count in full from the year it is built."))
    widgets.caption(saving_sentence(programme))
    show_table(programme, bill.by_year(programme), "programme_years")
    for title, name, table in (
        (_("Capacity to lease"), "programme_lease", bill.lease(programme)),
        (_("Room on the satellite"), "programme_room", tables.room(programme)),
        (_("Hub amplifiers"), "programme_amplifiers", bill.hub_amplifiers(programme)),
    ):
        if len(table):
            widgets.section(title)
            widgets.table(table, name)

"""Margins: over the map, by connection, by service and by availability target."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from linkcore.arrays import single_value
from linkcore.geo.territory import province_at
from linkcore.i18n import _, number
from linkcore.network import tables
from linkcore.network.cautions import caution_sentences, map_caution_sentences
from linkcore.network.connections import assess_points
from linkcore.network.room.plan import capacity_plan
from linkcore.network.service_map import QUANTITIES
from linkcore.network.subjects import is_taken, subject_of
from linkcore.present import columns, summaries, values, verdicts
from linkcore.present.field_map import field_map
from linkcore.present.style import wrapped
from linkcore.studies.links.figures import margin_heatmap
from linkcore.studies.links.tables import margins_by_target
from linkcore.studies.links.words import connections_verdict, services_verdict, targets_verdict
from pages.shared import cards, state, widgets
from pages.shared.results import cached_assessment, cached_site_table, current

MOST_ROWS = 40

now = current()
scenario = now.scenario
VIEWS = {
    "map": _("Map"),
    "connections": _("Sites × connections"),
    "services": _("Sites × services"),
    "targets": _("Sites × targets"),
}


def pick_point(point: Mapping[str, Any]) -> None:
    state.remember("point", (round(point["y"], 4), round(point["x"], 4)))


def point_card(point: tuple[float, float] | None) -> None:
    if point is None:
        widgets.info(_("Click anywhere on the map for that point's result."))
        return
    found = assess_points(scenario, now.subject.id, *point)
    province = province_at(scenario.territory, found.terminals.lat_deg, found.terminals.lon_deg)[0]
    leg = found.links[0].terminal_leg
    with st.container(border=True):
        widgets.section(" · ".join(filter(None, [values.position(*point), province])))
        cards.result_facts(scenario, now.subject, tables.result_table(found, [""]).iloc[0])
        if single_value(found.served):
            widgets.facts(
                {
                    columns.label("attenuation_db"): values.amount(single_value(found.attenuation_db), "dB", 1),
                    columns.label("r001_mm_h"): values.amount(single_value(leg.fades.sky.r001_mm_h), "mm/h", 0),
                    columns.label("elevation_deg"): values.amount(single_value(leg.look.elevation_deg), "°", 1),
                }
            )
        cards.budget_button(budget_at="point")


def show_map() -> None:
    field, point = now.map, state.remembered("point", None)
    widgets.headline(summaries.area_verdict(scenario, now.subject, field.meeting_pct))
    widgets.switch(_("View"), "margins_view", VIEWS)
    left, right = st.columns([2.25, 1], gap="medium")
    quantity = state.chosen("quantity", QUANTITIES)
    with left:
        widgets.chart(field_map(field, quantity, now.sites, point), "margin_map", pick_point)
    with right:
        widgets.choice(_("Colour the map by"), "quantity", {key: columns.label(key) for key in QUANTITIES})
        widgets.caption(columns.explanation(quantity))
        widgets.figure(_("Area on target"), values.share(field.meeting_pct))
        point_card(point)
        cells = {"lat_deg": field.grid.lat_deg, "lon_deg": field.grid.lon_deg, "coverage": field.cells.coverage}
        widgets.download(lambda: pd.DataFrame(cells | {key: field.values(key) for key in QUANTITIES}), "map")
    widgets.notes([*summaries.map_caveats(scenario, now.subject), *map_caution_sentences(field.cells)])


def show_heatmap(margins_db: pd.DataFrame, planned: pd.DataFrame, headings: list[str], x_title: str) -> None:
    widgets.switch(_("View"), "margins_view", VIEWS)
    # Sites where something is planned come first, and the weakest of them at the top.
    order = margins_db.fillna(-np.inf).where(planned).min(axis=1).sort_values(kind="stable").index[:MOST_ROWS]
    names = now.sites["name"]
    drawing = margin_heatmap(
        margins_db.loc[order], planned.loc[order].to_numpy(), names[order].tolist(), headings, x_title
    )
    widgets.chart(drawing, "margin_heatmap")
    shortened = _("Showing the {count} weakest sites; the download has all.").format(count=number(MOST_ROWS))
    widgets.caption(
        _(
            "Margins are in dB, with the weakest site first. A margin is in brackets if the site does not take "
            "that connection or service."
        ),
        shortened if len(margins_db) > MOST_ROWS else "",
    )
    widgets.download(pd.concat([names, margins_db.add_prefix("margin_db ")], axis=1), "margins")


def show_columns(subject_ids: list[str], headline: str = "") -> None:
    """A column for each of some connections or services."""
    subjects, names = [subject_of(scenario, key) for key in subject_ids], now.sites["name"].tolist()
    results = {key: cached_assessment(scenario, key, None) for key in subject_ids}
    margins_db = pd.DataFrame({key: found.margin_db for key, found in results.items()}, index=now.sites.index)
    planned = pd.DataFrame({key: is_taken(scenario, key) for key in subject_ids}, index=now.sites.index)
    state.workspace().overbooked = verdicts.overbooked_sentence(capacity_plan(scenario))
    widgets.headline(headline or services_verdict(scenario, margins_db, planned))
    letters = 14 if len(subjects) < 8 else 11  # a line of a heading
    headings = [f"<b>{wrapped(_(own.title), letters)}</b><br>{values.target(own.target_pct)}" for own in subjects]
    show_heatmap(margins_db, planned, headings, "")
    widgets.notes(dict.fromkeys(note for found in results.values() for note in caution_sentences(found, names)))


def show_connections() -> None:
    summary = tables.connection_summary(
        scenario, {key: cached_site_table(scenario, key) for key in scenario.connections}
    )
    show_columns(list(scenario.connections or scenario.services), connections_verdict(summary))


def show_services() -> None:
    show_columns(list(scenario.services))


def show_targets() -> None:
    margins_db = margins_by_target(now.assessment).set_axis(now.sites.index)
    widgets.headline(targets_verdict(now.subject, margins_db[now.sites["planned"]]))
    down = _("{hours} a year")
    headings = [f"<b>{values.target(pct)}</b><br>{down.format(hours=values.downtime(pct))}" for pct in margins_db]
    planned = pd.DataFrame(dict.fromkeys(margins_db, now.sites["planned"]))
    show_heatmap(margins_db, planned, headings, _("Availability target, and the outage that it allows"))
    widgets.notes(caution_sentences(now.assessment, now.sites["name"].tolist()))


{"map": show_map, "connections": show_connections, "services": show_services, "targets": show_targets}[
    state.chosen("margins_view", list(VIEWS))
]()

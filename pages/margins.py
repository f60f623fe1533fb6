"""Margins: over the map, by connection, by service and by availability target."""

from pages.shared.navigation import opening

with opening():
    from collections.abc import Mapping
    from typing import Any

    import pandas as pd
    import streamlit as st

    from linkcore.arrays import single_value
    from linkcore.geo.territory import province_at
    from linkcore.i18n import _
    from linkcore.network import tables
    from linkcore.network.cautions import caution_sentences, map_caution_sentences
    from linkcore.network.connections import assess_points
    from linkcore.network.room.plan import capacity_plan
    from linkcore.network.service_map import QUANTITIES
    from linkcore.network.subjects import subject_of
    from linkcore.present import columns, summaries, values, verdicts
    from linkcore.present.field_map import field_map
    from linkcore.present.style import wrapped
    from linkcore.studies.links.figures import sites_heatmap
    from linkcore.studies.links.grid import SiteGrid
    from linkcore.studies.links.words import (
        connections_verdict,
        services_verdict,
        stopped_despite_margin,
        targets_verdict,
    )
    from linkcore.studies.risk import words as risk_words
    from linkcore.studies.risk.figures import miss_risk_map
    from linkcore.studies.risk.outlook import outlook
    from linkcore.studies.risk.years import assessed_years
    from pages.dragging.followers import margins_follower
    from pages.dragging.following import Following
    from pages.editors.risk import design_button
    from pages.shared import cards, places, previews, state, widgets
    from pages.shared.results import cached_assessment, cached_grid_by_target, cached_site_table, current

MOST_ROWS = 30
RISK = "miss_risk_pct"
COLOURINGS = (*QUANTITIES[:2], RISK, *QUANTITIES[2:])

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
                    **risk_words.site_year_facts(now.subject, assessed_years(found).iloc[0]),
                    columns.label("attenuation_db"): values.amount(single_value(found.attenuation_db), "dB", 1),
                    columns.label("r001_mm_h"): values.amount(single_value(leg.fades.sky.r001_mm_h), "mm/h", 0),
                    columns.label("elevation_deg"): values.amount(single_value(leg.look.elevation_deg), "°", 1),
                }
            )
        cards.budget_button(budget_at="point")


def show_map() -> None:
    field, point = now.map, state.remembered("point", None)
    quantity = state.chosen("quantity", COLOURINGS)
    if quantity == RISK:
        cell_years, sites = assessed_years(field.cells), outlook(scenario, now.subject.id).years
        widgets.headline(risk_words.map_verdict(field, cell_years))
        drawing = miss_risk_map(field, cell_years[RISK], now.sites, sites, point)
    else:
        widgets.headline(summaries.area_verdict(scenario, now.subject, field.meeting_pct))
        drawing = field_map(field, quantity, now.landmarks, point)
    widgets.switch(_("View"), "margins_view", VIEWS)
    left, right = st.columns([2.25, 1], gap="medium")
    with left:
        widgets.chart(drawing, "margin_map", pick_point)

    def every_cell() -> pd.DataFrame:
        cells = {"lat_deg": field.grid.lat_deg, "lon_deg": field.grid.lon_deg, "coverage": field.cells.coverage}
        return pd.DataFrame(cells | {key: field.values(key) for key in QUANTITIES}).join(assessed_years(field.cells))

    following = Following(now, margins_follower(quantity))
    with right, previews.computed_last():
        widgets.choice(_("Colour the map by"), "quantity", {key: columns.label(key) for key in COLOURINGS})
        if quantity == RISK:
            widgets.caption(risk_words.ratio_sentence(scenario))
            design_button(now)
        else:
            widgets.caption(columns.explanation(quantity))
            for column, name in zip(st.columns(2), following.figures, strict=True):
                with column:
                    following.figure(name)
        point_card(point)
        widgets.download(every_cell, "map")
    widgets.notes([*summaries.map_caveats(scenario, now.subject), *map_caution_sentences(field.cells)])
    following.start()


def show_heatmap(grid: SiteGrid, headings: list[str], x_title: str = "") -> None:
    names, order = now.sites["name"].to_dict(), grid.worst_first()
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        widgets.switch(_("View"), "margins_view", VIEWS)
        places.choose_site(now)

    def draw(groups: list[list[str]], key: str) -> None:
        inputs = (scenario, now.subject.id, list(grid.verdicts), now.site_id)
        widgets.chart(
            state.memo(key, inputs, lambda: sites_heatmap(grid, groups, names, headings, now.site_id, x_title)), key
        )

    if len(order) > MOST_ROWS:
        groups = grid.alike()
        draw(groups, "margin_groups")
        widgets.caption(
            _("Sites that have the same verdicts share a row, which gives the range of their margins."),
            _("A cell is empty where they do not take the connection."),
        )
        widgets.section(_("The chosen site, and the weakest of each row"))
        weakest = (site_id for group in groups for site_id in group[: max(MOST_ROWS // len(groups), 1)])
        order = list(dict.fromkeys([now.site_id, *weakest]))
    draw([[key] for key in order], "margin_heatmap")
    widgets.caption(_("Margins are in dB. One in brackets is what a site would get, if it took that connection."))

    def every_site() -> pd.DataFrame:
        worded = grid.verdicts.map(values.word).add_prefix("verdict ")
        return pd.concat([now.sites["name"], grid.margins_db.add_prefix("margin_db "), worded], axis=1)

    widgets.download(every_site, "margins")


def show_columns(subject_ids: list[str], headline: str = "") -> None:
    """A column for each of some connections or services."""
    subjects, names = [subject_of(scenario, key) for key in subject_ids], now.sites["name"].tolist()
    grid = SiteGrid.of({key: cached_site_table(scenario, key) for key in subject_ids})
    state.workspace().overbooked = verdicts.overbooked_sentence(capacity_plan(scenario))
    widgets.headline(headline or services_verdict(scenario, grid.margins_db, grid.planned))
    letters = 14 if len(subjects) < 8 else 10  # a line of a heading
    headings = [f"<b>{wrapped(_(own.title), letters)}</b><br>{values.target(own.target_pct)}" for own in subjects]
    show_heatmap(grid, headings)
    results = (cached_assessment(scenario, key, None) for key in subject_ids)
    widgets.notes(dict.fromkeys(note for found in results for note in caution_sentences(found, names)))


def show_connections() -> None:
    summary = tables.connection_summary(
        scenario, {key: cached_site_table(scenario, key) for key in scenario.connections}
    )
    show_columns(list(scenario.connections or scenario.services), connections_verdict(summary))


def show_services() -> None:
    show_columns(list(scenario.services))


def show_targets() -> None:
    grid = cached_grid_by_target(scenario, now.subject.id)
    meeting = targets_verdict(now.subject, grid.margins_db[now.sites["planned"]])
    widgets.headline(f"{meeting} {stopped_despite_margin(now.subject, now.sites)}".strip())
    down = _("{hours} a year")
    headings = [f"<b>{values.target(pct)}</b><br>{down.format(hours=values.downtime(pct))}" for pct in grid.margins_db]
    show_heatmap(grid, headings, _("Availability target, and the outage that it allows"))
    widgets.notes(caution_sentences(now.assessment, now.sites["name"].tolist()))


{"map": show_map, "connections": show_connections, "services": show_services, "targets": show_targets}[
    state.chosen("margins_view", list(VIEWS))
]()

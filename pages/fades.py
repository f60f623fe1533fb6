"""Fades: how often and how deep at a site, from what causes, for how long, and by whose rain."""

from pages.shared.navigation import opening

with opening():
    import math
    from collections.abc import Callable, Sequence
    from typing import Any

    import numpy as np
    import pandas as pd
    import plotly.graph_objects as go
    import streamlit as st

    from linkcore.i18n import _, listing
    from linkcore.network.cautions import caution_sentences
    from linkcore.present import columns, values
    from linkcore.present.bars import grouped_bars
    from linkcore.present.verdicts import subject_name
    from linkcore.studies.fades import figures as charts
    from linkcore.studies.fades import statistics as fades
    from linkcore.studies.fades import words
    from linkcore.studies.links.words import after_obstacle, site_verdict
    from linkcore.studies.risk.words import year_sentence
    from pages.shared import cards, places, state, widgets
    from pages.shared.results import current

whole = current()
scenario, names, site_id = whole.scenario, whole.sites["name"].to_dict(), whole.site_id
VIEWS = {
    "depth": _("Probability"),
    "causes": _("Causes"),
    "duration": _("Duration"),
    "month": _("Worst month"),
    "sources": _("ITU against study"),
}

top = st.container()
with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
    view = widgets.switch(_("View"), "fades_view", VIEWS)
    now = places.choose_part(whole)
    places.choose_site(whole)
subject, row, found = now.subject, now.sites.loc[site_id], now.at(site_id)
paths = words.named_paths(found, names[site_id])


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def side_by_side(drawings: Sequence[go.Figure], key: str, across: int = 2) -> None:
    for start in range(0, len(drawings), across):
        for index, column in enumerate(st.columns(min(across, len(drawings))), start):
            with column:
                if index < len(drawings):
                    chart(drawings[index], f"{key}_{index}")


def stacked(tables: dict[str, pd.DataFrame], column: str = "name") -> pd.DataFrame:
    return pd.concat(tables, names=[column]).reset_index(level=0)


def chart(drawing: go.Figure, key: str) -> None:
    widgets.chart(drawing, key, service_id=subject.id)


def compared_ids() -> list[str]:
    """Draw the choice of further sites. Returns those that have a link."""
    look = {"label_visibility": "collapsed", "placeholder": _("Compare with other sites"), "max_selections": 5}
    picked = [key for key in widgets.several(_("Sites"), "fade_sites", names, [], **look) if key != site_id]
    if unserved := [names[key] for key in picked if now.sites.at[key, "reason"]]:
        widgets.notes([_("No service, and so no fades, at {names}.").format(names=listing(unserved))])
    return [key for key in picked if not now.sites.at[key, "reason"]]


def lead_with_verdict() -> None:
    """The headline is always the whole connection's, so that one direction is never taken for it."""
    lead(site_verdict(whole.subject, whole.sites.loc[site_id]))
    if now is not whole:
        widgets.section(site_verdict(subject, row))


def lead_with_detail(sentence: str) -> None:
    lead(f"{subject_name(subject)}: {after_obstacle(whole.subject, whole.sites.loc[site_id], sentence)}")


def show_depth() -> None:
    lead_with_verdict()
    if now is whole:
        cards.year_figures(subject, row)
    plots = st.container()
    others = {names[key]: fades.spare_signal(now.at(key)) for key in compared_ids()}
    promised, slowest = fades.spare_signal(found), fades.spare_signal(found, slowest=True) if subject.adapts else None
    by_need = {_("Promised rate"): stacked({names[site_id]: promised} | others)}
    if slowest is not None:
        by_need[_("Slowest rate")] = stacked({names[site_id]: slowest})
    with plots:
        left, right = st.columns(2, gap="medium")
    with left:
        chart(charts.connection_chart(row, promised, slowest, others), "spare_signal")
        widgets.caption(
            _("Both directions, in the weather of both ends. Under 0 dB, the rate is lost.")
            if len(found.links) > 1
            else _("Under 0 dB, the rate is lost."),
            year_sentence(found),
        )
        widgets.download(lambda: stacked(by_need, "signal_needed_for"), "spare_signal")
    with right:
        inputs = (scenario, subject.id, site_id)
        drawing = state.memo("fade_probability", inputs, lambda: charts.paths_chart(paths, subject.target_pct))
        chart(drawing, "fade_probability")
        if any(trace.mode == "markers" for trace in drawing.data):
            widgets.caption(_("The mark furthest to the right is on the path that loses the most time."))
        download_attenuation()


def download_attenuation() -> None:
    widgets.download(
        lambda: stacked({name: fades.exceedance(path.leg, path.pair) for name, path in paths.items()}, "fade_path"),
        "attenuation",
    )


def show_causes() -> None:
    lead_with_verdict()
    top_db = {True: 0.0, False: 0.0}  # the paths of one end share a scale
    for path in paths.values():
        deepest_db = fades.exceedance(path.leg, path.pair)["total_db"].max()
        top_db[path.at_site] = np.nanmax([top_db[path.at_site], deepest_db, path.bearable_db(slowest=True)])
    drawings = [
        charts.causes_chart(name, path, target_pct=subject.target_pct, top_db=top_db[path.at_site])
        for name, path in paths.items()
    ]
    side_by_side(drawings, "causes")
    download_attenuation()


def show_sources() -> None:
    table = fades.rain_source_table(scenario, subject.id)
    lead(words.sources_verdict(table, subject.target_pct))
    if table.empty:
        return
    drawings, curves, picked = [], {}, [site_id, *compared_ids()]
    for key in (key for key in picked if key in table.index and not now.sites.at[key, "reason"]):
        both = fades.under_each_rain_source(scenario, subject.id, [key])
        pair = {source: fades.exceedance(fades.most_faded_leg(result)) for source, result in both.items()}
        drawings.append(charts.rain_source_chart(names[key], pair, subject.target_pct))
        curves[names[key]] = stacked(pair, "rain_source")
    series = {"itu_attenuation_db": values.word("itu"), "study_attenuation_db": values.word("study")}
    title = _("Attenuation at {target} (dB)").format(target=values.target(subject.target_pct))
    side_by_side([grouped_bars(table.nlargest(10, "study_attenuation_db"), series, title), *drawings], "sources")
    if others := [names[key] for key in picked if key not in table.index]:
        widgets.notes([_("The study gives no rain of its own for {names}.").format(names=listing(others))])
    widgets.table(table, "rain_sources")
    if curves:
        widgets.download(stacked(curves), "rain_source_curves", _("Download the curves"))


def choose_depth() -> Callable[[fades.Path], float]:
    """Draw the controls. Returns the depth from which a path's fades are counted."""
    kinds = {"cut": _("Fades that cut off")} | ({"slow": _("Fades that slow")} if subject.adapts else {})
    kind = widgets.switch(_("Fades to count"), "fade_kind", kinds | {"chosen": _("Choose the fade depth")})
    if kind != "chosen":
        return lambda path: path.bearable_db(slowest=kind == "cut")
    depth_db = state.remembered("depth_db", 3.0)
    look: dict[str, Any] = {"step": 0.5, "format": "%g dB", "label_visibility": "collapsed"}
    st.slider(columns.heading("threshold_db"), 0.5, 30.0, **look, **state.kept("depth_db", depth_db))
    return lambda _path: depth_db


def show_duration() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        depth_of = choose_depth()
        shown = {name: path for name, path in paths.items() if not path.pair}  # P.1623 knows only a single path
        for key in compared_ids():
            shown |= {name: path for name, path in words.named_paths(now.at(key), names[key]).items() if path.at_site}
    modelled = {name: path for name, path in shown.items() if fades.has_durations(path.leg)}
    if not modelled:
        lead(_("Fade durations are not modelled under 10 GHz, where rain matters little."))
        widgets.info(_("ITU-R P.1623 is stated for 10 to 50 GHz. Choose a service in a higher band."))
        return
    depths_db = {name: depth_of(path) for name, path in modelled.items()}
    results = {name: fades.durations(shown[name].leg, db) for name, db in depths_db.items() if math.isfinite(db)}
    own_results = {name: result for name, result in results.items() if name in paths}
    lead_with_detail(words.duration_verdict(own_results or results))
    if not results:
        return
    tables = {name: result.table.assign(threshold_db=result.threshold_db) for name, result in results.items()}
    titles = {
        "share_of_fades_pct": _("Chance that a fade outlasts D"),
        "share_of_fade_time_pct": _("Fade time in such fades"),
        "fades_a_year": _("Such fades in a year"),
    }
    table = stacked(tables, "fade_path")[["fade_path", "threshold_db", "duration_s", *titles]]
    drawn = [column for column in titles if table[column].notna().any()]
    side_by_side([charts.duration_chart(tables, column, titles[column]) for column in drawn], "duration", 3)
    widgets.notes(words.duration_caveats(results, [name for name in modelled if name not in results]))
    widgets.table(table[table["duration_s"].isin([10, 60, 300, 600, 1800, 3600])], "fade_durations")


def show_month() -> None:
    table = fades.with_worst_month(now.sites.loc[[site_id, *compared_ids()]])
    lead_with_detail(words.month_verdict(table))
    series = {"average_month_hours": _("Average month"), "worst_month_hours": _("Worst month")}
    if table["worst_month_hours"].notna().any():
        bars = table.assign(average_month_hours=table["outage_hours"] / 12)
        height = 150 + 50 * len(table)
        chart(grouped_bars(bars, series, _("Time under the promised rate (h)"), height), "worst_month")
    shown = ["name", "availability_pct", "outage_hours", "cut_off_hours", "worst_month_pct", "worst_month_hours"]
    widgets.table(table[shown], "worst_month")
    widgets.caption(
        _("The worst month follows ITU-R P.841, with its worldwide parameters."),
        _(
            "The wettest month changes from year to year, and the worst of each year is counted. The result is "
            "therefore usually worse than the average for a fixed month, such as March."
        ),
    )


SHOW = {"depth": show_depth, "causes": show_causes, "duration": show_duration, "month": show_month}
if view == "sources":
    show_sources()
elif row["reason"]:
    lead_with_verdict()
else:
    SHOW[view]()
widgets.notes(caution_sentences(found))

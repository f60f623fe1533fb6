"""Explore: sweep one input or two, or rank them all."""

from pages.shared.navigation import opening

with opening():
    from collections.abc import Callable

    import numpy as np
    import pandas as pd
    import streamlit as st

    from linkcore.arrays import Array
    from linkcore.i18n import _
    from linkcore.io.formats.typed_numbers import rule_for
    from linkcore.present import columns
    from linkcore.present.inputs import path_label, value_text
    from linkcore.studies.whatif import words as whatif
    from linkcore.studies.whatif.figures import contour_chart, sweep_chart, tornado_chart
    from linkcore.studies.whatif.sweeps import Parameter, Progress, Sweeper
    from linkcore.units import labelled, unit_of
    from pages.shared import own_values, state, widgets
    from pages.shared.number_box import remembered_number
    from pages.shared.results import current

MOST_BARS = 14

now = current()
scenario, name = now.scenario, now.sites["name"][now.site_id]
sweeper = Sweeper(scenario, now.subject.id, now.site_id)
titles = {path: labelled(path_label(scenario, path), unit_of(path)) for path in sweeper.parameters}
target_path = sweeper.target_path

top = st.container()
with st.container(horizontal=True, vertical_alignment="center"):
    view = widgets.switch(
        _("View"), "explore_view", {"one": _("One input"), "two": _("Two inputs"), "rank": _("What matters most")}
    )
    widgets.choice(_("Site"), "site", now.sites["name"].to_dict(), now.site_id, label_visibility="collapsed", width=240)
    quantities = {key: columns.label(key) for key in ("margin_db", "availability_pct")}
    quantity = "margin_db" if view == "rank" else widgets.switch(_("Result"), "explore_quantity", quantities)


def with_progress(work: Callable[[Progress], pd.DataFrame]) -> pd.DataFrame:
    with top, widgets.progress(_("Computing…")) as report:
        return work(report)


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def say_whose_value(path: str, slot: str) -> None:
    standard_path = sweeper.standard_path(path)
    if standard_path != path:
        text = _("{name} has its own value, and the sweep varies that one alone.")
        widgets.caption(text.format(name=now.sites.at[path.split(".")[1], "name"]))
    own_values.notice(standard_path, f"sweep_{slot}")


def choose_axis(
    slot: str, label: str, options: dict[str, str], default: str | None, steps: int
) -> tuple[Parameter, Array]:
    first, second, third = st.columns([3, 1, 1])
    # The same input lies at another path for a site that has its own value of it.
    chosen = sweeper.standard_path(state.remembered(f"sweep_{slot}", ""))
    default = next((path for path in options if sweeper.standard_path(path) == chosen), default)
    with first:
        parameter = sweeper.parameters[widgets.choice(label, f"sweep_{slot}", options, default)]
        say_whose_value(parameter.path, slot)
    ends, rule = [], rule_for(parameter.path, parameter.low, parameter.high)
    for column, end, text, usual in zip(
        (second, third), ("from", "to"), (_("From"), _("To")), parameter.usual_range, strict=True
    ):
        with column:
            ends.append(remembered_number(text, f"sweep_{end}_{parameter.path}", usual, rule))
    if ends[0] == ends[1]:
        lead(_("Choose two different ends for the range."))
        st.stop()
    return parameter, np.linspace(min(ends), max(ends), steps)


def spare(table: pd.DataFrame) -> pd.Series:
    """Positive where the target is met."""
    target_pct = table.get(target_path, now.subject.target_pct)
    return table[quantity] if quantity == "margin_db" else np.log((100 - target_pct) / (100 - table[quantity]))


def explain_gaps(table: pd.DataFrame) -> None:
    if table[quantity].isna().any():
        widgets.notes(
            [
                _(
                    "A gap marks values that give no link, or that are impossible, such as a carrier wider than its "
                    "transponder."
                )
            ]
        )
    if not state.workspace().overbooked:
        for corner in sweeper.overbooked_corners(table, list(table.columns.drop(quantity)))[:1]:
            state.workspace().overbooked = whatif.overbooked_corner_sentence(scenario, *corner)
            with top:
                widgets.notes([state.workspace().overbooked])
    widgets.download(table, "sweep")


if view == "one":
    parameter, x = choose_axis("x", _("Input"), titles, None, 31)
    table = with_progress(lambda report: sweeper.sweep({parameter.path: x}, quantity, report))
    lead(whatif.sweep_verdict(scenario, name, parameter.path, table[parameter.path], spare(table)))
    targets_pct = table.get(target_path, pd.Series(now.subject.target_pct, table.index))
    widgets.chart(
        sweep_chart(table[parameter.path], table[quantity], titles[parameter.path], parameter.value, targets_pct),
        "sweep",
    )
    explain_gaps(table)
elif view == "two":
    left, right = st.columns(2, gap="medium")
    with left:
        across, x = choose_axis("x", _("Across"), titles, None, 11)
    with right:
        others = {path: title for path, title in titles.items() if path != across.path}
        usual = "power_w" if any(own.power_set_by == "amplifier" for own in now.subject.services) else "r001_mm_h"
        up, y = choose_axis("y", _("Up"), others, next((path for path in others if path.endswith(usual)), None), 11)
    table = with_progress(lambda report: sweeper.sweep({up.path: y, across.path: x}, quantity, report))
    lead(whatif.contour_verdict(name, spare(table)))
    axes, present = (titles[across.path], titles[up.path]), (across.value, up.value)
    widgets.chart(contour_chart(x, y, table[quantity], spare(table), axes, present, now.subject.target_pct), "contour")
    explain_gaps(table)
else:
    table = with_progress(sweeper.tornado)
    lead(whatif.tornado_verdict(scenario, name, table))
    if not table.empty:
        worded = table.assign(
            input=[path_label(scenario, path) for path in table["path"]],
            **{
                end: [
                    value_text(scenario, path, round(value, 2))
                    for path, value in zip(table["path"], table[end], strict=True)
                ]
                for end in ("lower", "higher")
            },
        )
        widgets.chart(tornado_chart(worded.head(MOST_BARS)), "tornado")
        widgets.caption(
            _(
                "Each input is moved one step down and one step up. A step is 1 dB for a level in dB, 1° for the "
                "orbital slot, and 10 % for anything else. A loss under 2 dB is moved by half of its value."
            )
        )
        widgets.table(worded, "sensitivity", ["input", "lower", "lower_change_db", "higher", "higher_change_db"], 10)

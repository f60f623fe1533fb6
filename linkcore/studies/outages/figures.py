"""Charts of sun transits and monthly outage, and the installer's pointing map."""

import datetime
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.i18n import _, day, month_name, number
from linkcore.present import style, values
from linkcore.present.basemap import base_map, drawn, path_of
from linkcore.present.network_map import home_view
from linkcore.present.site_markers import MOST_LABELS, add_plain_sites
from linkcore.scenario.model import Scenario
from linkcore.studies.outages.words import minutes, time_zone

_DAY_MINUTES = 1440
_MOST_DATES = 22
_MOST_LABELS = 56
_SUN = ("#fbe9b5", "#d9d3ec")  # at the site, and at the far end
_ARROW_PX = 34
_HEAD = np.exp(1j * np.radians(155)) * 0.25


def _spans(x: Array, middle: Array, length: Array, half_width: float, colour: str, name: str) -> go.Scatter:
    """Floating bars, as one filled outline."""
    drawn = length > 0
    corners = np.array([[-1, 1, 1, -1, -1, np.nan], [-1, -1, 1, 1, -1, np.nan]])
    return go.Scatter(
        x=(x[drawn, None] + half_width * corners[0]).ravel(),
        y=(middle[drawn, None] + length[drawn, None] / 2 * corners[1]).ravel(),
        mode="lines",
        fill="toself",
        fillcolor=colour,
        line={"width": 0, "color": colour},
        name=name,
        hoverinfo="skip",
        showlegend=bool(drawn.any()),
    )


def sun_chart(calendar: pd.DataFrame, end_names: tuple[str, str], offset_hours: float, height: int = 380) -> go.Figure:
    """Each day's transit and outage against the clock, at each dish. The seasons stand side by side."""
    figure = style.chart(
        _("Date, with the minutes lost over each bar"),
        _("Time of day ({zone})").format(zone=time_zone(offset_hours)),
        height=height,
    )
    if calendar.empty:
        return figure
    peaks = pd.to_datetime(calendar["peak_utc"]) + datetime.timedelta(hours=offset_hours)
    clock = np.unwrap((peaks - peaks.dt.normalize()).dt.total_seconds() / 60, period=_DAY_MINUTES)
    day_of_row, days = pd.factorize(peaks.dt.normalize())
    day_x = np.arange(len(days)) + (days.to_series().diff().dt.days > 2).cumsum().to_numpy()
    dishes = [name for name in end_names if (calendar["sun_dish"] == name).any()]
    dish_of_row, width = calendar["sun_dish"].map(dishes.index).to_numpy(), 0.88 / len(dishes)
    x = day_x[day_of_row] + (dish_of_row - (len(dishes) - 1) / 2) * width
    transit, lost, cut_off = (
        calendar[name].fillna(0).to_numpy() for name in ("transit_minutes", "lost_minutes", "sun_cut_off_minutes")
    )
    for index, name in enumerate(dishes):
        label = _("Sun in the beam at {name}").format(name=style.safe(style.shortened(name)))
        colour = _SUN[end_names.index(name)]
        figure.add_trace(_spans(x, clock, transit * (dish_of_row == index), 0.48 * width, colour, label))
    figure.add_trace(_spans(x, clock, lost * (lost > cut_off), 0.26 * width, style.SLOW, _("Slow")))
    figure.add_trace(_spans(x, clock, cut_off, 0.26 * width, style.BAD, _("Cut off")))
    half, dates = np.maximum(transit, lost) / 2, [day(date, year=False) for date in days.date]
    every = math.ceil(len(days) / _MOST_DATES)
    figure.add_scatter(
        x=x,
        y=clock + half,
        mode="text",
        text=[number(count, 1 if count < 1 else 0) if count and len(x) <= _MOST_LABELS else "" for count in lost],
        textposition="top center",
        textfont={"size": 12, "color": style.INK},
        hovertext=[
            f"{style.safe(dish)} · {dates[index]} · {values.amount(loss_db, 'dB', 1)} · {minutes(count)}"
            for dish, index, loss_db, count in zip(
                calendar["sun_dish"], day_of_row, calendar["loss_db"], lost, strict=True
            )
        ],
        hoverinfo="text",
        showlegend=False,
    )
    low, high = (clock - half).min(), (clock + half).max()
    low, high = low - 0.05 * (high - low) - 0.5, high + 0.1 * (high - low) + 0.5
    step = next((step for step in (1, 2, 5, 10, 15, 30, 60) if (high - low) / step <= 9), 180)
    ticks = list(range(math.ceil(low / step) * step, math.floor(high) + 1, step))
    figure.update_yaxes(range=[low, high], tickvals=ticks, ticktext=[f"{t // 60 % 24:02}:{t % 60:02}" for t in ticks])
    ticks_x = {"tickvals": day_x[::every], "ticktext": dates[::every]}
    return figure.update_xaxes(range=[-0.7, day_x[-1] + 0.7], showgrid=False, **ticks_x).update_layout(showlegend=True)


def months_chart(months: pd.DataFrame, name: str, fixed_name: str, height: int = 400) -> go.Figure:
    """Time lost in each month, by the end at which it rains. Short outages are drawn in minutes."""
    total_hours = months["month_outage_hours"]
    scale, title = (
        (1, _("Time under the promised rate (h)"))
        if total_hours.max() >= 2
        else (60, _("Time under the promised rate (min)"))
    )
    figure = style.chart("", title, height=height)
    ends = {"site_weather_hours": (name, style.SERIES[0]), "fixed_weather_hours": (fixed_name, style.SERIES[4])}
    for column, (place, colour) in ends.items():
        label = _("Rain at {name}").format(name=style.safe(style.shortened(place)))
        figure.add_bar(
            x=months["month"], y=months[column] * scale, name=label, marker_color=colour, hovertemplate="%{y:.2f}"
        )
    figure.add_scatter(
        x=months["month"],
        y=total_hours * scale,
        mode="text",
        text=[number(hours * scale, 1 if hours * scale < 10 else 0) for hours in total_hours],
        textposition="top center",
        hoverinfo="skip",
        showlegend=False,
    )
    names = [month_name(month, short=True) for month in months["month"]]
    figure.update_xaxes(tickvals=months["month"], ticktext=names, showgrid=False, range=[0.4, 12.6])
    figure.update_yaxes(range=[0, 1.12 * scale * np.nan_to_num(total_hours.max(), nan=1.0)])
    return figure.update_layout(barmode="stack", legend_traceorder="normal")


def pointing_map(scenario: Scenario, sheet: pd.DataFrame, height_px: int = 540) -> go.Figure:
    """An arrow along each site's true azimuth. In a long list, one site speaks for its neighbours."""
    home = home_view(scenario, height_px)
    # The panel is narrow, so leave room for a label beside the westernmost site, and for arrows.
    room_deg = _ARROW_PX * home.pixel_deg
    view = replace(home, west=home.west - 2.2 * room_deg, south=home.south - room_deg, north=home.north + room_deg)
    figure = base_map(scenario.territory, view)
    seen, length_deg = sheet.dropna(subset="azimuth_deg"), _ARROW_PX * view.pixel_deg
    if len(seen) > MOST_LABELS:
        seen = seen[~(seen[["lat_deg", "lon_deg"]] // (1.3 * length_deg)).duplicated()]
    arrows = []
    for site in seen.itertuples():
        # East is the real part and north the imaginary part.
        ahead = length_deg * np.exp(1j * np.radians(90 - site.azimuth_deg))
        steps = ahead * np.array([0, 1, 1 + _HEAD, 1, 1 + _HEAD.conjugate()])
        arrows.append(shapely.linestrings(site.lon_deg + steps.real * view.stretch, site.lat_deg + steps.imag))
    if arrows:
        figure.add_trace(drawn(path_of(arrows), style.SERIES[1], 2, name=_("Toward the satellite")))
    add_plain_sites(figure, view, sheet)
    return figure

"""Sentences on sun transits, the rainy season and pointing."""

import datetime

import numpy as np
import pandas as pd

from linkcore.arrays import single_value
from linkcore.i18n import _, day, listing, month_name, ngettext, number
from linkcore.io.formats.icalendar_file import Event
from linkcore.link import compass
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.connections import Assessment
from linkcore.present import values, verdicts
from linkcore.scenario.model import Scenario

_STEEP_DEG = 85.0


def minutes(count: float) -> str:
    return values.amount(count, _("min"), 1 if count < 10 else 0)


def time_zone(offset_hours: float) -> str:
    """Such as UTC+1."""
    return "UTC" + (number(offset_hours, 2, signed=True, trim=True) if offset_hours else "")


def _spells(dates: pd.Series) -> str:
    """Runs of consecutive days: `1 Mar – 6 Mar and 8 Oct – 12 Oct`."""
    days = pd.to_datetime(dates)
    runs = days.groupby((days.diff().dt.days > 1).cumsum())
    return listing(
        [" – ".join(dict.fromkeys(day(end, year=False) for end in run.iloc[[0, -1]].dt.date)) for _key, run in runs]
    ).removesuffix(".")  # an abbreviated month's own stop would double the sentence's


def sun_verdict(found: Assessment, calendar: pd.DataFrame, totals: pd.Series, name: str, year: int) -> str:
    """For one terminal's `connection_calendar`, and its row of `sun_totals`."""
    if np.isnan(totals["yearly_lost_minutes"]):
        return verdicts.link_verdict(found, name)
    words = {"service": verdicts.subject_name(found.subject), "name": name, "year": year}
    if not (days := int(totals["sun_outage_days"])):
        return _("The sun never cuts {service} at {name} in {year}.").format(**words)
    if found.subject.adapts:
        text = ngettext(
            "The sun slows or cuts {service} at {name} on {count} day of {year}, for {total}: {dates}.",
            "The sun slows or cuts {service} at {name} on {count} days of {year}, for {total} in all: {dates}.",
            days,
        )
    else:
        text = ngettext(
            "The sun cuts {service} at {name} on {count} day of {year}, for {total}: {dates}.",
            "The sun cuts {service} at {name} on {count} days of {year}, for {total} in all: {dates}.",
            days,
        )
    dates = _spells(calendar["local_date"][calendar["lost_minutes"] > 0])
    return text.format(count=number(days), total=minutes(totals["yearly_lost_minutes"]), dates=dates, **words)


def sun_figures(found: Assessment, totals: pd.Series, end_names: tuple[str, str]) -> list[tuple[str, str, str]]:
    """The label, value and detail of each headline figure: the days at each receiving dish, and the time lost."""
    figures = []
    for link in sorted({link.forward: link for link in found.links}.values(), key=lambda link: not link.forward):
        name, days = (
            (end_names[0], totals["site_dish_days"]) if link.forward else (end_names[1], totals["far_dish_days"])
        )
        leg, count = link.budget.downlink, ngettext("{count} day", "{count} days", int(days))
        dish = f"{values.amount(single_value(leg.stations.dish_m), 'm')} · {values.amount(leg.f_ghz, 'GHz', 1)}"
        figures.append((_("At the dish in {name}").format(name=name), count.format(count=number(days)), dish))
    if found.subject.adapts:
        figures.append((_("Under promised rate"), minutes(totals["yearly_lost_minutes"]), ""))
    return [*figures, (_("Cut off"), minutes(totals["yearly_cut_off_minutes"]), "")]


def sun_events(found: Assessment, calendar: pd.DataFrame, name: str) -> list[Event]:
    """An event for each row of a `connection_calendar`. It spans the outage if there is one, or else the transit."""
    events, scenario = [], found.scenario
    order_in_day = calendar.groupby(["local_date", "sun_dish"]).cumcount()
    for row, order in zip(calendar.itertuples(), order_in_day, strict=True):
        words = {"name": name, "service": _(found.subject.title), "loss": values.amount(row.loss_db, "dB", 1)}
        if row.lost_minutes > 0:
            start, end, title = row.lost_from_utc, row.lost_until_utc, _("Sun outage: {name}, {service}")
            detail = _("The link is under its promised rate for {lost}, including {cut} with no service.")
        else:
            start, end, title = row.start_utc, row.end_utc, _("Sun transit: {name}, {service}")
            detail = _("The downlink loses {loss} at the peak.")
        dish = _("The sun passes behind the satellite as seen from {name}.").format(name=row.sun_dish)
        times = {"lost": minutes(row.lost_minutes), "cut": minutes(row.sun_cut_off_minutes)}
        lines = [detail.format(**times, **words), dish, _(scenario.notice)]
        key = f"{scenario.name}/{found.subject.id}/{name}/{row.sun_dish}/{row.local_date}/{order}"
        first, last = datetime.datetime.fromisoformat(start), datetime.datetime.fromisoformat(end)
        last = max(last, first + datetime.timedelta(seconds=1))
        events.append(Event(key, first, last, title.format(**words), "\n".join(filter(None, lines))))
    return events


def _unusable(link: Assessment, name: str) -> str:
    """Why a link's outage cannot be divided up, in words for any reader; empty if it can."""
    if not single_value(link.served):
        return verdicts.link_verdict(link, name)
    if single_value(link.availability_pct) == 0:
        return _("{name} is under its promised rate even in clear sky.").format(name=name)
    if single_value(link.availability_pct) < LOWEST_SHOWN_PCT:
        text = _("{name} is under its promised rate for more than {share} of the year, which is beyond the rain model.")
        return text.format(name=name, share=values.target(100 - LOWEST_SHOWN_PCT))
    return ""


def months_verdict(link: Assessment, months: pd.DataFrame, name: str) -> str:
    if reason := _unusable(link, name):
        return reason
    hours = months.set_index("month")["month_outage_hours"]
    words = {"name": name, "year": values.hours(hours.sum()), "month": month_name(hours.idxmax())}
    if single_value(link.availability_pct) >= BEST_PCT - 1e-9:
        return _(
            "Rain keeps {name} under its promised rate for at most {year} a year, too little to divide by month."
        ).format(**words)
    text = _(
        "Rain keeps {name} under its promised rate for about {year} a year. The worst month is {month}, with {worst}."
    )
    return text.format(worst=values.hours(hours.max()), **words)


def pointing_verdict(scenario: Scenario, sheet: pd.DataFrame) -> str:
    seen = sheet.dropna(subset="elevation_deg")
    words = {"slot": values.longitude(scenario.satellite.lon_deg)}
    if sheet.empty:
        return _("This scenario has no sites yet.")
    if seen.empty:
        return _("The satellite at {slot} is below the horizon at every site.").format(**words)
    low, high = (values.amount(end, "°", 0) for end in seen["elevation_deg"].agg(["min", "max"]))
    if low == high:
        text = _("Dishes point {low} above the horizon, at the satellite at {slot}.")
    else:
        text = _("Dishes point {low} to {high} above the horizon, at the satellite at {slot}.")
    sentence = text.format(low=low, high=high, **words)
    if hidden := len(sheet) - len(seen):
        text = ngettext("{count} site cannot see it.", "{count} sites cannot see it.", hidden)
        sentence += " " + text.format(count=number(hidden))
    return sentence


def magnetic_source(date: datetime.date) -> str:
    text = _("Magnetic azimuths are for {date}, from the World Magnetic Model {model}, valid from {first} to {last}.")
    edition = compass.edition_for(date)
    return text.format(date=day(date), model=edition.name, first=edition.first_year, last=edition.last_year)


def pointing_caveats(sheet: pd.DataFrame, date: datetime.date) -> list[str]:
    notes, edition = [], compass.edition_for(date)
    if not edition.covers(date):
        text = _("{date} is outside the validity of {model}, so the magnetic azimuths are extrapolated.")
        notes.append(text.format(date=day(date), model=edition.name))
    weak = sheet["azimuth_deg"].notna() & sheet["magnetic_azimuth_deg"].isna()
    for where, text in (
        (weak, _("The magnetic field is too weak for a compass at {names}.")),
        (
            sheet["elevation_deg"] > _STEEP_DEG,
            _("The satellite is nearly overhead at {names}: set the elevation first."),
        ),
    ):
        if where.any():
            notes.append(text.format(names=listing(sheet["name"][where].tolist())))
    return notes

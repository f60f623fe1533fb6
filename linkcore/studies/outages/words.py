"""Sentences on sun transits, the rainy season, hub diversity and pointing."""

import datetime

import numpy as np
import pandas as pd

from linkcore.arrays import single_value
from linkcore.i18n import _, day, listing, month_name, ngettext, number
from linkcore.io.formats.icalendar_file import Event
from linkcore.link import compass
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.connections import Assessment
from linkcore.network.links import Link
from linkcore.present import values, verdicts
from linkcore.propagation.dynamics import hours_a_year
from linkcore.propagation.rain import LEAST_PCT
from linkcore.scenario.model import Scenario
from linkcore.studies.outages.rain import outage_by_end_pct

_STEEP_DEG = 85.0


def minutes(count: float) -> str:
    return values.amount(count, _("min"), 1 if count < 10 else 0)


def time_zone(offset_hours: float) -> str:
    """Such as UTC+1."""
    return "UTC" + (number(offset_hours, 2, signed=True, trim=True) if offset_hours else "")


def fixed_name(link: Link) -> str:
    return link.scenario.sites[link.service.fixed_site].name


def _spells(dates: pd.Series) -> str:
    """Runs of consecutive days: `1 Mar – 6 Mar and 8 Oct – 12 Oct`."""
    days = pd.to_datetime(dates)
    runs = days.groupby((days.diff().dt.days > 1).cumsum())
    return listing(
        [" – ".join(dict.fromkeys(day(end, year=False) for end in run.iloc[[0, -1]].dt.date)) for _key, run in runs]
    ).removesuffix(".")  # an abbreviated month's own stop would double the sentence's


def sun_verdict(link: Link, calendar: pd.DataFrame, name: str, year: int) -> str:
    if not single_value(link.served) or single_value(link.availability_pct) == 0:
        return verdicts.link_verdict(link, name)
    lost = calendar[calendar["lost_minutes"] > 0]
    words = {"service": _(link.service.title), "name": name, "year": year}
    if lost.empty:
        return _("The sun never cuts {service} at {name} in {year}.").format(**words)
    text = ngettext(
        "The sun cuts {service} at {name} on {count} day of {year}, for {total}: {dates}.",
        "The sun cuts {service} at {name} on {count} days of {year}, for {total} in all: {dates}.",
        len(lost),
    )
    total = minutes(lost["lost_minutes"].sum())
    return text.format(count=number(len(lost)), total=total, dates=_spells(lost["local_date"]), **words)


def sun_receiver(link: Link, name: str) -> str:
    """Which dish it is that sees the sun."""
    leg = link.budget.downlink
    if link.service.direction == "forward":
        text = _("The sun passes behind the satellite as seen by the {dish} dish at {name}, receiving at {frequency}.")
    else:
        text = _(
            "This service is received by the {dish} dish at {fixed}, at {frequency}, so every site meets the sun at "
            "the same time."
        )
    dish, frequency = values.amount(single_value(leg.stations.dish_m), "m"), values.amount(leg.f_ghz, "GHz")
    return text.format(dish=dish, frequency=frequency, name=name, fixed=fixed_name(link))


def sun_caveats(link: Link) -> list[str]:
    notes = [
        _("This assumes a quiet sun and a clear sky. The availability and margin on other pages leave sun outages out.")
    ]
    if link.service.topology != "broadcast":
        notes.append(
            _(
                "These times are for one direction. The other direction is cut when the sun passes behind the "
                "satellite as seen from the other end."
            )
        )
    if link.service.acm:
        notes.append(
            _("“Lost” means that the link cannot keep its promised rate. An adaptive modem may still work more slowly.")
        )
    return notes


def sun_events(link: Link, calendar: pd.DataFrame, name: str) -> list[Event]:
    """An event a day, which spans the outage if there is one, and otherwise the transit."""
    events, scenario = [], link.scenario
    for row in calendar.itertuples():
        words = {"name": name, "service": _(link.service.title), "loss": values.amount(row.loss_db, "dB", 1)}
        if row.lost_minutes > 0:
            start, end, title = row.lost_from_utc, row.lost_until_utc, _("Sun outage: {name}, {service}")
            detail = _("The link is lost for {lost}. The downlink loses {loss} at the peak.")
        else:
            start, end, title = row.start_utc, row.end_utc, _("Sun transit: {name}, {service}")
            detail = _("The downlink loses {loss} at the peak.")
        lines = [detail.format(lost=minutes(row.lost_minutes), **words), sun_receiver(link, name), _(scenario.notice)]
        key = f"{scenario.name}/{link.service_id}/{name}/{row.peak_utc[:10]}"
        first, last = datetime.datetime.fromisoformat(start), datetime.datetime.fromisoformat(end)
        last = max(last, first + datetime.timedelta(seconds=1))
        events.append(Event(key, first, last, title.format(**words), "\n".join(filter(None, lines))))
    return events


def _unusable(link: Assessment | Link, name: str) -> str:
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


def diversity_verdict(link: Link, table: pd.DataFrame, name: str) -> str:
    if reason := _unusable(link, name):
        return reason
    apart_km, hub_pct = link.scenario.outages.second_hub_km, single_value(outage_by_end_pct(link)[1])
    row = table[table["separation_km"] == apart_km].iloc[0]
    words = {"hub": fixed_name(link), "apart": values.amount(apart_km, "km", 1), "name": name}
    words |= {"service": _(link.service.title), "before": values.hours(hours_a_year(hub_pct))}
    if hub_pct <= LEAST_PCT * 1.001:
        text = _("Rain at {hub} costs {service} at most {before} a year: a second site adds nothing measurable.")
    elif row["coverage"] == "outside":
        text = _("A second site {apart} from {hub} would be outside the coverage.")
    elif np.isnan(row["saved_minutes"]):
        text = _(
            "The benefit of a second site {apart} from {hub} cannot be estimated. The model covers only rain, and"
            " the hub's outage is longer than the time for which it rains there."
        )
    else:
        text = _(
            "{name} is under its promised rate for {total} a year. A second site {apart} from {hub} saves {saved}"
            " of that."
        )
        words["saved"] = values.hours(row["saved_minutes"] / 60)
        words["total"] = values.downtime(single_value(link.availability_pct))
    return text.format(**words)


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

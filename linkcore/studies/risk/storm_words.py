"""The sentences of the stormy day."""

import numpy as np

from linkcore.arrays import Array
from linkcore.i18n import _, ngettext, number
from linkcore.present import values
from linkcore.propagation.dynamics import hours_a_year
from linkcore.studies.risk.exposure import Exposure
from linkcore.studies.risk.storm import YEARS, Run, StormDay
from linkcore.studies.risk.storm_field import STEP_S
from linkcore.studies.risk.storm_levels import CUT_OFF
from linkcore.studies.risk.words import left_out_sentence


def clock(step: int) -> str:
    return "{:02}:{:02}".format(*divmod(step * STEP_S // 60, 60))


def _mean_time(run: Run) -> str:
    return "< " + values.hours(1 / 60) if 0 < run.mean_hours < 1 / 60 else values.hours(run.mean_hours)


def state_names() -> tuple[str, str, str]:
    return _("At full rate"), _("Slow"), _("Cut off")


def gateway_titles(day: StormDay) -> list[str]:
    first = _("Gateway ({town})").format(town=day.far_end.name)
    return [first, *(place.name for place in day.gateways[1:])][: len(day.gateways)]


def headline(day: StormDay) -> str:
    run, count = day.planned_run, len(day.sites)
    most, cut_off = int(run.affected[day.worst_step]), int(run.counts[CUT_OFF, day.worst_step])
    if not most:
        return _("On a simulated stormy day, no site falls under its promised rate.")
    if not day.has_gateway:
        text = _("At the worst moment of a simulated stormy day, the hardest call fails at {most} of {count} sites.")
        return text.format(most=number(most), count=number(count))
    if count == 1:
        text = _("On a simulated stormy day, the only site is slow or cut off for {time}.")
        return text.format(time=_mean_time(run))
    if cut_off == count:
        text = _("At the worst moment of a simulated stormy day, all {count} sites are cut off together.")
    elif most == count and not cut_off:
        text = _("At the worst moment of a simulated stormy day, all {count} sites are slow together.")
    elif cut_off == most:
        text = ngettext(
            "At the worst moment of a simulated stormy day, {most} of {count} sites is cut off.",
            "At the worst moment of a simulated stormy day, {most} of {count} sites are cut off together.",
            most,
        )
    elif cut_off:
        text = _(
            "At the worst moment of a simulated stormy day, {most} of {count} sites are affected: {slow} slow "
            "and {cut_off} cut off."
        )
    else:
        text = ngettext(
            "At the worst moment of a simulated stormy day, {most} of {count} sites is slow.",
            "At the worst moment of a simulated stormy day, {most} of {count} sites are slow together.",
            most,
        )
    return text.format(most=number(most), count=number(count), slow=number(most - cut_off), cut_off=number(cut_off))


def causes(day: StormDay) -> list[str]:
    """What a moment can be put down to. `cause_by_step` picks among them."""
    return [
        _("Every site has its promised rate."),
        _("Local rain affects the sites near it."),
        _("Traffic passes through the gateway, so heavy rain there affects sites everywhere.")
        if day.has_gateway
        else _("Rain at the other end of their calls affects sites under a clear sky."),
        _("Heavy rain at the first gateway. The second carries the traffic."),
        _("Heavy rain at both gateways at once affects sites everywhere."),
    ]


def cause_by_step(day: StormDay, run: Run) -> Array:
    alone = day.runs[0]
    if run is alone:
        return np.select([run.far_end_leads, run.affected > 0], [2, 1], 0)
    return np.select([run.far_end_leads, alone.far_end_leads, run.affected > 0], [4, 3, 1], 0)


def day_total(day: StormDay, run: Run) -> str:
    if run is day.runs[0]:
        text = _("Over this day, the average site is slow or cut off for {time}.")
    else:
        text = _("Over this day, the average site is slow or cut off for {time}, against {before} with one gateway.")
    return text.format(time=_mean_time(run), before=_mean_time(day.runs[0]))


def note(day: StormDay) -> str:
    """How often such a day comes, and the year's figures, which one day may flatter or belie."""
    rule = _(
        "This day is simulated: it is neither a forecast nor a past event. Rain this bad at {place} comes about once a "
        "year, judging by {years} simulated years."
    ).format(place=day.far_end.name, years=number(YEARS))
    sentences = [rule]
    if not day.has_gateway:
        sentences.append(_("Each site is judged by its hardest call, so its other calls may still work."))
    if day.second:
        one, two = (values.hours(hours_a_year(run.yearly_pct)) for run in day.runs)
        year = _("In an average year, the average site loses {one} with one gateway and {two} with two.")
        sentences.append(year.format(one=one, two=two))
        if not day.second_is_planned:
            sentences.append(_("The plan has no second gateway, and the switch does not add one."))
    if day.second_is_outside_beam:
        sentences.append(_("The second gateway's place is outside the gateway beam, so the day is shown with one."))
    return " ".join([*sentences, left_out_sentence(Exposure(day.sites, day.left_out))]).strip()

"""The steps on what could go wrong: twice the traffic, a storm and a bad year."""

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.present import style, values, verdicts
from linkcore.propagation.dynamics import hours_a_year
from linkcore.report import words as briefing
from linkcore.report.bars import PALE, Bars, Series
from linkcore.report.findings import Findings, Step
from linkcore.studies.programme import tables, words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.doubling import Doubling, doubling
from linkcore.studies.programme.prices import SECOND_GATEWAY, PriceList
from linkcore.studies.programme.words.money import second_gateway_sentence
from linkcore.studies.programme.words.outcomes import stopped_count
from linkcore.studies.risk import words as risk
from linkcore.studies.risk.outlook import Outlook, outlook, programme_outlook
from linkcore.studies.risk.years import misses


def _doubling_headline(double: Doubling) -> str:
    today = double.today
    facts = {
        "count": number(double.fitting),
        "sites": words.counted(today.noun, today.totals.sites),
        "spots": listing(sorted(filter(None, double.further_transponders)), 3),
        "yearly": words.money(today.programme, double.more_yearly_usd),
    }
    if double.lost.empty:
        text = _("If traffic doubles, there is still room for {sites}, at {yearly} more a year.")
    elif not double.further_transponders:
        text = _("If traffic doubles, only {count} of {sites} keep their service. It costs {yearly} more a year.")
    elif facts["spots"]:
        text = _(
            "If traffic doubles, only {count} of {sites} still fit: the satellite fills up in beam {spots}. Carrying "
            "all would take more capacity, and {yearly} more a year."
        )
    else:
        text = _(
            "If traffic doubles, only {count} of {sites} still fit on the satellite. Carrying all would take more "
            "capacity, and {yearly} more a year."
        )
    return text.format(**facts)


def _spot_sentence(double: Doubling, spot: str) -> str:
    """Names the provinces, since a spot's own name tells a minister nothing."""
    uses = double.today.uses
    in_spot = double.today.costed["province"][uses["site"][uses["spot"] == spot].unique()]
    names = in_spot[in_spot != ""].value_counts().index.tolist()
    text = _("{spot} is the satellite's beam over {provinces}.")
    return text.format(spot=spot, provinces=listing(names, 4)) if spot and names else ""


def doubled(found: Adopted) -> Step:
    """How many sites still fit with twice the traffic, where the satellite fills, and what more it would cost."""
    double, programme = doubling(found), found.programme
    table, total = tables.room(found), found.totals.sites
    fitting = [total, double.fitting]
    series = [
        Series(_("Still fit"), style.GOOD, fitting),
        Series(
            _("Do not fit"),
            style.BAD,
            [0, total - double.fitting],
            [briefing.out_of(count, total) for count in fitting],
        ),
    ]
    fullest = verdicts.booked_share(table["room_after_pct"].max())
    more = _("More to run each year, {prices}").format(prices=words.price_basis(programme))
    figures = [
        (fullest, _("How full the satellite is as planned, where it is fullest")),
        (words.money(programme, double.more_yearly_usd), more),
    ]
    if count := sum(double.further_transponders.values()):
        label = ngettext(
            "More transponder (channel on the satellite)", "More transponders (channels on the satellite)", count
        )
        figures.append((number(count), label))
    others = [stopped_count(str(reason), count) for reason, count in double.lost.items() if reason != "no_room"]
    capital = _("The gateway's equipment would cost {amount} more.")
    notes = [
        _("Each site uses twice as much in the busy hour, at the same promised speed."),
        *(_spot_sentence(double, spot) for spot in sorted(double.further_transponders)[:2]),
        _("Whether that capacity can be had is not known.") if count else "",
        _("Of those that do not fit, {reasons}.").format(reasons=listing(others)) if others else "",
        capital.format(amount=words.money(programme, double.more_capital_usd)) if double.more_capital_usd >= 1 else "",
    ]
    title = _("{sites} that fit on the satellite").format(sites=_(words.NOUNS[found.noun]))
    bars = Bars(title, [_("As planned"), _("With twice the traffic")], series, mode="stack")
    return Step(_doubling_headline(double), bars, table, figures, notes)


def _typical(rain: Outlook) -> pd.Series:
    """The median site, as on the Outages page."""
    return rain.years.sort_values("outage_hours").iloc[len(rain.years) // 2]


def _lost_hours(rain: Outlook, share_pct: float) -> list[float]:
    together_hours = rain.curve.set_index("share_pct").at[share_pct, "hours"]
    return [together_hours, *_typical(rain)[["outage_hours", "bad_year_hours"]]]


def _rain_bars(rain: Outlook) -> Bars:
    """The plan's number of gateways is in colour, and the other pale."""
    at_once = _("{count} or more sites at once").format(count=number(rain.leading["sites_at_once"]))
    names, series = [at_once, _("Typical site, average year"), _("Typical site, worst year of ten")], []
    names = names[:-1] if _typical(rain)["beyond_model"] else names
    for count, variant in rain.by_gateways.items():
        hours = _lost_hours(variant, rain.leading["share_pct"])[: len(names)]
        name = _("With one gateway") if count == 1 else _("With a second gateway")
        name, colour = (_("As planned"), style.GOOD) if variant is rain else (name, PALE)
        series.append(Series(name, colour, hours, list(map(risk.duration, hours))))
    title = _("Hours a year {state}, because of rain")
    return Bars(title.format(state=_("slow or cut off") if rain.adapts else _("cut off")), names, series, mode="group")


def _bad_year_sentence(rain: Outlook) -> str:
    typical = _typical(rain)
    if typical["beyond_model"]:
        return ""
    text = _("In the worst year of ten, a typical site loses {time}, where the target allows {allowed}.")
    allowed_hours = hours_a_year(100 - typical["promised_pct"])
    return text.format(time=values.hours(typical["bad_year_hours"]), allowed=values.hours(allowed_hours))


def _gateway_sentence(rain: Outlook) -> str:
    text = _(
        "The gateway is the ground station through which the sites' traffic passes. The second is {distance} away."
    )
    if not rain.has_two_gateways:
        text = _(
            "The gateway is the ground station through which the sites' traffic passes. A second, {distance} away, "
            "would take over in heavy rain."
        )
    return text.format(distance=values.amount(rain.scenario.outages.second_hub_km, "km", 0)) if rain.other else ""


def _rain_step(rain: Outlook, *more_notes: str) -> Step:
    if rain.exposed.sites.empty:
        return Step(risk.no_sites_sentence(rain), Bars("", [], []), pd.DataFrame(), [], risk.together_notes(rain))
    count, leading = misses(rain.years), rain.leading
    figures = [(risk.duration(leading["cut_off_hours"]), _("Of that time, cut off altogether"))] * rain.adapts
    if rain.other:
        hours = map(risk.duration, (leading["hours"], _lost_hours(rain.other, leading["share_pct"])[0]))
        label = _("Without the second gateway") if rain.has_two_gateways else _("With a second gateway")
        figures.append((" → ".join(hours), label))
    if count.unknown < count.sites:
        missing = ("≥ " if count.unknown else "") + briefing.out_of(round(count.expected), count.sites)
        figures.append((missing, _("Sites that miss the target in any one year, on average")))
    notes = [_gateway_sentence(rain), *more_notes, *risk.together_notes(rain), _("The figures are simulated.")]
    notes += [risk.no_bad_year_sentence()] if _typical(rain)["beyond_model"] else []
    headline = f"{risk.together_verdict(rain)} {_bad_year_sentence(rain)}".strip()
    return Step(headline, _rain_bars(rain), rain.share_table(), figures, notes)


def plan_rain(found: Findings) -> Step:
    """Storms and bad years, for the sites that take the chosen connection."""
    return _rain_step(outlook(found.scenario, found.subject.id))


def programme_rain(found: Adopted) -> Step:
    """Storms and bad years, for the programme's sites, and the price of a second gateway."""
    rain, price = programme_outlook(found.scenario), second_gateway_sentence(found)
    if not price and len(rain.exposed.sites) and rain.other and not rain.has_two_gateways:
        amount = words.money(found.programme, PriceList(found.scenario).of(SECOND_GATEWAY))
        price = _("It would cost {amount} to build, which is not in the programme.").format(amount=amount)
    return _rain_step(rain, price, words.rain_risk(found))

"""Sentences on sites that fail together, and on bad years."""

import math

import numpy as np
import pandas as pd

from linkcore.i18n import NO_VALUE, _, listing, ngettext, number
from linkcore.link.availability import LOWEST_SHOWN_PCT
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.gateway_rain import stopped_by_gateway_rain
from linkcore.network.second_hub import can_switch
from linkcore.network.service_map import ServiceMap
from linkcore.network.subjects import Subject, planned_or_all_ids
from linkcore.present import values
from linkcore.present.summaries import counted
from linkcore.present.verdicts import subject_name
from linkcore.propagation import variability
from linkcore.propagation.dynamics import hours_a_year
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.risk import exposure
from linkcore.studies.risk.outlook import FEWEST_IN_A_CROWD, Outlook
from linkcore.studies.risk.together import main_shares
from linkcore.studies.risk.years import (
    TOO_LONG,
    TOO_SHORT,
    assessed_years,
    design_target_pct,
    designing_for_bad_years,
    misses,
)

Figure = tuple[str, str, str, str]  # a label, a value, a detail and a help tip

LEAST_TOLD_HOURS = 0.1  # the rain law ends at 5 minutes a year
_NEARLY_ALL, _MOST = 0.9, 0.5


def duration(hours: float) -> str:
    """A time in a year, which is not told apart from nothing where the rain law ends."""
    return "< " + values.hours(LEAST_TOLD_HOURS) if hours < LEAST_TOLD_HOURS else values.hours(hours)


def chance_number(chance_pct: float) -> str:
    """A model of years cannot tell a chance from none, or from a certainty, to better than this."""
    if not math.isfinite(chance_pct):
        return NO_VALUE
    return "< " + number(1) if chance_pct < 1 else "> " + number(99) if chance_pct > 99 else number(chance_pct)


def chance(chance_pct: float) -> str:
    return f"{chance_number(chance_pct)}\u00a0%" if math.isfinite(chance_pct) else NO_VALUE


def _titled(outlook: Outlook, sentence: str) -> str:
    return f"{subject_name(outlook.subjects[0])}: {sentence}" if outlook.subject_id else sentence


def _with_the_worst(outlook: Outlook, sentence: str) -> str:
    """The sites beyond the rain model are the worst off, so a headline that dropped them would flatter the plan."""
    if count := outlook.exposed.left_out.get(exposure.BEYOND_MODEL):
        text = ngettext(
            "{count} more site is down for over {time} a year.",
            "{count} more sites are down for over {time} a year.",
            count,
        )
        sentence += " " + text.format(count=number(count), time=values.hours(hours_a_year(100 - LOWEST_SHOWN_PCT)))
    return _titled(outlook, sentence)


def _is_mesh(outlook: Outlook) -> bool:
    return all(subject.is_mesh for subject in outlook.subjects)


def uses_the_gateway(outlook: Outlook) -> bool:
    """Other far ends, such as a broadcaster's, are not called the gateway: a second one would not help them."""
    return any(can_switch(outlook.scenario, service) for subject in outlook.subjects for service in subject.services)


def no_sites_sentence(outlook: Outlook) -> str:
    """Why there is nothing to count."""
    if {exposure.NOT_CONNECTED, exposure.BEYOND_MODEL} & outlook.exposed.left_out.keys():
        return _titled(outlook, _("No site has a working link, so there is no rain risk to count."))
    if outlook.subject_id:
        return _titled(outlook, _("No site takes it, so there is no rain risk to count."))
    return _("No site of the programme uses the satellite, so there is no rain risk to count.")


def _at_once(outlook: Outlook, row: pd.Series) -> str:
    count, total = int(row["sites_at_once"]), len(outlook.exposed.sites)
    if total == 1:
        slow = _("The one site is under its promised rate for {time} a year.")
        cut = _("The one site is cut off for {time} a year.")
    elif count == 1:
        slow = _("At least one of the {total} sites is under its promised rate for {time} a year.")
        cut = _("At least one of the {total} sites is cut off for {time} a year.")
    elif count == total:
        slow = _("All {total} sites are under their promised rate at once for {time} a year.")
        cut = _("All {total} sites are cut off at once for {time} a year.")
    else:
        slow = _("At least {count} of the {total} sites are under their promised rate at once for {time} a year.")
        cut = _("At least {count} of the {total} sites are cut off at once for {time} a year.")
    return (slow if outlook.adapts else cut).format(
        count=number(count), total=number(total), time=duration(row["hours"])
    )


def _cause(outlook: Outlook, row: pd.Series) -> str:
    if _is_mesh(outlook):
        return _("That is for each site's hardest call, so its other calls may still work.")
    if row["hours"] < LEAST_TOLD_HOURS:
        return ""
    part = row["gateway_hours"] / row["hours"]
    if part < _MOST:
        return _("The main cause is rain at the sites.")
    if not uses_the_gateway(outlook):
        far_end = outlook.scenario.sites[outlook.subjects[0].fixed_site]
        return _("The main cause is rain at the far end, {name}.").format(name=far_end.name)
    if outlook.has_two_gateways:
        whole, main = _("The cause is rain at both gateways."), _("The main cause is rain at both gateways.")
    else:
        whole, main = _("The cause is rain at the gateway."), _("The main cause is rain at the gateway.")
    return whole if part >= _NEARLY_ALL else main


def together_verdict(outlook: Outlook) -> str:
    """How many sites fail at once, for how long, and why."""
    if outlook.exposed.sites.empty:
        return no_sites_sentence(outlook)
    return _with_the_worst(outlook, f"{_at_once(outlook, outlook.leading)} {_cause(outlook, outlook.leading)}".strip())


def gateways_name(outlook: Outlook, count: int) -> str:
    if count == 1:
        return _("One gateway")
    return _("Two gateways, {distance} apart").format(
        distance=values.amount(outlook.scenario.outages.second_hub_km, "km", 0)
    )


def _promise(outlook: Outlook) -> str:
    promises_pct = sorted({subject.promised_pct for subject in outlook.subjects})
    return " / ".join(map(values.target, promises_pct))


def _miss_figure(outlook: Outlook) -> Figure:
    count = misses(outlook.years)
    about = _("Each site's chance of missing the target in any one year, added up. A wet year brings far more.")
    value = ("≥ " if count.unknown else "") + number(count.expected, 1 if count.expected < 10 else 0, trim=True)
    detail = _("of {total}, on average").format(total=number(count.sites))
    return _("Miss {target} in a year").format(target=_promise(outlook)), value, detail, about


def together_figures(outlook: Outlook) -> list[Figure]:
    """The leading share's hours, what the other number of gateways would give, and the sites that miss a year."""
    row = outlook.leading
    detail = _("a year, at least {count} sites at once").format(count=number(row["sites_at_once"]))
    if row["sites_at_once"] == 1:
        detail = _("a year") if len(outlook.exposed.sites) == 1 else _("a year, at least one site")
    figures = [(_("Under the promised rate"), duration(row["hours"]), detail, "")] * outlook.adapts
    figures.append((_("Cut off"), duration(row["cut_off_hours"]), detail, ""))
    if outlook.other:
        other = outlook.other.curve.set_index("share_pct").loc[row["share_pct"]]
        label = _("With one gateway") if outlook.has_two_gateways else _("With a second gateway")
        cut = _("a year, {time} of it cut off").format(time=duration(other["cut_off_hours"]))
        about = gateways_name(outlook, 1 if outlook.has_two_gateways else 2)
        figures.append((label, duration(other["hours"]), cut if outlook.adapts else detail, about))
    return [*figures, _miss_figure(outlook)]


def left_out_sentence(exposed: exposure.Exposure) -> str:
    """The sites that the figures do not count. Empty if there are none."""
    kinds = {
        exposure.OTHER_CONNECTION: _("{sites} on other connections"),
        exposure.BY_LAND: _("{sites} on fibre or on a hop to the gateway"),
        exposure.BOUGHT: _("{sites} on a bought service"),
        exposure.NOT_CONNECTED: _("{sites} with no connection in any weather"),
        exposure.BEYOND_MODEL: _("{sites} down for over {time} a year, where the rain model ends"),
    }
    longest = values.hours(hours_a_year(100 - LOWEST_SHOWN_PCT))
    parts = [
        text.format(sites=counted(exposed.left_out[kind]), time=longest)
        for kind, text in kinds.items()
        if kind in exposed.left_out
    ]
    return _("Not counted: {sites}.").format(sites=listing(parts, len(kinds))) if parts else ""


def sampling_sentence(*tables: pd.DataFrame) -> str:
    """The model, and the largest sampling error among the figures of an hour or more, in tables of `together`."""
    errors_pct = [
        100 * (table[error] / table[hours])[table[hours] >= 1]
        for table in tables
        for hours, error in (("hours", "error_hours"), ("cut_off_hours", "cut_off_error_hours"))
    ]
    model = _("Simulated for an average year (ITU-R P.1853).")
    if not math.isfinite(worst_pct := pd.concat(errors_pct).max()):
        return model
    error = _("The sampling error is at most {error} in figures of an hour or more.")
    return f"{model} {error.format(error=values.share(max(values.rounded_up(worst_pct, 1), 0.1)))}"


def together_notes(outlook: Outlook) -> list[str]:
    """What must be known beside the figures."""
    outside = _("The second gateway's place is outside the gateway beam, so only one gateway is shown.")
    return list(filter(None, [left_out_sentence(outlook.exposed), outside * outlook.second_is_outside_beam]))


def small_provinces_sentence(outlook: Outlook) -> str:
    """Empty if the chart by province leaves none out."""
    text = _("Provinces with under {count} sites are only in the table.").format(count=number(FEWEST_IN_A_CROWD))
    return text if outlook.provinces["province"].nunique() > len(outlook.large_provinces) else ""


def share_names(outlook: Outlook) -> dict[int, str]:
    return {int(share): values.share(share) for share in main_shares(outlook.curve)["share_pct"]}


def years_verdict(outlook: Outlook) -> str:
    """How many sites miss their promise in a year, and what a bad year costs the median site."""
    if outlook.exposed.sites.empty:
        return no_sites_sentence(outlook)
    years, count = outlook.years, misses(outlook.years)
    names = {"target": _promise(outlook), "total": number(count.sites), "count": number(count.expected)}
    if count.unknown == count.sites:
        return _titled(outlook, _("Every site's outage is beyond the range of the model of bad years."))
    if count.sites == 1:
        text = _("The one site has a chance of {chance} of missing {target} in any one year.")
        names["chance"] = chance(years["miss_risk_pct"].item())
    elif count.unknown:
        text = _("On average, at least {count} of the {total} sites miss {target} in any one year.")
    elif count.expected < 1:
        text = _("On average, less than one of the {total} sites misses {target} in any one year.")
    else:
        text = ngettext(
            "On average, {count} of the {total} sites misses {target} in any one year.",
            "On average, {count} of the {total} sites miss {target} in any one year.",
            round(count.expected),
        )
    if 1 <= count.expected < _NEARLY_ALL * count.sites and _share_the_gateways_years(outlook):
        text += " " + _("Most of their loss is the gateway's rain, so they tend to miss it in the same years.")
    return _with_the_worst(outlook, text.format(**names))


def _share_the_gateways_years(outlook: Outlook) -> bool:
    """If so, the average count is of a few years in which most sites miss, and many in which hardly any does."""
    years = outlook.years
    return uses_the_gateway(outlook) and (years["gateway_hours"] / years["outage_hours"]).median() > _MOST


def years_figures(outlook: Outlook) -> list[Figure]:
    """The median site's average and bad year, and the sites that miss often."""
    years, count = outlook.years, misses(outlook.years)
    median = years.sort_values("outage_hours").iloc[len(years) // 2]
    causes = _("{time} from the gateway's rain") if uses_the_gateway(outlook) else _("{time} from the far end's rain")
    allowed = _("the target allows {time}").format(time=values.downtime(median["promised_pct"]))
    often = ("≥ " if count.unknown else "") + number(count.often)
    return [
        (
            _("Median site, average year"),
            values.downtime(100 - median["outage_hours"] / hours_a_year(1.0)),
            causes.format(time=duration(median["gateway_hours"])),
            "",
        ),
        (_("Median site, worst year of ten"), values.hours(median["bad_year_hours"]), allowed, ""),
        (_("Miss more than one year in ten"), often, _("of {total}").format(total=counted(count.sites)), ""),
    ]


def site_year_facts(subject: Subject, year: pd.Series) -> dict[str, str]:
    """For one row of `years.assessed_years`: labels and values."""
    missing = _("Chance of missing {target}").format(target=values.target(subject.promised_pct))
    return {_("Worst year of ten"): values.hours(year["bad_year_hours"]), missing: chance(year["miss_risk_pct"])}


def _model_range() -> dict[str, str]:
    least, most = (values.hours(hours_a_year(pct)) for pct in variability.RANGE_PCT)
    return {"least": least, "most": most}


def no_bad_year_sentence() -> str:
    text = _("No bad year is given, because ITU-R P.678 covers only outages of {least} to {most} a year.")
    return text.format(**_model_range())


def year_sentence(assessed: Assessment) -> str:
    """For one terminal: its bad year and its chance of missing the promise, or that its outage is beyond the model."""
    year = assessed_years(assessed).iloc[0]
    if year["beyond_model"]:
        return no_bad_year_sentence()
    return _("The worst year of ten loses {time}, and the chance of missing {target} in a year is {chance}.").format(
        time=values.hours(year["bad_year_hours"]),
        target=values.target(assessed.subject.promised_pct),
        chance=chance(year["miss_risk_pct"]),
    )


def range_sentences(years: pd.DataFrame) -> list[str]:
    """Which sites have no bad year, because their outage is beyond the model's range."""
    texts = {
        TOO_SHORT: _("No bad year is given for {sites}: the outage is under {least} a year, where ITU-R P.678 ends."),
        TOO_LONG: _("No bad year is given for {sites}: the outage is over {most} a year, where ITU-R P.678 ends."),
    }
    beyond = {kind: years["name"][years["beyond_model"] == kind].tolist() for kind in texts}
    return [texts[kind].format(sites=listing(names, 3), **_model_range()) for kind, names in beyond.items() if names]


def ratio_sentence(scenario: Scenario) -> str:
    return _(
        "Years vary as in ITU-R P.678, with an assumed climatic ratio of {ratio}. Any error of the rain maps comes on "
        "top."
    ).format(ratio=number(scenario.outages.climatic_ratio, 3, trim=True))


def map_verdict(field: ServiceMap, cell_years: pd.DataFrame) -> str:
    """The share of the territory in which the promise is kept in nine years of ten, for `years.assessed_years`."""
    scenario, subject, risk_pct = field.cells.scenario, field.cells.subject, cell_years["miss_risk_pct"].to_numpy()
    kept_pct = field.grid.area_share_pct(risk_pct <= 100 * variability.BAD_YEAR_CHANCE)
    text = _("{service} keeps {target} in nine years of ten over {share} of {territory}, with a {dish} dish.")
    if (field.cells.on_target & np.isnan(risk_pct)).any():
        text += " " + _("It may also do so where the outage is beyond the model's range, shown in grey.")
    return text.format(
        service=subject_name(subject),
        target=values.target(subject.promised_pct),
        share=values.share(kept_pct),
        territory=_(scenario.territory.name),
        dish=values.amount(scenario.terminals[subject.terminal].dish_m, "m"),
    )


def design_label(subject: Subject) -> str:
    return _("Keep {target} in nine years of ten").format(target=values.target(subject.promised_pct))


def replanned_sentence(before: int) -> str:
    return _("The programme, which now connects {count}, is chosen again for the higher target.").format(
        count=counted(before)
    )


def _design_needs(scenario: Scenario, subject: Subject) -> str:
    designed = edited(scenario, designing_for_bad_years(scenario, subject))
    sites = assess_sites(designed, subject.id, planned_or_all_ids(designed, subject.id))
    stopped = stopped_by_gateway_rain(sites).sum()
    if not scenario.outages.second_hub and 2 * stopped > (sites.served & ~sites.on_target).sum():
        return _("The gateway's rain stands in the way of that, so try a second gateway first.")
    return _("Some may need new equipment for that.")


def design_sentence(scenario: Scenario, subject: Subject) -> str:
    """What the design target would be, that it is already set, or why there is none."""
    design_pct = design_target_pct(subject.promised_pct, scenario.outages.climatic_ratio)
    if math.isnan(design_pct):
        text = _("No design target can be given for {promise}: ITU-R P.678 covers outages of {least} to {most} a year.")
    elif design_pct > subject.target_pct:
        text = _("Sites would have to reach {design} in an average year.") + " " + _design_needs(scenario, subject)
    else:
        text = _(
            "The target is now {target} in an average year. A site that meets it keeps {promise} in nine years of ten."
        )
    targets_pct = {"design": design_pct, "promise": subject.promised_pct, "target": subject.target_pct}
    return text.format(**{name: values.target(pct) for name, pct in targets_pct.items()}, **_model_range())

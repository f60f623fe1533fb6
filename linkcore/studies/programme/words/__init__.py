"""A programme in sentences, for a reader who is not an engineer."""

from typing import Any

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.io.sites.meanings import PEOPLE_COUNTED
from linkcore.present import values
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Noun, Programme
from linkcore.studies.programme.adopted import MONEY, WETTER, Adopted
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.optimiser import Choice
from linkcore.studies.programme.outcomes import doubtfully_abroad, judged, left_out, list_has_changed, wanted
from linkcore.studies.programme.settings import is_as_asked
from linkcore.studies.programme.survey import vsat_connections
from linkcore.studies.programme.words.changes import built_sentence, freed_sentence
from linkcore.studies.programme.words.money import (
    beyond_limits,
    cost_assumptions,
    cost_phrase,
    over_limit_sentence,
)
from linkcore.studies.programme.words.money import cost_explained as cost_explained
from linkcore.studies.programme.words.money import currency_of as currency_of
from linkcore.studies.programme.words.money import money as money
from linkcore.studies.programme.words.money import price_basis as price_basis
from linkcore.studies.programme.words.money import price_risk as price_risk
from linkcore.studies.programme.words.money import unspent_sentence as unspent_sentence
from linkcore.studies.programme.words.outcomes import WAYS, stopped_count, with_advice
from linkcore.studies.programme.words.rules import rules_sentences, shortfall_sentence

GOALS = {"sites": N_("Most sites"), "people": N_("Most people"), "cost": N_("Every possible site, at least cost")}
NOUNS = {"clinics": N_("Clinics"), "schools": N_("Schools"), "sites": N_("Sites")}
# What a reader needs first. The rest of the schedule is for a tender.
MAIN_COLUMNS = ["name", "province", "kind", "way", "equipment", "calendar_year", *MONEY, "left_out"]


def counted(noun: Noun, count: int) -> str:
    """Such as `1,435 clinics`."""
    text = {
        "clinics": ngettext("{count} clinic", "{count} clinics", count),
        "schools": ngettext("{count} school", "{count} schools", count),
        "sites": ngettext("{count} site", "{count} sites", count),
    }[noun]
    return text.format(count=number(count))


def _whom(programme: Programme) -> str:
    """Empty for people in general, which they also are once a population map has added to the list's figures."""
    return "" if programme.people_raster else programme.people_counted or ""


def people_label(programme: Programme) -> str:
    """What stands beside the total of people."""
    labels = {"pupils": _("Pupils served"), "catchment": _("Catchment population"), "patients": _("Patients served")}
    return labels.get(_whom(programme), _("People served"))


def proposal_sentence(found: Adopted, among_them: str = "") -> str:
    """How many sites and people, for how much, and how many of them are built. `among_them` tells more of the sites."""
    sentences = _count_and_cost(found), among_them, built_sentence(found)
    return " ".join(filter(None, sentences))


def _count_and_cost(found: Adopted) -> str:
    totals, programme = found.totals, found.programme
    count = len(wanted(found))
    facts = {
        "count": number(totals.sites),
        "sites": counted(found.noun, count),
        "people": values.people(totals.people or 0),
        "cost": cost_phrase(found),
        "prices": price_basis(programme),
    }
    if not count:
        return _("No row of the list is a site to connect, so there is nothing to plan.")
    if not totals.sites:
        return _("The programme connects none of {sites}.").format(**facts)
    if totals.people is None:
        return _("{count} of {sites} can be connected for {cost}, {prices}.").format(**facts)
    text = {
        "": _("{count} of {sites}, serving {people} people, can be connected for {cost}, {prices}."),
        "pupils": _("{count} of {sites}, serving {people} pupils, can be connected for {cost}, {prices}."),
        "patients": _("{count} of {sites}, serving {people} patients, can be connected for {cost}, {prices}."),
        "catchment": _(
            "{count} of {sites}, with a catchment population of {people}, can be connected for {cost}, {prices}."
        ),
    }[_whom(programme)]
    return text.format(**facts)


def rest_sentence(found: Adopted) -> str:
    """What stops the others; empty if nothing does."""
    counts = left_out(found)
    stopped = [
        beyond_limits(found, count) if reason == "budget" else stopped_count(str(reason), count)
        for reason, count in counts.items()
    ]
    said = _("Left out: {reasons}.").format(reasons=listing(stopped, len(stopped))) if stopped else ""
    return with_advice(said, counts.index)


def headline(found: Adopted) -> str:
    """A plan that misses a rule says so first."""
    return " ".join(filter(None, [shortfall_sentence(found), proposal_sentence(found), rest_sentence(found)]))


def period(found: Adopted) -> str:
    """The years of building, such as `2027–2029`; empty if nothing is built."""
    years = found.calendar_year(found.sites["year"].dropna())
    return "–".join(dict.fromkeys(f"{year:.0f}" for year in (years.min(), years.max()))) if len(years) else ""


def way_names(scenario: Scenario) -> dict[tuple[str, str], str]:
    """For each way, with its connection if it is a VSAT. The usual ones come first."""
    usual = [("vsat", own.id) for own in vsat_connections(scenario)]
    keys = [*usual, *((way, "") for way in WAYS), *(("vsat", key) for key in scenario.connections)]
    text = _("Satellite: {connection}")
    return {
        (way, key): text.format(connection=_(scenario.connections[key].title)) if key else _(WAYS[way])
        for way, key in keys
    }


def way_titles(found: Adopted) -> pd.Series:
    """For each candidate, its way in words; empty for one that is not chosen."""
    sites, names = found.costed, way_names(found.scenario)
    titles = [names.get(key, "") for key in zip(sites["way"].tolist(), sites["connection"].tolist(), strict=True)]
    return pd.Series(titles, sites.index, "str")


def equipment_text(found: Adopted, site: Any) -> str:
    """For one row of the programme's sites."""
    if site.way == "vsat":
        sizes = {"dish": values.amount(site.dish_m, "m"), "power": values.amount(site.amplifier_w, "W")}
        text = _("{dish} dish, {power}").format(**sizes)
    elif site.way == "hop":
        sizes = {"length": values.amount(site.length_km, "km", 1), "masts": values.amount(site.masts_m, "m", 0)}
        text = _("{length} to {hub}, {masts} of mast") if site.masts_m else _("A cable to {hub}")
        text = text.format(hub=found.scenario.sites[site.via].name, **sizes)
    elif site.way:
        text = values.amount(site.length_km, "km", 1) if site.way == "fibre" else _("A terminal")
    else:
        return ""
    return text if site.mains else _("{equipment}, solar power").format(equipment=text)


def _equipment_texts(found: Adopted, sites: pd.DataFrame) -> list[str]:
    """Each kit is put into words once, however many sites have it."""
    kits = sites[["way", "dish_m", "amplifier_w", "length_km", "masts_m", "via", "mains"]]
    kit_of_site = kits.groupby(list(kits), sort=False, dropna=False).ngroup()
    texts = [equipment_text(found, site) for site in kits[~kit_of_site.duplicated()].itertuples()]
    return [texts[kit] for kit in kit_of_site.tolist()]


def ways_sentence(found: Adopted) -> str:
    """How many take each way, and with what dishes."""
    sites, parts = found.costed[found.costed["connected"]], []
    for title, own in sorted(sites.groupby(way_titles(found)), key=lambda pair: -len(pair[1])):
        sizes = "–".join(dict.fromkeys(number(size, 2, trim=True) for size in own["dish_m"].agg(["min", "max"])))
        dishes = _(", with dishes of {sizes} m").format(sizes=sizes) if own["dish_m"].notna().any() else ""
        parts.append(f"{title} ({number(len(own))}{dishes})")
    return "; ".join(parts) + "." if parts else ""


def connected_by_profile(found: Adopted) -> dict[str, str]:
    """The most sites for the money favours those that need least, so the total alone can hide who is left out."""
    shares = wanted(found).groupby("profile")["connected"].agg(["sum", "size"])
    if len(shares) < 2 or shares["sum"].equals(shares["size"]):
        return {}
    titles = profile_table(found.programme)["title"]
    # A profile covers several of the list's own kinds, and one of those may have the same name.
    label, share = _("Profile “{profile}”"), _("{count} of {total}")
    return {
        label.format(profile=_(titles[key])): share.format(count=number(count), total=number(total))
        for key, count, total in shares.sort_values("size", ascending=False).itertuples()
    }


def rain_risk(found: Adopted) -> str:
    count = len(found.missing_in_heavier_rain)
    text = (
        _("If rain is {more} % heavier than the maps say, the availability target is missed at {sites}.")
        if count
        else _("If rain is {more} % heavier than the maps say, every satellite link still meets its target.")
    )
    return text.format(more=number(100 * (WETTER - 1)), sites=counted(found.noun, count)) if found.assessments else ""


def people_sentence(programme: Programme) -> str:
    """Where the figures for people come from."""
    counted_as = _(PEOPLE_COUNTED[programme.people_counted or ""]).lower()
    whom = _("The list's figures count: {whom}.").format(whom=counted_as) if programme.people_counted else ""
    if programme.people_raster is None:
        return " ".join(filter(None, [_("The number of people at each site comes from the list."), whom]))
    radius_km, cell_km = programme.people_radius_km or 0, programme.people_cell_km or 0
    text = (
        _("Where the list gives no population, people are counted within {radius} of each site, from the map {file}.")
        if programme.people_listed
        else _("People are counted within {radius} of each site, from the map {file}.")
    )
    rough = _("That map's cells are {cell} wide, so the figure is rough.") if cell_km > radius_km else ""
    facts = {"radius": values.amount(radius_km, "km", 1), "cell": values.amount(cell_km, "km", 0)}
    return " ".join(filter(None, [text, rough, whom])).format(file=programme.people_raster, **facts)


def outdated_sentence(found: Adopted) -> str:
    """Empty unless a later edit has broken part of the programme, or changed what it was chosen for."""
    programme = found.programme
    if len(found.failing):
        text = _("Since the programme was chosen, changes to the scenario have cut off {sites}. Plan it again.")
        if found.failing["built"].all():
            text = _("Changes to the scenario have cut off {sites}, already built. A new plan cannot mend that.")
        return text.format(sites=counted(found.noun, len(found.failing)))
    if list_has_changed(found):
        return _("The list has changed since the programme was chosen. Plan it again.")
    if names := doubtfully_abroad(found):
        text = ngettext(
            "The programme counts {names}, which lies outside {territory}. To leave it out, switch on “Choose again "
            "for the present network” on the Programme page.",
            "The programme counts {names}, which lie outside {territory}. To leave them out, switch on “Choose again "
            "for the present network” on the Programme page.",
            len(names),
        )
        return text.format(names=listing(names, 3), territory=found.scenario.territory.name)
    if over_limit := over_limit_sentence(found):
        return over_limit
    if programme.chosen_under and not is_as_asked(found.scenario):
        return _("The budget, goal, needs or prices have changed since the programme was chosen. Plan it again.")
    return freed_sentence(found)


def uncosted_sentence(cause: str) -> str:
    """For the scenario's own programme, while the page shows a new choice in its place."""
    text = _(
        "The programme that is in the scenario cannot be worked out, so its briefing and exports cannot be made. "
        "{cause} Or press “Replace the scenario's programme” to take the new choice that is shown here."
    )
    return text.format(cause=cause)


def terrain_sentences(found: Adopted) -> list[str]:
    """Which terrain the programme's hops rest on. A site that stands at its hub has no masts, and needs none."""
    hops = found.costed[(found.costed["way"] == "hop") & (found.costed["masts_m"] > 0)]
    coarse = int(hops["screened"].sum())
    texts = {
        _("The microwave hops to {sites} rest on coarse terrain data. Survey them before buying."): coarse,
        _("The microwave hops to {sites} were checked on elevation tiles or on a saved profile."): len(hops) - coarse,
    }
    return [text.format(sites=counted(found.noun, count)) for text, count in texts.items() if count]


def unusable_room_sentence(found: Adopted) -> str:
    """Why some sites have no room although another connection is half empty. Empty if that is not so."""
    if "no_room" not in left_out(found) or len(found.failing):
        return ""
    roomy = [_(own.title) for own in vsat_connections(found.scenario) if found.plan.room_needed_pct(own.id) < 50]
    text = _(
        "There is still room on {connections}. The sites left out for lack of room cannot use it: on it, no priced "
        "dish and amplifier gives them the speed and availability that they need."
    )
    return text.format(connections=listing([f"“{title}”" for title in roomy])) if roomy else ""


def assumptions(found: Adopted) -> list[str]:
    """What the totals rest on, and a field survey or a better list would settle."""
    chosen, noun, said = found.costed[found.costed["way"] != ""], found.noun, []
    if outdated := outdated_sentence(found):
        said.append(outdated)
    if count := int((chosen["mains_assumed"] & chosen["mains"]).sum()):
        said.append(
            _("Mains power is assumed at {sites}, so no solar power is costed there.").format(
                sites=counted(noun, count)
            )
        )
    said += [*rules_sentences(found), *terrain_sentences(found), *cost_assumptions(found)]
    sites = found.candidates.sites
    if names := sites["name"][(sites["forced"] == "in") & (sites["set_aside"] != "")].tolist():
        text = _("Forced in, but left out as closed, connected, repeated or of doubtful position: {names}.")
        said.append(text.format(names=listing(names, 3)))
    if found.totals.people is not None:
        said.append(people_sentence(found.programme))
        if count := int(chosen["people"].isna().sum()):
            said.append(_("No people are counted at {sites}.").format(sites=counted(noun, count)))
    return said


def bound_sentence(choice: Choice) -> str:
    """How far the solver's choice can be from the best: first in what it connects, then in what it costs."""
    if choice.gap_pct < 1e-9:
        reach = _("No other choice of sites connects more within these limits: the solver proved it.")
    else:
        text = _("The solver proved that this choice is within {gap} of the most that these limits allow.")
        reach = text.format(gap=values.amount(values.rounded_up(choice.gap_pct, 2), "%"))
    if choice.cost_gap_pct < 0.005:
        return f"{reach} " + _("No choice that connects as many is cheaper.")
    text = _("A choice that connects as many could save at most {gap} of the cost.")
    return f"{reach} " + text.format(gap=values.amount(values.rounded_up(choice.cost_gap_pct, 2), "%"))


def main_columns(found: Adopted) -> list[str]:
    """`MAIN_COLUMNS`, and once any site is built, whether each is."""
    at = MAIN_COLUMNS.index("calendar_year")
    return [*MAIN_COLUMNS[:at], *["progress"] * bool(found.costed["built"].any()), *MAIN_COLUMNS[at:]]


def schedule(found: Adopted) -> pd.DataFrame:
    """A row a candidate, indexed by its id: the built ones, the new in the order of building, and then the rest."""
    sites = judged(found)
    is_chosen = sites["way"] != ""
    words = {
        "way": way_titles(found),
        "equipment": _equipment_texts(found, sites),
        "calendar_year": found.calendar_year(sites["year"]),
        "progress": pd.Series("new", sites.index).mask(sites["built"], "built").where(is_chosen, ""),
        "left_out": sites["reason"],
        "people_served": sites["people"],
        **{name: sites[name].where(is_chosen) for name in MONEY},
    }
    more = ["lat_deg", "lon_deg", "down_mbps", "up_mbps", "dish_m", "amplifier_w", "margin_db", "availability_pct"]
    people = ["people_served"] * (found.totals.people is not None)
    table = sites.assign(**words, year=sites["year"].mask(sites["built"], 0)).sort_values(["year", "province", "name"])
    return table[[*main_columns(found), *people, *more]]

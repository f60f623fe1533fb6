"""What a second gateway saves, or why it saves nothing, in words."""

from linkcore.i18n import N_, _, ngettext, number
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.network.second_hub import hub_id, nearest_town, site_of_second_hub
from linkcore.present import values
from linkcore.present.verdicts import connected_label, subject_name
from linkcore.scenario.model import Scenario
from linkcore.studies.gateway.savings import Savings, Year

_OBSTACLES = {
    "no_hub": N_("{subject} is not carried by the main hub, so a second gateway would change nothing for it."),
    "no_sites": N_("No site takes {subject}, so a second gateway has nothing to save yet."),
    "no_service": N_("No site can have {subject}, so a second gateway has nothing to save."),
    "beyond_model": N_(
        "{subject} fails for over 5 % of the year even without rain at the sites, which is beyond the rain model. "
        "Mend the link first: a second gateway helps only in rain."
    ),
    "no_loss": N_(
        "Rain at the gateway costs {subject} at most 5 minutes a year, so a second gateway has nothing to save."
    ),
}


def obstacle_sentence(savings: Savings) -> str:
    return _(_OBSTACLES[savings.obstacle]).format(subject=subject_name(savings.subject))


def whereabouts(placed: Scenario) -> str:
    """Such as `near Sumbe, 250 km from Funda`."""
    second = site_of_second_hub(placed)
    if second is None:
        return ""
    town, is_there = nearest_town(placed, second.lat_deg, second.lon_deg)
    text = _("at {place}, {distance} from {hub}") if is_there or not town else _("near {place}, {distance} from {hub}")
    distance = values.amount(second.apart_km, "km", 0 if second.apart_km >= 10 else 1)
    return text.format(
        place=town or values.position(second.lat_deg, second.lon_deg), distance=distance, hub=second.hub.name
    )


def outside_headline(placed: Scenario, *, is_built: bool) -> str:
    text = (
        _("The second gateway {where}, is outside the gateway beam, so it carries nothing.")
        if is_built
        else _("A second gateway {where}, would be outside the gateway beam.")
    )
    return f"{text.format(where=whereabouts(placed))} {_('Choose a place in the coloured area.')}"


def headline(savings: Savings, placed: Scenario, paired: Year, *, is_built: bool) -> str:
    """The hours saved at a typical site, and the sites gained."""
    alone = savings.alone
    text = (
        _("The second gateway {where}, saves {saved} of the {lost} a year that a typical site loses to the hub's rain.")
        if is_built
        else _(
            "A second gateway {where}, would save {saved} of the {lost} a year that a typical site loses to the "
            "hub's rain."
        )
    )
    saved_hours = max(alone.gateway_hours - paired.gateway_hours, 0)
    said = text.format(
        where=whereabouts(placed), saved=values.hours(saved_hours), lost=values.hours(alone.gateway_hours)
    )
    if (gained := paired.counted.connected - alone.counted.connected) <= 0 or not savings.subject.is_connection:
        return said if savings.subject.is_connection else f"{subject_name(savings.subject)}. {said}"
    if is_built:
        more = ngettext("It connects {count} more site.", "It connects {count} more sites.", gained)
    else:
        more = ngettext("It would connect {count} more site.", "It would connect {count} more sites.", gained)
    return f"{said} {more.format(count=number(gained))}"


def figures(savings: Savings, paired: Year) -> list[tuple[str, str, str, str]]:
    """The label, value, detail and help of each figure, with one gateway and then with two."""
    years, typical = (
        (savings.alone, paired),
        _("The median of the sites that take this connection, in an average year."),
    )
    lost = " → ".join(values.hours(year.gateway_hours) for year in years)
    cut_off = " → ".join(values.hours(year.gateway_cut_off_hours) for year in years)
    connected = " → ".join(number(year.counted.connected) for year in years)
    return [
        (
            _("Lost to the gateway's rain a year"),
            lost,
            _("Of that, cut off: {hours}").format(hours=cut_off) if savings.subject.adapts else "",
            typical,
        ),
        (connected_label(savings.subject), connected, _("of {total}").format(total=number(paired.counted.total)), ""),
    ]


def programme_notes(scenario: Scenario) -> list[str]:
    """The sites that a programme left out are not in the network, so the count of those gained lacks them."""
    count = sum(candidate.reason == GATEWAY_RAIN for candidate in scenario.candidates.values())
    text = ngettext(
        "The programme left out {count} site for the gateway's rain. Plan it again with the second gateway on.",
        "The programme left out {count} sites for the gateway's rain. Plan it again with the second gateway on.",
        count,
    )
    return [text.format(count=number(count))] if count else []


def no_map_sentence(scenario: Scenario) -> str:
    text = _("The gateway beam covers no part of {territory}. Type the coordinates of a place near {hub}.")
    return text.format(territory=scenario.territory.name, hub=scenario.sites[hub_id(scenario)].name)

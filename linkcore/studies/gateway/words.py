"""What a second gateway saves, or why it saves nothing, in words."""

import math
from collections.abc import Callable

from linkcore.i18n import N_, _, ngettext, number
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.network.links import REASONS
from linkcore.network.second_hub import nearest_town, site_of_second_hub
from linkcore.present import values
from linkcore.present.verdicts import booked_share, connected_label, subject_name
from linkcore.scenario.model import Scenario
from linkcore.scenario.second_hub import hub_id
from linkcore.studies.gateway.savings import Savings, Year

_TWICE_DB = 3.0
_OBSTACLES = {
    "no_hub": N_("{subject} is not carried by the main gateway, so a second gateway would change nothing for it."),
    "no_sites": N_("No site takes {subject}, so a second gateway has nothing to save yet."),
    "no_service": N_("No site can have {subject}, so a second gateway has nothing to save. {reason}"),
    "beyond_model": N_(
        "{subject} fails even in clear sky, or for over 5 % of the year at the gateway, which is beyond the rain "
        "model. Mend the link first: a second gateway helps only in rain."
    ),
    "no_loss": N_(
        "Rain at the gateway costs {subject} at most 5 minutes a year, so a second gateway has nothing to save."
    ),
}


def obstacle_sentence(savings: Savings) -> str:
    reason = _(REASONS[savings.sites.reason[0]]) if savings.obstacle == "no_service" else ""
    return _(_OBSTACLES[savings.obstacle]).format(subject=subject_name(savings.subject), reason=reason)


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
    alone, hub = savings.alone, placed.sites[hub_id(placed)]
    text = (
        _("The second gateway {where}, saves a typical site {saved} a year: {share} of what rain at {hub} takes.")
        if is_built
        else _(
            "A second gateway {where}, would save a typical site {saved} a year: {share} of what rain at {hub} takes."
        )
    )
    saved_hours = max(alone.gateway_hours - paired.gateway_hours, 0)
    share = values.amount(math.floor(100 * saved_hours / alone.gateway_hours), "%", 0)
    said = text.format(where=whereabouts(placed), saved=values.hours(saved_hours), share=share, hub=hub.name)
    if (gained := paired.counted.connected - alone.counted.connected) <= 0 or not savings.subject.is_connection:
        return said if savings.subject.is_connection else f"{subject_name(savings.subject)}. {said}"
    if is_built:
        more = ngettext("It connects {count} more site.", "It connects {count} more sites.", gained)
    else:
        more = ngettext("It would connect {count} more site.", "It would connect {count} more sites.", gained)
    return f"{said} {more.format(count=number(gained))}"


def figures(savings: Savings, paired: Year) -> list[tuple[str, str, str, str]]:
    """The label, value, detail and help of each figure, with one gateway and then with two."""

    def change(shown: Callable[[Year], str]) -> str:
        return f"{shown(savings.alone)} → {shown(paired)}"

    cut_off = _("Of that, cut off: {hours}").format(hours=change(lambda year: values.hours(year.gateway_cut_off_hours)))
    lost = (
        _("Lost to the gateway's rain a year"),
        change(lambda year: values.hours(year.gateway_hours)),
        cut_off
        if savings.subject.adapts and paired.gateway_cut_off_hours < savings.alone.gateway_cut_off_hours
        else "",
        _("With one gateway, and with two, at the median of the sites that take this connection."),
    )
    connected = (
        _("{label}, of {total}").format(label=connected_label(savings.subject), total=number(paired.counted.total)),
        change(lambda year: number(year.counted.connected)),
        "",
        "",
    )
    room = (
        _("Room used on the satellite"),
        change(lambda year: booked_share(year.room_needed_pct)),
        "",
        _("With less rain to allow for, the carriers can be planned at a faster mode, and so take less room."),
    )
    return [lost, connected, *[room] * (savings.alone.room_needed_pct - paired.room_needed_pct >= 1)]


def programme_notes(savings: Savings, paired: Year) -> list[str]:
    """For a programme that was chosen without this gateway. Those it left out are not among the sites gained."""
    reasons = {GATEWAY_RAIN, *["no_room"] * (paired.room_needed_pct < savings.alone.room_needed_pct)}
    count = sum(candidate.reason in reasons for candidate in savings.scenario.candidates.values())
    text = ngettext(
        "It may also help {count} site that the programme left out. Plan the programme again to see.",
        "It may also help {count} sites that the programme left out. Plan the programme again to see.",
        count,
    )
    return [text.format(count=number(count))] if count else []


def amplifier_notes(weaker_db: float) -> list[str]:
    """The budget gives each carrier the whole amplifier, so it does not show what all of them need together."""
    text = _(
        "The beam is {weaker} weaker here than at the first gateway, so the same traffic takes {times} times the power."
    )
    said = text.format(weaker=values.amount(weaker_db, "dB", 0), times=number(10 ** (weaker_db / 10)))
    return [said] if weaker_db >= _TWICE_DB else []


def example_place(savings: Savings) -> str:
    """A town for the box that takes a name, so that the example is one that works."""
    towns = savings.towns
    useful = towns["name"][towns["saved_hours"] >= 0.95 * towns["saved_hours"].max()]
    return _("Such as {town}, or coordinates").format(town=useful.iloc[0]) if len(useful) else ""


def no_map_sentence(scenario: Scenario) -> str:
    text = _("The gateway beam covers no part of {territory}. Type the coordinates of a place near {hub}.")
    return text.format(territory=scenario.territory.name, hub=scenario.sites[hub_id(scenario)].name)

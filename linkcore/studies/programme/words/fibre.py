"""A plan's fibre in sentences."""

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.present import values
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.fibre import can_be_joined, is_joined_anywhere, route_length_km, undersea_km
from linkcore.studies.programme.ground_ways import by_bought_service, by_fibre

_SET_ASIDE = {
    "not_fibre": N_("{count} as not fibre"),
    "not_built": N_("{count} as not in service"),
    "no_access": N_("{count} as not open to a connection"),
    "not_understood": N_("{count} as not understood"),
}


def _set_aside_sentence(programme: Programme) -> str:
    counts = dict(programme.fibre_set_aside or {})
    parts = [_(_SET_ASIDE[cause]).format(count=number(count)) for cause, count in counts.items() if count]
    return _("Set aside from its files: {parts}.").format(parts=listing(parts, 4)) if parts else ""


def fibre_sentence(programme: Programme) -> str:
    """What fibre there is, and where it can be joined. Empty if there is none."""
    count, parts = len(programme.fibre_lat_deg), []
    if count:
        parts.append(ngettext("{count} node", "{count} nodes", count).format(count=number(count)))
    if programme.fibre_routes_wkt:
        parts.append(_("{length} of routes").format(length=values.amount(route_length_km(programme), "km", 0)))
    if not parts:
        return ""
    if is_joined_anywhere(programme) and undersea_km(programme):
        text = _("The fibre has {parts}, and can be joined anywhere along them except for {undersea} under the sea.")
    elif is_joined_anywhere(programme):
        text = _("The fibre has {parts}, and can be joined anywhere along them.")
    elif count:
        text = _("The fibre has {parts}, and can be joined only at a node.")
    else:
        text = _(
            "The fibre has {parts} but no nodes, so no site can join it. Load its nodes, or say that a route can be "
            "joined anywhere."
        )
    undersea = values.amount(undersea_km(programme), "km", 0) if programme.fibre_anywhere else ""
    return f"{text.format(parts=listing(parts), undersea=undersea)} {_set_aside_sentence(programme)}".strip()


def reach_sentence(programme: Programme, sites: pd.DataFrame) -> str:
    """How many of the sites to connect could take fibre, whatever it costs."""
    if not can_be_joined(programme) or sites.empty:
        return ""
    return _("Sites that need at most {length} of new fibre: {count} of {total}.").format(
        length=values.amount(programme.fibre_km, "km", 1),
        count=number(len(by_fibre(programme, sites))),
        total=number(len(sites)),
    )


def area_sentence(programme: Programme, sites: pd.DataFrame) -> str:
    """How many of them lie where the bought service is sold."""
    if not programme.bought_area_wkt or sites.empty:
        return ""
    text = _("Sites in the area where it is sold: {count} of {total}.")
    return text.format(count=number(len(by_bought_service(programme, sites))), total=number(len(sites)))

"""Sentences on interference, limits, pointing and spot beams."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from linkcore.arrays import single_value
from linkcore.i18n import _, listing, ngettext, number
from linkcore.link import antenna
from linkcore.network.links import Link
from linkcore.network.neighbours import interferers
from linkcore.present import values
from linkcore.propagation.depolarisation import HIGHEST_ELEVATION_DEG
from linkcore.scenario.model import Scenario
from linkcore.scenario.neighbours import Neighbour
from linkcore.studies.interference.sources import Overlap
from linkcore.units import with_unit


def _decibels(value_db: float, decimals: int = 1) -> str:
    return with_unit(number(value_db, decimals), "dB")


def _overlapping(found: Overlap) -> list[Neighbour]:
    scenario = found.scenario
    return [scenario.neighbours[key] for key in interferers(scenario, scenario.services[found.service_id])]


def _neighbour_words(found: Overlap) -> dict[str, str]:
    return {
        "names": listing([other.name for other in _overlapping(found)], 3),
        "spacing": values.amount(found.scenario.limits.trial_spacing_deg, "°"),
    }


def adjacent_verdict(found: Overlap, table: pd.DataFrame) -> str:
    """For the table of `adjacent_table`."""
    if table["margin_beside_db"].isna().all():
        return _("No site has this service, so nothing can interfere with it.")
    if table["adjacent_db"].isna().all():
        return _("No neighbour on this service's frequencies is above the horizon.")
    text = {
        "": _("Interference from {names} costs up to {cost} of margin."),
        "co_frequency": _("No neighbour overlaps this service. If {names} did, it would cost up to {cost} of margin."),
        "imagined": _("No neighbour is listed in this band. One {spacing} away would cost up to {cost} of margin."),
    }[found.what_if]
    return text.format(cost=_decibels(table["adjacent_cost_db"].max()), **_neighbour_words(found))


def _supposed_note(others: Iterable[Neighbour]) -> str:
    names = [other.name for other in others if other.co_frequency]
    return _("What-if: these results suppose {names} on our frequencies.").format(names=listing(names)) if names else ""


def what_if_note(found: Overlap) -> str:
    """Empty unless the overlap is only supposed, by this study or by the user."""
    if not found.what_if:
        return _supposed_note(_overlapping(found))
    return {
        "co_frequency": _(
            "What-if: this supposes that {names} used our frequencies. The margins and maps on other pages do "
            "not include it."
        ),
        "imagined": _(
            "What-if: an imagined satellite {spacing} to the east, on our frequencies and at our power density. "
            "Margins and maps elsewhere do not include this."
        ),
    }[found.what_if].format(**_neighbour_words(found))


def limits_verdict(table: pd.DataFrame) -> str:
    """For the table of `limits_table`."""
    verdicts = table["limit_verdict"]
    failed, total = table[verdicts == "fail"], int(verdicts.isin(["pass", "fail", "no_overlap"]).sum())
    if not total:
        return _("No service has a link, so there is nothing to check.")
    if len(failed):
        text = ngettext(
            "{count} of {total} checks fails, by {most}: {services}.",
            "{count} of {total} checks fail, by up to {most}: {services}.",
            len(failed),
        )
        worst = failed.sort_values("limit_headroom_db")
        return text.format(
            count=number(len(failed)),
            total=number(total),
            most=values.margin(-worst["limit_headroom_db"].iloc[0]).lstrip("+"),
            services=listing(worst["limit_service"].unique().tolist(), 3),
        )
    if not (verdicts == "pass").any():
        return _("No neighbour overlaps a service, and no limit is listed for these bands.")
    tightest = table.loc[table["limit_headroom_db"].idxmin()]
    return _("All {total} checks pass. The tightest is {service}, with {headroom} to spare.").format(
        total=number(total),
        service=tightest["limit_service"],
        headroom=values.margin(tightest["limit_headroom_db"]).lstrip("+"),
    )


def limits_notes(scenario: Scenario, table: pd.DataFrame) -> list[str]:
    notes = []
    if not scenario.neighbours:
        notes.append(_("The checks on C/I and ΔT/T pass only because no neighbouring satellite is listed."))
    if supposed := _supposed_note(scenario.neighbours.values()):
        notes.append(supposed)
    unchecked = table.loc[table["limit_verdict"].isin(["no_limit", "no_link"]), "limit_service"].unique().tolist()
    if unchecked:
        text = _(
            "Some checks could not be made, because no limit is listed for the band or there is no link: {services}."
        )
        notes.append(text.format(services=listing(unchecked)))
    if (table["limit_basis"] == "S.728-1").any():
        text = _("The VSAT off-axis limit, {limit} in 40 kHz, is not confirmed by any source.")
        notes.append(text.format(limit=values.amount(scenario.limits.vsat_off_axis_dbw, "dBW")))
    if ((table["limit_verdict"] == "fail") & table["limit_check"].isin(["single_entry", "noise_rise"])).any():
        notes.append(
            _(
                "If the check on C/I or ΔT/T fails, the two operators need to coordinate their frequencies. The "
                "link may still work."
            )
        )
    return notes


def pointing_verdict(link: Link) -> str:
    """For a link with one terminal."""
    leg, allowed_db = link.terminal_leg, link.scenario.limits.pointing_loss_db
    text = _("A {dish} dish that is {error} off loses {loss}. It may be {largest} off before it loses {allowed}.")
    return text.format(
        dish=values.amount(single_value(link.terminals.dish_m), "m"),
        error=values.amount(single_value(leg.pointing_error_deg), "°"),
        loss=_decibels(single_value(leg.pointing_loss_db), 2),
        largest=values.amount(single_value(antenna.largest_error_deg(allowed_db, leg.beamwidth_deg)), "°"),
        allowed=values.amount(allowed_db, "dB"),
    )


def depolarisation_verdict(scenario: Scenario, table: pd.DataFrame) -> str:
    """For the table of `depolarisation_table`."""
    if table["xpd_cost_db"].isna().all():
        return _("No site has this service, so nothing can interfere with it.")
    worst = table.loc[table["xpd_cost_db"].idxmax()]
    if scenario.conditions.rain_depolarisation:
        text = _("Rain depolarisation costs at most {cost} of margin, at {name}.")
    else:
        text = _("Rain depolarisation is left out. It would cost at most {cost} of margin, at {name}.")
    return text.format(cost=_decibels(worst["xpd_cost_db"], 2), name=worst["name"])


def depolarisation_notes(link: Link) -> list[str]:
    """Said once, for any number of terminals."""
    highest_deg = np.maximum(link.terminal_leg.look.elevation_deg, link.fixed_leg.look.elevation_deg)
    if not (
        link.scenario.conditions.rain_depolarisation and (link.served & (highest_deg > HIGHEST_ELEVATION_DEG)).any()
    ):
        return []
    return [
        _("The ITU's model of depolarisation holds up to 60° of elevation. Where the satellite is higher, 60° is used.")
    ]


def spots_verdict(scenario: Scenario, beam_id: str, table: pd.DataFrame) -> str:
    """For the table of `spot_table`."""
    colours = len(table.groupby(["spot_channel", "spot_crossed"]))
    lowest_db = table[["spot_uplink_db", "spot_downlink_db"]].min().min()
    words = {"count": number(len(table)), "beam": beam_id, "territory": scenario.territory.name}
    if np.isnan(lowest_db):
        return ngettext(
            "Beam {beam} has {count} spot, which no other interferes with in {territory}.",
            "Beam {beam} has {count} spots, of which none interferes with another in {territory}.",
            len(table),
        ).format(**words)
    return ngettext(
        "{count} {beam} spots share {colours} colour. The lowest C/I between them in {territory} is {lowest}.",
        "{count} {beam} spots share {colours} colours. The lowest C/I between them in {territory} is {lowest}.",
        colours,
    ).format(colours=number(colours), lowest=_decibels(lowest_db), **words)

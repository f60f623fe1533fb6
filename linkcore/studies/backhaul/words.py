"""Sentences on microwave hops."""

import math
from typing import Any

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.verdict import tally
from linkcore.present import values
from linkcore.present.verdicts import obstacle_count
from linkcore.propagation import terrestrial
from linkcore.propagation.dynamics import hours_a_year
from linkcore.scenario.backhaul import HOP_RANGE_KM, Backhaul, Hop
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.columns import mast, rain_share, small_share
from linkcore.studies.backhaul.hops import (
    ends_apart_km,
    flat_ground_reach_km,
    hop_table,
    joins_its_ends,
    saved_hops_table,
    unlimited_masts_m,
    worked_hop,
)
from linkcore.studies.backhaul.screening import COARSE
from linkcore.units import with_unit

# The columns of `saved_hops_table` and of `hop_or_vsat` that a reader needs first.
SAVED_COLUMNS = [
    "hop", "length_km", "hop_f_ghz", "terrain_source", "hop_verdict", "height_a_m", "height_b_m", "fade_margin_db",
    "hop_availability_pct",
]  # fmt: skip
SITE_COLUMNS = [
    "name",
    "connect_by",
    "by_hop_pct",
    "by_vsat_pct",
    "vsat_verdict",
    "via",
    "length_km",
    "hop_verdict",
    "terrain_source",
    "height_a_m",
    "height_b_m",
]

_MONTH_S = 3600 * hours_a_year(100.0) / 12


def _row(hop: Hop) -> dict[str, Any]:
    return hop_table(hop).to_dict("records")[0]


def _km(length_km: float) -> str:
    return values.amount(length_km, "km", 1 if length_km >= 1 else 2)


def mast_height(height_m: float) -> str:
    return with_unit(mast(height_m), "m")


def screening_notice() -> str:
    return _(
        "Screening only: the ITU's map has one height every 9 km, and misses the hills between. "
        "Get elevation tiles or a profile before building."
    )


def terrain_basis(table: pd.DataFrame) -> str:
    """Which terrain the hops in the table of `hop_or_vsat` rest on."""
    sources = table["terrain_source"][table["terrain_source"] != ""]
    if (sources == "map").all():
        return screening_notice()
    if not (coarse := int(sources.isin(COARSE).sum())):
        return _("Every hop shown was tried on your elevation tiles or on a saved profile.")
    text = ngettext(
        "{count} of the {total} hops shown rests wholly or partly on the ITU's map, which misses hills. "
        "The rest were tried on your elevation tiles or on a saved profile.",
        "{count} of the {total} hops shown rest wholly or partly on the ITU's map, which misses hills. "
        "The rest were tried on your elevation tiles or on a saved profile.",
        coarse,
    )
    if coarse == len(sources):
        return _("Your tiles cover none of these hops from end to end.") + " " + screening_notice()
    return text.format(count=number(coarse), total=number(len(sources)))


def hop_verdict(hop: Hop) -> str:
    if not joins_its_ends(hop):
        text = _(
            "{hop}: the ends are {apart} apart, but the profile is {length} long. It needs the ground between them."
        )
        return text.format(hop=hop.title, apart=_km(ends_apart_km(hop)), length=_km(hop.distance_km[-1]))
    row, design = _row(hop), hop.design
    words = {"hop": hop.title, "length": _km(row["length_km"]), "margin": values.amount(row["fade_margin_db"], "dB", 0)}
    words |= {"a": mast_height(row["height_a_m"]), "b": mast_height(row["height_b_m"])}
    if row["hop_verdict"] == "blocked":
        words |= {"place": _km(row["blocked_at_km"]), "start": hop.name_a}
        words["limit"] = values.amount(design.highest_mast_m, "m")
        if design.mast_a_m is None and design.mast_b_m is None:
            text = _("{hop}: no masts up to {limit} clear the path. It is blocked {place} from {start}.")
        else:
            text = _("{hop}: the masts that are allowed do not clear the path. It is blocked {place} from {start}.")
    elif row["hop_verdict"] == "works":
        text = _("{hop} works over {length}, with masts of {a} and {b} and a fade margin of {margin}.")
    elif not row["meets_unavailability"] and not row["meets_multipath"]:
        text = _("{hop} clears with masts of {a} and {b}, but misses both objectives.")
    elif row["hop_verdict"] == "rain":
        text = _("{hop} clears with masts of {a} and {b}, but loses too much time to rain.")
    else:
        text = _("{hop} clears with masts of {a} and {b}, but loses too much time to multipath.")
    sentence = text.format(**words)
    return _("Screening only. {verdict}").format(verdict=sentence) if hop.terrain == "map" else sentence


def hop_checks(hop: Hop) -> pd.DataFrame:
    """Each test that a hop must pass, in words, with its result and its limit."""
    row, pct = _row(hop), "{}\u00a0%".format
    rain_pct, least_pct, most_pct = row["unavailability_pct"], *terrestrial.RAIN_RANGE_PCT
    rain = pct(rain_share(rain_pct))
    if least_pct <= rain_pct <= most_pct:
        rain += f" ({values.hours(hours_a_year(rain_pct))})"
    multipath, lost_s = pct(small_share(row["multipath_pct"])), row["multipath_pct"] / 100 * _MONTH_S
    if lost_s >= 0.1:
        multipath += f" ({values.amount(lost_s, 's', 1) if lost_s < 120 else values.hours(lost_s / 3600)})"
    normal, low = row["normal_clearance_f1"], row["subrefraction_clearance_f1"]
    loss_db, left_db = row["subrefraction_loss_db"], row["subrefraction_margin_db"]
    rows = [
        (
            _("Clearance, normal refraction"),
            values.amount(normal, "F1"),
            "≥ " + values.amount(1, "F1"),
            normal > 1 - 1e-5,
        ),
        (_("Clearance, sub-refraction"), values.amount(low, "F1"), "≥ " + values.amount(0.6, "F1"), low > 0.6 - 1e-5),
        (
            _("Sub-refraction loss against the margin"),
            values.amount(loss_db, "dB", 1),
            "≤ " + values.amount(left_db + loss_db, "dB", 1),
            left_db >= 0,
        ),
        (
            _("Unavailability: rain, in a year"),
            rain,
            "≤ " + pct(small_share(row["unavailability_objective_pct"])),
            row["meets_unavailability"],
        ),
        (
            _("Severely errored seconds: multipath, worst month"),
            multipath,
            "≤ " + pct(small_share(row["multipath_objective_pct"])),
            row["meets_multipath"],
        ),
    ]
    table = pd.DataFrame(rows, columns=[_("Test"), _("Result"), _("Limit"), _("Verdict")])
    return table.assign(**{_("Verdict"): table[_("Verdict")].map({True: _("Pass"), False: _("Fail")})})


def hop_caveats(hop: Hop) -> list[str]:
    if not joins_its_ends(hop):
        return []
    row = _row(hop)
    length_km, notes = row["length_km"], [screening_notice()] if hop.terrain == "map" else []
    if not row["clears"]:
        text = _(
            "With masts of {a} and {b}, the ray passes {short} too low. The results are for those masts. Masts of "
            "{needed_a} and {needed_b} would clear the path."
        )
        heights_m = [*(height_m.item() for height_m in worked_hop(hop).masts_m), *unlimited_masts_m(hop)]
        masts = dict(zip(("a", "b", "needed_a", "needed_b"), map(mast_height, heights_m), strict=True))
        notes.append(text.format(short=mast_height(row["clearance_short_m"]), **masts))
    if hop.terrain == "profile":
        apart_km = ends_apart_km(hop)
        if apart_km and abs(apart_km - length_km) > 0.05 * length_km:
            text = _(
                "The profile is {length} long, but its ends are {apart} apart. The results use the profile's length."
            )
            notes.append(text.format(length=_km(length_km), apart=_km(apart_km)))
        if not hop.clutter_m:
            notes.append(_("The profile gives no heights of trees or buildings, so they are not counted."))
    if hop.terrain == "tiles":
        text = _(
            "The ground comes from elevation tiles, read every {step}. Trees and buildings are assumed to add {more}."
        )
        step, more = (
            values.amount(hop.distance_km[1] * 1000, "m", 0),
            values.amount(hop.design.clutter_allowance_m, "m"),
        )
        notes.append(text.format(step=step, more=more))
    if row["verdict_extrapolated"]:
        notes.append(
            _(
                "The ITU's rain model covers 0.001 to 1 % of the year. This hop's unavailability objective is "
                "outside that range, so the verdict on rain is extrapolated."
            )
        )
    if length_km > terrestrial.RAIN_MOST_KM:
        notes.append(_("The rain law is stated for hops up to 60 km."))
    if not terrestrial.MULTIPATH_RANGE_KM[0] <= length_km <= terrestrial.MULTIPATH_RANGE_KM[1]:
        notes.append(_("The multipath law was fitted to hops of 7.5 to 185 km."))
    return notes


def reach_verdict(hop: Hop, reach: pd.DataFrame) -> str:
    row = reach[reach["hop_f_ghz"] == hop.design.f_ghz].iloc[0]
    words = {"frequency": values.amount(hop.design.f_ghz, "GHz"), "reach": _km(row["longest_hop_km"])}
    words["rain"] = values.amount(worked_hop(hop).climate.r001_mm_h.item(), "mm/h", 0)
    if math.isnan(row["longest_hop_km"]):
        text = _("At {frequency}, this radio misses the objectives even on the shortest hop.")
    elif row["longest_hop_km"] > HOP_RANGE_KM[1] - 0.01:
        text = _("At {frequency}, only the terrain limits a hop here.")
    elif row["rain_limit_km"] <= row["multipath_limit_km"]:
        text = _("At {frequency}, rain of {rain} limits a clear hop here to {reach}.")
    else:
        text = _("At {frequency}, multipath limits a clear hop here to {reach}. Rain of {rain} would allow more.")
    return text.format(**words)


def reach_caveats(hop: Hop) -> list[str]:
    flat = _(
        "These limits are for a clear, level path with the same radio and dishes. Over flat ground, masts of {limit} "
        "keep a path clear for up to {reach} at this frequency."
    )
    limit, reach = values.amount(hop.design.highest_mast_m, "m"), _km(flat_ground_reach_km(hop.design))
    shortest_km = 2500 * terrestrial.RAIN_RANGE_PCT[0] / hop.design.route_unavailability_pct
    law = _("The limit set by rain is extrapolated under {least} and over 60 km.").format(least=_km(shortest_km))
    return [flat.format(limit=limit, reach=reach), law]


def saved_hops_verdict(scenario: Scenario) -> str:
    table = saved_hops_table(scenario)
    if table.empty:
        return _("No microwave hop has been saved.")
    failing, total = table["hop"][table["hop_verdict"] != "works"].tolist(), len(table)
    if failing:
        text = ngettext(
            "{count} of {total} saved hops does not work: {names}.",
            "{count} of {total} saved hops do not work: {names}.",
            len(failing),
        )
        text = _("The saved hop, {names}, does not work.") if total == 1 else text
    else:
        text = ngettext("The saved hop works.", "All {total} saved hops work.", total)
    sentence = text.format(count=number(len(failing)), total=number(total), names=listing(failing, 3))
    if screened := int((table["terrain_source"] == "map").sum()):
        text = ngettext(
            "{count} was checked only on a coarse map.", "{count} were checked only on a coarse map.", screened
        )
        sentence += " " + text.format(count=number(screened))
    return sentence


def screening_verdict(table: pd.DataFrame) -> str:
    """For the table of `hop_or_vsat`."""
    if table.empty:
        return _("There are no sites to connect.")
    ways = table["connect_by"].value_counts()
    near, vsats, neither = ways.get("hop", 0) + ways.get("cable", 0), ways.get("vsat", 0), ways.get("neither", 0)
    parts = [
        (
            near,
            ngettext(
                "{count} of {total} sites is within a hop of the hub or a minihub.",
                "{count} of {total} sites are within a hop of the hub or a minihub.",
                near,
            ),
        ),
        (vsats, ngettext("{count} can be connected by VSAT.", "{count} can be connected by VSAT.", vsats)),
    ]
    shown = [parts[0], *(part for part in parts[1:] if part[0])]
    said = [text.format(count=number(count), total=number(len(table))) for count, text in shown]
    if neither:
        left_out = tally(table[table["connect_by"] == "neither"].rename(columns={"vsat_verdict": "verdict"}))
        text = ngettext("{count} can have neither.", "{count} can have neither.", neither)
        why = [obstacle_count(*pair) for pair in left_out.stopped.items()]
        said += why if left_out.total == neither else [text.format(count=number(neither))]
    return " ".join(said)


def radio_basis(design: Backhaul) -> str:
    text = _("The radio is assumed to send {power} and to work down to {threshold}, through {dish} dishes.")
    power, threshold = (values.amount(level_dbm, "dBm") for level_dbm in (design.transmit_dbm, design.threshold_dbm))
    return text.format(power=power, threshold=threshold, dish=values.amount(design.dish_m, "m"))

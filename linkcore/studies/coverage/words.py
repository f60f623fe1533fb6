"""Coverage checks in words."""

import math

import numpy as np
import pandas as pd

from linkcore.geo.distance import signed_distance_km
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.sites.reading import SiteList
from linkcore.network.beams import zone_outlines
from linkcore.network.cautions import CAUTIONS
from linkcore.present import values
from linkcore.present.values import people
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.provinces import national

# So many rows that only one slip explains show that the whole list has that slip.
_PROOFS = 3


def reading_summary(found: SiteList) -> str:
    read = ngettext("{count} site read.", "{count} sites read.", len(found.sites)).format(
        count=number(len(found.sites))
    )
    aside = ngettext("{count} row set aside.", "{count} rows set aside.", len(found.rejected))
    return f"{read} {aside.format(count=number(len(found.rejected)))} {corrected_sentence(found)}".strip()


def slip_texts(moves: pd.DataFrame) -> pd.Series:
    """What was wrong with each row of a list's `moves`."""
    texts = {
        "swapped": _("Latitude and longitude swapped"),
        "sign": _("Missing or wrong sign"),
        "swapped_sign": _("Swapped, with a missing or wrong sign"),
    }
    return moves["slip"].map(texts).astype("str")


def slips_sentence(found: SiteList) -> str:
    """How many positions look mistyped, and how; or how many were mended. Empty if there is none."""
    count, slips = len(found.moves), set(found.moves["slip"])
    if not count:
        return ""
    if found.mended:
        text = ngettext("{count} position was mended.", "{count} positions were mended.", count)
    elif slips == {"swapped"}:
        text = ngettext(
            "{count} site seems to have its latitude and longitude swapped.",
            "{count} sites seem to have their latitude and longitude swapped.",
            count,
        )
    elif slips == {"sign"}:
        text = ngettext(
            "{count} site seems to lack a minus sign, or to have one too many.",
            "{count} sites seem to lack a minus sign, or to have one too many.",
            count,
        )
    else:
        text = ngettext(
            "{count} site seems to have swapped coordinates and a wrong sign.",
            "{count} sites seem to have swapped coordinates or a wrong sign.",
            count,
        )
    return text.format(count=number(count))


def doubt_sentence(found: SiteList) -> str:
    """Empty unless some moves could have gone another way, and the rest of the list does not settle it."""
    moves = found.moves
    names = moves["name"][moves["doubtful"]].tolist()
    if not names or (moves["slip"].nunique() == 1 and len(moves) - len(names) >= _PROOFS):
        return ""
    text = _("These could also be mended in another way, so check where they land: {names}.")
    return text.format(names=listing(names, 3))


def corrected_sentence(found: SiteList) -> str:
    count = len(found.corrected)
    text = ngettext("{count} position was typed in.", "{count} positions were typed in.", count)
    return text.format(count=number(count)) if count else ""


def list_cautions(table: pd.DataFrame) -> list[str]:
    applies = {
        key: table["name"][table["cautions"].str.contains(rf"\b{key}\b")] for key in CAUTIONS if key != "overbooked"
    }
    return [
        ("" if len(names) == len(table) else f"{listing(names.tolist(), 3)}: ") + _(CAUTIONS[key])
        for key, names in applies.items()
        if len(names)
    ]


def edge_explained(scenario: Scenario) -> str:
    """With this scenario's own sites as examples: a hub, and the site that lies farthest out."""
    conditions = scenario.conditions
    text = _(
        "“Edge” means up to {width} outside a zone's outline. The outlines are coarse and a beam does not stop at "
        "a line, so such a site is served, with a signal that is assumed to weaken by {slope} every 100 km."
    ).format(
        width=values.amount(conditions.edge_km, "km"), slope=values.amount(conditions.beam_slope_db_per_100km, "dB")
    )
    if scenario.footprints:
        text += " " + _(
            "Outside an imported footprint, the signal keeps falling at the rate that the footprint's own levels "
            "show, if they show one."
        )
    sites = list(scenario.sites.values())[:50]
    if not sites:
        return text
    lat, lon = np.array([(site.lat_deg, site.lon_deg) for site in sites]).T
    for zone_id, (_beam, wkt) in reversed(list(zone_outlines(scenario).items())):
        outside_km = -signed_distance_km(wkt, lat, lon)
        at_edge = np.flatnonzero((outside_km >= 0.5) & (outside_km <= conditions.edge_km)).tolist()
        if at_edge:
            hubs = [index for index in at_edge if sites[index].role == "hub"][:1]
            shown = dict.fromkeys([*hubs, max(at_edge, key=lambda index: outside_km[index])])
            examples = [f"{sites[index].name} ({values.amount(outside_km[index], 'km', 0)})" for index in shown]
            return (
                text
                + " "
                + _("Outside zone {zone}, for example: {sites}.").format(zone=zone_id, sites=listing(examples))
            )
    return text


def province_verdict(scenario: Scenario, subject: str, table: pd.DataFrame) -> str:
    """From a table by province, of a service or of a zone."""
    kind, totals = "on_target" if "on_target_pct" in table else "inside", national(table)
    words = {"subject": subject, "share": values.share(totals[f"{kind}_pct"]), "territory": scenario.territory.name}
    if kind == "inside":
        said = _("{share} of {territory} lies inside zone {subject}.").format(**words)
    else:
        said = _("{subject} meets its target over {share} of {territory}.").format(**words)
    if math.isnan(totals[f"{kind}_people"]):
        return said
    counts = {"count": people(totals[f"{kind}_people"]), "total": people(totals["population"])}
    return said + " " + _("About {count} of {total} people live there.").format(**counts)


def people_method(scenario: Scenario, table: pd.DataFrame) -> str:
    if table["population"].isna().all():
        return _("These boundaries have no population, so no people are counted.")
    text = _(
        "People are an estimate: each province's population ({source}) times its share of the area, as if they lived "
        "evenly across it. Towns on a coast or a border can make the true figure quite different."
    )
    return text.format(source=_(scenario.territory.population_source) or _("source not given"))

"""Coverage checks in words."""

import math

import numpy as np
import pandas as pd

from linkcore.geo.distance import signed_distance_km
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.formats.text import quoted
from linkcore.io.sites.meanings import CODES, EXCLUSIONS, PEOPLE_COUNTED, TREATED_AS
from linkcore.io.sites.reading import FIELDS, SiteList
from linkcore.network.beams import zone_outlines
from linkcore.network.cautions import CAUTIONS, IN_HEADLINES
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.present import values
from linkcore.present.values import people
from linkcore.present.verdicts import booked_share
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.list_verdicts import list_margins
from linkcore.studies.coverage.provinces import national

# So many rows that only one slip explains show that the whole list has that slip.
_PROOFS = 3
_MOST_VALUES = 6


def reading_summary(found: SiteList, doubtful_count: int = 0) -> str:
    """`doubtful_count` of the sites were read, but are left out until their positions are confirmed."""
    read = ngettext("{count} site read.", "{count} sites read.", len(found.sites))
    doubtful = ngettext(
        "{count} of them lies abroad or looks mistyped, and is left out.",
        "{count} of them lie abroad or look mistyped, and are left out.",
        doubtful_count,
    )
    aside = ngettext("{count} row set aside.", "{count} rows set aside.", len(found.rejected))
    sentences = [read.format(count=number(len(found.sites)))]
    if doubtful_count:
        sentences.append(doubtful.format(count=number(doubtful_count)))
    if len(found.rejected) or not doubtful_count:
        sentences.append(aside.format(count=number(len(found.rejected))))
    return " ".join([*sentences, corrected_sentence(found)]).strip()


def _counted_values(table: pd.DataFrame) -> str:
    """Such as `“Closed” (2) and blank (1)`."""
    shown, blank = table.head(_MOST_VALUES), _("blank")
    pairs = zip(shown["text"], shown["rows"], strict=True)
    parts = [f"{quoted(text) if text else blank} ({number(rows)})" for text, rows in pairs]
    if more := len(table) - len(shown):
        text = ngettext("{count} other value ({rows})", "{count} other values ({rows})", more)
        parts.append(text.format(count=number(more), rows=number(table["rows"][_MOST_VALUES:].sum())))
    return listing(parts, len(parts))


def list_values(found: SiteList, scenario: Scenario) -> dict[str, pd.DataFrame]:
    """The list's `values`, with the profiles that the user has given to its kinds in this scenario."""
    if "kind" not in found.values:
        return found.values
    table = found.values["kind"]
    given = table["text"].map({kind.name: kind.profile for kind in scenario.programme.kinds.values()})
    meaning = given.astype("str").fillna(table["meaning"])
    return found.values | {"kind": table.assign(meaning=meaning, chosen=given.notna())}


def _by_weight(priorities: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The highest first. Many different weights make one group."""
    weights = priorities["meaning"].astype(float)
    if weights.nunique() > _MOST_VALUES:
        return {"–".join(number(weight, 3, trim=True) for weight in (weights.min(), weights.max())): priorities}
    return {number(weight, 4, trim=True): priorities[weights == weight] for weight in sorted(set(weights))[::-1]}


def _understood_line(field: str, table: pd.DataFrame) -> str:
    known, blank = table[table["meaning"] != ""], table[(table["meaning"] == "") & (table["text"] == "")]
    if field == "priority":
        groups = _by_weight(known)
    else:
        groups = {_(CODES[field][str(code)]): rows for code, rows in known.groupby("meaning", sort=False)}
    parts = [f"{_counted_values(rows)} = {label}" for label, rows in groups.items()]
    parts += [f"{_counted_values(blank)} = {_(TREATED_AS[field])}"] * (len(blank) and field != "kind")
    weighting = " " + _("A site with 2 counts as two sites with 1.") if field == "priority" else ""
    return f"{_(FIELDS[field])}: {'; '.join(parts)}.{weighting}" if parts else ""


def not_understood_lines(found: SiteList, scenario: Scenario) -> list[str]:
    """A sentence for each column with values that were not understood: which, how many, and what became of them."""
    text = _("Not understood in column {column}: {values}. Treated as: {meaning}.")
    return [
        text.format(column=quoted(found.columns[field]), values=_counted_values(rows), meaning=_(TREATED_AS[field]))
        for field, table in list_values(found, scenario).items()
        if len(rows := table[(table["meaning"] == "") & (table["text"] != "")])
    ]


def excluded_sentence(sites: pd.DataFrame) -> str:
    """How many rows of a list are no site to connect, and why. Empty if there is none."""
    counts = sites["excluded"].value_counts()

    def counted(reason: str, count: int) -> str:
        return {
            "repeated": ngettext("{count} repeats another row", "{count} repeat other rows", count),
            "closed": ngettext("{count} is closed or not yet open", "{count} are closed or not yet open", count),
            "existing": ngettext("{count} is already connected", "{count} are already connected", count),
        }[reason].format(count=number(count))

    parts = [counted(reason, counts[reason]) for reason in EXCLUSIONS if reason in counts]
    return _("Rows that are not sites to connect: {reasons}.").format(reasons=listing(parts)) if parts else ""


def no_kind_lines(found: SiteList) -> list[str]:
    """Where the kinds came from, if no column gives them, and how many rows have none."""
    lines = [_("No column gives the kinds, so they were taken from the names or their heading.")]
    lines *= "kind" in found.values and "kind" not in found.columns
    if count := int((found.sites["kind"] == "").sum()):
        text = ngettext(
            "{count} row has no kind. Treated as: {meaning}.",
            "{count} rows have no kind. Treated as: {meaning}.",
            count,
        )
        lines.append(text.format(count=number(count), meaning=_(TREATED_AS["kind"])))
    return lines


def meaning_lines(found: SiteList, scenario: Scenario) -> list[str]:
    """How a list was read, in a few lines: the columns taken, their values with counts, and the unused columns."""
    labels = {field: _(label) for field, label in FIELDS.items()}
    labels |= {"population": _(PEOPLE_COUNTED[found.people_counted])} if found.people_counted else {}
    taken = [f"{labels[field]} = {quoted(header)}" for field, header in found.columns.items()]
    unused = listing([quoted(header) for header in found.unused], 12)
    lines = [
        _("Columns: {columns}.").format(columns="; ".join(taken)) if taken else "",
        *(_understood_line(field, table) for field, table in list_values(found, scenario).items()),
        *not_understood_lines(found, scenario),
        *no_kind_lines(found),
        excluded_sentence(found.sites),
        _("Columns not used: {columns}.").format(columns=unused) if found.unused else "",
    ]
    return list(filter(None, lines))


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
    texts = pd.Series(table["cautions"].unique(), dtype="str")
    applies = {
        key: table["name"][table["cautions"].isin(texts[texts.str.contains(rf"\b{key}\b")])]
        for key in CAUTIONS
        if key not in IN_HEADLINES
    }
    return [
        ("" if len(names) == len(table) else f"{listing(names.tolist(), 3)}: ") + _(CAUTIONS[key])
        for key, names in applies.items()
        if len(names)
    ]


def addition_effect(scenario: Scenario, subject_id: str, place: pd.DataFrame) -> str:
    """What adding a list's one site to the network would do."""
    table, plan = list_margins(scenario, subject_id, place)
    said = _(
        "An existing site is in no programme, and is not costed. With the standard terminal and speed, its verdict "
        "would be: {verdict}."
    ).format(verdict=values.word(table["verdict"].iloc[0]))
    subject = subject_of(scenario, subject_id)
    if not subject.connection_ids:
        return said
    before, after = (booked_share(own.room_needed_pct(subject_id)) for own in (capacity_plan(scenario), plan))
    text = (
        _("{connection} would go from {before} full to {after}, which overbooks the satellite.")
        if plan.is_overbooked(subject_id)
        else _("{connection} would go from {before} full to {after}.")
    )
    return f"{said} {text.format(connection=_(subject.title), before=before, after=after)}"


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
    # A gateway's own beam is not meant to reach the sites.
    forward = (service for service in scenario.services.values() if service.direction == "forward")
    user_beams = {scenario.transponders[service.transponder].downlink_beam for service in forward}
    for zone_id, (beam, wkt) in reversed(list(zone_outlines(scenario).items())):
        if beam not in user_beams or zone_id in scenario.spots:  # outside one spot is inside the next
            continue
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

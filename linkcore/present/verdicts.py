"""The verdict in words: for many sites, for one, and for a satellite that is overbooked."""

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.network.connections import Assessment
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.network.links import REASONS, Link
from linkcore.network.room.plan import CapacityPlan
from linkcore.network.subjects import Subject, subject_of
from linkcore.network.tables import gateway_rain_count, result_table, stopped_by, weakest_first
from linkcore.network.verdict import CONNECTED, HOP_MOVED, NOT_TAKEN, carries_data, tally
from linkcore.present import values

_MOST_NAMED = 3
_DESPITE_ITS_MARGIN = {
    "no_room": N_("{name} has no room on the satellite. With room, it would meet {target} with {margin} to spare."),
    "equipment": N_(
        "{name} cannot send its traffic: its amplifier is too weak for its peak rate, or it passes the off-axis "
        "limit. A larger dish helps with both."
    ),
    "far_end": N_("{name} hangs on a hop whose far end is not connected. Mend that site's link first."),
}
_BY_HOP = {
    CONNECTED: N_("{name} is connected by a microwave hop to {far_end}."),
    "far_end": N_("{name} is not connected: its hop leads to {far_end}, which is not connected."),
    "no_room": N_("{name} is not connected: its hop leads to {far_end}, which has no room on the satellite."),
    HOP_MOVED: N_("{name} is not connected: an end of its hop to {far_end} has moved. Plan the programme again."),
}


def subject_name(subject: Subject) -> str:
    """A single service says that it is one, so that nobody takes it for all that a site needs."""
    return _(subject.title) if subject.is_connection else _("{service} on its own").format(service=_(subject.title))


def lost_state(subject: Subject) -> str:
    """What a site is, outside its availability. An adaptive modem slows down long before it stops."""
    return _("slow or cut off") if subject.adapts else _("cut off")


def connected_label(subject: Subject) -> str:
    """Heads the count of the sites whose verdict is good. One direction alone connects nobody."""
    return _("Sites connected") if subject.is_connection else _("Sites on target")


def _obstacle_lead(obstacle: str, count: int, in_hours: bool) -> str:
    if obstacle == "no_room":
        return ngettext(
            "{subject}: the satellite has no room for {count} of {total} sites",
            "{subject}: the satellite has no room for {count} of {total} sites",
            count,
        )
    if obstacle == "no_coverage":
        return ngettext(
            "{subject}: {count} of {total} sites is outside coverage",
            "{subject}: {count} of {total} sites are outside coverage",
            count,
        )
    if obstacle == "equipment":
        return ngettext(
            "{subject}: {count} of {total} sites cannot send its traffic with the equipment that it has",
            "{subject}: {count} of {total} sites cannot send their traffic with the equipment that they have",
            count,
        )
    if obstacle == "far_end":
        return ngettext(
            "{subject}: {count} of {total} sites hangs on a site that is not connected",
            "{subject}: {count} of {total} sites hang on a site that is not connected",
            count,
        )
    if in_hours:
        return ngettext(
            "{subject}: {count} of {total} sites is {state} for more than the {allowed} a year allowed",
            "{subject}: {count} of {total} sites are {state} for more than the {allowed} a year allowed",
            count,
        )
    return ngettext(
        "{subject}: {count} of {total} sites misses {target}",
        "{subject}: {count} of {total} sites miss {target}",
        count,
    )


def obstacle_count(obstacle: str, count: int) -> str:
    """Such as `12 have no room.`"""
    texts = {
        "no_room": ngettext("{count} has no room on the satellite.", "{count} have no room on the satellite.", count),
        "no_coverage": ngettext("{count} is outside coverage.", "{count} are outside coverage.", count),
        "weather": ngettext("{count} misses the availability target.", "{count} miss the availability target.", count),
        "equipment": ngettext("{count} cannot send its traffic.", "{count} cannot send their traffic.", count),
        "far_end": ngettext(
            "{count} hangs on a site that is not connected.", "{count} hang on a site that is not connected.", count
        ),
    }
    return texts[obstacle].format(count=number(count))


def second_gateway_advice() -> str:
    """It holds whether the plan has no second gateway yet, or one that is too near."""
    return _("A second gateway, well away from the first, would help: see Outages.")


def gateway_rain_stops(count: int, among: int) -> str:
    """That the gateway's rain stops so many, `among` the sites just spoken of, and the remedy."""
    text = ngettext("The gateway's rain stops {count} site.", "The gateway's rain stops {count} sites.", count)
    cause = _("The cause is the gateway's rain.") if count == among else text.format(count=number(count))
    return f"{cause} {second_gateway_advice()}"


def gateway_rain_sentence(table: pd.DataFrame) -> str:
    """The same for a table with verdicts. Empty if the gateway's rain stops no site."""
    count = gateway_rain_count(table)
    return gateway_rain_stops(count, sum(tally(table).stopped.values())) if count else ""


def _connected_count(subject: Subject, count: int, listed: bool) -> str:
    if not subject.is_connection:
        text = ngettext("{count} is on target.", "{count} are on target.", count) if count else _("None is on target.")
    elif listed:
        text = ngettext("{count} can be connected.", "{count} can be connected.", count)
        text = text if count else _("None can be connected.")
    else:
        text = ngettext("{count} is connected.", "{count} are connected.", count) if count else _("None is connected.")
    return text.format(count=number(count))


def _all_connected(subject: Subject, total: int, listed: bool) -> str:
    if not subject.is_connection:
        return ngettext("{subject}: {name} meets {target}.", "{subject}: all {total} sites meet {target}.", total)
    if listed:
        return ngettext("{subject}: {name} can be connected.", "{subject}: all {total} sites can be connected.", total)
    return ngettext("{subject}: {name} is connected.", "{subject}: all {total} sites are connected.", total)


def sites_verdict(table: pd.DataFrame, subject: Subject, *, listed: bool = False, in_hours: bool = False) -> str:
    """How many sites are connected. If some are not, it leads with the obstacle that stops the most.

    `listed` sites are not in the scenario yet. `in_hours` is for a reader who is no engineer.
    """
    counted, name = tally(table), subject_name(subject)
    if not counted.total:
        return _("No site takes {subject}.").format(subject=_(subject.title))
    # Of a long table, only what is read: this is written for every frame of a slider.
    read = table if counted.total == 1 else table[["name", "reason", "margin_db"]]
    judged = weakest_first(read[table["verdict"] != NOT_TAKEN])
    if all(reason.startswith("fixed_end") or reason == "below_horizon" for reason in judged["reason"].unique()):
        return _("No site can have {subject}. {reason}").format(
            subject=_(subject.title), reason=_(REASONS[judged["reason"].iloc[0]])
        )
    words = {"subject": name, "total": number(counted.total), "target": values.target(subject.target_pct)}
    if not counted.stopped:
        weakest = judged.iloc[0]
        said = _all_connected(subject, counted.total, listed).format(name=weakest["name"], **words)
        spare = {"name": weakest["name"], "margin": values.margin(weakest["margin_db"]).lstrip("+")}
        tightest = _("The tightest is {name}, with {margin} to spare.").format(**spare)
        return said if in_hours or counted.total == 1 else f"{said} {tightest}"
    if counted.total == 1 and not in_hours:
        return f"{name}: {row_verdict(judged.iloc[0])}"
    (obstacle, count), *others = counted.stopped.items()
    lead = _obstacle_lead(obstacle, count, in_hours).format(
        count=number(count), state=lost_state(subject), allowed=values.downtime(subject.target_pct), **words
    )
    names = f" ({listing(stopped_by(table, obstacle))})" if count <= _MOST_NAMED else ""
    rest = _connected_count(subject, counted.connected, listed) if count < counted.total else ""
    sentences = [f"{lead}{names}.", *(obstacle_count(*other) for other in others), rest, gateway_rain_sentence(table)]
    return " ".join(filter(None, sentences))


def time_lost(available_pct: float, working_pct: float) -> str:
    """A sentence on one site's year."""
    times = {"slow": values.downtime(available_pct), "cut": values.downtime(working_pct)}
    if working_pct == available_pct:
        return _("It is cut off for {cut} a year.").format(**times)
    if available_pct == 0:
        return _("It never reaches its promised rate, and is cut off for {cut} a year.").format(**times)
    return _("It is under its promised rate for {slow} a year, including {cut} with no service.").format(**times)


def _hop_verdict(subject: Subject, row: pd.Series) -> str:
    """Empty unless a site has a hop in place of this connection. A hop carries only data."""
    is_instead = row.get("verdict") == NOT_TAKEN and subject.is_connection and carries_data(subject)
    return row.get("hop_verdict", "") if is_instead else ""


def hop_sentence(subject: Subject, row: pd.Series) -> str:
    """For a row of a site table: whether its hop connects it, or why not. Empty if it has none."""
    verdict = _hop_verdict(subject, row)
    return verdict and _(_BY_HOP[verdict]).format(name=row["name"], far_end=row["hop_to"])


def verdict_word(subject: Subject, row: pd.Series) -> str:
    if verdict := _hop_verdict(subject, row):
        return _("Connected by hop") if verdict == CONNECTED else _("Hop cut off")
    return values.word(row["verdict"])


def hops_sentence(hops: pd.DataFrame) -> str:
    """For the table of `hop_sites`. Empty if it is."""
    counted = tally(hops)
    text = _("Sites connected by microwave hop: {count} of {total}.")
    return text.format(count=number(counted.connected), total=number(counted.total)) if counted.total else ""


def row_verdict(row: pd.Series) -> str:
    """For one row of a result table. A row with no `verdict` speaks of the weather alone."""
    name = row["name"]
    if row["reason"]:
        return _("{name} has no service. {reason}").format(name=name, reason=_(REASONS[row["reason"]]))
    words = {"name": name, "target": values.target(row["target_pct"])}
    words["margin"] = values.margin(abs(row["margin_db"])).lstrip("+")
    if row["working_pct"] == 0:
        return _("{name} does not work even in clear sky, and misses {target} by {margin}.").format(**words)
    if stopped := _DESPITE_ITS_MARGIN.get(row.get("verdict", "")):
        return _(stopped).format(**words)
    text = (
        _("{name} meets {target} with {margin} to spare.")
        if row["on_target"]
        else _("{name} misses {target} by {margin}.")
    )
    said = [text.format(**words), time_lost(row["availability_pct"], row["working_pct"])]
    if GATEWAY_RAIN in row.get("cautions", ""):
        said.append(gateway_rain_stops(1, among=1))
    return " ".join(said)


def link_verdict(found: Assessment | Link, name: str) -> str:
    """The weather at one terminal."""
    found = Assessment(found.scenario, found.service_id, found.terminals) if isinstance(found, Link) else found
    return row_verdict(result_table(found, [name]).iloc[0])


def booked_share(share_pct: float) -> str:
    """Never rounded to 100 % unless it is so."""
    return values.amount(values.rounded_up(share_pct, 0) if 100 < share_pct < 101 else share_pct, "%", 0)


def overbooked_sentence(plan: CapacityPlan, subject_id: str | None = None) -> str:
    """What must stand beside a margin on an overbooked transponder; empty if there is none.

    It is about one connection or service, or else about all connections.
    """
    keys = [key for key in ([subject_id] if subject_id else plan.scenario.connections) if plan.is_overbooked(key)]
    if not keys:
        return ""
    text = _(
        "The satellite is overbooked for {subjects}. The sites cannot all have the margins and hours shown "
        "at the same time."
    )
    each = _("{subject} ({share} of its room)")
    names = {key: _(subject_of(plan.scenario, key).title) for key in keys}
    shares = [each.format(subject=name, share=booked_share(plan.room_needed_pct(key))) for key, name in names.items()]
    return text.format(subjects=listing(shares))

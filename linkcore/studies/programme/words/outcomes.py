"""The outcomes of a list's rows in words."""

from collections.abc import Container

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.present import values
from linkcore.present.verdicts import second_gateway_advice
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.columns import LINK_WORKS, REASONS
from linkcore.studies.programme.outcomes import Tally
from linkcore.studies.programme.survey import vsat_connections

WAYS = {"hop": N_("Microwave hop"), "fibre": N_("Fibre"), "bought": N_("Bought service")}
# What the rows are that have passed each stage.
PASSED = {"site": N_("Sites to connect"), "link": N_("A link can work"), "choice": N_("Connected")}


def stopped_count(reason: str, count: int) -> str:
    """Such as `12 are beyond the budget`."""
    text = {
        "position": ngettext("{count} has no usable position", "{count} have no usable position", count),
        "repeated": ngettext("{count} repeats another row", "{count} repeat other rows", count),
        "closed": ngettext("{count} is closed or not yet open", "{count} are closed or not yet open", count),
        "existing": ngettext("{count} is already connected", "{count} are already connected", count),
        "no_coverage": ngettext("{count} is outside coverage", "{count} are outside coverage", count),
        "weather": ngettext(
            "{count} would lose too many hours to rain", "{count} would lose too many hours to rain", count
        ),
        GATEWAY_RAIN: ngettext(
            "{count} would lose too many hours to the gateway's rain",
            "{count} would lose too many hours to the gateway's rain",
            count,
        ),
        "reserve": ngettext(
            "{count} would have less margin than the reserve", "{count} would have less margin than the reserve", count
        ),
        "equipment": ngettext(
            "{count} needs more speed than its equipment gives",
            "{count} need more speed than their equipment gives",
            count,
        ),
        "forced_out": ngettext("{count} was excluded on purpose", "{count} were excluded on purpose", count),
        "no_people": ngettext("{count} has no recorded population", "{count} have no recorded population", count),
        "no_room": ngettext("{count} has no room on the satellite", "{count} have no room on the satellite", count),
        "budget": ngettext("{count} is beyond the budget", "{count} are beyond the budget", count),
        "outdated": ngettext(
            "{count} could have a link now, and awaits a new plan",
            "{count} could have a link now, and await a new plan",
            count,
        ),
        "far_end": ngettext(
            "{count} hangs on a site that is not connected", "{count} hang on a site that is not connected", count
        ),
        "hop_moved": ngettext("{count} has a hop whose end has moved", "{count} have a hop whose end has moved", count),
        "removed": ngettext(
            "{count} has had its site or data link removed", "{count} have had their site or data link removed", count
        ),
        "cut_off": ngettext("{count} was cut off by a later change", "{count} were cut off by a later change", count),
    }[reason]
    return text.format(count=number(count))


def with_advice(sentence: str, reasons: Container[str]) -> str:
    """A sentence on what stops some sites, and then the remedy if the gateway's rain is among the `reasons`."""
    return f"{sentence} {second_gateway_advice()}" if GATEWAY_RAIN in reasons else sentence


def _stopped_at(counted: Tally, *stages: str) -> str:
    parts = [stopped_count(*pair) for stage in stages for pair in counted.stopped[stage].items()]
    return listing(parts, len(parts)) if parts else ""


def rows_sentence(counted: Tally) -> str:
    """The rows that are no site to connect; empty if there is none."""
    text = ngettext("Of the file's {rows} row, {reasons}.", "Of the file's {rows} rows, {reasons}.", counted.rows)
    reasons = _stopped_at(counted, "site")
    return text.format(rows=number(counted.rows), reasons=reasons) if reasons else ""


def built_rows_sentence(counted: Tally) -> str:
    """Empty if nothing is built."""
    built = ngettext("{count} of these is built.", "{count} of these are built.", counted.built)
    unlisted = ngettext(
        "{count} more site is built and running, but is no longer in the list.",
        "{count} more sites are built and running, but are no longer in the list.",
        counted.unlisted,
    )
    said = ((built, counted.built), (unlisted, counted.unlisted))
    return " ".join(text.format(count=number(count)) for text, count in said if count)


def check_headline(scenario: Scenario, counted: Tally) -> str:
    """The first two stages. It never says how many are connected, which takes all the sites together."""
    sites, working = counted.passing("site"), counted.passing("link")
    if not sites:
        lead = _("No row of the list is a site to connect.")
    elif not working and not vsat_connections(scenario):
        lead = _("This scenario has no two-way connection for VSATs, so only the zones are checked.")
    elif working == sites:
        lead = ngettext(
            "A link can work at the {total} site.",
            "A link can work at each of the {total} sites, taken one at a time.",
            sites,
        )
    else:
        lead = ngettext(
            "A link can work at {count} of {total} site: {reasons}.",
            "A link can work at {count} of {total} sites: {reasons}.",
            sites,
        )
    lead = lead.format(count=number(working), total=number(sites), reasons=_stopped_at(counted, "link"))
    built = ngettext("The programme has built {count} site.", "The programme has built {count} sites.", counted.built)
    built = built.format(count=number(counted.built)) if counted.built else ""
    return " ".join(filter(None, [with_advice(lead, counted.stopped["link"]), built, rows_sentence(counted)]))


def funnel_headline(counted: Tally, sites: str, *, is_earlier_list: bool = False) -> str:
    """All three stages. `sites` is the count of those to connect, with their noun."""
    text = ngettext(
        "The list has {rows} row: {sites} to connect. A link can work at {working}, and the programme "
        "connects {connected}.",
        "The list has {rows} rows: {sites} to connect. A link can work at {working}, and the programme "
        "connects {connected}.",
        counted.rows,
    )
    if is_earlier_list:
        text = ngettext(
            "The programme is out of date. It was chosen from an earlier list of {rows} row: {sites} to connect. A "
            "link can work at {working}, and it connects {connected}.",
            "The programme is out of date. It was chosen from an earlier list of {rows} rows: {sites} to connect. A "
            "link can work at {working}, and it connects {connected}.",
            counted.rows,
        )
    working, connected = (number(counted.passing(stage)) for stage in ("link", "choice"))
    lead = text.format(rows=number(counted.rows), sites=sites, working=working, connected=connected)
    return f"{lead} {built_rows_sentence(counted)}".strip()


def connection_titles(scenario: Scenario) -> dict[str, str]:
    """For the `connection` column of a checked list."""
    titles = {key: _(title) for key, title in WAYS.items()}
    return {"": "", **titles, **{key: _(connection.title) for key, connection in scenario.connections.items()}}


def kit_text(row: pd.Series) -> str:
    return _("{dish} dish, {power}").format(
        dish=values.amount(row["dish_m"], "m"), power=values.amount(row["power_w"], "W")
    )


def place_headline(scenario: Scenario, row: pd.Series) -> str:
    """For one row of a checked list."""
    words = {"name": row["name"], "connection": connection_titles(scenario)[row["connection"]]}
    if pd.notna(row["dish_m"]):
        text = _("A link can work at {name}. The smallest kit is for {connection}: {kit}, with {margin} to spare.")
        return text.format(kit=kit_text(row), margin=values.margin(row["margin_db"]).lstrip("+"), **words)
    if row["reason"] == "no_coverage" and not vsat_connections(scenario):
        return _("This scenario has no two-way connection for VSATs, so only the zones are checked.")
    text = {
        "": _("No VSAT on offer would do at {name}, but another way can work: {connection}."),
        "position": _("{name} has no usable position."),
        "closed": _("{name} is closed, or not yet open."),
        "existing": _("{name} is already connected."),
        "no_coverage": _("{name} is outside coverage."),
        "weather": _("{name} would lose too many hours to rain, with any kit on offer."),
        GATEWAY_RAIN: _("{name} would lose too many hours to the gateway's rain, with any kit on offer."),
        "reserve": _("{name} would meet its target, but with less margin than the reserve, with any kit on offer."),
        "equipment": _("{name} needs more speed than any kit on offer gives."),
    }[row["reason"]]
    return with_advice(text.format(**words), [row["reason"]])


def kit_basis(scenario: Scenario) -> str:
    targets = sorted({own.target_pct for own in vsat_connections(scenario)})
    text = _(
        "The kit is the smallest priced dish, and then amplifier, that meets {target} at the rates of the site's kind. "
        "A programme may buy a larger one, to save room on the satellite."
    )
    target = listing([values.target(pct) for pct in targets])
    if reserve_db := scenario.programme.reserve_db:
        target = _("{target}, with {reserve} dB in reserve,").format(
            target=target, reserve=number(reserve_db, 2, trim=True)
        )
    return text.format(target=target) if targets else ""


def check_in_words(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    """Some rows of a checked list, under the names by which a page heads and words them."""
    worded = table.assign(
        connection=table["connection"].map(connection_titles(scenario)), reason=table["reason"].replace("", LINK_WORKS)
    )
    return worded.rename(columns={"reason": "row_outcome", "power_w": "amplifier_w"}).reset_index()


def map_groups(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    """The placed rows of a checked list, each with its `group` in a legend, the smallest dish first, and a `detail`."""
    placed, titles = table.dropna(subset="lat_deg"), connection_titles(scenario)
    kit = ["dish_m", "power_w", "connection", "reason"]
    kinds = placed[kit].drop_duplicates().sort_values(["dish_m", "reason"])
    groups, details = [], []
    for _row, kind in kinds.iterrows():
        way = _(REASONS[kind["reason"]]) if kind["reason"] else titles[kind["connection"]]
        is_vsat = pd.notna(kind["dish_m"])
        groups.append(_("{dish} dish").format(dish=values.amount(kind["dish_m"], "m")) if is_vsat else way)
        details.append(f"{way}: {kit_text(kind)}" if is_vsat else way)
    worded = kinds.assign(group=pd.Categorical(groups, list(dict.fromkeys(groups))), detail=details)
    return placed[["name", "lat_deg", "lon_deg", *kit]].merge(worded, how="left", on=kit).set_axis(placed.index)

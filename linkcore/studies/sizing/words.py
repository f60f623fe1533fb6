"""What the solvers found, in words."""

from typing import Any

import pandas as pd

from linkcore.geo.grid import grid_of
from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.network.connections import Assessment
from linkcore.network.effect import Effect
from linkcore.network.gateway_rain import stopped_by_gateway_rain
from linkcore.network.verdict import OBSTACLES, Tally
from linkcore.present import values
from linkcore.present.effects import effect_lines, reason_words
from linkcore.present.verdicts import gateway_rain_stops
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing.amplifiers import too_weak
from linkcore.studies.sizing.bill import EXACT_COLUMNS, Bill, Unknown, sized_alone
from linkcore.studies.sizing.solver import receiving_link
from linkcore.units import unit_of

UNKNOWN_LABELS: dict[Unknown, str] = {
    "dish": N_("Smallest dish"),
    "power": N_("Least power"),
    "gt": N_("Required G/T"),
    "modcod": N_("Fastest MODCOD"),
}
_LIMITS = {
    "no_service": N_("There is no service there."),
    "pointing": N_(
        "A larger dish would not help unless it tracked the satellite. Its beam is narrower, so its "
        "pointing error costs more than its size gains."
    ),
    "largest": N_("Even the largest size that can be modelled falls short."),
    "other_leg": N_(
        "Better equipment at this end is not enough. The link is limited by its other leg and by interference."
    ),
    "other_direction": N_("The other direction misses the target, and this change does not help that direction."),
    "transponder": N_(
        "The carrier already takes all the transponder power that it is allowed. Only a wider range of "
        "power control would help."
    ),
    "modem": N_("Even the modem's most robust mode falls short."),
    "catalogue": N_("No size in the catalogue will do."),
}


def _amount(value: float, unknown: Unknown) -> str:
    """What is needed is rounded up, so that the figure shown would really do."""
    decimals = 1 if unknown == "gt" else 2
    shown = value if unknown == "modcod" else values.rounded_up(value, decimals)
    return values.amount(shown, unit_of(EXACT_COLUMNS[unknown]), decimals)


def site_verdict(row: pd.Series, unknown: Unknown, target_pct: float) -> str:
    """From one row of a solved table."""
    column = EXACT_COLUMNS[unknown]
    words = {"name": row["name"], "target": values.target(target_pct), "exact": _amount(row[column], unknown)}
    if pd.isna(row[column]):
        return _("{name} cannot meet {target} this way. {limit}").format(limit=_(_LIMITS[row["limit"]]), **words)
    if unknown == "gt":
        return _("{name} needs a G/T of {exact} at the receiver for {target}.").format(**words)
    if unknown == "modcod":
        return _("{name} can hold {modcod}, {exact}, at {target}.").format(modcod=row["modcod"], **words)
    text = (
        _("{name} needs a {exact} dish for {target}.") if unknown == "dish" else _("{name} needs {exact} for {target}.")
    )
    if row["limit"]:
        return text.format(**words) + " " + _(_LIMITS[row["limit"]])
    return text.format(**words) + " " + _("Fit {size}.").format(size=_amount(row[f"standard_{column}"], unknown))


def shopping_list(found: Bill, unknown: Unknown) -> str:
    """Such as `8 × 1.5 m and 6 × 1.8 m`."""
    return listing([f"{number(count)} × {_amount(size, unknown)}" for size, count in found.items.items()], 6)


def bill_verdict(found: Bill, unknown: Unknown, target_pct: float) -> str:
    table, target = found.table, values.target(target_pct)
    unmet = int((table["limit"] != "").sum())
    if unmet == len(table):
        return _("No site can meet {target} this way.").format(target=target)
    exact = table[EXACT_COLUMNS[unknown]]
    span = {"low": _amount(exact.min(), unknown), "high": _amount(exact.max(), unknown), "target": target}
    if unknown == "gt":
        text = _("{target} needs a G/T from {low} to {high} at the receiver.").format(**span)
    elif unknown == "modcod":
        text = _("At {target}, the sites can hold from {low} to {high}.").format(**span)
    elif found.items:
        text = (
            _("{target} needs new dishes: {items}.")
            if unknown == "dish"
            else _("{target} needs new amplifiers: {items}.")
        )
        text = text.format(target=target, items=shopping_list(found, unknown))
    else:
        text = (
            _("{target} needs no new equipment where it can be met.")
            if unmet
            else _("{target} needs no new equipment.")
        )
        text = text.format(target=target)
    rest = ngettext("{count} site cannot meet it.", "{count} sites cannot meet it.", unmet).format(count=number(unmet))
    return f"{text} {rest}" if unmet else text


def withheld_sentence(withheld: dict[str, Any], unknown: Unknown, effect: Effect) -> str:
    """Why less is offered than the target alone would allow. `effect` is that of the edit `withheld`."""
    if unknown == "modcod":
        text = _("{modcod} is not offered, because all the sites share one MODCOD. It would do this:")
        lead = text.format(modcod=next(iter(withheld.values())))
    else:
        lead = _("Smaller standard sizes would meet the target, but are not offered. They would do this:")
    return " ".join([lead, *effect_lines(effect)])


def limit_sentences(table: pd.DataFrame) -> list[str]:
    """Each limit once, with the sites that it stops if the table names them."""
    stopped = table[table["limit"] != ""]
    return [
        (f"{listing(rows['name'].tolist())}: " if "name" in rows else "") + _(_LIMITS[limit])
        for limit, rows in stopped.groupby("limit")
    ]


def map_verdict(scenario: Scenario, cells: pd.DataFrame, unknown: Unknown, target_pct: float) -> str:
    column = EXACT_COLUMNS[unknown]
    found = cells.get(f"standard_{column}", cells[column])
    words = {"target": values.target(target_pct), "territory": scenario.territory.name}
    if found.isna().all():
        return _("Nowhere in {territory} can {target} be met this way.").format(**words)
    text = {
        "dish": _("A {most} dish gives {target} over {share} of {territory}; the easiest places need {least}."),
        "power": _("{most} gives {target} over {share} of {territory}; the easiest places need {least}."),
        "gt": _("A G/T of {most} gives {target} over {share} of {territory}; the easiest places need {least}."),
        "modcod": _("{share} of {territory} can hold at least {least} at {target}; the best places hold {most}."),
    }[unknown]
    share = values.share(grid_of(scenario.territory).area_share_pct(found.notna().to_numpy()))
    return text.format(least=_amount(found.min(), unknown), most=_amount(found.max(), unknown), share=share, **words)


def amplifier_verdict(scenario: Scenario, name: str, table: pd.DataFrame) -> str:
    """From a table of amplifiers. `name` is that of their site."""
    if table.empty:
        return _("{name} has no hub or minihub carrier to size an amplifier for.").format(name=name)
    row = table.loc[(table["power_w"] / table["present_power_w"]).idxmax()]
    words = {
        "name": row["name"],
        "terminal": _(scenario.terminals[row["terminal"]].title),
        "needed": values.amount(row["power_w"], "W", 0),
        "present": values.amount(row["present_power_w"], "W"),
        "carriers": ngettext("{count} carrier", "{count} carriers", row["carriers"]).format(
            count=number(row["carriers"])
        ),
    }
    if len(too_weak(table)):
        text = _("{name} is short of power: “{terminal}” needs {needed} for {carriers}, and has {present}.")
    else:
        text = _("{name} has enough power. The tightest, “{terminal}”, needs {needed} of its {present} for {carriers}.")
    return text.format(**words)


def gateway_sentence(found: Assessment, table: pd.DataFrame) -> str:
    """For the solved table of those terminals. Empty unless the gateway's rain stops one that no size will mend."""
    is_stuck = stopped_by_gateway_rain(found) & (table["limit"] != "").to_numpy()
    return gateway_rain_stops(int(is_stuck.sum()), len(table)) if is_stuck.any() else ""


def with_room(sentence: str, counted: Tally) -> str:
    """A bill, with the sites that it cannot connect. Those with no room come first if they are the greater trouble."""
    for reason in OBSTACLES:
        if reason not in ("no_coverage", "weather", "no_room") and (count := counted.stopped.get(reason)):
            text = ngettext(
                "{count} site is not connected for another reason ({why}).",
                "{count} sites are not connected for another reason ({why}).",
                count,
            )
            sentence += " " + text.format(count=number(count), why=reason_words(reason))
    if "no_room" not in counted.stopped:
        return sentence
    count = counted.stopped["no_room"]
    room = ngettext(
        "{count} site has no room on the satellite.", "{count} sites have no room on the satellite.", count
    ).format(count=number(count))
    return f"{room} {sentence}" if counted.main_obstacle == "no_room" else f"{sentence} {room}"


def method_notes(found: Assessment, unknown: Unknown, *, whole_mesh: bool) -> list[str]:
    """What a solved value stands for, where that is not plain."""
    subject = found.subject
    if subject.is_mesh and unknown in ("dish", "power"):
        together = _(
            "Each site is sized for its weakest call to another site, assuming that both ends get the same size."
        )
        return [
            together
            if whole_mesh
            else _(
                "The site is sized for its weakest call to another site. That other site keeps its present equipment."
            )
        ]
    if unknown == "modcod" and len(subject.services) > 1:
        text = _("This is the MODCOD of {service}. The other direction keeps its own.")
        return [text.format(service=_(receiving_link(found).service.title))]
    if unknown == "power" and not any(map(sized_alone, subject.services)):
        return [
            _(
                "This is the least power for one carrier. To size the hub's real amplifier, choose “Hub amplifier”, "
                "which adds the other carriers, full power control and back-off."
            )
        ]
    return []

"""The steps that put a programme to a minister: what is proposed, where, when, with what room and at what risk."""

import numpy as np
import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.present import style, values, verdicts
from linkcore.report import words as briefing
from linkcore.report.bars import PALE, Bars, Series
from linkcore.report.findings import Step
from linkcore.report.funnel import funnel_bars, funnel_table
from linkcore.report.maps import candidates_map
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.programme import bill, tables, words
from linkcore.studies.programme.adopted import WETTER, Adopted
from linkcore.studies.programme.outcomes import kept_tally, left_out, list_has_changed, wanted
from linkcore.studies.programme.words.money import free_capacity_sentence
from linkcore.studies.programme.words.outcomes import PASSED, funnel_headline

_MOST_KINDS = 8
_MOST_PROVINCES = 21
_MOST_YEARS = 12
_BY_WAY = {
    "vsat": N_("{sites} by satellite"),
    "hop": N_("{sites} by microwave"),
    "fibre": N_("{sites} by fibre"),
    "bought": N_("{sites} by a bought service"),
}


def _priced(found: Adopted, label: str) -> str:
    return f"{label}, {words.price_basis(found.programme)}"


def _share_bars(title: str, table: pd.DataFrame, most: int) -> Bars:
    """From a table by kind or by province. The smallest rows share one bar, so that the bars add up to the total."""
    counts = table.set_index(table.columns[0])[["connected_sites", "candidate_sites"]]
    if len(counts) > most:
        rest = counts.iloc[most - 1 :]
        others = _("Others ({count})").format(count=number(len(rest)))
        counts = pd.concat([counts.head(most - 1), rest.sum().to_frame(others).T])
    connected, listed = counts["connected_sites"], counts["candidate_sites"]
    series = [
        Series(_("In the programme"), style.GOOD, connected.tolist()),
        Series(_("Left out"), PALE, (listed - connected).tolist(), list(map(briefing.out_of, connected, listed))),
    ]
    return Bars(title, counts.index.tolist(), series, mode="stack")


def proposed(found: Adopted) -> Step:
    """What is proposed, for whom, at what cost and by when."""
    totals, period, kinds = found.totals, words.period(found), tables.summed(found, "kind")
    noun = _(words.NOUNS[found.noun])
    figures = [(briefing.out_of(totals.sites, len(wanted(found))), _("{sites} in the programme").format(sites=noun))]
    if totals.people is not None and totals.sites:
        figures.append((values.people(totals.people), words.people_label(found.programme)))
    when = _("Building: {period}.").format(period=period) if period else ""
    if period or totals.built:
        figures.append((words.money(found.programme, totals.cost_usd), _priced(found, _("Cost"))))
    # A programme that connects nothing, or that is out of date, must say why in its first line.
    then = words.outdated_sentence(found) or (when if totals.sites else words.rest_sentence(found))
    notes = [words.rest_sentence(found), words.cost_explained(found) if period or totals.built else ""]
    return Step(
        f"{words.proposal_sentence(found)} {then}".strip(),
        _share_bars(_("{sites}, by kind").format(sites=noun), kinds, _MOST_KINDS),
        tables.in_currency(found.programme, kinds),
        figures,
        [note for note in notes if note != then],
    )


def rows(found: Adopted) -> Step:
    """What becomes of every row of the list."""
    counted = kept_tally(found)
    figures = [(number(counted.passing(stage)), _(title)) for stage, title in PASSED.items()]
    notes, sites = [words.outdated_sentence(found)], words.counted(found.noun, counted.passing("site"))
    headline = funnel_headline(counted, sites, is_earlier_list=list_has_changed(found))
    return Step(headline, funnel_bars(counted), funnel_table(counted), figures, notes)


def where(found: Adopted) -> Step:
    """The map, by way of connection."""
    sites = found.costed[found.costed["connected"]]
    ways = sites["way"].value_counts()
    by = [(_(_BY_WAY[str(way)]), count) for way, count in ways.items()]
    each = [
        text.format(sites=number(count) if index else words.counted(found.noun, count))
        for index, (text, count) in enumerate(by)
    ]
    headline = _("The programme connects {ways}.").format(ways=listing(each, len(each)))
    apart = _("The existing sites are shown apart, and count in none of these figures.")
    return Step(
        headline if each else words.proposal_sentence(found),
        candidates_map(found),
        tables.in_currency(found.programme, words.schedule(found)),
        [(number(count), text.format(sites=_(words.NOUNS[found.noun]))) for text, count in by],
        [words.ways_sentence(found), words.rest_sentence(found), apart],
    )


def provinces(found: Adopted) -> Step:
    """How evenly the provinces are served."""
    table = tables.summed(found, "province")
    named = table[table["province"].isin(wanted(found)["province"])]
    reached, missed = (named[(named["connected_sites"] > 0) == own] for own in (True, False))
    headline = ngettext(
        "The programme reaches {count} of the {total} province on the list.",
        "The programme reaches {count} of the {total} provinces on the list.",
        len(named),
    ).format(count=number(len(reached)), total=number(len(named)))
    figures = [(values.share(100 * found.totals.sites / len(wanted(found))), _("Share of the list connected"))]
    if len(reached) > 1:
        most, least = reached.loc[reached["connected_sites"].idxmax()], reached.loc[reached["connected_pct"].idxmin()]
        ends = [(most, _("Most connected: {name}"))] + [(least, _("Lowest share: {name}"))] * missed.empty
        figures += [
            (
                briefing.out_of(row["connected_sites"], row["candidate_sites"]),
                label.format(name=style.shortened(row["province"], 40)),
            )
            for row, label in ends
        ]
    if len(missed):
        headline += " " + _("Not reached: {names}.").format(names=listing(missed["province"].tolist(), 3))
        label = _("{sites} in the provinces not reached").format(sites=_(words.NOUNS[found.noun]))
        figures.append((number(missed["candidate_sites"].sum()), label))
    least_pct = found.programme.min_share_pct
    rule = (
        _("The programme must connect at least {share} of each province's list.")
        if least_pct
        else _("No minimum share was set for the provinces.")
    )
    return Step(
        headline if len(named) else _("The list names no province."),
        _share_bars(_("{sites}, by province").format(sites=_(words.NOUNS[found.noun])), table, _MOST_PROVINCES),
        tables.in_currency(found.programme, table),
        figures,
        [rule.format(share=values.share(least_pct))],
    )


def phases(found: Adopted) -> Step:
    """What is built and invested in each year."""
    programme, totals, table = found.programme, found.totals, bill.by_year(found)
    table = table.head(int(found.sites["year"].fillna(1).max()))  # the years of building
    span = -(-len(table) // _MOST_YEARS)  # a long programme is drawn several years to a bar
    groups = [own for _index, own in table.groupby(np.arange(len(table)) // span)]
    names = ["–".join(dict.fromkeys(f"{year:.0f}" for year in own["calendar_year"].iloc[[0, -1]])) for own in groups]
    counts = [int(own["connected_sites"].sum()) for own in groups]
    labels = [
        f"{number(count)} · {words.money(programme, own['capital_usd'].sum())}"
        for count, own in zip(counts, groups, strict=True)
    ]
    noun = _(words.NOUNS[found.noun])
    headline = ngettext(
        "Building takes {count} year ({period}) and {capital} of investment, {prices}.",
        "Building takes {count} years ({period}) and {capital} of investment, {prices}.",
        len(table),
    )
    capital = words.money(programme, totals.capital_usd)
    figures = [
        (number(table["connected_sites"].iloc[0]), _("{sites} in the first year").format(sites=noun)),
        (capital, _priced(found, _("To build"))),
        (words.money(programme, totals.yearly_usd), _priced(found, _("Yearly running cost, once all is built"))),
    ]
    figures += [(number(totals.built), _("{sites} built already").format(sites=noun))] * bool(totals.built)
    order = _("The sites that are the best value for money are built first, at up to {count} installations a year.")
    most = _("At most {amount} is invested in a year.")
    return Step(
        headline.format(
            count=number(len(table)), period=words.period(found), capital=capital, prices=words.price_basis(programme)
        ),
        Bars(
            _("{sites} connected each year, and the capital invested").format(sites=noun),
            names,
            [Series(noun, style.GOOD, counts, labels)],
        ),
        tables.in_currency(programme, table),
        figures,
        [
            order.format(count=number(programme.yearly_installations)),
            most.format(amount=words.money(programme, limit)) if (limit := programme.yearly_capital_usd) else "",
        ],
    )


def _room_bars(table: pd.DataFrame) -> Bars:
    before, after = table["room_before_pct"], table["room_after_pct"]
    labels = [
        f"{verdicts.booked_share(old)} → {verdicts.booked_share(new)}" for old, new in zip(before, after, strict=True)
    ]
    within = np.minimum(after, 100)
    series = [
        Series(_("Existing sites"), style.MUTED, np.minimum(before, within).tolist()),
        Series(_("Programme"), style.GOOD, (within - before).clip(lower=0).tolist()),
        Series(_("Does not fit"), style.BAD, (after - 100).where(after > 100).tolist()),
        Series(_("Room left"), PALE, (100 - within).tolist(), labels),
    ]
    return Bars(_("How full each connection is on the satellite"), table["connection"].tolist(), series, mode="stack")


def _hub_sentences(found: Adopted) -> list[str]:
    text = _(
        "{name} will need {needed} to send {count} carriers, and has {present} today. The price of each new carrier "
        "includes its amplifier."
    )
    hubs = bill.hub_amplifiers(found).query("power_w > present_power_w").head(2)
    return [
        text.format(
            name=f"{hub.name} ({hub.hub_terminal})",
            count=number(hub.carriers),
            needed=values.amount(hub.power_w, "W", 0),
            present=values.amount(hub.present_power_w, "W"),
        )
        for hub in hubs.itertuples()
    ]


def _idle_sentence(found: Adopted) -> str:
    """A connection can be full while much of the satellite is not."""
    usage = usage_of(found.plan)
    idle = len(usage.transponders) - len(usage.used)
    text = _("The satellite's idle transponders ({idle} of {total}) are not set up to carry this traffic.")
    return text.format(idle=number(idle), total=number(len(usage.transponders))) if idle and not usage.spots else ""


def room(found: Adopted) -> Step:
    """Whether the satellite carries the programme on top of the existing sites."""
    table = tables.room(found).sort_values("room_after_pct", ascending=False, kind="stable")
    over = [key for key in table.index if found.plan.is_overbooked(key)]
    fullest = table.loc[(over or table.index)[0]]
    text = (
        _("The programme does not fit the satellite: {connection} goes from {before} full to {after}.")
        if over
        else _("The programme fits the satellite: {connection} goes from {before} full to {after}.")
    )
    shares = {when: verdicts.booked_share(fullest[f"room_{when}_pct"]) for when in ("before", "after")}
    carriers, leased_mhz = found.added().sum()
    figures = [
        (values.amount(leased_mhz, "MHz", 1), _("Capacity that the programme pays for")),
        (number(carriers), _("New carriers at the hub")),
    ]
    headline = text.format(connection=fullest["connection"], **shares)
    if crowded := left_out(found).get("no_room"):
        headline += " " + _("There is no room for {sites} of the list.").format(
            sites=words.counted(found.noun, crowded)
        )
        label = _("{sites} left out for lack of room").format(sites=_(words.NOUNS[found.noun]))
        figures.append((number(crowded), label))
    notes = [
        _("Each bar shows the busier direction (to or from the sites), in the area where the satellite is fullest."),
        free_capacity_sentence(found),
        (words.unusable_room_sentence(found) or _idle_sentence(found)) if crowded else "",
        *_hub_sentences(found),
    ]
    return Step(headline, _room_bars(table), table, figures, notes)


def risks(found: Adopted) -> Step:
    """How far prices and rain could move the result, and what it assumes."""
    programme, cost_usd = found.programme, found.totals.cost_usd
    (low_usd, high_usd), budget_usd = bill.price_range_usd(found), programme.budget_usd
    amounts = {_("At the lowest prices"): low_usd, _("As proposed"): cost_usd, _("At the highest prices"): high_usd}
    amounts |= {_("The budget"): budget_usd} if budget_usd else {}
    labels = [words.money(programme, amount) for amount in amounts.values()]
    lengths = [amount * words.currency_of(programme)[1] for amount in amounts.values()]
    is_cost = np.arange(len(amounts)) < 3
    series = [
        Series(_("Cost"), style.GOOD, lengths, labels).keeping(is_cost),
        Series(_("The budget"), style.MUTED, lengths, labels).keeping(~is_cost),
    ]
    headline = _("The cost is {cost} {prices}, and could lie between {low} and {high}.")
    figures = []
    if budget_usd and high_usd > budget_usd:
        figures.append((words.money(programme, high_usd - budget_usd), _("Over the budget, at the highest prices")))
    if found.assessments:
        label = _("{sites} that miss the target if rain is {more} % heavier than the maps say")
        label = label.format(sites=_(words.NOUNS[found.noun]), more=number(100 * (WETTER - 1)))
        figures.append((number(len(found.missing_in_heavier_rain)), label))
    headline = headline.format(cost=labels[1], prices=words.price_basis(programme), low=labels[0], high=labels[2])
    return Step(
        f"{headline} {words.rain_risk(found)}" if len(found.missing_in_heavier_rain) else headline,
        Bars(_priced(found, _("Cost of the same programme")), list(amounts), series),
        tables.in_currency(programme, pd.DataFrame({"price_item": list(amounts), "cost_usd": list(amounts.values())})),
        figures,
        [*words.assumptions(found), words.unspent_sentence(found)],
    )

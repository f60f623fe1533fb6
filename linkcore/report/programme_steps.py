"""The steps that put a programme to a minister: what is proposed, at what cost, why so, where and when."""

import numpy as np
import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.present import style, values
from linkcore.report import words as briefing
from linkcore.report.bars import PALE, Bars, Series
from linkcore.report.findings import Step
from linkcore.report.maps import candidates_map
from linkcore.studies.programme import bill, tables, words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.other_ways import MIX, kept_comparison
from linkcore.studies.programme.outcomes import left_out, wanted
from linkcore.studies.programme.thin_list import ThinProvinces, thin_provinces
from linkcore.studies.programme.words import other_ways
from linkcore.studies.programme.words.money import LIMITS, cost_assumptions, running_cost, saving_sentence
from linkcore.studies.programme.words.rules import shortfall_sentence

_MOST_KINDS = 8
_THIN_MARK = "*"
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


def _by_group(found: Adopted) -> pd.DataFrame:
    """By profile, which gathers a list's many kinds of hospital into one row. By kind, if there is only one profile."""
    profiles, titles = wanted(found)["profile"], profile_table(found.programme)["title"].map(_)
    return tables.summed(found, profiles.map(titles).rename("group") if profiles.nunique() > 1 else "kind")


def _hospitals_sentence(found: Adopted) -> str:
    """The most sites for the money are the smallest, so a total alone can hide that no hospital is among them."""
    sites = wanted(found)
    hospitals = sites["connected"][sites["profile"] == "hospital"]
    if not found.totals.sites or len(hospitals) in (0, len(sites)):
        return ""
    count, total = int(hospitals.sum()), len(hospitals)
    if count == total:
        text = ngettext("The one hospital is among them.", "All {total} hospitals are among them.", total)
    elif count:
        text = _("They include {count} of the {total} hospitals.")
    else:
        text = ngettext("The one hospital is left out.", "None of the {total} hospitals is among them.", total)
    return text.format(count=number(count), total=number(total))


def proposed(found: Adopted) -> Step:
    """What is proposed, for whom, at what cost and by when."""
    totals, period, groups = found.totals, words.period(found), _by_group(found)
    noun = _(words.NOUNS[found.noun])
    figures = [(briefing.out_of(totals.sites, len(wanted(found))), _("{sites} in the programme").format(sites=noun))]
    if totals.people is not None and totals.sites:
        figures.append((values.people(totals.people), words.people_label(found.programme)))
    if period:
        figures.append((period, _("Years of building")))
    # A programme that connects nothing, or that is out of date, must say why in its first line.
    then = words.outdated_sentence(found) or ("" if totals.sites else words.rest_sentence(found))
    goal = _("The goal: {goal}.").format(goal=_(words.GOALS[found.programme.goal]).lower())
    notes = [goal, shortfall_sentence(found), words.rest_sentence(found)]
    return Step(
        " ".join(filter(None, [words.proposal_sentence(found, _hospitals_sentence(found)), then])),
        _share_bars(_("{sites}, by kind").format(sites=noun), groups, _MOST_KINDS),
        tables.in_currency(found.programme, groups),
        figures,
        [note for note in notes if note != then],
    )


def _in_spans(years: pd.DataFrame) -> pd.DataFrame:
    """A table by year, indexed by names for its bars. A long programme is drawn several years to a bar."""
    spans = years.groupby(np.arange(len(years)) // -(-len(years) // _MOST_YEARS))
    ends = spans["calendar_year"].agg(["first", "last"]).to_numpy()
    return spans.sum().set_axis(["–".join(dict.fromkeys(f"{year:.0f}" for year in pair)) for pair in ends])


def _binding_sentence(found: Adopted) -> str:
    if words.outdated_sentence(found):
        return words.outdated_sentence(found)
    if "budget" not in left_out(found):
        return _("Money is not what limits it.") if len(left_out(found)) else ""
    limits = [_(LIMITS[key]) for key in found.programme.binding_limits or ["budget_usd"]]
    return _("It is held back by {limits}.").format(limits=listing(limits))


def costs(found: Adopted) -> Step:
    """What it costs to build, and each year after."""
    programme, totals, years = found.programme, found.totals, bill.by_year(found)
    spans, per_usd = _in_spans(years), words.currency_of(programme)[1]
    kinds = {
        "capital_usd": (_("Building"), style.GOOD),
        "running_usd": (_("Running"), PALE),
        "saving_usd": (_("Saved for replacements"), style.SLOW),
    }
    *lower, top = (name for name in kinds if name in spans)
    labels = [words.money(programme, usd) for usd in spans["spending_usd"]]
    series = [Series(*kinds[name], (per_usd * spans[name]).tolist(), labels * (name == top)) for name in (*lower, top)]
    capital, yearly = words.money(programme, totals.capital_usd), running_cost(found)
    headline = (
        _("All is built, and costs {yearly} a year to run, {prices}.")
        if totals.built and not totals.capital_usd
        else _("The new sites cost {capital} to build, and old and new {yearly} a year to run, {prices}.")
        if totals.built
        else _("It costs {capital} to build, and then {yearly} a year to run, {prices}.")
    ).format(capital=capital, yearly=yearly, prices=words.price_basis(programme))
    paid = ngettext(
        "Paid over {count} year, as the bars add up", "Paid over {count} years, as the bars add up", len(years)
    )
    whole = _("The whole cost, with later years discounted at {rate} a year")
    figures = [
        (words.money(programme, totals.cost_usd), whole.format(rate=values.amount(programme.discount_pct, "%"))),
        (words.money(programme, years["spending_usd"].sum()), paid.format(count=number(len(years)))),
    ]
    figures += [(words.money(programme, totals.spent_usd), _("Already spent on building"))] * bool(totals.spent_usd)
    notes = [saving_sentence(found), words.price_risk(found), words.unspent_sentence(found)]
    return Step(
        f"{headline} {_binding_sentence(found)}".strip(),
        Bars(_priced(found, _("Spending by year")), spans.index.tolist(), series, mode="stack"),
        tables.in_currency(programme, years),
        figures,
        [*notes, *cost_assumptions(found)],
    )


def ways(found: Adopted) -> Step:
    """The programme beside each way alone. A way that is the programme itself is not drawn twice."""
    comparison, programme = kept_comparison(found.scenario), found.programme
    plans = {
        way: plan.programme
        for way, plan in comparison.plans.items()
        if plan.programme and (way == MIX or plan.programme is not comparison.mix)
    }
    titles, labels, figures = [other_ways.way_title(comparison, way) for way in plans], [], []
    for title, (way, plan) in zip(titles, plans.items(), strict=True):
        count = values.people(plan.totals.people or 0) if programme.goal == "people" else number(plan.totals.sites)
        hospitals = comparison.plans[way].hospitals
        among = ngettext("{count} hospital", "{count} hospitals", hospitals).format(count=number(hospitals))
        labels.append(f"{count} ({among})" if other_ways.has_hospitals(comparison) else count)
        yearly = _("{way}: to build, and then {yearly} a year")
        yearly = yearly.format(way=title, yearly=words.money(programme, plan.totals.yearly_usd))
        figures.append((words.money(programme, plan.totals.capital_usd), yearly))
    amounts, is_mix = list(map(other_ways.amount_connected, plans.values())), np.array(list(plans)) == MIX
    series = [
        Series(other_ways.way_title(comparison, MIX), style.GOOD, amounts, labels).keeping(is_mix),
        Series(_("Another way"), PALE, amounts, labels).keeping(~is_mix),
    ]
    title = (
        _("People served with the same money and rules, {prices}")
        if programme.goal == "people"
        else _("Sites connected with the same money and rules, {prices}")
    )
    remarks = [
        f"{title}: {remark}."
        for title, way in zip(titles, plans, strict=True)
        if (remark := other_ways.remark(comparison, way))
    ]
    return Step(
        other_ways.answer(comparison),
        Bars(title.format(prices=words.price_basis(programme)), titles, series),
        tables.in_currency(programme, other_ways.table(comparison)),
        figures,
        [
            _("A bought service is a subscription to another operator's satellites."),
            *remarks,
            *other_ways.explanations(comparison),
        ],
    )


def way_label(found: Adopted, way: str) -> str:
    """Such as `Clinics by satellite`."""
    return _(_BY_WAY[way]).format(sites=_(words.NOUNS[found.noun]))


def where_headline(found: Adopted, connected_ways: pd.Series, listed: int) -> str:
    """`connected_ways` has the way of each connected site, of the `listed` ones."""
    each = [
        _(_BY_WAY[str(way)]).format(sites=number(count) if index else words.counted(found.noun, count))
        for index, (way, count) in enumerate(connected_ways.value_counts().items())
    ]
    if not each:
        return _("The programme connects none of {sites}.").format(sites=words.counted(found.noun, listed))
    return _("The programme connects {ways}.").format(ways=listing(each, len(each)))


def where(found: Adopted) -> Step:
    """The map, by way of connection."""
    ways, listed = found.costed["way"][found.costed["connected"]], len(wanted(found))
    thin = thin_provinces(found.scenario, found.candidates.sites["province"])
    apart = _("The existing sites are shown apart, and count in none of these figures.")
    return Step(
        where_headline(found, ways, listed) if listed else words.proposal_sentence(found),
        candidates_map(found),
        tables.in_currency(found.programme, words.schedule(found)),
        [(number(count), way_label(found, str(way))) for way, count in ways.value_counts().items()],
        [_thin_sentence(found, thin) if thin else "", words.ways_sentence(found), apart],
    )


def _thin_sentence(found: Adopted, thin: ThinProvinces) -> str:
    text = ngettext(
        "The list is thin in {count} of {total} provinces, which has {people} of the people but {listed} of the "
        "{sites}.",
        "The list is thin in {count} of {total} provinces, which have {people} of the people but {listed} of the "
        "{sites}.",
        len(thin.names),
    )
    shares = {"people": values.share(thin.people_pct), "listed": values.share(thin.listed_pct)}
    noun = _(words.NOUNS[found.noun]).lower()
    return text.format(count=number(len(thin.names)), total=number(thin.total), sites=noun, **shares)


def provinces(found: Adopted) -> Step:
    """How evenly the provinces are served. One in which the list is thin is marked, and not ranked."""
    table, listed = tables.summed(found, "province"), found.candidates.sites["province"]
    thin = thin_provinces(found.scenario, listed)
    is_thin = table["province"].isin(thin.names if thin else [])
    named = table[table["province"].isin(wanted(found)["province"])]
    reached, missed = named[named["connected_sites"] > 0], named[named["connected_sites"] == 0]
    headline = ngettext(
        "The programme reaches {count} of the {total} province on the list.",
        "The programme reaches {count} of the {total} provinces on the list.",
        len(named),
    ).format(count=number(len(reached)), total=number(len(named)))
    figures = [(values.share(100 * found.totals.sites / len(wanted(found))), _("Share of the list connected"))]
    if len(ranked := named[~is_thin[named.index]]) > 1:
        ends = {_("Most connected: {name}"): ranked["connected_sites"].idxmax()}
        ends[_("Lowest share: {name}")] = ranked["connected_pct"].idxmin()
        figures += [
            (
                briefing.out_of(*ranked.loc[row, ["connected_sites", "candidate_sites"]]),
                label.format(name=style.shortened(ranked.at[row, "province"], 40)),
            )
            for label, row in ends.items()
        ]
    not_reached = (
        _("Not reached: {names}.").format(names=listing(missed["province"].tolist(), 3)) if len(missed) else ""
    )
    headline = f"{_thin_sentence(found, thin)} {headline}" if thin else f"{headline} {not_reached}".strip()
    marked = table.assign(province=table["province"].mask(is_thin, table["province"] + _THIN_MARK))
    thin_note = _(
        "{mark} The list has under half as many sites a person here as in the whole country, so a low count may be a "
        "gap in the list. Complete it before comparing: {names}."
    )
    least_pct = found.programme.min_share_pct
    rule = (
        _("The programme must connect at least {share} of each province's list.")
        if least_pct
        else _("No minimum share was set for the provinces.")
    )
    return Step(
        headline if len(named) else _("The list names no province."),
        _share_bars(_("{sites}, by province").format(sites=_(words.NOUNS[found.noun])), marked, _MOST_PROVINCES),
        tables.in_currency(found.programme, table),
        figures,
        [
            thin_note.format(mark=_THIN_MARK, names=listing(thin.names, 3)) if thin else "",
            rule.format(share=values.share(least_pct)),
        ],
    )


def phases(found: Adopted) -> Step:
    """What is built and invested in each year."""
    programme, totals, table = found.programme, found.totals, bill.by_year(found)
    table = table.head(int(found.sites["year"].fillna(1).max()))  # the years of building
    spans = _in_spans(table)
    names, counts = spans.index.tolist(), spans["connected_sites"].tolist()
    labels = [
        f"{number(row.connected_sites)} · {words.money(programme, row.capital_usd)}" for row in spans.itertuples()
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
    ]
    hospital_years = found.sites["year"][found.sites["profile"] == "hospital"].dropna()
    if len(hospital_years):
        figures.append(
            (f"{found.calendar_year(hospital_years.max()):.0f}", _("The last of its hospitals is connected"))
        )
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
            _("The groups that the rules require are built first.") if programme.required else "",
            order.format(count=number(programme.yearly_installations)),
            most.format(amount=words.money(programme, limit)) if (limit := programme.yearly_capital_usd) else "",
        ],
    )

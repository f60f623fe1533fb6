"""The answer to "why not low-orbit, or fibre?", in sentences and as a table."""

import math

import pandas as pd

from linkcore.i18n import N_, _, listing, number
from linkcore.present import values
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.conflict_messages import asked_of, had_of
from linkcore.studies.programme.other_ways import MIX, Comparison
from linkcore.studies.programme.outcomes import wanted
from linkcore.studies.programme.words import counted
from linkcore.studies.programme.words.fibre import reach_sentence
from linkcore.studies.programme.words.money import money, price_basis

_ALONE = {"vsat": N_("VSATs alone"), "fibre": N_("Fibre alone"), "bought": N_("Bought service alone")}


def way_title(comparison: Comparison, way: str) -> str:
    if way != MIX:
        return _(_ALONE[way])
    return _("The mix, chosen again") if comparison.is_chosen_again else _("This programme")


def amount_connected(programme: Adopted) -> float:
    """People if they are the goal, and otherwise sites."""
    return (programme.totals.people or 0) if programme.programme.goal == "people" else programme.totals.sites


def _connected(programme: Adopted, *, with_noun: bool = True) -> str:
    sites = counted(programme.noun, programme.totals.sites) if with_noun else number(programme.totals.sites)
    if programme.programme.goal != "people":
        return sites
    return _("{sites} ({people} people)").format(sites=sites, people=values.people(programme.totals.people or 0))


def _unkept(comparison: Comparison, way: str) -> str:
    """What the rules ask and this way cannot give, such as “all hospitals”. Empty if it keeps them."""
    plan = comparison.plans[way]
    asked = list(dict.fromkeys(asked_of(comparison.shown.programme, short) for short in plan.shortfalls))
    asked += [_("every site in its reach")] if plan.misses_the_goal else []
    return listing(asked, 3) if asked else ""


def remarks(comparison: Comparison, way: str) -> list[str]:
    """The few words that must stand beside a way's figures, or in place of them."""
    plan, said = comparison.plans[way], []
    if plan.programme is None:
        has_routes = comparison.shown.programme.fibre_routes_wkt
        no_fibre = _("The fibre has no nodes") if has_routes else _("No fibre is loaded")
        return [_("No plan") if plan.refusal else no_fibre]
    if unkept := _unkept(comparison, way):
        said.append(_("Misses the rule to connect {asked}").format(asked=unkept))
    if way == "bought" or (plan.programme.costed["way"] == "bought").any():
        said.append(_("Licence not known; availability not computed"))
    return said


def remark(comparison: Comparison, way: str) -> str:
    return ". ".join(remarks(comparison, way))


def _bought_answer(comparison: Comparison) -> str:
    mix, plan = comparison.mix, comparison.plans["bought"]
    if plan.programme is None:
        return _("A bought service, such as low-orbit, gives no plan within the same money and rules.")
    facts = {
        "sites": _connected(plan.programme),
        "mix": _connected(mix, with_noun=False),
        "all": _connected(mix),
        "cost": money(mix.programme, plan.programme.totals.cost_usd),
        "mix_cost": money(mix.programme, mix.totals.cost_usd),
        "count": number((mix.costed["way"] == "bought").sum()),
        "asked": _unkept(comparison, "bought"),
        "prices": price_basis(mix.programme),
    }
    gain = amount_connected(plan.programme) - amount_connected(mix)
    if facts["asked"]:
        text = _(
            "A bought service alone, such as low-orbit, misses the rule to connect {asked}: its nearest plan "
            "connects {sites}."
        )
    elif (mix.costed["way"] == "bought").any():
        text = _(
            "A bought service, such as low-orbit, already has {count} of the programme's {all}. Its licence is not "
            "known, and its availability is not computed."
        )
    elif gain > 0 or (gain == 0 and plan.programme.totals.cost_usd < mix.totals.cost_usd):
        text = _(
            "A bought service, such as low-orbit, would connect {sites} for {cost}, and the programme {mix} for "
            "{mix_cost}, {prices}. But that service's licence is not known, and its availability is not computed."
        )
    elif gain == 0:
        text = _(
            "A bought service, such as low-orbit, would connect no more, and cost {cost} against {mix_cost}, {prices}."
        )
    else:
        text = _(
            "With the same money and rules, a bought service such as low-orbit would connect only {sites}, "
            "and the programme {mix}."
        )
    return text.format(**facts)


def _fibre_answer(comparison: Comparison) -> str:
    plan = comparison.plans["fibre"]
    if plan.programme:
        unkept = _unkept(comparison, "fibre")
        text = (
            _("Fibre alone misses the rule to connect {asked}: its nearest plan connects {sites}.")
            if unkept
            else _("Fibre alone would connect {sites}.")
        )
        return text.format(sites=_connected(plan.programme), asked=unkept)
    if plan.refusal:
        return _("Fibre alone gives no plan within the same money and rules.")
    if comparison.shown.programme.fibre_routes_wkt:
        return _("Fibre is not compared, because its routes have no nodes.")
    return _("Fibre is not compared, because none is loaded.")


def answer(comparison: Comparison) -> str:
    """The headline."""
    return f"{_bought_answer(comparison)} {_fibre_answer(comparison)}"


def explanations(comparison: Comparison) -> list[str]:
    """What the figures rest on, and what stops a way."""
    programme, said = comparison.shown.programme, []
    if comparison.is_chosen_again:
        text = _("Choosing again gives another mix than this programme, which connects {sites} for {cost}.")
        said.append(
            text.format(sites=_connected(comparison.shown), cost=money(programme, comparison.shown.totals.cost_usd))
        )
    said += filter(None, [reach_sentence(programme, wanted(comparison.shown))])
    said += [
        _("{way}: the nearest plan connects {had}.").format(
            way=way_title(comparison, way), had=listing([had_of(programme, short) for short in plan.shortfalls], 2)
        )
        for way, plan in comparison.plans.items()
        if plan.shortfalls
    ]
    if not programme.bought:
        said.append(_("The bought service is switched off for this programme, and is only compared."))
    if not programme.bought_area_wkt:
        said.append(_("The bought service is taken to be sold everywhere, at the rate that each site needs."))
    said += [f"{way_title(comparison, way)}: {plan.refusal}" for way, plan in comparison.plans.items() if plan.refusal]
    if comparison.mix.costed["built"].any():
        said.append(_("Every plan keeps the sites that are already built."))
    return said


def has_hospitals(comparison: Comparison) -> bool:
    return bool((wanted(comparison.shown)["profile"] == "hospital").any())


def table(comparison: Comparison) -> pd.DataFrame:
    """A row for the mix and for each way alone, indexed by `mix`, `vsat`, `fibre` and `bought`. No plan gives NaN."""
    rows = {}
    for way, plan in comparison.plans.items():
        figures = dict.fromkeys(["connected_sites", "connected_hospitals", "people_served", *MONEY], math.nan)
        if plan.programme:
            totals = plan.programme.totals
            counts = totals.sites, plan.hospitals, totals.people or 0
            figures = dict(zip(figures, (*counts, *(getattr(totals, name) for name in MONEY)), strict=True))
        rows[way] = {"way_compared": way_title(comparison, way), **figures, "way_remark": remark(comparison, way)}
    unused = {
        "connected_hospitals": not has_hospitals(comparison),
        "people_served": comparison.shown.totals.people is None,
    }
    return pd.DataFrame.from_dict(rows, "index").drop(columns=[name for name, is_unused in unused.items() if is_unused])

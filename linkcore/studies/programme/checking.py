"""Putting a choice through the link core and the capacity plan, and choosing again if it passes a limit there.

The optimiser's straight lines only come close to the capacity plan. So where a choice passes a limit in the real plan,
the optimiser tries again with that much less.
"""

from dataclasses import dataclass, replace
from typing import Any

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.network.room.plan import CapacityPlan
from linkcore.scenario.editing import edited
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.adoption import adopting
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.continuity import like_last, same_cost_usd
from linkcore.studies.programme.growth import grown_plan
from linkcore.studies.programme.model.money import PURSES
from linkcore.studies.programme.optimiser import Aim, Choice
from linkcore.studies.programme.supply import Key
from linkcore.studies.programme.ties import with_ties_settled

_MOST_TRIES = 8
_A_CENT = 0.01
_A_HAIR = 0.002  # of a transponder


@dataclass(frozen=True)
class Proposal:
    """A programme that was chosen and checked. `changes` is the edit that puts it into the scenario."""

    programme: Adopted
    changes: dict[str, Any]
    choice: Choice


def _overshoot_share(plan: CapacityPlan, key: Key) -> float:
    """A whole carrier is left over when its transponder is full by a hair, and the hair is all that must be freed."""
    usable, left_over = plan.supply.usable[key[0]], plan.excess_share(*key)
    return min(left_over, plan.use_pct((usable[0], key[1])) / 100 - 1 + _A_HAIR) if len(usable) == 1 else left_over


def _lacking_room(programme: Adopted) -> dict[Key, float]:
    """For each pool that a new site uses, and that does not fit in the design year: by how many transponders."""
    new_uses = programme.uses[~programme.uses["site"].map(programme.candidates.sites["built"]).astype(bool)]
    used = set(zip(new_uses["service"], new_uses["spot"], strict=True))
    plan = grown_plan(programme.programme, programme.plan)
    excess = {key: round(_overshoot_share(plan, key), 9) for key in plan.overbooked}
    rivals = ((rival, key[1], share) for key, share in excess.items() for rival in plan.supply.rivals(key[0]))
    return {(key, spot): share for key, spot, share in sorted(rivals) if (key, spot) in used}  # the greatest stays


def _tightened(aim: Aim, lacking: dict[Key, float], excess_usd: dict[str, float], times: int) -> Aim:
    spare = {key: aim.spare.get(key, 0) + times * lacking.get(key, 0) for key in {*aim.spare, *lacking}}
    less_usd = {
        key: max(aim.purses[key] - times * (round(usd, 2) + _A_CENT), aim.purses[key] / 2)
        for key, usd in excess_usd.items()
    }
    return replace(aim, purses={**aim.purses, **less_usd}, spare=spare)


def _excess_usd(programme: Adopted, asked: Aim) -> dict[str, float]:
    """By how much each limit on money is passed."""
    over_usd = {key: getattr(programme.totals, PURSES[key]) - usd for key, usd in asked.purses.items()}
    return {key: usd for key, usd in over_usd.items() if usd > 0}


def _proposal(brief: Brief, choice: Choice, reasons: Array, budget_usd: float | None) -> Proposal:
    changes = adopting(brief, choice.options, reasons, budget_usd)
    programme = adopted(edited(brief.scenario, changes))
    return Proposal(programme, changes, replace(choice, cost_usd=programme.totals.cost_usd))


def _is_as_good(brief: Brief, asked: Aim, other: Proposal, best: Proposal) -> bool:
    """When it is checked in full."""
    if _lacking_room(other.programme) or _excess_usd(other.programme, asked):
        return False
    return other.choice.value > best.choice.value or other.choice.cost_usd <= same_cost_usd(brief, best.choice.cost_usd)


def checked(brief: Brief, asked: Aim, budget_usd: float | None, *, nearest: bool = False) -> Proposal | Aim:
    """The best programme that keeps its limits when it is checked in full, or else the aim that no choice can meet.

    With `nearest`, the groups get as many sites as they can have, if that is fewer than they are asked to.
    """
    aim, bound = asked, 0.0
    for attempt in range(1, _MOST_TRIES + 1):
        possible = brief.optimiser.nearest(aim) if nearest else aim
        if (choice := brief.optimiser.best(possible)) is None:
            return aim
        bound = max(bound, choice.bound)  # what is kept back on a later try does not lower it
        reasons = brief.reasons(choice, possible)
        choice = replace(with_ties_settled(brief, possible, choice), bound=bound)
        proposal = _proposal(brief, choice, reasons, budget_usd)
        lacking, excess_usd = _lacking_room(proposal.programme), _excess_usd(proposal.programme, asked)
        if not lacking and not excess_usd:
            steadier = like_last(brief, possible, choice)
            other = _proposal(brief, steadier, reasons, budget_usd) if steadier else None
            return other if other and _is_as_good(brief, asked, other, proposal) else proposal
        aim = _tightened(aim, lacking, excess_usd, attempt)
    raise no_choice_fits()


def no_choice_fits() -> InputError:
    return InputError(
        _(
            "Every choice of sites that was tried went over the satellite's room or the budget when it "
            "was checked in full. Try another budget, or another VSAT access (FDMA, TDMA or MF-TDMA)."
        )
    )

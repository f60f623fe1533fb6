"""What each of a programme's rules costs: the plan with it, beside the plan without it."""

from dataclasses import dataclass
from typing import Any

from linkcore.scenario.programme import Programme
from linkcore.studies.programme.survey import Progress
from linkcore.studies.programme.variants import Reach, Variants


@dataclass(frozen=True)
class RuleCost:
    """`path` is the rule's place in the scenario."""

    path: str
    with_rule: Reach
    without_rule: Reach

    @property
    def is_measurable(self) -> bool:
        return self.without_rule.is_better_than(self.with_rule)


def rules_in_force(programme: Programme) -> dict[str, dict[str, Any]]:
    """By each rule's path, the edit that drops it."""
    off: dict[str, float | None] = {
        f"required.{key}": None for key, rule in programme.required.items() if rule.share_pct
    }
    others = {"min_share_pct": 0.0, "most_kits": None, "reserve_db": None, "growth_pct": None}
    off |= {key: value for key, value in others.items() if getattr(programme, key)}
    return {f"programme.{key}": {f"programme.{key}": value} for key, value in off.items()}


def rule_costs(variants: Variants, progress: Progress = float) -> list[RuleCost]:
    """Each rule is dropped alone, so the costs do not add up."""
    rules, costs = rules_in_force(variants.scenario.programme), []
    for done, (path, dropping) in enumerate(rules.items()):
        progress(done / len(rules))
        if without_rule := variants.after(dropping):
            costs.append(RuleCost(path, variants.present, without_rule))
    return costs

"""What would help: single changes to the scenario with which the programme would connect more, or cost less."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from linkcore.network.subjects import Subject
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.remedies import adding_transponders
from linkcore.studies.programme.required import requiring
from linkcore.studies.programme.rule_costs import rules_in_force
from linkcore.studies.programme.sensitivity import binding_purses
from linkcore.studies.programme.survey import Progress, vsat_connections
from linkcore.studies.programme.variants import Changes, Reach, Variants, kept_variants

Kind = Literal["money", "transponders", "gateway", "rate", "target", "rule", "hospitals"]

LOWER_RATE_PCT = 25
_MORE_MONEY_PCT = (10, 25, 50)  # the first that helps, since the next site may need a whole carrier
_LOWEST_TARGET_PCT = 95.0


@dataclass(frozen=True)
class Lever:
    """An edit of the scenario, with the plan `before` it and the plan that it gives, checked in full.

    For further transponders, `spots` has the spots in which each service would use one.
    """

    kind: Kind
    changes: Changes
    before: Reach
    after: Reach
    spots: Mapping[str, list[str]] = field(default_factory=dict)

    @property
    def more_sites(self) -> int:
        return self.after.sites - self.before.sites

    @property
    def more_cost_usd(self) -> float:
        return self.after.cost_usd - self.before.cost_usd

    @property
    def connects_more(self) -> bool:
        """Otherwise it only saves money."""
        return self.after.connects_more_than(self.before)


def lower_target_pct(target_pct: float) -> float:
    """The target that allows twice the hours lost: 99 % for 99.5 %."""
    return round(max(100 - 2 * (100 - target_pct), min(_LOWEST_TARGET_PCT, target_pct)), 6)


def _tried(variants: Variants, kind: Kind, changes: Changes) -> Lever | None:
    """None unless it helps."""
    after = variants.after(changes) if changes else None
    return Lever(kind, changes, variants.present, after) if after and after.is_better_than(variants.present) else None


def _raising(variants: Variants, purses: list[str]) -> Lever | None:
    limits_usd = {f"programme.{purse}": getattr(variants.scenario.programme, purse) for purse in purses}
    edits = ({path: float(round(usd * (1 + pct / 100))) for path, usd in limits_usd.items()} for pct in _MORE_MONEY_PCT)
    levers = (_tried(variants, "money", changes) for changes in edits)
    return next((lever for lever in levers if lever and lever.connects_more), None)


def _money(variants: Variants) -> Iterator[Lever | None]:
    purses = binding_purses(variants.proposal.programme)
    yield from (_raising(variants, [purse]) for purse in purses)
    if len(purses) > 1:
        yield _raising(variants, purses)


def _may_gain_by_room(variants: Variants, connection: Subject) -> bool:
    """The solver's quick answer, which spares a new survey where room stops no site."""
    planner = variants.planner.with_second_hub(variants.proposal.programme.scenario.outages.second_hub)
    roomier = planner.optimiser_with(dict.fromkeys(connection.service_ids, 1))
    return bool(variants.conflict) or roomier.can_exceed(
        planner.aim(planner.programme.budget_usd), variants.present.bound
    )


def _further_transponders(variants: Variants, service_ids: Collection[str]) -> Lever | None:
    """One for each service, less those that the new plan would leave empty."""
    changes = adding_transponders(variants.scenario, {(key, ""): 1 for key in service_ids})
    if (lever := _tried(variants, "transponders", changes)) is None:
        return None
    added = {key: changes[f"services.{key}.further_transponders"][-1] for key in service_ids}
    spots = {key: sorted(spot for used, spot in lever.after.in_use if used == added[key]) for key in service_ids}
    needed = {key: names for key, names in spots.items() if names}
    if 0 < len(needed) < len(spots) and (fewer := _further_transponders(variants, needed)):
        return fewer
    return replace(lever, spots=spots)


def _transponders(variants: Variants) -> Iterator[Lever | None]:
    for connection in vsat_connections(variants.scenario):
        if _may_gain_by_room(variants, connection):
            yield _further_transponders(variants, connection.service_ids)


def _gateway(variants: Variants) -> Iterator[Lever | None]:
    scenario = variants.scenario
    if not scenario.outages.second_hub and scenario.programme.second_hub_choice != "try":
        yield _tried(variants, "gateway", {"outages.second_hub": True})


def _rate(variants: Variants) -> Iterator[Lever | None]:
    programme = variants.scenario.programme
    rates = profile_table(programme).loc[list(variants.present.by_profile), ["down_mbps", "up_mbps"]]
    changes = {
        f"programme.profiles.{key}": (held.model_dump() if (held := programme.profiles.get(key)) else {}) | lower
        for key, lower in (rates * (1 - LOWER_RATE_PCT / 100)).round(3).to_dict("index").items()
    }
    yield _tried(variants, "rate", changes)


def _target(variants: Variants) -> Iterator[Lever | None]:
    scenario = variants.scenario
    targets_pct = {
        key: scenario.services[key].target_pct for own in vsat_connections(scenario) for key in own.service_ids
    }
    lower = {key: lower_target_pct(pct) for key, pct in targets_pct.items() if lower_target_pct(pct) < pct}
    yield _tried(variants, "target", {f"services.{key}.target_pct": pct for key, pct in lower.items()})


def _rules(variants: Variants) -> Iterator[Lever | None]:
    yield from (_tried(variants, "rule", dropping) for dropping in rules_in_force(variants.scenario.programme).values())


_SEARCHES: dict[Kind, Callable[[Variants], Iterator[Lever | None]]] = {
    "money": _money,
    "rule": _rules,
    "rate": _rate,
    "transponders": _transponders,
    "gateway": _gateway,
    "target": _target,
}


def levers(variants: Variants, kinds: Collection[Kind] = (), progress: Progress = float) -> list[Lever]:
    """Those of some kinds, or of all, that help. The greatest gain is first, and mere savings come after."""
    searches, helpful = [search for kind, search in _SEARCHES.items() if kind in kinds or not kinds], list[Lever]()
    for done, search in enumerate(searches):
        progress(done / len(searches))
        helpful += filter(None, search(variants))

    def rank(lever: Lever) -> tuple[bool, bool, int, float, float]:
        # Dropping a group gains sites by giving up those that the user asked for, so it never leads.
        after, gains = lever.after, lever.connects_more
        return _drops_a_group(lever), not gains, after.missing, -after.value * gains, after.cost_usd

    return sorted(helpful, key=rank)


def _drops_a_group(lever: Lever) -> bool:
    return any(path.startswith(("programme.required.", "programme.min_share_pct")) for path in lever.changes)


def requiring_hospitals(variants: Variants) -> Lever | None:
    """A trade, and so none of `levers`. None if it would connect no more hospitals."""
    before, planner = variants.present, variants.planner
    if before.by_profile.get("hospital", 0) >= (planner.eligible["profile"] == "hospital").sum():
        return None
    changes = requiring(planner.programme, "profile", "hospital")
    after = variants.after(changes)
    gains = after and after.by_profile["hospital"] > before.by_profile["hospital"]
    return Lever("hospitals", changes, before, after) if after and gains else None


def kept_levers(scenario: Scenario, kinds: Collection[Kind] = ()) -> list[Lever]:
    """For a scenario that holds a programme. Each lever takes a whole plan the first time."""
    return levers(kept_variants(scenario), kinds)


def kept_hospitals_lever(scenario: Scenario) -> Lever | None:
    return requiring_hospitals(kept_variants(scenario))

"""The limits on a programme's money."""

from collections.abc import Mapping

from linkcore.scenario.programme import Programme

# Each limit, by its key in the programme, and the total that it limits: a name in `Totals` and in `Costs`.
PURSES = {"budget_usd": "cost_usd", "capital_limit_usd": "capital_usd", "yearly_limit_usd": "yearly_usd"}

# The limits that are set, by their keys in `PURSES`.
Purses = Mapping[str, float]


def purses_of(programme: Programme, budget_usd: float | None) -> Purses:
    """The programme's own limits, with a budget in place of its own."""
    limits_usd = {key: getattr(programme, key) for key in PURSES} | {"budget_usd": budget_usd}
    return {key: usd for key, usd in limits_usd.items() if usd is not None}


def passed(limits_usd: Purses, totals: object) -> list[str]:
    """The keys of the limits that some `Totals` pass."""
    return [key for key, usd in limits_usd.items() if getattr(totals, PURSES[key]) > usd]

"""Which of a programme's settings decide its choice of sites."""

import hashlib

from linkcore.scenario.fields import leaves
from linkcore.scenario.model import Scenario
from linkcore.scenario.outages import LATER_DEFAULTS
from linkcore.scenario.writing import fingerprint
from linkcore.studies.programme.candidates import PEOPLE_SOURCE, network_of

# These change neither the ways to choose from nor their costs.
AFTER_THE_CHOICE = (
    "first_year", "yearly_installations", "yearly_capital_usd", "prices_confirmed", "currency", "currency_per_usd",
    "called", "lot_column", "unread_rows", "chosen_under", "existing_equipment", "last_choice",
    "binding_limits", "fibre_set_aside", *PEOPLE_SOURCE,
)  # fmt: skip


def settings_mark(scenario: Scenario, budget_usd: float | None) -> str:
    """Eight characters that change with the goal, the budget, the needs, the ways or the prices."""
    ignored = (*AFTER_THE_CHOICE, "budget_usd")
    settings = (pair for pair in leaves(scenario.programme) if (f"programme.{pair[0]}", pair[1]) not in LATER_DEFAULTS)
    deciding = sorted(pair for pair in settings if pair[0].partition(".")[0] not in ignored)
    amounts = [None if usd is None else float(usd) for usd in (budget_usd, scenario.traffic.price_usd_mhz)]
    return hashlib.sha256(repr([deciding, amounts]).encode()).hexdigest()[:8]


def choice_mark(scenario: Scenario, budget_usd: float | None) -> str:
    """A programme's `chosen_under`: the mark of its settings, and that of the network on which it was chosen."""
    return f"{settings_mark(scenario, budget_usd)} {fingerprint(network_of(scenario))}"


def is_as_asked(scenario: Scenario) -> bool:
    """Whether the programme that a scenario holds was chosen under the settings that it has now."""
    chosen_under = scenario.programme.chosen_under or ""
    return chosen_under.partition(" ")[0] == settings_mark(scenario, scenario.programme.budget_usd)


def has_aged(scenario: Scenario) -> bool:
    """Whether the network or the settings have changed since. Formats 1 and 2 did not record the network."""
    chosen_under = scenario.programme.chosen_under or ""
    return " " in chosen_under and chosen_under != choice_mark(scenario, scenario.programme.budget_usd)

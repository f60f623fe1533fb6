"""The existing sites' dishes and amplifiers, as they stood when a programme was chosen.

A programme pays for the carriers and the lease that it adds to theirs. Their equipment decides how full and how strong
those carriers are, so a later change to it would otherwise be charged to the programme, or credited to it.
"""

from typing import Any

from linkcore.scenario.ground import Site
from linkcore.scenario.model import Scenario

_SIZES = ("dish_m", "power_w")


def _existing(scenario: Scenario) -> dict[str, Site]:
    return {key: site for key, site in scenario.sites.items() if site.status == "existing"}


def _sizes(scenario: Scenario, terminal_id: str, site: Site | None) -> dict[str, float | None]:
    terminal = scenario.terminal_at(terminal_id, site)
    return {name: getattr(terminal, name) for name in _SIZES}


def equipment_record(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """What a programme that is chosen now keeps as its `existing_equipment`."""
    record, existing = {}, _existing(scenario)
    for terminal_id in scenario.terminals:
        standard = _sizes(scenario, terminal_id, None)
        by_site = {key: _sizes(scenario, terminal_id, site) for key, site in existing.items()}
        record[terminal_id] = {**standard, "sites": {key: sizes for key, sizes in by_site.items() if sizes != standard}}
    return record


def recording_equipment(before: Scenario, after: Scenario) -> dict[str, Any]:
    """For a programme that has no record, as in format 2: the edit that records what an edit has just replaced."""
    unrecorded = [key for key in before.terminals if key not in after.programme.existing_equipment]
    if not (unrecorded and before.candidates and after.candidates):
        return {}
    was, now = equipment_record(before), equipment_record(after)
    return {f"programme.existing_equipment.{key}": was[key] for key in unrecorded if now.get(key, was[key]) != was[key]}


def restoring_equipment(scenario: Scenario) -> dict[str, float]:
    """The edit that gives each existing site its recorded sizes again. The programme's own sites keep today's."""
    changes, existing = {}, _existing(scenario)
    for terminal_id, recorded in scenario.programme.existing_equipment.items():
        for key, site in existing.items() if terminal_id in scenario.terminals else ():
            for name, size in _sizes(scenario, terminal_id, site).items():
                if (was := getattr(recorded.sites.get(key, recorded), name)) not in (None, size):
                    changes[f"sites.{key}.equipment.{terminal_id}.{name}"] = was
    return changes

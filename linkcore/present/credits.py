"""Whom to thank for the data that a scenario uses. The words are kept beside the data, in `data/credits.toml`."""

import tomllib
from functools import cache
from typing import Any

from linkcore.geo.territory import census_year
from linkcore.resources import DATA_DIR
from linkcore.scenario.model import Scenario


@cache
def all_credits() -> dict[str, Any]:
    return tomllib.loads((DATA_DIR / "credits.toml").read_text(encoding="utf-8"))


def credit_lines(scenario: Scenario) -> list[str]:
    """In English. A census or a study is named only if the scenario uses it."""
    known, territory = all_credits(), scenario.territory
    census = known["census"].get(f"{territory.bundled}-{census_year(territory)}")
    return list(filter(None, [known["maps"], census, known["climate"], known["network"].get(scenario.based_on)]))


def lease_for_scale(scenario: Scenario) -> str:
    """A published figure to hold a lease against, in English; empty if the territory has none."""
    return str(all_credits()["lease_for_scale"].get(scenario.territory.bundled, ""))

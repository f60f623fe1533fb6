"""A programme's rules, as `linkcore plan` and the library take them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from linkcore.errors import InputError
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.required import requiring

_REQUIRED = re.compile(r"([^=]*[^=\s])\s*=\s*(.*?\S)\s*(?::\s*(-?\d+(?:[.,]\d+)?)\s*%?\s*)?")


def _required(text: object) -> tuple[str, str, float]:
    if not (isinstance(text, str) and (match := _REQUIRED.fullmatch(text))):
        raise InputError(
            f"Cannot read the required group {text!r}. Write COLUMN=VALUE for all of it, or COLUMN=VALUE:PCT for a "
            "share, as in profile=hospital or province=Huambo:50."
        )
    share_pct = float((match[3] or "100").replace(",", "."))
    if not 0 <= share_pct <= 100:
        raise InputError(f"The share in the required group {text!r} must be from 0 to 100 %.")
    return match[1], match[2], share_pct


@dataclass(frozen=True)
class Rules:
    """What is None stays as the scenario has it. No kits means no limit on them, and a share of 0 removes a group."""

    require: Sequence[str] = ()
    kits: int | None = None
    reserve_db: float | None = None
    growth_pct: float | None = None
    design_year: int | None = None

    def settled(self, scenario: Scenario) -> Scenario:
        for column, value, share_pct in map(_required, self.require):
            scenario = edited(scenario, requiring(scenario.programme, column, value, share_pct or None))
        asked: dict[str, Any] = {name: getattr(self, name) for name in ("reserve_db", "growth_pct", "design_year")}
        changes = {f"programme.{name}": value for name, value in asked.items() if value is not None}
        if self.kits is not None:
            changes["programme.most_kits"] = None if self.kits == 0 else self.kits
        return edited(scenario, changes)

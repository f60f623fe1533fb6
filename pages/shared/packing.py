"""A plan as the text that a browser keeps: each of its scenarios is a compressed scenario file."""

import base64
import json
import zlib
from functools import lru_cache
from typing import Any

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.model import Scenario
from linkcore.scenario.plans import PARTS, Plan
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml

_MOST_BYTES = 50_000_000


@lru_cache(maxsize=32)
def _packed(scenario: Scenario) -> str:
    return base64.b64encode(zlib.compress(to_toml(scenario, marked=False).encode())).decode()


def pack(plan: Plan) -> dict[str, str]:
    parts = {"scenario": plan.scenario, "start": plan.start != plan.scenario and plan.start, "baseline": plan.baseline}
    return {part: _packed(scenario) for part, scenario in parts.items() if isinstance(scenario, Scenario)}


def _files(body: Any) -> dict[str, bytes]:
    try:
        texts = {part: base64.b64decode(body[part]) for part in PARTS if part in body}
        return {part: zlib.decompressobj().decompress(text, _MOST_BYTES + 1) for part, text in texts.items()}
    except (ValueError, TypeError, zlib.error):
        return {}


def salvaged(body: Any) -> dict[str, bytes]:
    """What is left of a plan that cannot be opened, by file name: its scenario files, or else the browser's text."""
    return {f"{part}.toml": file for part, file in _files(body).items()} or {"kept.json": json.dumps(body).encode()}


def unpack(body: Any, left_out: Scenario | None = None) -> Plan:
    """`left_out` stands in for a scenario or a start that is not there. Raises `InputError` with the cause."""
    found = {part: parse_scenario(file) for part, file in _files(body).items()}
    if not found or not (scenario := found.get("scenario", left_out)):
        raise InputError(_("What the browser kept of it is damaged."))
    return Plan(scenario, found.get("start", left_out or scenario), found.get("baseline")).called(scenario.name)

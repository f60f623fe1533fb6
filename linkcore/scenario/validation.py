"""From plain data to a whole scenario."""

from collections.abc import Mapping
from typing import Any

from linkcore.scenario.faults import validated_part
from linkcore.scenario.model import Scenario


def validated(data: Mapping[str, Any], *, name_paths: bool = True) -> Scenario:
    """The scenario that plain data describes, or an error that lists its faults."""
    return validated_part(Scenario, data, name_paths=name_paths)

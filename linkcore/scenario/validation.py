"""From plain data to a whole scenario."""

from collections.abc import Mapping
from typing import Any

from linkcore.scenario.base import Entries, unchecked_copy
from linkcore.scenario.faults import validated_part
from linkcore.scenario.model import Scenario


def validated(data: Mapping[str, Any], *, name_paths: bool = True) -> Scenario:
    """The scenario that plain data describes, or an error that lists its faults."""
    return _with_existing_as_built(validated_part(Scenario, data, name_paths=name_paths))


def _with_existing_as_built(scenario: Scenario) -> Scenario:
    """To call one of the programme's own sites existing is to say that it is built. It stays in the programme."""
    sites, candidates = {}, {}
    for key, site in scenario.sites.items() if scenario.candidates else ():
        row = scenario.candidates.get(key) if site.status == "existing" else None
        if row and (row.way == "vsat" or (row.way == "hop" and site.via)):
            sites[key], candidates[key] = unchecked_copy(site, status="candidate"), unchecked_copy(row, built=True)
    if not sites:
        return scenario
    tables = {
        "sites": Entries({**scenario.sites, **sites}),
        "candidates": Entries({**scenario.candidates, **candidates}),
    }
    return unchecked_copy(scenario, **tables)

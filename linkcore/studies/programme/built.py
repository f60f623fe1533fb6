"""Which of a programme's sites are built."""

from collections.abc import Collection
from typing import Any

from linkcore.geo.distance import distance_km
from linkcore.scenario.model import Scenario
from linkcore.scenario.second_hub import hub_id, position_deg

_SAME_GATEWAY_KM = 1.0


def chosen_ids(scenario: Scenario) -> list[str]:
    """The programme's sites, but for those whose own site, or whose hop's far end, the user has deleted."""

    def is_there(key: str, way: str, via: str | None) -> bool:
        if way == "hop":
            return via is not None and (key in scenario.sites or scenario.sites[via].role == "hub")
        return way != "vsat" or key in scenario.sites

    return [key for key, row in scenario.candidates.items() if row.way and is_there(key, row.way, row.via)]


def built_ids(scenario: Scenario) -> list[str]:
    return [key for key in chosen_ids(scenario) if scenario.candidates[key].built]


def newly_built(scenario: Scenario) -> list[str]:
    """Those that have been marked since the sites were last chosen."""
    earlier = set(last.built if (last := scenario.programme.last_choice) else ())
    return [key for key in built_ids(scenario) if key not in earlier]


def marks_have_changed(scenario: Scenario) -> bool:
    """Whether any site has been marked as built since the last choice, or has had its mark taken back."""
    last = scenario.programme.last_choice
    return set(built_ids(scenario)) != set(last.built if last else ())


def is_gateway_built(scenario: Scenario) -> bool:
    """The second gateway goes up with the first VSAT that was planned with it. One that is moved is another."""
    if scenario.programme.second_hub_choice == "built":
        return True
    last = scenario.programme.last_choice
    if not (last and (planned := last.second_gateway) and hub_id(scenario)):
        return False
    if distance_km(planned.lat_deg, planned.lon_deg, *position_deg(scenario)) > _SAME_GATEWAY_KM:
        return False
    site_ids = built_ids(scenario) if planned.built else newly_built(scenario)
    return any(scenario.candidates[key].way == "vsat" for key in site_ids)


def sites_with_only(scenario: Scenario, kept_ids: Collection[str]) -> dict[str, Any]:
    """The scenario's sites, without those of the programme that are not among the kept."""
    kept = set(kept_ids)
    return {key: site for key, site in scenario.sites.items() if site.status == "existing" or key in kept}

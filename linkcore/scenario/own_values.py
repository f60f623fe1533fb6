"""The sites that a standard value does not reach, because they have a value of their own."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import cast

from linkcore.scenario.base import Entries
from linkcore.scenario.ground import Site
from linkcore.scenario.model import Scenario

_SIZES = ("dish_m", "power_w")
_RAIN = ("r001_mm_h", "rain_zone", "h0_km")


@dataclass(frozen=True)
class OwnValues:
    """The sites that keep their own value, those of them that a programme chose it for, and where the values are."""

    site_ids: tuple[str, ...]
    programme_ids: tuple[str, ...]
    paths: tuple[str, ...]

    def including(self, *, programme: bool = True) -> dict[str, None]:
        """The edit that makes them follow the standard value: all of them, or those outside the programme."""
        left = set() if programme else set(self.programme_ids)
        return dict.fromkeys(path for path in self.paths if path.split(".")[1] not in left)


def _own_equipment(terminal_id: str, name: str, site: Site) -> list[str]:
    """A site departs from a terminal type by a size of its own, or by having another type in its place."""
    paths = []
    for slot, own in site.equipment.items():
        fitted_id = own.terminal or slot
        if name and terminal_id in (slot, fitted_id) and getattr(own, name) is not None:
            paths.append(f"equipment.{slot}.{name}")
        if slot == terminal_id != fitted_id:
            paths.append(f"equipment.{slot}.terminal")
    return paths


def _own_demand(role: str, name: str, site: Site) -> list[str]:
    return [f"demand.{name}"] if site.role == role and getattr(site.demand, name, None) is not None else []


def _own_rain(site: Site) -> list[str]:
    return [name for name in _RAIN if getattr(site, name) is not None]


def own_values(scenario: Scenario, path: str) -> OwnValues | None:
    """For a terminal type or one of its sizes, a role's demand, or the rain source. None if it reaches every site."""
    return _own_values(cast(Entries, scenario.sites), path)


@lru_cache(maxsize=32)
def _own_values(sites: Entries, path: str) -> OwnValues | None:
    match path.split("."):
        case ["terminals", terminal_id]:
            own_paths = partial(_own_equipment, terminal_id, "")
        case ["terminals", terminal_id, name] if name in _SIZES:
            own_paths = partial(_own_equipment, terminal_id, name)
        case ["traffic", "vsat" | "minihub" as role, name]:
            own_paths = partial(_own_demand, role, name)
        case ["conditions", "rain_source"]:
            own_paths = partial(_own_rain)
        case _:
            return None
    by_site = {key: paths for key, site in sites.items() if (paths := own_paths(site))}
    is_chosen = not path.startswith("conditions.")  # a programme takes a site's rain from the list
    programme_ids = tuple(key for key in by_site if is_chosen and sites[key].status == "candidate")
    full_paths = tuple(f"sites.{key}.{own}" for key, paths in by_site.items() for own in paths)
    return OwnValues(tuple(by_site), programme_ids, full_paths) if by_site else None

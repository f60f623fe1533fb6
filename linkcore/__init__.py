"""Link budgets, rain margins and coverage for a geostationary satellite network.

The names listed here are the whole public interface. Everything under them may change between releases.
Each has a docstring with an example: try `help(linkcore.margins)`.
"""

import importlib
from typing import TYPE_CHECKING

from linkcore.errors import InputError, InputWarning, ModelRangeWarning, ScenarioError
from linkcore.imports import import_turn as _import_turn

__version__ = "0.3.0"
__all__ = [
    "InputError",
    "InputWarning",
    "ModelRangeWarning",
    "Scenario",
    "ScenarioError",
    "add_sites",
    "budget",
    "capacity",
    "edit",
    "evaluate",
    "figure",
    "load_scenario",
    "look_angles",
    "margin_map",
    "margins",
    "plan",
    "programme",
    "read_sites",
    "risk",
    "save_report",
    "save_scenario",
    "size",
    "slant_path_attenuation",
]

# These need libraries that are slow to import, so each is imported when it is first used.
if TYPE_CHECKING:
    from linkcore.api.network import budget, capacity, margin_map, size
    from linkcore.api.programmes import plan, programme
    from linkcore.api.reports import figure, save_report
    from linkcore.api.risks import risk
    from linkcore.api.scenarios import edit, save_scenario
    from linkcore.api.sites import add_sites, margins, read_sites
    from linkcore.link.geometry import look_angles
    from linkcore.network.connections import evaluate
    from linkcore.propagation.total import slant_path_attenuation
    from linkcore.scenario.model import Scenario
    from linkcore.scenario.reading import load_scenario
else:
    _MODULES = {
        "api.network": ("budget", "capacity", "margin_map", "size"),
        "api.programmes": ("plan", "programme"),
        "api.reports": ("figure", "save_report"),
        "api.risks": ("risk",),
        "api.scenarios": ("edit", "save_scenario"),
        "api.sites": ("add_sites", "margins", "read_sites"),
        "link.geometry": ("look_angles",),
        "network.connections": ("evaluate",),
        "propagation.total": ("slant_path_attenuation",),
        "scenario.model": ("Scenario",),
        "scenario.reading": ("load_scenario",),
    }

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                with _import_turn:
                    return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

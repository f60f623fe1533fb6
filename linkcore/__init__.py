"""Link budgets, rain margins and coverage for a geostationary satellite network.

The names listed here are the whole public interface. Everything under them may change between releases.
"""

from linkcore.errors import InputError, ModelRangeWarning, ScenarioError
from linkcore.link.geometry import look_angles
from linkcore.network.connections import evaluate
from linkcore.propagation.total import slant_path_attenuation
from linkcore.scenario.reading import load_scenario

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "ModelRangeWarning",
    "ScenarioError",
    "evaluate",
    "load_scenario",
    "look_angles",
    "slant_path_attenuation",
]

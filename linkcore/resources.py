"""Where the dashboard and its data are: inside the package when installed, beside it in a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

APP_DIR = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent
DATA_DIR = APP_DIR / "data"

# The environment variable that names the scenario from which the dashboard starts.
SCENARIO_VARIABLE = "LINKCORE_SCENARIO"
DEFAULT_SCENARIO = "angosat"


@cache
def bundled_names() -> tuple[str, ...]:
    """The names of the scenarios that come with the program."""
    return tuple(sorted(path.stem for path in (DATA_DIR / "scenarios").glob("*.toml")))

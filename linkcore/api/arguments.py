"""Checks on what a notebook passes in, so that a slip gets a sentence and not a traceback from deep inside."""

import numbers
import os
import sys
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from linkcore.errors import InputError, InputWarning
from linkcore.network.subjects import subject_ids, subject_of
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion

PathLike = str | os.PathLike[str]


def wrong_kind(name: str, wanted: str, value: object) -> InputError:
    return InputError(f"{name} must be {wanted}, not {type(value).__name__}.")


def checked_scenario(scenario: object, name: str = "scenario") -> Scenario:
    if not isinstance(scenario, Scenario):
        raise wrong_kind(name, "what load_scenario() returns", scenario)
    return scenario


def checked_service(scenario: Scenario, service_id: object) -> str:
    """The id of one of the scenario's connections or services."""
    if not isinstance(service_id, str):
        known = ", ".join(subject_ids(checked_scenario(scenario)))
        raise wrong_kind("service_id", f"the id of a connection or a service ({known})", service_id)
    return subject_of(scenario, service_id).id


def checked_path(path: object, name: str = "path") -> Path:
    if not isinstance(path, str | os.PathLike):
        raise wrong_kind(name, "a file's path", path)
    return Path(path).expanduser()


def checked_choice(name: str, value: Any, choices: Collection[str]) -> Any:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} cannot be {value!r:.60}. {suggestion(str(value), choices)}")
    return value


def checked_place(site: object, lat_deg: Any, lon_deg: Any) -> str | tuple[float, float] | None:
    """A site's name, or one position; None if neither is given."""
    if lat_deg is None and lon_deg is None:
        if site is not None and not isinstance(site, str):
            raise wrong_kind("site", "the name or the id of a site", site)
        return site
    if site is not None or not all(isinstance(value, numbers.Real) for value in (lat_deg, lon_deg)):
        raise InputError("Give either site, or one number each for lat_deg and lon_deg.")
    return float(lat_deg), float(lon_deg)


def warn(sentences: Iterable[str], category: type[Warning] = InputWarning) -> None:
    """One warning for them all, shown at the user's own line."""
    if text := "\n".join(filter(None, sentences)):
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("linkcore."):
            level, frame = level + 1, frame.f_back
        warnings.warn(text, category, stacklevel=level)

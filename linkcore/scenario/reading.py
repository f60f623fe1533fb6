"""Reads scenario files, and finds the bundled ones."""

import codecs
import os
import tomllib
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from linkcore.errors import InputWarning, ScenarioError
from linkcore.i18n import _
from linkcore.resources import DATA_DIR, DEFAULT_SCENARIO, bundled_names
from linkcore.scenario.completeness import check_unparsed, signs_of_a_cut, without_end
from linkcore.scenario.migration import from_format_1
from linkcore.scenario.model import FORMAT_VERSION, Scenario
from linkcore.scenario.names import suggestion
from linkcore.scenario.uploads import Upload
from linkcore.scenario.validation import validated

MAX_SCENARIO_BYTES = 200 * 2**20


@cache
def _bundled(name: str) -> Scenario:
    return parse_scenario((DATA_DIR / "scenarios" / f"{name}.toml").read_bytes())


@cache
def bundled_edition(name: str, edition: int | None) -> Scenario | None:
    """A bundled scenario as it is today, or as an earlier release had it. None if there is no such thing."""
    if name not in bundled_names():
        return None
    path = DATA_DIR / "scenarios" / f"edition-{edition}" / f"{name}.toml"
    return parse_scenario(path.read_bytes()) if path.is_file() else _bundled(name)


def load_scenario(name_or_path: str | os.PathLike[str] = DEFAULT_SCENARIO) -> Scenario:
    """A bundled scenario, or one from a file.

    Parameters
    ----------
    name_or_path
        The name of a bundled scenario, such as `"angosat"`, or the path of a scenario file.

    Raises
    ------
    ScenarioError
        If the file cannot be read, or one of its values is not allowed.

    Examples
    --------
    >>> linkcore.load_scenario("angosat").sites["luanda"].role
    'hub'
    """
    if isinstance(name_or_path, str) and name_or_path in bundled_names():
        return _bundled(name_or_path)
    path = Path(name_or_path)
    try:
        with path.open("rb") as file:
            scenario = parse_scenario(file.read(MAX_SCENARIO_BYTES + 1))
    except FileNotFoundError:
        message = _("“{name}” is neither a file nor a bundled scenario. {hint}")
        raise ScenarioError(message.format(name=path, hint=suggestion(str(path), bundled_names()))) from None
    except OSError as error:
        raise ScenarioError(_("Cannot read {path}: {reason}.").format(path=path, reason=error.strerror)) from None
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None
    if doubt := signs_of_a_cut(scenario):
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return scenario


def parse_scenario(data: bytes, beside: Callable[[str, str], Upload] | None = None) -> Scenario:
    """The scenario that a file's content describes. Reading it never makes the program open anything else.

    For a file in a ZIP of plans, `beside` gives an upload from its name and its place in that ZIP.
    """
    if len(data) > MAX_SCENARIO_BYTES:
        raise ScenarioError(_("A scenario file may be at most 200 MB."))
    try:
        content = tomllib.loads(_decoded(data))
    except RecursionError:
        raise ScenarioError(_("This is not a scenario file: its brackets nest too deeply.")) from None
    except ValueError as error:
        check_unparsed(data)
        if isinstance(error, ScenarioError):
            raise
        raise ScenarioError(_("This is not valid TOML: {reason}.").format(reason=error)) from None
    version = content.get("format_version")
    if type(version) is not int or version < 1:
        message = _("This is not a scenario file: it must start with a line such as format_version = {version}.")
        raise ScenarioError(message.format(version=FORMAT_VERSION))
    if version > FORMAT_VERSION:
        message = _(
            "This scenario has format {version}, from a newer linkcore. This one reads up to format {known}: "
            "update linkcore to open it."
        )
        raise ScenarioError(message.format(version=version, known=FORMAT_VERSION))
    content = without_end(content)
    if isinstance(uploads := content.get("uploads"), dict):
        content["uploads"] = {key: _fetched(upload, beside) for key, upload in uploads.items()}
    return from_format_1(content) if version == 1 else validated(content | {"format_version": FORMAT_VERSION})


def _fetched(upload: Any, beside: Callable[[str, str], Upload] | None) -> Any:
    if not (isinstance(upload, dict) and "in_archive" in upload):
        return upload
    name = str(upload.get("name", ""))
    if beside is None:
        message = _("This plan's file “{name}” is in the ZIP that the plan came in. Open that whole ZIP instead.")
        raise ScenarioError(message.format(name=name[:80]))
    return beside(name, str(upload["in_archive"]))


def _decoded(data: bytes) -> str:
    """UTF-8, or the UTF-16 that Windows PowerShell writes for `linkcore scenario > file`."""
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ScenarioError(_("Line {line} is not UTF-8 text. Save the file as UTF-8.").format(line=line)) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")

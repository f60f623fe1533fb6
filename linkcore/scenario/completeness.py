"""Telling a whole scenario file from one that was cut short, as by a full disk or a broken download."""

import re
from typing import Any

from linkcore.errors import ScenarioError
from linkcore.i18n import _, ngettext, number
from linkcore.scenario.model import FORMAT_VERSION, Scenario

END = "end"
FIRST_FORMAT_WITH_END = 3
_VERSION_LINE = re.compile(rb"^format_version *= *(\d{1,3})\b", re.M)


def _cut_short() -> ScenarioError:
    return ScenarioError(
        _(
            "This file was cut short: it lacks its last line, [end]. Get a whole copy. If you wrote the file by hand "
            "and nothing is missing, add that line."
        )
    )


def check_unparsed(data: bytes) -> None:
    """For a file that could not be parsed. A cut in the middle of a line would otherwise pass for a typing error."""
    version = _VERSION_LINE.search(data[:2000])
    if version and FIRST_FORMAT_WITH_END <= int(version[1]) <= FORMAT_VERSION and b"\n[end]" not in data:
        raise _cut_short()


def without_end(content: dict[str, Any]) -> dict[str, Any]:
    """A parsed file's content, once its closing table has been found. Tables may be added after that one."""
    if END not in content and content["format_version"] >= FIRST_FORMAT_WITH_END:
        raise _cut_short()
    if content.get(END, {}) != {}:
        raise ScenarioError(_("Nothing may stand under [end]. Move each key there into the table that it belongs to."))
    return {key: value for key, value in content.items() if key != END}


def signs_of_a_cut(scenario: Scenario) -> str:
    """Files of format 2 have no last line to miss, but their sites come before their candidates. Empty if none."""
    if not scenario.programme.chosen_under:
        return ""
    lost = sum(site.status == "candidate" and key not in scenario.candidates for key, site in scenario.sites.items())
    if not lost and all(candidate.way or candidate.reason for candidate in scenario.candidates.values()):
        return ""
    text = ngettext(
        "“{name}” seems to have been cut short: its programme has {count} candidate, and shows signs of more. Get a "
        "whole copy before you rely on its figures.",
        "“{name}” seems to have been cut short: its programme has {count} candidates, and shows signs of more. Get a "
        "whole copy before you rely on its figures.",
        len(scenario.candidates),
    )
    return text.format(name=scenario.name, count=number(len(scenario.candidates)))

"""Several plans as one file: a ZIP archive of ordinary scenario files, with an index that says which is which."""

import io
import tomllib
import zipfile
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import tomli_w

from linkcore.errors import InputError, ScenarioError
from linkcore.i18n import _, number
from linkcore.io.formats.archive import Archive
from linkcore.scenario.editing import new_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.uploads import Upload, upload_of
from linkcore.scenario.writing import to_toml
from linkcore.workspace.plans import PARTS, Plan, named

INDEX = "plans.toml"
_VERSION = 1
_MOST_PLANS = 500
_LARGE_UPLOAD_BYTES = 2**20
_HEADING = "# linkcore plans. Open the whole ZIP file in the dashboard, or any scenario in it on its own.\n"


def to_bundle(plans: Sequence[Plan], unreadable: Sequence[tuple[str, Mapping[str, bytes]]] = ()) -> bytes:
    """A scenario that several plans share, such as their baseline, is written once. So is a large upload.

    `unreadable` has the name and the files of each plan that cannot be opened. They go into a folder of their own.
    """
    stems: dict[Scenario, str] = {}
    listed: list[dict[str, str]] = [{} for _plan in plans]
    for part in PARTS:
        for plan, files in zip(plans, listed, strict=True):
            if scenario := getattr(plan, part):
                stem = new_id(plan.name, ()) if part == "scenario" else f"{part} {scenario.name}"
                stems.setdefault(scenario, new_id(stem, {"plans", *stems.values()}))
                files[part] = f"{stems[scenario]}.toml"
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(INDEX, _HEADING + tomli_w.dumps({"bundle_version": _VERSION, "plans": listed}))
        members: dict[Upload, str] = {}
        for scenario, stem in stems.items():
            large = {key: upload for key, upload in scenario.uploads.items() if upload.size_bytes > _LARGE_UPLOAD_BYTES}
            for upload in large.values():
                members.setdefault(upload, f"uploads/{len(members) + 1}-{new_id(upload.name, ())}")
            archive.writestr(f"{stem}.toml", to_toml(scenario, {key: members[upload] for key, upload in large.items()}))
        for upload, member in members.items():
            archive.writestr(member, upload.data)
        for index, (name, contents) in enumerate(unreadable, 1):
            for ending, content in contents.items():
                archive.writestr(f"unreadable/{index}-{new_id(name, ())}-{ending}", content)
    return file.getvalue()


def _listed(text: bytes) -> list[dict[str, Any]]:
    damaged = ScenarioError(
        _("{name} in the archive is damaged. Download the archive or zip it again.").format(name=INDEX)
    )
    try:
        index = tomllib.loads(text.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        raise damaged from None
    version, listed = index.get("bundle_version"), index.get("plans")
    if type(version) is int and version > _VERSION:
        raise ScenarioError(_("These plans come from a newer linkcore. Update linkcore to open them."))
    if version != _VERSION or not isinstance(listed, list) or not listed:
        raise damaged
    if not all(isinstance(own, dict) and "scenario" in own and set(own) <= set(PARTS) for own in listed):
        raise damaged
    if len(listed) > _MOST_PLANS:
        raise ScenarioError(_("A file may hold at most {most} plans.").format(most=number(_MOST_PLANS)))
    return listed


def read_plans(data: bytes) -> list[Plan]:
    """From a bundle, or from one scenario file. If any of them is faulty, the error names it and none is given."""
    if not data.startswith(b"PK"):
        scenario = parse_scenario(data)
        return [Plan(scenario, scenario)]
    archive = Archive(data)
    # Unpacking and packing it again puts everything in a folder.
    index = min((name for name in archive.names if name.rpartition("/")[2] == INDEX), key=len, default=None)
    if index is None:
        raise ScenarioError(_("This ZIP file holds no plans: it lacks {name}.").format(name=INDEX))

    def member(name: str) -> bytes:
        return archive.read(index.removesuffix(INDEX) + name)

    # One copy in memory, however many scenarios name it.
    upload = cache(lambda name, member_name: upload_of(name, member(member_name)))

    @cache
    def read(name: str) -> Scenario:
        content = member(name)
        try:
            return parse_scenario(content, upload)
        except InputError as error:
            raise ScenarioError(f"{name}: {error}") from None

    found = [{part: read(str(name)) for part, name in own.items()} for own in _listed(archive.read(index))]
    return [
        Plan(own["scenario"], named(own.get("start", own["scenario"]), own["scenario"].name), own.get("baseline"))
        for own in found
    ]

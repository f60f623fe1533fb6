"""The list that a plan holds, read as its user has said."""

from collections.abc import Hashable
from contextlib import suppress
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached

from linkcore.errors import InputError
from linkcore.i18n import language
from linkcore.io.sites.identity import site_id_for
from linkcore.io.sites.reading import SiteList
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, ListChoices, Upload
from linkcore.studies.coverage.site_lists import read_list

NO_CHOICES = ListChoices()


def choices_of(scenario: Scenario) -> ListChoices:
    return scenario.site_list or NO_CHOICES


def _columns_key(scenario: Scenario, options: dict[str, Any]) -> Hashable:
    return scenario.uploads[LIST], repr(options)


@cached(LRUCache(2), key=_columns_key, lock=Lock())
def _columns_taken(scenario: Scenario, options: dict[str, Any]) -> dict[str, str]:
    upload = scenario.uploads[LIST]
    with suppress(InputError):
        return read_list(scenario, upload.data, upload.name, **options).columns
    return {}


def reader_options(scenario: Scenario) -> dict[str, Any]:
    """The user's corrections, as options of `read_list`. What they said of a value holds only in its own column."""
    choices, meanings = choices_of(scenario), dict[str, dict[str, str]]()
    source = {name: scenario.upload_options.get(f"{LIST}_{name}") for name in ("layer", "crs")}
    options: dict[str, Any] = {name: str(value) if value else None for name, value in source.items()}
    options["columns"] = {field: header or None for field, header in choices.columns.items()}
    for meaning in choices.meanings.values():
        if meaning.column is None or meaning.column == _columns_taken(scenario, options).get(meaning.field):
            meanings.setdefault(meaning.field, {})[meaning.text] = meaning.means
    corrections = {row.site_id: (row.lat_deg, row.lon_deg) for row in choices.positions.values()}
    return options | {"meanings": meanings, "mend": choices.mend, "corrections": corrections}


def _all_that_is_read(scenario: Scenario, upload: Upload, **options: Any) -> Hashable:
    given = {name: option for name, option in options.items() if option}
    return upload, repr(given), scenario.territory, language()


@cached(LRUCache(2), key=_all_that_is_read, lock=Lock())
def read_upload(scenario: Scenario, upload: Upload, **options: Any) -> SiteList:
    """`read_list`, once for a file that is checked as it arrives and then shown. Callers must not modify the result."""
    return read_list(scenario, upload.data, upload.name, **options)


def held_list(scenario: Scenario) -> SiteList:
    """For a scenario that holds a list. Raises `InputError` if it cannot be read with the options that are set."""
    return read_upload(scenario, scenario.uploads[LIST], **reader_options(scenario))


def forced_by_user(scenario: Scenario) -> dict[str, str] | None:
    """`in` or `out` for each `site_id` that is forced. None if the user has never said, in this format."""
    choices = choices_of(scenario)
    if choices.forced_in is None and choices.forced_out is None:
        return None
    return dict.fromkeys(choices.forced_in or (), "in") | dict.fromkeys(choices.forced_out or (), "out")


def forced_sites(scenario: Scenario) -> dict[str, str]:
    """The same, or else what the candidates of an older plan hold."""
    if (forced := forced_by_user(scenario)) is not None:
        return forced
    return {
        row.site_id or site_id_for(row.name, row.lat_deg, row.lon_deg): row.forced
        for row in scenario.candidates.values()
        if row.forced
    }

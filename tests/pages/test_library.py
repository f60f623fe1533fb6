"""The rules of named plans, with the browser's reports written by hand."""

import base64
import io
import json
import zipfile
import zlib

import pytest

from linkcore.scenario.bundle import read_plans, to_bundle
from linkcore.scenario.editing import edited
from linkcore.scenario.plans import Plan
from pages.shared.first_release import carry_over
from pages.shared.library import Entry
from pages.shared.packing import pack, salvaged
from pages.shared.state import Workspace

DISH = "terminals.vsat.dish_m"


@pytest.fixture
def work(angosat):
    return Workspace(angosat, angosat)


def dishes(work):
    work.shelve()
    library = work.library
    return {name: library.plan(key).scenario.terminals["vsat"].dish_m for key, name in library.names().items()}


def from_another_tab(work, key, scenario, *, stored=False, **more):
    """`stored` is whether this tab's own changes had been written first."""
    work.shelve()
    record = {"key": key, "revision": "theirs", "name": scenario.name, "deleted_s": 0, "is_own": False}
    written = work.library.known() if stored else {}
    work.receive([record | {"body": pack(Plan(scenario, scenario))} | more], written, [], on_screen=True)


def test_each_plan_keeps_its_own_edits_baseline_and_undo(work, angosat):
    first = work.plan_key
    work.pin(angosat)
    work.edit("", {DISH: 1.8})
    work.open(angosat)
    assert (work.scenario.name, work.baseline, work.history) == ("angosat (2)", None, [])
    work.switch(first)
    work.duplicate()
    assert (work.scenario.name, work.baseline) == ("angosat (3)", angosat)
    work.switch(first)
    work.rename("", " North ")
    work.undo()
    assert dishes(work) == {"angosat (2)": 1.2, "angosat (3)": 1.8, "North": 1.2}


@pytest.mark.parametrize(("name", "cause"), [("ANGOSAT", "already a plan"), (" ", "blank"), ("x" * 501, "500")])
def test_a_bad_name_is_refused(work, name, cause):
    work.duplicate()
    work.rename("name", name)
    assert cause in work.refusal[1]
    assert work.scenario.name == "angosat (2)"


def test_the_last_plan_can_be_deleted_and_brought_back(work):
    key = work.plan_key
    work.edit("", {DISH: 1.8})
    work.delete()
    assert dishes(work) == {"angosat": 1.2}
    work.restore(key)
    assert dishes(work) == {"angosat": 1.2, "angosat (2)": 1.8}


def test_a_deletion_gives_way_to_newer_work(work, angosat):
    key = work.plan_key
    work.duplicate()
    work.switch(key)
    work.delete()
    from_another_tab(work, key, edited(angosat, {DISH: 2.4}))
    assert dishes(work) == {"angosat": 2.4, "angosat (2)": 1.2}
    assert "was not deleted" in work.news


def test_an_edit_outlives_a_deletion_in_another_tab(work, angosat):
    work.edit("", {DISH: 1.8})
    from_another_tab(work, work.plan_key, angosat, deleted_s=1e10)
    assert dishes(work) == {"angosat": 1.8}


def test_a_new_name_from_another_tab_makes_no_copy(work):
    work.edit("", {DISH: 1.8})
    renamed = work.plan.called("North")
    from_another_tab(work, work.plan_key, renamed.scenario, stored=True, body=pack(renamed))
    assert dishes(work) == {"North": 1.8}


def test_a_plan_from_a_newer_release_is_explained_and_never_written(work, angosat):
    body = {"scenario": base64.b64encode(zlib.compress(b"format_version = 99")).decode()}
    from_another_tab(work, "later", angosat, name="Later", body=body)
    work.switch("later")
    assert "“Later” could not be opened" in work.news and "newer linkcore" in work.news
    assert (work.scenario, work.library.writes()) == (angosat, [])


def test_plans_are_written_again_when_the_browser_has_lost_them(work):
    work.edit("", {DISH: 1.8})
    work.shelve()
    work.receive([], work.library.known(), [], on_screen=True)
    assert work.library.writes() == []
    work.receive([], {}, [work.plan_key], on_screen=True)
    assert [own["name"] for own in work.library.writes()] == ["angosat"]


def test_both_tabs_of_the_first_release_are_carried_over_once(work, angosat):
    changed = [edited(angosat, {DISH: dish_m}) for dish_m in (1.5, 2.4)]
    texts = [json.dumps(pack(Plan(own, own)) | {"site": "uige"}) for own in changed]
    for _visit in range(2):
        view = carry_over(work.library, "angosat", texts, angosat)
    work.resume(view["plan"])
    carry_over(work.library, "angosat", ["{torn"], angosat)
    assert list(work.library.names().values()) == ["angosat", "angosat (2)", "angosat (3)"]
    assert (work.scenario, view["site"]) == (changed[0], "uige")
    assert [entry.is_readable for entry in work.library.entries.values()] == [True, True, False]


def test_a_plan_that_cannot_be_opened_can_be_downloaded_deleted_and_brought_back(angosat):
    work, text = Workspace(angosat, angosat), b"format_version = 99"
    body = {"scenario": base64.b64encode(zlib.compress(text)).decode()}
    work.library.entries["later"] = Entry("From a later release", body, "1", "1")
    archive = zipfile.ZipFile(io.BytesIO(data := to_bundle([work.plan], [("From a later release", salvaged(body))])))
    assert archive.read("unreadable/1-from-a-later-release-scenario.toml") == text
    assert read_plans(data) == [work.plan]
    work.switch("later")
    assert "could not be opened" in work.news
    work.delete_unopened()
    assert list(work.library.names().values()) == ["angosat"]
    work.restore("later")
    assert work.library.entries["later"].held == body
    assert "later" in work.library.names()

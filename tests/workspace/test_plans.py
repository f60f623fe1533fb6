"""The rules of named plans, and what a browser keeps of them."""

import base64
import io
import json
import random
import subprocess
import sys
import time
import zipfile
import zlib
from pathlib import Path

import pytest

from linkcore import InputError, load_scenario
from linkcore.resources import DATA_DIR
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.workspace import storage
from linkcore.workspace.bundle import read_plans, to_bundle
from linkcore.workspace.first_release import carry_over
from linkcore.workspace.plans import Plan
from linkcore.workspace.timeline import UNDO_DEPTH
from tests.workspace.browser_store import Store, Tab

DISH = "terminals.vsat.dish_m"
CLINICS = upload_of("clinics.csv", b"name,lat,lon\nAlfa,-12.31,16.21\n")
SCHOOLS = upload_of("schools.csv", b"name,lat,lon\nBravo,-11.62,17.43\n")
FORMAT_2 = Path(__file__).parents[1] / "scenario" / "format-2.toml"


@pytest.fixture
def tab(angosat):
    return Tab(Store(), angosat)


def beside(tab):
    return Tab(tab.sync().store, tab.launched)


def dishes(tab):
    library = tab.work.library
    return {name: library.plan(key).scenario.terminals["vsat"].dish_m for key, name in library.names().items()}


def to_bring_back(tab):
    return {entry.name: key for key, entry in tab.work.library.deleted().items()}


def packed(content):
    return base64.b64encode(zlib.compress(content)).decode()


def kept_earlier(tab, name, body):
    tab.store.records[name] = {"key": name, "revision": "1", "name": name, "deleted_s": 0, "tab": "", "body": body}
    return tab.reload().work


def test_the_workspace_runs_without_streamlit():
    modules = "linkcore.workspace.storage, linkcore.workspace.lists, linkcore.workspace.bundle"
    subprocess.run([sys.executable, "-c", f"import sys; sys.modules['streamlit'] = None; import {modules}"], check=True)


def test_each_plan_keeps_its_own_edits_baseline_and_undo(tab, angosat):
    work, first = tab.work, tab.work.opened
    first.pin(angosat)
    first.edit({DISH: 1.8})
    work.open_plans([Plan(angosat, angosat)])
    assert (work.opened.plan.name, work.opened.plan.baseline, work.opened.timeline.past) == ("angosat (2)", None, ())
    work.open_plans([first.plan])
    assert (work.opened.plan.name, work.opened.plan.baseline) == ("angosat (3)", angosat)
    first.rename(" North ")
    first.undo()
    assert dishes(tab.sync().reload()) == {"angosat (2)": 1.2, "angosat (3)": 1.8, "North": 1.2}


@pytest.mark.parametrize(("name", "cause"), [("ANGOSAT", "already a plan"), (" ", "blank"), ("x" * 501, "500")])
def test_a_bad_name_is_refused(tab, name, cause):
    tab.work.open_plans([tab.work.opened.plan])
    with pytest.raises(InputError, match=cause):
        tab.work.opened.rename(name)
    assert tab.work.opened.plan.name == "angosat (2)"


def test_the_last_plan_can_be_deleted_and_brought_back(tab):
    key = tab.work.open_key
    tab.work.opened.edit({DISH: 1.8})
    tab.work.delete(key)
    assert dishes(tab) == {"angosat": 1.2}
    tab.sync().reload().work.restore(key)
    assert dishes(tab) == {"angosat": 1.2, "angosat (2)": 1.8}


@pytest.mark.parametrize(
    ("action", "name"),
    [
        (lambda plan: plan.reset(), "angosat, before Reset"),
        (lambda plan: plan.edit({"uploads.list": SCHOOLS}), "angosat, with clinics.csv"),
        (lambda plan: plan.edit({"uploads.list": None}), "angosat, with clinics.csv"),
        (lambda plan: plan.edit({"candidates": None}), "angosat, with its earlier programme"),
        (lambda plan: (plan.undo(), plan.edit({DISH: 2.4})), "angosat, with clinics.csv"),
    ],
    ids=["reset", "new list", "list removed", "programme taken out", "undone, then edited"],
)
def test_what_an_action_replaces_can_be_brought_back_when_undo_no_longer_reaches_it(tab, action, name):
    candidate = {"name": "Alfa", "lat_deg": -12.31, "lon_deg": 16.21, "reason": "budget"}
    tab.work.opened.edit({DISH: 1.8, "uploads.list": CLINICS, "candidates.alfa": candidate})
    before = tab.work.opened.plan
    action(tab.work.opened)
    for step in range(UNDO_DEPTH + 1):
        tab.work.opened.edit({DISH: 3 + step / 100})
    tab.sync().reload().work.restore(to_bring_back(tab)[name])
    assert tab.work.opened.plan == before.called(name)
    assert dishes(tab) == {"angosat": 3.5, name: 1.8}


def test_undo_and_redo_outlast_a_restart(tab):
    tab.work.opened.edit({DISH: 1.8})
    tab.work.opened.reset()
    tab.sync().reload().work.opened.undo()
    assert dishes(tab) == {"angosat": 1.8}
    tab.sync().reload().work.opened.redo()
    assert dishes(tab) == {"angosat": 1.2}


def test_a_plan_can_be_brought_back_for_thirty_days(tab, monkeypatch):
    tab.work.delete(tab.work.open_key)
    today_s = time.time()
    for days, names in ((29.9, ["angosat"]), (30.1, [])):
        monkeypatch.setattr(time, "time", lambda days=days: today_s + days * 86_400)
        assert list(to_bring_back(tab)) == names


def test_a_deletion_gives_way_to_newer_work(tab):
    tab.work.opened.edit({DISH: 1.8})
    other = beside(tab)
    other.work.opened.edit({DISH: 2.4})
    other.sync()
    tab.work.delete(tab.work.open_key)
    assert sorted(dishes(tab.sync()).values()) == [1.2, 2.4]
    assert "was not deleted" in tab.work.news


def test_an_edit_outlives_a_deletion_in_another_tab(tab):
    tab.work.opened.edit({DISH: 1.5})
    other = beside(tab)
    other.work.delete(other.work.open_key)
    other.sync()
    tab.work.opened.edit({DISH: 1.8})
    assert sorted(dishes(tab.sync().reload()).values()) == [1.2, 1.8]


def test_a_new_name_from_another_tab_makes_no_copy(tab):
    tab.work.opened.edit({DISH: 1.8})
    other = beside(tab)
    other.work.opened.rename("North")
    other.sync()
    assert dishes(tab.sync()) == {"North": 1.8}


def test_plans_are_written_again_when_the_browser_has_lost_them(tab):
    tab.work.opened.edit({DISH: 1.8})
    tab.sync().reload()
    tab.store.records, tab.store.pieces = {}, {}
    assert dishes(tab.sync().reload()) == {"angosat": 1.8}


def test_an_edit_sends_only_what_it_changed(tab):
    rows = "".join(f"Posto {random.Random(n).random()},-12,16\n" for n in range(20_000))
    tab.work.opened.edit({"uploads.list": upload_of("long.csv", rows.encode())})
    tab.step()
    assert len(json.dumps(tab.last_order)) > 200_000
    for _visit in range(2):
        tab.work.opened.edit({DISH: tab.work.opened.plan.scenario.terminals["vsat"].dish_m + 0.1})
        tab.step()
        assert len(json.dumps(tab.last_order)) < 10_000
        tab.reload()


def test_a_plan_larger_than_one_message_goes_and_comes_in_several(tab, monkeypatch):
    monkeypatch.setattr(storage, "LETTERS_A_MESSAGE", 50_000)
    tiles = {f"tile-{n}": upload_of(f"{n}.hgt", random.Random(n).randbytes(60_000)) for n in range(4)}
    tab.work.opened.edit({"uploads": tiles})
    assert tab.step() and not tab.store.records  # nothing is recorded until every piece is there
    assert tab.sync().reload().work.opened.plan.scenario.uploads == tiles


def test_a_plan_kept_in_format_2_opens_whole_and_can_be_edited_and_undone(tab):
    scenario, start = load_scenario(FORMAT_2), DATA_DIR / "scenarios" / "edition-1" / "angosat.toml"
    body = {"scenario": packed(FORMAT_2.read_bytes()), "start": packed(start.read_bytes())}
    work = kept_earlier(tab, scenario.name, body | {"baseline": body["start"]})
    work.switch(scenario.name)
    then = Plan(scenario, load_scenario(start), load_scenario(start)).called(scenario.name)
    assert (work.opened.plan, tab.sync().last_order["writes"]) == (then, [])
    work.opened.edit({"uploads.list": CLINICS})
    tab.sync().reload().work.opened.undo()
    assert tab.work.opened.plan == then


def test_both_tabs_of_the_first_release_are_carried_over_once(tab, angosat):
    then, work = (DATA_DIR / "scenarios" / "edition-1" / "angosat.toml").read_bytes(), tab.work
    files = (then.replace(b"dish_m = 1.2", b"dish_m = " + dish_m, 1) for dish_m in (b"1.5", b"2.4"))
    texts = [json.dumps({"scenario": packed(file), "site": "uige"}) for file in files]
    for _visit in range(2):
        view = carry_over(work.library, "angosat", texts, angosat)
    work.resume(view["plan"])
    assert (dishes(tab), view["site"]) == ({"angosat": 1.5, "angosat (2)": 2.4}, "uige")
    assert work.opened.plan.name == "angosat"
    carry_over(work.library, "angosat", ["{torn"], angosat)
    assert [work.library.entries[key].is_readable for key in work.library.names()] == [True, True, False]


def test_a_plan_that_cannot_be_opened_can_be_downloaded_deleted_and_brought_back(tab):
    body = {"scenario": packed(text := b"format_version = 99")}
    work = kept_earlier(tab, "Later", body)
    data = to_bundle([work.opened.plan], [("Later", work.library.entries["Later"].salvaged())])
    assert zipfile.ZipFile(io.BytesIO(data)).read("unreadable/1-later-scenario.toml") == text
    assert read_plans(data) == [work.opened.plan]
    work.switch("Later")
    assert "“Later” could not be opened" in work.news and "newer linkcore" in work.news
    assert (work.opened.plan.name, tab.sync().last_order["writes"]) == ("angosat", [])
    work.delete("Later")
    assert list(tab.sync().work.library.names().values()) == ["angosat"]
    work.restore("Later")
    assert (tab.sync().store.records["Later"]["body"], tab.store.records["Later"]["deleted_s"]) == (body, 0)


def test_a_plan_with_a_piece_missing_is_never_opened_in_part(tab, angosat):
    tab.work.open_plans([Plan(edited(angosat, {"name": "Clinics", "uploads.list": CLINICS}), angosat)])
    pieces = tab.sync().store.pieces
    del pieces[next(key for key, text in pieces.items() if b"Alfa" in zlib.decompress(base64.b64decode(text)))]
    assert "“Clinics” could not be opened" in tab.reload().work.news


def test_a_large_upload_stands_once_in_a_zip_of_plans(angosat):
    held = edited(angosat, {"uploads.population": upload_of("people.tif", random.Random(1).randbytes(1_500_000))})
    plans = [Plan(edited(held, {DISH: dish_m}), held, held).called(f"{dish_m} m") for dish_m in (1.5, 1.8)]
    data = to_bundle(plans)
    assert len(data) < 1_600_000
    assert read_plans(data) == plans
    with pytest.raises(InputError, match="Open that whole ZIP"):
        read_plans(zipfile.ZipFile(io.BytesIO(data)).read("1-5-m.toml"))

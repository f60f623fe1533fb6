"""The frames that the browser fetches, and what a page says of the last edit."""

import json
import threading
import time

import pytest

from linkcore.network.service_map import service_map
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.scenario.editing import edited
from linkcore.studies.whatif.frames import Frame
from linkcore.studies.whatif.sliders import sliders_of
from pages.dragging import stacks
from pages.dragging.followers import NETWORK
from pages.plans.view import WorkspaceView
from tools.stress import Visit


def ordered(scenario, *names):
    every = sliders_of(scenario, subject_of(scenario, "internet"), scenario)
    resting = Frame(service_map(scenario, "internet"), site_table(scenario, "internet"))
    tab = stacks.Stacks()
    tab.start(stacks.Order("order", "en", resting, NETWORK, {name: every[name] for name in names}, [names[-1]]))
    return tab


def read(tab, name):
    def refuse(constant):
        raise ValueError(f"A browser cannot read {constant}")

    return json.loads((stacks.folder() / f"{tab.token}-{name}.json").read_text(), parse_constant=refuse)


def finish():
    for thread in threading.enumerate():
        if thread.name == "linkcore-frames":
            thread.join()


def test_each_frame_has_the_verdicts_of_the_exact_edit_with_room_and_own_dishes(angosat):
    crowded = edited(
        angosat, {"sites.uige.equipment.vsat.dish_m": 1.8, "traffic.vsat.down_mbps": 50, "traffic.vsat.contention": 1}
    )
    tab = ordered(crowded, "dish")
    finish()
    stack = read(tab, "dish")
    for dish_m, frame in zip(stack["values"], stack["frames"], strict=True):
        exact = site_table(edited(crowded, {"terminals.vsat.dish_m": dish_m}), "internet")
        assert frame["verdicts"] == exact["verdict"].tolist()
        assert frame["figures"]["connected"][0] == f"{(exact['verdict'] == 'connected').sum()} of 14"
    assert any("no_room" in frame["verdicts"] for frame in stack["frames"])
    smallest = dict(zip(stack["site_ids"], stack["frames"][0]["verdicts"], strict=True))
    assert smallest["uige"] != "weather" == smallest["dundo"]


def test_frames_wait_for_a_running_page_and_start_with_the_slider_in_hand(angosat):
    with stacks.page_running():
        tab = ordered(angosat, "rain", "satellite")
        time.sleep(1)
        assert not tab._pictures
    finish()
    assert read(tab, "index") == {"id": "order", "ready": ["satellite", "rain"], "done": True}


def test_a_tab_s_files_go_with_it(angosat):
    tab = ordered(angosat, "rain")
    tab.order, token = None, tab.token
    finish()
    assert read(tab, "index")["ready"] == []
    del tab
    assert list(stacks.folder().glob(f"{token}*")) == []


def changed(page, work):
    visit = Visit.of(page, work)
    assert visit.faults() == []
    sent = (json.loads(part.proto.json or "{}") for part in visit.app.get("bidi_component"))
    return next(data["changed"] for data in sent if "changed" in data), " ".join(visit.texts())


@pytest.mark.parametrize("page", ["network", "margins"])
def test_an_edit_and_its_undo_show_what_changed(page, angosat):
    work = WorkspaceView(angosat)
    assert changed(page, work)[0] is None
    work.edit("test", {"terminals.vsat.dish_m": 1.8})  # Cabinda alone misses its target with 1.2 m
    marks, text = changed(page, work)
    assert ([site[0] for site in marks["gained"]], marks["lost"]) == (["cabinda"], []) and "▲ was 13 of 14" in text
    assert bool(marks["earlier"]) == (page == "margins")
    assert changed(page, work)[0] == marks  # a click that edits nothing leaves them
    work.undo()
    marks, text = changed(page, work)
    assert [site[0] for site in marks["lost"]] == ["cabinda"] and "▼ was 14 of 14" in text


@pytest.mark.parametrize("switch", [WorkspaceView.duplicate, lambda work: work.choices.update(service="telephony")])
def test_another_plan_or_connection_is_no_edit(switch, angosat):
    work = WorkspaceView(angosat)
    changed("margins", work)
    work.edit("test", {"terminals.vsat.dish_m": 1.8})
    changed("margins", work)
    switch(work)
    marks, text = changed("margins", work)
    assert marks is None and "was " not in text

"""The frames that the browser fetches, and what a page says of the last edit."""

import base64
import json
import threading
import time
from functools import partial

import numpy as np
import pandas as pd
import pytest
import shapely

import linkcore
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present import values
from linkcore.present.verdicts import sites_verdict
from linkcore.report.programme_steps import where
from linkcore.scenario.editing import edited
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.whatif.frames import frame_of
from linkcore.studies.whatif.sliders import sliders_of
from pages.dragging import stacks
from pages.dragging.briefing_follower import programme_follower
from pages.dragging.followers import NETWORK, margins_follower
from pages.dragging.pictures import STEP
from pages.plans.view import WorkspaceView
from tests.studies.programme.test_tender import CHEAP_HOPS
from tools.stress import Visit


@pytest.fixture(autouse=True)
def _never_idle(monkeypatch):
    monkeypatch.setattr(stacks, "_IDLE_S", 0)
    monkeypatch.setattr(stacks, "_UNASKED_S", 0)
    stacks._pictures.clear()


def ordered(scenario, *names, follower=NETWORK):
    every = sliders_of(scenario, subject_of(scenario, "internet"), scenario)
    resting, tab = partial(frame_of, scenario, "internet", follower.sites_of), stacks.Stacks()
    tab.start(stacks.Order("order", "en", "internet", resting, follower, {name: every[name] for name in names}))
    tab.reach_for(names[-1])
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
        assert frame["headline"] == sites_verdict(exact, subject_of(crowded, "internet"))
        assert frame["figures"]["cut_off"][0] == values.downtime(exact["working_pct"][exact["planned"]].min())
        assert frame["figures"]["connected"][0] == f"{(exact['verdict'] == 'connected').sum()} of 14"
    assert any("no_room" in frame["verdicts"] for frame in stack["frames"])
    smallest = dict(zip(stack["site_ids"], stack["frames"][0]["verdicts"], strict=True))
    assert smallest["uige"] != "weather" == smallest["dundo"]


def test_frames_wait_for_a_running_page_and_start_with_the_slider_in_hand(angosat):
    with stacks.page_running():
        tab = ordered(angosat, "rain", "satellite")
        time.sleep(1)
        assert not stacks._pictures
    finish()
    assert read(tab, "index")["ready"] == ["satellite", "rain"]


def test_another_tab_gets_the_same_frames_without_computing_them(angosat, monkeypatch):
    first = ordered(angosat, "satellite")
    finish()
    monkeypatch.setattr(stacks, "frame_of", None)
    second = ordered(angosat, "satellite")
    finish()
    assert read(second, "satellite") == read(first, "satellite")


def test_a_programme_s_frames_tell_what_its_briefing_would_after_the_edit(angosat):
    places = pd.DataFrame({"name": list("ABCD"), "lat": [-9.7, -5.2, -7.0, -16.5], "lon": [20.42, 12.4, 15.5, 15.0]})
    coarse = edited(angosat, {"territory.grid_step_deg": 0.5, "programme.hops": True} | CHEAP_HOPS)
    # The first hangs on a hop to Saurimo, which is left with the one connection that a weak satellite breaks.
    weakened = {"sites.saurimo.role": "vsat", "sites.saurimo.connections": ["internet"]}
    scenario = edited(linkcore.plan(coarse, places, budget_usd=1e7), weakened)
    resting = Adopted(scenario).checked
    assert set(resting["way"][resting["connected"]]) == {"hop", "vsat"}
    tab = ordered(scenario, "satellite", follower=programme_follower(Adopted(scenario)))
    finish()
    stack, lost_ways = read(tab, "satellite"), set()
    for power_db, frame in list(zip(stack["values"], stack["frames"], strict=True))[::3]:
        exact = Adopted(edited(scenario, {"conditions.satellite_power_db": power_db}))
        assert frame["headline"] == where(exact).headline
        assert [site[0] for site in frame["lost"]] == exact.failing.index.tolist()
        lost_ways |= set(exact.failing["way"])
    assert lost_ways == {"hop", "vsat"}


def test_the_rain_map_follows_the_rain_on_a_wider_axis_and_no_other_slider(angosat):
    coarse = edited(angosat, {"territory.grid_step_deg": 0.5})
    tab = ordered(coarse, "power", "rain", follower=margins_follower("r001_mm_h"))
    finish()
    assert len({(frame["cells"], frame["ticks"]) for frame in read(tab, "power")["frames"]}) == 1
    doubled = read(tab, "rain")["frames"][-1]
    (low_share, low), (high_share, high) = doubled["ticks"][0], doubled["ticks"][-1]
    shares = np.frombuffer(base64.b64decode(doubled["cells"]), "<i2") * STEP
    shown_mm_h = float(low) + (shares - low_share) * (float(high) - float(low)) / (high_share - low_share)
    resting_mm_h = frame_of(coarse, "internet", site_table).field.values("r001_mm_h")
    assert shown_mm_h == pytest.approx(2 * resting_mm_h, abs=0.25)  # a step is 0.002 of an axis of under 250 mm/h


def test_the_hatching_covers_the_cells_that_miss_the_target(angosat):
    frame = frame_of(edited(angosat, {"terminals.vsat.dish_m": 1.0}), "internet", site_table)
    grid, margin_db = frame.field.grid, frame.field.cells.margin_db
    rings = [shapely.Polygon(ring) for ring in NETWORK.contour(frame)["missed"]]
    is_hatched = sum(shapely.intersects_xy(ring, grid.lon_deg, grid.lat_deg) for ring in rings) % 2 == 1
    assert 0.05 < is_hatched.mean() < 0.95 and not is_hatched[margin_db > 0.01].any()
    assert is_hatched[margin_db < -0.01].mean() > 0.99  # a lone cell on the border encloses no ground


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
    assert marks["earlier"]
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

"""A browser sends each click with every widget's value as it last saw it, however far the server has moved on."""

import pytest
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime.pages_manager import PagesManager

from linkcore.scenario.editing import edited
from pages.plans.view import WorkspaceView
from tools.stress import Visit

DISH = "terminals.vsat.dish_m"


@pytest.fixture
def work(angosat, monkeypatch):
    # AppTest forgets between runs that app.py has declared the pages, and would skip it and its sidebar.
    monkeypatch.setattr("streamlit.testing.v1.app_test.PagesManager", type("Remembering", (PagesManager,), {}))
    view = WorkspaceView(edited(angosat, {"name": "Alpha", "territory.grid_step_deg": 0.5}))
    view.edit("", {DISH: 1.5})
    for name, dish_m in (("Beta", 1.8), ("Gamma", 2.4)):
        view.duplicate()
        view.handle.rename(name)
        view.edit("", {DISH: dish_m})
    return view


def dishes(work):
    library = work.library
    return {name: library.plan(key).scenario.terminals["vsat"].dish_m for key, name in library.names().items()}


def message(visit, key, value=True):
    """What the browser would send from the screen as it is now."""
    visit.controls()[key].set_value(value)
    every = visit.app._tree.get_widget_states().widgets
    # Unlike AppTest, a browser says nothing of the buttons that were not pressed.
    return WidgetStates(widgets=[sent for sent in every if sent.trigger_value or not sent.HasField("trigger_value")])


def deliver(visit, *messages):
    for states in messages:
        visit.app._run(states)
        assert visit.faults() == [] and "plan_delete" in visit.controls()


def test_a_repeated_delete_reaches_no_other_plan(work):
    visit, gamma = Visit.of("budget", work), work.plan_key
    click = message(visit, "plan_delete")
    deliver(visit, click, click)
    assert dishes(work) == {"Alpha": 1.5, "Beta": 1.8}
    work.tab.restore(gamma)
    assert dishes(work) == {"Alpha": 1.5, "Beta": 1.8, "Gamma": 2.4}


def test_a_repeated_reset_does_not_put_the_old_value_back(work):
    visit = Visit.of("budget", work)
    click = message(visit, "reset")
    deliver(visit, click, click)
    assert dishes(work) == {"Alpha": 1.5, "Beta": 1.8, "Gamma": 1.2}


@pytest.mark.parametrize(("key", "value", "dish_m"), [("control_dish", "0,9", 0.9), ("reset", True, 1.2)])
def test_an_action_from_the_screen_before_a_switch_goes_to_that_screens_plan(work, key, value, dish_m):
    visit = Visit.of("budget", work)
    late = message(visit, key, value)
    work.switch(next(iter(work.library.names())))  # and the page has not been drawn again yet
    deliver(visit, late)
    assert dishes(work) == {"Alpha": 1.5, "Beta": 1.8, "Gamma": dish_m}
    assert work.scenario.name == "Alpha"

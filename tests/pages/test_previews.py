"""A button that changes many things says what it would do, and a control says which sites it passes over."""

import html
import re

import pytest

import linkcore
from linkcore.scenario.editing import edited
from pages.plans.view import WorkspaceView
from pages.shared import navigation, previews
from tools.stress import Visit


def visiting(page, scenario, **choices):
    visit = Visit.of(page, WorkspaceView(scenario, choices=choices))
    assert visit.faults() == []
    return visit


def effects(visit):
    """The kind and the words of the effect beside each button, by the button's label."""
    shown, label = {}, ""
    for node in visit.app:
        if node.type == "button":
            label = node.label.replace("\\", "")
        elif node.type == "html" and (match := re.match(r'<div class="effect (\w+)".*?>(.*)</div>', node.proto.body)):
            shown[label] = match[1], html.unescape(re.sub("</?p>", " ", match[2])).strip()
    return shown


def press(visit, label):
    next(button for button in visit.app.button if button.label.replace("\\", "") == label).click()
    return framed(visit)


def framed(visit):
    """AppTest runs a page alone the second time, with no sidebar, unless the page finds that it must enter anew."""
    del visit.app.session_state[navigation._ENTERED]
    return visit.run()


def words(visit):
    return " ".join(visit.texts()).replace("\u2060", "")


def offers(visit):
    return [node.proto.popover.label for node in visit.app.get("popover") if "own_values" in node.proto.id]


def opening(visit, key):
    visit.app.session_state[next(own for own in visit.app.session_state if own.startswith(key))] = True
    return visit


def test_solve_says_what_it_would_do_before_it_does_it(angosat):
    visit = visiting("solve", angosat, solve_scope="one")
    kind, text = effects(visit)["Apply to the scenario"]
    assert (kind, visit.work.scenario) == ("harmless", angosat)
    assert text.startswith("Internet: sites connected go from 13 to 14 of 14. Room used")
    assert press(visit, "Apply to the scenario").work.choices["site"] == "cabinda"


def test_solve_does_not_offer_one_sites_modcod_to_the_network(angosat):
    visit = visiting("solve", angosat, solve_scope="one", solve_for="modcod", site="mocamedes")
    assert not [button for button in visit.app.button if "16APSK" in button.label]
    assert "DVB-S2 16APSK 2/3 is not offered" in words(visit)
    assert "go from 13 to 1 of 14" in words(visit)


def test_after_solve_the_dish_control_names_the_solved_sites_and_can_include_them(angosat):
    visit = visiting("solve", angosat)
    assert offers(visit) == []
    assert offers(press(visit, "Apply to the scenario")) == ["1 site keeps its own value"]
    kind, text = effects(framed(opening(visit, "own_values_control_dish")))["Include this site"]
    assert (kind, "1 is lost (misses the target): Cabinda." in text) == ("harmful", True)
    press(opening(visit, "own_values_control_dish"), "Include this site")
    assert (visit.work.scenario, offers(visit)) == (angosat, [])


def test_a_programmes_sites_are_told_apart(angosat, shared):
    scenario = linkcore.plan(angosat, shared / "cases" / "four_sites.csv")
    scenario = edited(scenario, {"sites.uige.equipment.vsat.dish_m": 1.8})
    visit = framed(opening(visiting("scenario", scenario, scenario_tab="file"), "own_values_control_dish"))
    assert "in the programme, which chose and priced" in words(visit)
    after = press(opening(visit, "own_values_control_dish"), "Include only those outside the programme").work.scenario
    assert after == edited(scenario, {"sites.uige.equipment.vsat.dish_m": None})


@pytest.mark.parametrize(
    ("page", "choices", "own", "count"),
    [
        ("capacity", {"capacity_view": "demand"}, "demand.down_mbps", 1),
        ("scenario", {"scenario_tab": "terminals"}, "equipment.vsat.power_w", 2),
        ("explore", {"sweep_x": "terminals.vsat.power_w"}, "equipment.vsat.power_w", 2),
    ],
)
def test_every_standard_value_says_who_keeps_their_own(angosat, page, choices, own, count):
    visit = visiting(page, edited(angosat, {f"sites.uige.{own}": 6}), **choices)
    assert offers(visit) == ["1 site keeps its own value"] * count


def test_explore_keeps_its_input_at_a_site_with_its_own_value(angosat):
    scenario = edited(angosat, {"sites.uige.equipment.vsat.power_w": 6})
    visit = visiting("explore", scenario, site="uige", sweep_x="terminals.vsat.power_w")
    assert visit.controls()["choice_sweep_x"].value == "sites.uige.equipment.vsat.power_w"
    assert "Uíge has its own value" in words(visit)


def test_the_buttons_for_many_sites_each_have_their_effect(angosat):
    scenario = edited(angosat, {"sites.uige.name": "<b>Uíge</b>"})
    choices = {"scenario_tab": "groups", "group_way": "named", "group_sites": ["uige"], "group_dish_m": 0.6}
    visit = visiting("scenario", scenario, **choices)
    assert {label: kind for label, (kind, _text) in effects(visit).items()} == {"Give to these sites": "harmful"}
    shown = effects(opening(opening(visit, "ask_group_delete"), "ask_group_remove").run())
    assert "1 is lost (connection removed)" in shown["Remove from these sites"][1]
    assert "from 13 of 14 to 12 of 13. 1 is lost (deleted): <b>Uíge</b>." in shown["Delete these sites"][1]
    assert not any("<b>Uíge" in node.proto.body for node in visit.app.get("html"))


@pytest.mark.parametrize(
    ("tab", "kind", "text"),
    [("connections", "harmful", "13 are lost (connection removed)"), ("transponders", "refused", "cannot be deleted")],
)
def test_delete_says_what_would_be_lost(angosat, tab, kind, text):
    shown = effects(opening(visiting("scenario", angosat, scenario_tab=tab), "ask_delete").run())["Delete"]
    assert (shown[0], text in shown[1]) == (kind, True)


def test_deleting_many_sites_frees_the_hops_that_hung_on_them(angosat):
    village = {"name": "Aldeia", "lat_deg": -9.6, "lon_deg": 20.4, "connections": [], "via": "saurimo"}
    scenario = edited(angosat, {"sites.aldeia": village, "sites.outra": village})
    visit = visiting("scenario", scenario, scenario_tab="groups", group_way="named", group_sites=["outra", "saurimo"])
    assert "Microwave hops: " in effects(opening(visit, "ask_group_delete").run())["Delete these sites"][1]
    sites = press(opening(visit, "ask_group_delete"), "Delete these sites").work.scenario.sites
    assert (set(scenario.sites) - set(sites), sites["aldeia"].via) == ({"outra", "saurimo"}, None)


def test_an_effect_is_worked_out_once(angosat, monkeypatch):
    calls, real = [], previews.effect_of
    monkeypatch.setattr(previews, "effect_of", lambda *given: calls.append(given) or real(*given))
    visiting("solve", angosat).run()
    assert len(calls) == 1

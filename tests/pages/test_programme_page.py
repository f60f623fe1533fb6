"""The Programme page, headless, on a short list."""

import re
from types import SimpleNamespace

import highspy
import pytest
from streamlit.runtime.scriptrunner import get_script_run_ctx

from linkcore.io.formats.export import to_csv, with_notice
from linkcore.io.sites.identity import site_id_for
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import load_scenario
from linkcore.scenario.uploads import upload_of
from linkcore.studies.programme import survey
from linkcore.studies.programme.price_files import price_table, read_price_file
from pages.editors.programme import PRICE_COLUMNS
from tests.studies.programme.test_levers import BOUGHT, HOSPITALS

LIST = upload_of("list.csv", b"name,lat,lon,type\nBailundo,-12.19,15.87,School\nCubal,-13.04,14.24,School\n")


def errors(app):
    return " ".join(error.value for error in app.error).replace("\\", "")


def test_before_any_upload_it_shows_a_marked_example_that_cannot_be_kept(show):
    app = show("programme", programme_step="result")
    assert app.headline.startswith("An example: ")
    assert "adopt" not in [button.key for button in app.button]


def test_a_site_is_forced_out_and_the_programme_is_kept_and_undone(show, angosat):
    forced = edited(angosat, {"site_list.forced_out": [site_id_for("Cubal", -13.04, 14.24)]})
    app = show("programme", forced, site_list=LIST, programme_step="result")
    work = app.session_state["workspace"]
    assert app.headline.startswith("1 of 2 schools can be connected for US$")
    assert app.headline.endswith("Left out: 1 was excluded on purpose.")
    app.button(key="adopt").click().run()
    assert {key: own.reason for key, own in work.scenario.candidates.items()} == {
        "bailundo": None,
        "cubal": "forced_out",
    }
    assert app.button(key="adopt").label == "It is in the scenario"
    work.undo()
    assert not work.scenario.candidates


def test_undo_takes_back_a_forced_site_before_the_budget_that_was_set_earlier(show):
    app = show("programme", site_list=LIST, programme_step="result", programme_view="sites")
    work = app.session_state["workspace"]
    work.edit("test", {"programme.budget_usd": 1e6})
    app.run().segmented_control(key="programme_force").set_value("out").run()
    assert app.title[0].value.startswith("1 of 2")
    work.undo()
    assert app.run().title[0].value.startswith("2 of 2") and work.scenario.programme.budget_usd == 1e6
    work.undo()
    assert work.scenario.programme.budget_usd is None


def test_a_what_if_checks_the_kept_programme_and_chooses_again_only_when_asked(show):
    app = show("programme", site_list=LIST, programme_step="result")
    app.button(key="adopt").click().run()
    work = app.session_state["workspace"]
    work.edit("test", {"sites.cubal.r001_mm_h": 300.0})
    assert app.run().title[0].value.startswith("1 of 2")
    assert any("have cut off 1" in caption.value for caption in app.caption)
    assert app.toggle(key="choice_programme_anew").set_value(True).run().title[0].value.startswith("2 of 2")
    app.toggle(key="choice_programme_anew").set_value(False).run()
    work.edit("test", {"programme.budget_usd": 1e6})
    assert app.run().title[0].value.startswith("2 of 2")


def test_a_kept_programme_that_cannot_be_phased_is_refused_with_its_cause(show):
    app = show("programme", site_list=LIST, programme_step="result")
    app.button(key="adopt").click().run()
    app.session_state["workspace"].edit("test", {"programme.yearly_capital_usd": 0})
    assert app.run().title[0].value.startswith("No programme can be shown")
    assert "The yearly limit on capital is too low" in errors(app)


@pytest.mark.parametrize(
    ("step", "key", "value", "message"),
    [
        ("goal", "field_programme.budget_usd", "0", "A budget of zero connects no site"),
        ("needs", "price_modem_base", "", "“Modem and installation” has no price"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_the_control_to_mend_it(show, step, key, value, message):
    app = show("programme", site_list=LIST, programme_step=step)
    app.text_input(key=key).set_value(value).run()
    assert message in errors(app)
    app.text_input(key=key).set_value("1 000 000").run()
    assert (errors(app), list(app.exception)) == ("", [])


def test_the_downloaded_prices_can_be_changed_and_read_back(angosat):
    text = to_csv(with_notice(price_table(angosat).rename(columns=PRICE_COLUMNS), angosat.notice))
    changes = read_price_file(angosat, text.replace("2200", "2500").encode("utf-8-sig"), "prices.csv").changes
    assert changes == {"programme.prices.modem": {"base": 2500, "low": 1100, "high": 4400, "source": ""}}


POSTS = "".join(f"Post {index},-12.{index},15.87,Health post,yes,Estado\n" for index in range(1, 7))
CLINICS = upload_of(
    "list.csv", f"name,lat,lon,type,mains,Dono\n{POSTS}Central,-13.04,14.24,Hospital,no,Missão\n".encode()
)


def cheap(angosat, **rules):
    return edited(angosat, BOUGHT | {f"programme.{key}": rule for key, rule in rules.items()})


def title(app):
    return app.title[0].value.replace("\\", "").replace("\u00a0", " ").replace("\u2060", "")


def prose(app):
    return " ".join(text.value for text in app.markdown).replace("\\", "").replace("\u00a0", " ")


def offers(app, control):
    return [button for button in app.button if button.key.startswith(f"{control}_")]


def test_all_hospitals_is_one_click_and_the_result_says_what_it_costs(show, angosat):
    app = show("programme", cheap(angosat, capital_limit_usd=3600), site_list=CLINICS, programme_step="goal")
    assert title(app).startswith("6 of 7")
    assert title(app.toggle(key="all_hospitals").set_value(True).run()).startswith("3 of 7")
    app.button(key="programme_next").click().run()
    assert "“All hospitals” means 3 fewer clinics (1 more hospital and 4 fewer health posts)." in prose(app)


def test_the_starting_rules_are_costed_on_request(show, angosat):
    app = show("programme", cheap(angosat), site_list=CLINICS, programme_step="result")
    assert "A reserve of 1 dB”" not in prose(app)
    switch = next(toggle for toggle in app.toggle if "kits and the reserve" in toggle.label)
    assert "A reserve of 1 dB” costs too little" in prose(switch.set_value(True).run()).replace("\u00a0", " ")


def test_a_list_with_no_hospital_is_not_offered_all_hospitals(show):
    assert "all_hospitals" not in [
        toggle.key for toggle in show("programme", site_list=LIST, programme_step="goal").toggle
    ]


def test_the_rules_take_a_decimal_comma_and_growth_brings_its_year(show):
    app = show("programme", site_list=LIST, programme_step="goal")
    work = app.session_state["workspace"]
    assert "field_programme.design_year" not in [box.key for box in app.text_input]
    for name, typed in {"reserve_db": "1,8", "growth_pct": "2,5", "design_year": "3", "most_kits": ""}.items():
        app.text_input(key=f"field_programme.{name}").set_value(typed).run()
    app.toggle(key="try_gateway").set_value(True).run()
    rules = work.scenario.programme
    assert (rules.reserve_db, rules.growth_pct, rules.design_year, rules.most_kits) == (1.8, 2.5, 3, None)
    assert rules.second_hub_choice == "try"


def test_a_value_of_the_lists_own_column_is_required_once_and_dropped(show, angosat):
    choices = {"programme_step": "goal", "required_column": "Dono", "required_value": "Missão"}
    app = show("programme", cheap(angosat, capital_limit_usd=3600), site_list=CLINICS, **choices)
    work = app.session_state["workspace"]
    for _click in range(2):
        app.button(key="required_new").click().run()
    ((key, rule),) = work.scenario.programme.required.items()
    assert (rule.column, rule.value, rule.share_pct) == ("Dono", "Missão", 100) and title(app).startswith("3 of 7")
    app.text_input(key=f"required_share_{key}").set_value("").run()
    assert not work.scenario.programme.required and title(app).startswith("6 of 7")


def test_rules_in_conflict_show_the_nearest_plan_which_can_be_kept_and_then_mended(show, angosat):
    scenario = cheap(angosat, capital_limit_usd=1500, required={"h": HOSPITALS})
    app = show("programme", scenario, site_list=CLINICS, programme_step="result")
    work, missed = app.session_state["workspace"], "The rules ask for all hospitals, but"
    assert title(app).startswith(missed) and "The capital is too small for all hospitals." in prose(app)
    app.button(key="adopt").click().run()
    assert app.button(key="adopt").label == "It is in the scenario" and title(app).startswith(missed)
    offers(app, "remedy")[0].click().run()
    assert work.scenario.programme.capital_limit_usd == 2010  # 2,000, rounded up
    assert title(app).startswith("1 of 7") and not offers(app, "remedy")


def test_a_lever_gives_what_it_promised_and_its_button_is_then_gone(show, angosat):
    choices = {"programme_step": "result", "programme_view": "help"}
    app = show("programme", cheap(angosat, capital_limit_usd=1700), site_list=CLINICS, **choices)
    (button,) = offers(app, "lever")
    assert "Raise the capital to US$1,870" in prose(app) and "In all: 3 clinics" in prose(app)
    assert title(button.click().run()).startswith("3 of 7")
    assert button.key not in [other.key for other in offers(app, "lever")]


def test_a_lever_that_changes_only_the_network_chooses_a_kept_programme_again(show):
    choices = {"programme_step": "result", "programme_view": "help"}
    scenario = edited(load_scenario("angosat-2"), {"programme.hops": False})  # where a lower target saves capacity
    app = show("programme", scenario, site_list=LIST, **choices)
    app.button(key="adopt").click().run()
    offered = [text.value.replace("\\", "") for text in app.markdown if "In all" in text.value]
    at = next(index for index, text in enumerate(offered) if "availability target" in text)
    promised = re.search(r"for (US\$[\d,]+\d)", offered[at])[1]
    assert promised not in title(app)
    assert f"connected for {promised} " in title(offers(app, "lever")[at].click().run())


@pytest.fixture
def steps(monkeypatch):
    """Counts solver calls and survey passes. At the `stop_at`th, it supersedes the run as a server does."""
    counter = SimpleNamespace(count=0, stop_at=None)

    def counted(module, name):
        real = getattr(module, name)

        def call(*args, **options):
            counter.count += 1
            if counter.count == counter.stop_at:
                get_script_run_ctx().script_requests.request_stop()
            return real(*args, **options)

        monkeypatch.setattr(module, name, call)

    counted(highspy.Highs, "run")
    counted(survey, "Assessment")
    monkeypatch.setattr(survey, "_STATIONS_AT_ONCE", 14)  # two kits a pass, so that a short list takes several
    return counter


def test_five_quick_edits_leave_one_solve_running(show, angosat, steps):
    app = show("programme", site_list=CLINICS, programme_step="goal")
    work = app.session_state["workspace"]
    for budget_usd in (50_000, 60_000, 70_000, 80_000):
        work.edit("test", {"programme.budget_usd": budget_usd})
        steps.count, steps.stop_at = 0, 1
        app.run()
        assert steps.count == 1
    work.edit("test", {"programme.budget_usd": 90_000})
    steps.count, steps.stop_at = 0, None
    app.run()
    assert steps.count > 1
    afresh = show("programme", edited(angosat, {"programme.budget_usd": 90_000}), site_list=CLINICS)
    assert title(app) == title(afresh)


@pytest.mark.parametrize("view", ["survey", "places", "help", "budget", "ways", "conflict"])
def test_every_slow_part_stops_when_superseded_and_spoils_nothing(show, angosat, steps, view):
    scenario = edited(angosat, {"programme.budget_usd": 60_000, "programme.hops": False})
    app = show("programme", scenario, site_list=CLINICS, programme_step="result", programme_view="bill")
    work = app.session_state["workspace"]
    if view == "survey":
        work.edit("test", {"outages.second_hub": True, "programme.budget_usd": 5e6})
    elif view == "conflict":
        work.edit("test", {"programme.required.h": HOSPITALS, "programme.budget_usd": 20_000})
        work.choices["programme_step"] = "list"  # which has the nearest plan, but not yet the remedies
        app.run()
        work.choices["programme_step"] = "result"
    else:
        work.choices |= {"programme_view": view, "programme_starting_rules": True}
    steps.count, steps.stop_at = 0, 1
    app.run()
    assert steps.count == 1
    app.run()
    assert steps.count > 2
    afresh = show("programme", work.scenario, **work.choices)
    assert (title(app), prose(app)) == (title(afresh), prose(afresh))
    assert [figure.proto.spec for figure in app.get("plotly_chart")] == [
        figure.proto.spec for figure in afresh.get("plotly_chart")
    ]

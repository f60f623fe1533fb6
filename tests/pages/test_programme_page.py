"""The Programme page, headless, on a short list."""

import pytest

from linkcore.io.formats.export import to_csv, with_notice
from linkcore.io.sites.identity import site_id_for
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.programme.price_files import price_table, read_price_file
from pages.editors.programme import PRICE_COLUMNS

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

"""Numbers typed on the pages."""

import pytest

from linkcore.resources import APP_DIR
from tools.stress import Visit, _ends


def type_in(app, key, text):
    """What the box shows afterwards, and the refusals on the page."""
    language = app.session_state["workspace"].choices.get("language", "en")
    app.text_input(key).set_value(text)
    assert Visit(app, language).run().faults() == []
    return app.text_input(key).value, " ".join(error.value.replace("\\", "") for error in app.error)


def scenario_of(app):
    return app.session_state["workspace"].scenario


def test_no_page_uses_the_browsers_number_box():
    """Ruff sees `st.number_input`, but not the same call on a column."""
    scripts = [APP_DIR / "app.py", *(APP_DIR / "pages").rglob("*.py")]
    assert [script.name for script in scripts if "number_input" in script.read_text(encoding="utf-8")] == []


@pytest.mark.parametrize(("language", "shown"), [("en", "30,000.5"), ("pt", "30\u00a0000,5")])
def test_a_value_of_the_scenario_is_shown_as_understood(show, language, shown):
    app = show("capacity", language=language)
    assert type_in(app, "price", "US$ 30.000,50") == (shown, "")
    assert scenario_of(app).traffic.price_usd_mhz == 30_000.5


def test_a_refused_or_emptied_entry_changes_nothing(show, angosat):
    app = show("scenario", site="luena")
    key = "field_sites.luena.lat_deg"
    before = app.text_input(key).value
    shown, refusal = type_in(app, key, "13,2 E")
    assert shown == before
    assert "is a longitude" in refusal
    assert type_in(app, key, "") == (before, "")
    assert scenario_of(app) == angosat


def test_a_remembered_point_takes_hemispheres_and_keeps_its_range(show):
    app = show("outages", outages_view="sun", budget_at="point")
    assert type_in(app, "point_lat", "8,8 S") == ("−8.8", "")
    shown, refusal = type_in(app, "point_lat", "-95")
    assert shown == "−8.8"
    assert "from −90 to 90" in refusal
    assert type_in(app, "point_lon", "13,2") == ("13.2", "")
    assert app.session_state["workspace"].choices["point"] == (-8.8, 13.2)
    assert type_in(app, "choice_sun_year", "2.030") == ("2030", "")
    assert "of 2030" in app.title[0].value


def test_an_optional_choice_is_cleared(show):
    app = show("scenario", scenario_tab="groups")
    assert type_in(app, "choice_group_dish_m", "1,500") == ("1.5", "")
    assert type_in(app, "choice_group_dish_m", "") == ("", "")
    assert app.session_state["workspace"].choices["group_dish_m"] is None


def test_a_list_of_sizes_is_read_by_the_same_rules(show):
    app = show("scenario", scenario_tab="other")
    assert type_in(app, "field_catalogue.dishes_m", "0,750 m; 1,8") == ("0.75; 1.8", "")
    assert scenario_of(app).catalogue.dishes_m == (0.75, 1.8)


def test_a_form_is_not_sent_with_a_refused_number(show, angosat):
    app = show("scenario", scenario_tab="new")
    typed = {"sat_lon_deg": "36,5 E", "bandwidth_mhz": "72", "eirp_dbw": "50", "gt_dbk": "4", "sfd_dbw_m2": "-88"}
    for name, text in (typed | {"sfd_at_gt_dbk": "3 dBi"}).items():
        app.text_input(f"new_{name}").set_value(text)
    app.selectbox("new_country").set_value("KE")
    next(button for button in app.button if button.label == "Make the network").click().run()
    assert ["cannot read “dBi”" in error.value for error in app.error] == [True]
    assert [app.text_input(key).value for key in ("new_sat_lon_deg", "new_sfd_at_gt_dbk")] == ["36.5", "3 dBi"]
    assert scenario_of(app) == angosat


def test_the_stress_tool_finds_the_ends_of_a_number_box(show):
    visit = Visit(show("outages", outages_view="sun", budget_at="point"), "en")
    ends = {key: _ends(visit, visit.controls()[key]) for key in ("control_dish", "point_lat")}
    assert ends == {"control_dish": ["0.2", "20"], "point_lat": ["−90", "90"]}

import json

import numpy as np
import pandas as pd
import pytest

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present.png import to_png
from linkcore.scenario.editing import edited
from linkcore.studies.fades.figures import connection_chart
from linkcore.studies.fades.statistics import spare_signal
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.settings import has_aged
from linkcore.studies.risk import figures, words
from linkcore.studies.risk.outlook import outlook
from linkcore.studies.risk.years import designing_for_bad_years
from pages.plans.view import WorkspaceView
from pages.shared import previews
from tests.test_one_verdict import plain
from tools.stress import Visit


@pytest.fixture(scope="module")
def second():
    return edited(linkcore.load_scenario("angosat-2"), {"territory.grid_step_deg": 0.5})


@pytest.fixture(scope="module")
def programme(second):
    """Twelve clinics in Huíla."""
    clinics = pd.DataFrame({"name": [f"Clinic {n}" for n in range(12)], "lat": -14.4 - np.arange(12) / 20, "lon": 14.6})
    return linkcore.plan(edited(second, {"programme.reserve_db": 0}), clinics)


def test_outages_opens_on_the_commands_sentence(show, second):
    app = show("outages", second)
    assert app.headline == plain(linkcore.risk(second, "internet", together=True).attrs["summary"])
    assert app.headline.startswith("Internet: At least 13 of the 14 sites") and len(app.figures) == 1
    assert app.dataframe[0].value["exposed_sites"].sum() == 14


def test_with_a_programme_outages_opens_on_the_connection_that_most_sites_take(show, angosat):
    changes = {}
    for index in range(15):
        place = {"name": f"Clinic {index}", "lat_deg": -12 - index / 10, "lon_deg": 16}
        changes[f"candidates.c{index}"] = place | {"way": "vsat"}
        changes[f"sites.c{index}"] = place | {"status": "candidate", "connections": ["internet-c"]}
    scenario = edited(angosat, changes)
    assert show("outages", scenario).headline.startswith("Internet, C band: ")
    assert show("outages", scenario, service="internet").headline.startswith("Internet: ")


@pytest.mark.parametrize("view", ["together", "years"])
def test_a_plan_with_no_sites_says_so(show, angosat, view):
    app = show("outages", edited(angosat, {"sites": {"luanda": angosat.sites["luanda"]}}), outages_view=view)
    assert app.headline == "Internet: No site takes it, so there is no rain risk to count." and not app.figures


@pytest.mark.parametrize("changes", [{"satellite.lon_deg": 150}, {"terminals.vsat.dish_m": 0.2}])
def test_with_no_working_link_the_pages_give_no_figure(show, angosat, changes):
    scenario = edited(angosat, changes | {"territory.grid_step_deg": 1.0})
    for view in ("together", "years"):
        app = show("outages", scenario, outages_view=view)
        assert "No site has a working link" in app.headline and not app.metric
        assert plain(app.info[0].value) == plain(linkcore.margins(scenario, "internet").attrs["summary"])
    assert " over 0 % of Angola" in show("margins", scenario, quantity="miss_risk_pct").headline


@pytest.mark.parametrize("service", ["trunk-c", "telephony", "television", "vsat-forward"])
def test_every_kind_of_connection_has_both_views(show, service):
    for view in ("together", "years"):
        app = show("outages", outages_view=view, service=service)
        assert app.figures and app.metric and not app.error


@pytest.mark.parametrize(
    ("page", "choices"), [("margins", {"quantity": "miss_risk_pct"}), ("outages", {"outages_view": "years"})]
)
def test_one_click_designs_for_bad_years_and_the_chances_stay(second, page, choices):
    work = WorkspaceView(second, choices=choices)
    visit = Visit.of(page, work)
    headline = visit.app.title[0].value
    assert any("sites connected go from 12 to" in text for text in visit.texts())
    visit.controls()["design_target"].click()
    assert visit.run().faults() == [] and "design_target" not in visit.controls()
    subject = subject_of(work.scenario, "internet")
    assert subject.promised_pct == 99.7 < subject.target_pct and visit.app.title[0].value == headline


def test_the_fade_plots_band_crosses_zero_at_the_sites_bad_year(second):
    curve = spare_signal(assess_sites(second, "internet", ["uige"]))
    drawing = connection_chart(site_table(second, "internet").loc["uige"], curve, None, {})
    band = next(trace for trace in drawing.data if trace.fill == "toself")
    best_hours, worst_hours = 87.66 * np.sort(band.x[band.y == 0])
    uige = linkcore.risk(second, "internet").loc["uige"]
    assert worst_hours == pytest.approx(uige["bad_year_hours"], rel=1e-3)
    assert (best_hours + worst_hours) / 2 == pytest.approx(uige["outage_hours"], rel=1e-3)


def test_the_chart_by_province_leaves_out_those_where_a_share_is_one_site(show, programme):
    app = show("outages", programme)
    names = json.loads(app.figures[1].proto.spec)["layout"]["yaxis"]["ticktext"]
    assert len(names) == 1 and "Huíla" in names[0]
    assert len(app.dataframe[0].value) > 10 and any("only in the table" in line.value for line in app.caption)


def test_with_a_programme_the_design_target_comes_with_a_new_choice_that_meets_it(programme, monkeypatch):
    monkeypatch.setattr(previews, "folded", lambda _label, _key, draw, **_look: draw())  # as if it were opened
    broken = edited(programme, designing_for_bad_years(programme, subject_of(programme, "internet")))
    assert len(adopted(broken).failing)
    work = WorkspaceView(programme, choices={"outages_view": "years"})
    visit = Visit.of("outages", work)
    visit.controls()["design_target"].click()
    assert visit.run().faults() == [] and subject_of(work.scenario, "internet").target_pct > 99.7
    assert adopted(work.scenario).totals.sites and not len(adopted(work.scenario).failing)
    assert not has_aged(work.scenario)
    work.undo()
    assert work.scenario == programme


def test_bad_years_say_when_the_gateway_makes_the_sites_miss_together(show, second, angosat):
    app = show("outages", second, outages_view="years")
    assert app.headline.endswith("miss it in the same years.")
    assert any("try a second gateway first" in line.value for line in app.caption)
    app = show("outages", angosat, outages_view="years")
    assert "same years" not in app.headline and any("new equipment" in line.value for line in app.caption)


def test_a_far_end_that_a_second_gateway_cannot_double_is_not_called_the_gateway(angosat):
    risk = outlook(angosat, "television")
    sender = angosat.sites[subject_of(angosat, "television").fixed_site].name
    assert words.together_verdict(risk).endswith(f"rain at the far end, {sender}.")
    assert "gateway" not in str(words.years_figures(risk))


def test_exports_can_draw_the_charts(programme):
    risk = outlook(programme, "internet")
    for drawing in (figures.together_chart(risk), figures.provinces_chart(risk, 50), figures.years_chart(risk)):
        assert to_png(drawing).startswith(b"\x89PNG")


def test_a_long_list_gets_its_provinces_and_the_second_gateway_on_request(show, second, monkeypatch):
    monkeypatch.setattr("pages.editors.risk._QUICK_SITES", 10)
    app = show("outages", second)
    assert not app.dataframe and "With a second gateway" not in [figure.label for figure in app.metric]
    app = show("outages", second, risk_in_full=True)
    assert app.dataframe[0].value["exposed_sites"].sum() == 14
    assert "With a second gateway" in [figure.label for figure in app.metric]

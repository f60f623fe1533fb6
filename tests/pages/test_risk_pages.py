import numpy as np
import pytest

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present.png import to_png
from linkcore.scenario.editing import edited
from linkcore.studies.fades.figures import connection_chart
from linkcore.studies.fades.statistics import spare_signal
from linkcore.studies.risk import figures
from linkcore.studies.risk.outlook import outlook
from pages.plans.view import WorkspaceView
from tests.test_one_verdict import plain
from tools.stress import Visit


@pytest.fixture(scope="module")
def second():
    return edited(linkcore.load_scenario("angosat-2"), {"territory.grid_step_deg": 0.5})


def test_outages_opens_on_the_commands_sentence(show, second):
    app = show("outages", second)
    assert app.headline == plain(linkcore.risk(second, "internet", together=True).attrs["summary"])
    assert app.headline.startswith("Internet: At least 13 of the 14 sites") and len(app.figures) == 2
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


def test_exports_can_draw_the_charts(second):
    risk = outlook(second, "internet")
    for drawing in (figures.together_chart(risk), figures.provinces_chart(risk, 50), figures.years_chart(risk)):
        assert to_png(drawing).startswith(b"\x89PNG")

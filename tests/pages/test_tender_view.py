"""The Tender view of the Programme page."""

import pytest

import linkcore
from linkcore.scenario.editing import edited
from linkcore.studies.programme.planner import Planner
from tests.studies.programme.test_tender import SITES, holding, planned

VIEW = {"programme_step": "result", "programme_view": "tender"}


@pytest.fixture(scope="module")
def scenario():
    return planned(holding(edited(linkcore.load_scenario("angosat-2"), {"programme.hops": False}), SITES))


def headings(app):
    return " ".join(heading.value.replace("\\", "") for heading in app.subheader)


def test_choosing_a_column_gives_other_lots_and_does_not_plan_again(show, scenario, monkeypatch):
    monkeypatch.setattr(Planner, "propose", lambda *_args, **_more: pytest.fail("planned again"))
    app = show("programme", scenario, **VIEW)
    assert "by province" in headings(app)
    next(box for box in app.selectbox if box.label == "Divide into lots by").select("region").run()
    assert not app.exception
    assert "13 clinics in 4 lots, by the list's column “region”" in headings(app)


def test_a_list_with_measurements_shows_who_falls_short(show, scenario):
    table = SITES.assign(**{"Es/N0 medido, ida": ["-5", "29,5"] + [""] * 11})
    app = show("programme", holding(scenario, table), **VIEW)
    assert "1 of 2 measured sites falls short" in headings(app)
    assert "The tender is for 11 clinics" in headings(app)
    assert [table.value["name"].tolist() for table in app.dataframe if "measured_down_db" in table.value] == [
        ["Site 0"]
    ]

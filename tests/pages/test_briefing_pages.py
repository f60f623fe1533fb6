"""The Briefing and Exports pages."""

import pytest

import linkcore
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from tests.report.test_programme import planned


@pytest.mark.parametrize("key", ["reliable", "needs"])
def test_each_step_leads_with_the_storys_sentence(show, angosat, key):
    expected = story_of(angosat, "internet").step(key).headline
    assert show("briefing", briefing_step=key).headline == expected.replace("\u00a0", " ")


def test_the_proposal_is_a_step_only_with_a_baseline(show, angosat):
    app = show("briefing", edited(angosat, {"terminals.vsat.dish_m": 1.5}), briefing_step="proposal")
    assert app.headline.startswith("The plan has 18 sites")
    app.session_state["workspace"].pin(angosat)
    assert "from 13 to 14" in app.run().title[0].value


def test_the_notice_is_shown_without_a_sidebar(show):
    app = show("briefing", linkcore.load_scenario("angosat-2"), briefing_step="sites")
    assert any("payload is illustrative" in caption.value for caption in app.caption)


def test_exports_offers_every_format_and_a_figure(show):
    app = show("exports", export_figure="levels")
    assert [button.label for button in app.main.get("download_button")] == [
        "PPTX",
        "HTML",
        "XLSX",
        "KMZ",
        "GPKG",
        "GEOJSON",
        "PNG",
    ]


def test_a_programme_leads_the_briefing_and_the_annex_keeps_the_controls(show, angosat):
    scenario = planned(angosat)
    app = show("briefing", scenario)
    assert app.headline.startswith("3 of 4 clinics, serving 6,000 people")
    assert "control_dish" not in [box.key for box in app.main.text_input]
    annex = show("briefing", scenario, briefing_step="sites")
    assert annex.headline.startswith("Existing network only. Internet: 1 of 14 sites")
    assert annex.main.text_input("control_dish")
    assert "on the programme" in show("exports", scenario).headline

"""The Briefing and Exports pages."""

import pytest

import linkcore
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.studies.programme.required import requiring
from tests.pages.test_kept_programme import with_list
from tests.report.test_programme import SETTINGS, planned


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


def test_a_programme_leads_the_briefing(show, angosat):
    scenario = planned(angosat)
    app = show("briefing", scenario)
    assert app.headline.startswith("3 of 4 clinics, serving 6,000 people")
    assert "control_dish" in [box.key for box in app.main.text_input]
    assert "of the 3 sites" in show("briefing", scenario, briefing_step="risks").headline.replace("All 3", "of the 3")
    assert "stormy day" in show("briefing", scenario, briefing_step="risks", briefing_plays=True).headline
    exports = show("exports", scenario)
    assert "on the programme" in exports.headline
    assert not exports.warning


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


@pytest.mark.parametrize("page", ["briefing", "exports"])
def test_a_programme_that_is_only_proposed_is_offered_and_taken_in_as_one_step(show, angosat, page):
    listed = with_list(edited(angosat, SETTINGS), "name,lat,lon\nA,-12.19,15.87\nB,-14.7,16.06\n")
    app = show(page, listed)
    assert "leave it out" in app.warning[0].value
    work = press(app, "Include it").session_state["workspace"]
    assert [row.way for row in work.scenario.candidates.values()] == ["vsat", "vsat"]
    assert not app.warning
    work.undo()
    assert work.scenario == listed


def test_a_programme_for_an_earlier_budget_is_offered_anew(show, angosat):
    app = show("exports", edited(planned(angosat), {"programme.budget_usd": 1e9}))
    assert "still have the earlier one" in app.warning[0].value
    assert not press(app, "Include it").warning


def test_rules_in_conflict_are_told_and_change_nothing(show, angosat):
    kept = planned(angosat)
    asked = edited(kept, {"programme.budget_usd": 1.0} | requiring(kept.programme, "kind", "Health post", 50))
    app = press(show("briefing", asked), "Include it")
    assert app.title[0].value.startswith("These rules cannot all be kept")
    assert app.session_state["workspace"].scenario == asked
    assert press(app, "Leave it as it was").title[0].value.startswith("3 of 4 clinics")

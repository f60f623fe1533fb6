"""The story says what the core finds, in plain words, and hides no weak direction."""

import math
import re

import numpy as np
import pytest

import linkcore
from linkcore.i18n import speaking
from linkcore.network.tables import site_table
from linkcore.report.maps import Bands
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited, removing
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.capacity.words import usage_explanation, usage_verdict


def said(step):
    return step.headline.replace("\u00a0", " ")


def target(target_pct):
    return {f"services.{key}.target_pct": target_pct for key in ("vsat-forward", "vsat-return")}


def lengths(bars):
    return {
        name: value
        for series in bars.series
        for name, value in zip(bars.categories, series.values, strict=True)
        if math.isfinite(value)
    }


def test_steps_are_plain_and_follow_the_core(angosat):
    story, planned = story_of(angosat, "internet"), site_table(angosat, "internet").query("planned")
    assert list(story.steps) == ["network", "covered", "reliable", "sites", "rain", "risks", "needs", "satellite"]
    assert not any("dB" in said(step) + step.note for step in story.steps.values())
    # 0.3 % of 8,766 hours is 26.3.
    expected = dict(zip(planned["name"], (100 - planned["availability_pct"]) * 87.66, strict=True))
    assert lengths(story.step("sites").picture) == pytest.approx(expected | {"Allowed": 26.298})
    assert said(story.step("sites")) == (
        "Internet: 1 of 14 sites is slow or cut off for more than the 26 h a year allowed (Cabinda). 13 are connected."
    )
    assert sum(lengths(story.step("rain").picture).values()) == pytest.approx(expected["Cabinda"], rel=1e-3)
    # The total of the 2024 census.
    assert sum(sum(series.values) for series in story.step("covered").picture.series) == pytest.approx(36_604_681)


def test_the_dish_that_is_asked_for_is_enough_in_both_directions(angosat):
    step = story_of(angosat, "internet").step("needs")
    assert said(step).startswith("Cabinda needs a 1.5 m dish in place of its 1.2 m")
    site, larger = angosat.sites["cabinda"], edited(angosat, {"terminals.vsat.dish_m": 1.5})
    for service in ("vsat-forward", "vsat-return", "internet"):
        assert linkcore.evaluate(larger, service, site.lat_deg, site.lon_deg).margin_db >= 0


def test_no_step_says_all_is_well_while_one_direction_misses(angosat):
    assert (site_table(angosat, "vsat-forward").query("planned")["margin_db"] >= 0).all()
    story = story_of(angosat, "internet", edited(angosat, {"terminals.vsat.dish_m": 1.0}))
    for key in ("sites", "rain", "needs"):
        assert "Cabinda" in said(story.step(key)), key
    assert said(story.step("proposal")).endswith("to 13, out of 14. 1 misses the availability target.")
    for key in ("covered", "reliable"):
        both, *each = (
            float(re.search(r"([\d.]+) %", said(story_of(angosat, subject_id).step(key)))[1])
            for subject_id in ("internet", "vsat-forward", "vsat-return")
        )
        assert both <= min(each) < 100, key
    relaxed = story_of(edited(angosat, {"services.vsat-forward.target_pct": 99.0}), "internet").step("needs")
    assert said(relaxed).startswith("Cabinda needs") and said(relaxed).endswith("to reach 99.7 %.")


@pytest.mark.parametrize("key", ["covered", "reliable", "sites", "rain", "needs", "proposal"])
def test_a_step_about_one_direction_says_so_and_calls_no_site_connected(angosat, key):
    """Cabinda meets the forward link's target, but it is not connected."""
    step = story_of(angosat, "vsat-forward", edited(angosat, {"terminals.vsat.dish_m": 1.0})).step(key)
    assert "connected" not in said(step)
    assert "VSAT forward on its own" in said(step) + step.note


def test_a_proposal_is_compared_and_a_lowered_target_is_owned_up_to(angosat):
    larger = story_of(edited(angosat, {"terminals.vsat.dish_m": 1.5}), "internet", angosat).step("proposal")
    assert said(larger) == "The proposal raises the sites connected from 13 to 14, out of 14."
    easier = story_of(edited(angosat, target(99.0)), "internet", angosat)
    assert "The target itself has changed, from 99.7 % to 99 %." in said(easier.step("proposal"))
    smaller = story_of(edited(angosat, {"terminals.vsat.dish_m": 1.15}), "internet", angosat).step("proposal")
    assert "These lose more hours than before: Cabinda" in smaller.note
    assert story_of(angosat, "internet", angosat).step("proposal").headline.startswith("Nothing differs")
    lacking = story_of(angosat, "television", edited(angosat, removing(angosat, "connections", "television")))
    assert lacking.step("proposal").headline == "The baseline has no Television, so there is nothing to compare."


def test_a_long_list_is_counted_and_no_site_is_lost(angosat):
    spread = {f"sites.s{i}": {"name": f"S{i}", "lat_deg": -5.0 - i / 3, "lon_deg": 12.3 + i / 5} for i in range(30)}
    spread["sites.far"] = {"name": "Far", "lat_deg": 40.0, "lon_deg": -30.0}
    scenario = edited(angosat, spread | target(99.9))
    story, planned = story_of(scenario, "internet"), site_table(scenario, "internet").query("planned")
    meeting, outside = (planned["margin_db"] >= 0).sum(), planned["margin_db"].isna().sum()
    assert lengths(story.step("sites").picture) == {
        "Sites connected": meeting,
        "Too many hours lost to rain": 45 - meeting - outside,
        "Outside coverage": outside,
    }
    assert sum(lengths(story.step("needs").picture).values()) == 45
    assert "Far" in said(story.step("needs"))
    assert "Far" in story.step("rain").note


def test_bands_part_at_the_target_and_stay_within_the_rain_model():
    bands = Bands.around(99.7)
    assert bands.of(np.array([99.99, 99.7, 99.699, 0, np.nan])).tolist() == [0, 2, 3, 4, 5]
    assert Bands.around(95).edges_pct == [98.75, 97.5, 95]


def test_a_story_keeps_its_language(angosat):
    with speaking("pt"):
        story = story_of(angosat, "internet")
    assert "1,5\u00a0m" in story.step("needs").headline
    assert len(story.provenance.notices) == 2
    assert len(story_of(angosat, "internet").provenance.notices) == 1


def test_a_proposal_says_in_words_that_a_site_comes_or_goes(angosat):
    without = edited(angosat, {"sites.cabinda": None})
    assert story_of(without, "internet", angosat).step("proposal").note == "Sites › Cabinda: no longer in the plan."
    assert story_of(angosat, "internet", without).step("proposal").note == (
        "Sites › Cabinda: new in the plan. New, but not connected: Cabinda."
    )


def test_a_proposal_with_more_sites_and_a_higher_target_owns_up_to_both(angosat):
    dry = {"name": "Tômbua", "lat_deg": -15.8, "lon_deg": 11.85}
    changed = edited(angosat, {"sites.tombua": dry} | target(99.9))
    step = story_of(changed, "internet", angosat).step("proposal")
    assert re.search(r"\d+ of 15 sites, against 13 of 14 before\. .*The target itself has changed", said(step))
    assert "No longer connected: " in step.note


def test_the_copies_in_spots_are_not_called_transponders():
    story = story_of(linkcore.load_scenario("angosat-2"), "internet")
    step, usage = story.step("satellite"), usage_of(story.findings.plan)
    assert "transponder" not in f"{step.headline} {step.figures} {step.note}".lower()
    assert "beams serves one area, and has room of its own" in step.note
    assert usage_verdict(usage).endswith(" modelled channels.")
    assert "Each such copy counts as one channel" in usage_explanation(usage)


def test_a_new_site_out_of_reach_is_shown_and_not_counted_as_a_purchase(angosat):
    story = story_of(
        edited(angosat, {"sites.paris": {"name": "Paris", "lat_deg": 48.9, "lon_deg": 2.3}}), "internet", angosat
    )
    assert story.step("network").headline == "The plan has 19 sites, on AngoSat-1."
    assert story.step("needs").figures[:2] == [
        ("1 of 15", "Sites that need a larger dish"),
        ("1 of 15", "Sites where no dish is enough"),
    ]
    assert "New, but not connected: Paris." in story.step("proposal").note
    assert "Paris" in story.step("proposal").drawing.layout.yaxis.ticktext

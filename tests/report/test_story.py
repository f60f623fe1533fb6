"""The story says what the core finds, in plain words, and hides no weak direction."""

import math
import re

import numpy as np
import pytest

import linkcore
from linkcore.figures.story_maps import Bands
from linkcore.i18n import speaking
from linkcore.network.tables import site_table
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited


def said(step):
    return f"{step.headline} {step.warning}".replace("\u00a0", " ")


def lengths(bars):
    return {
        name: value
        for series in bars.series
        for name, value in zip(bars.categories, series.values, strict=True)
        if math.isfinite(value)
    }


def test_steps_are_plain_and_follow_the_core(angosat):
    story, planned = story_of(angosat, "vsat-return"), site_table(angosat, "vsat-return").query("planned")
    assert list(story.steps) == ["network", "covered", "reliable", "sites", "rain", "needs", "satellite"]
    assert not any("dB" in said(step) for step in story.steps.values())
    # 0.3 % of 8,766 hours is 26.3.
    expected = dict(zip(planned["name"], (100 - planned["availability_pct"]) * 87.66, strict=True))
    assert lengths(story.step("sites").picture) == pytest.approx(expected | {"Allowed": 26.298})
    assert said(story.step("sites")).startswith("1 of 14 sites is down more than the 26 h a year allowed: Cabinda")
    assert sum(lengths(story.step("rain").picture).values()) == pytest.approx(expected["Cabinda"], rel=1e-3)
    # The final count of the 2014 census.
    assert sum(sum(series.values) for series in story.step("covered").picture.series) == pytest.approx(25_789_024)


def test_the_dish_that_is_asked_for_is_enough_in_both_directions(angosat):
    step = story_of(angosat, "vsat-forward").step("needs")
    assert said(step).startswith("Cabinda needs a 1.5 m dish in place of its 1.2 m")
    site, larger = angosat.sites["cabinda"], edited(angosat, {"terminals.vsat.dish_m": 1.5})
    for service in ("vsat-forward", "vsat-return"):
        assert linkcore.evaluate(larger, service, site.lat_deg, site.lon_deg).margin_db >= 0


def test_no_step_says_all_is_well_while_the_other_direction_misses(angosat):
    assert (site_table(angosat, "vsat-forward").query("planned")["margin_db"] >= 0).all()
    story = story_of(angosat, "vsat-forward", edited(angosat, {"terminals.vsat.dish_m": 1.0}))
    for key in ("covered", "reliable", "sites", "rain", "proposal"):
        assert "VSAT return" in story.step(key).warning, key
    # The return is the weaker direction everywhere that matters, so together they reach no more people than it does.
    shares = [
        float(said(own.step("covered")).split(" %")[-2].split()[-1])
        for own in (story, story_of(angosat, "vsat-return"))
    ]
    assert shares[0] == pytest.approx(shares[1], abs=0.1)
    assert "falls short for VSAT return" in story.step("sites").headline
    relaxed = story_of(edited(angosat, {"services.vsat-forward.target_pct": 99.0}), "vsat-forward").step("needs")
    assert "VSAT return, through the same dish, misses its target at Cabinda" in relaxed.warning


def test_a_proposal_is_compared_and_a_lowered_target_is_owned_up_to(angosat):
    larger = story_of(edited(angosat, {"terminals.vsat.dish_m": 1.5}), "vsat-return", angosat).step("proposal")
    assert said(larger) == "The proposal raises the sites on target from 13 to 14, out of 14. "
    easier = story_of(edited(angosat, {"services.vsat-return.target_pct": 99.0}), "vsat-return", angosat)
    assert "The target itself has changed, from 99.7 % to 99 %." in said(easier.step("proposal"))
    smaller = story_of(edited(angosat, {"terminals.vsat.dish_m": 1.15}), "vsat-return", angosat).step("proposal")
    assert smaller.warning.startswith("Down longer than before: Cabinda")
    assert story_of(angosat, "vsat-return", angosat).step("proposal").headline.startswith("Nothing differs")
    lacking = story_of(angosat, "dth-tv", edited(angosat, {"services.dth-tv": None}))
    assert lacking.step("proposal").headline == "The baseline does not have this service."


def test_a_long_list_is_counted_and_no_site_is_lost(angosat):
    spread = {f"sites.s{i}": {"name": f"S{i}", "lat_deg": -5.0 - i / 3, "lon_deg": 12.3 + i / 5} for i in range(30)}
    spread["sites.far"] = {"name": "Far", "lat_deg": 40.0, "lon_deg": -30.0}
    scenario = edited(angosat, spread | {"services.vsat-return.target_pct": 99.9})
    story, planned = story_of(scenario, "vsat-return"), site_table(scenario, "vsat-return").query("planned")
    counts = {series.name: np.nansum(series.values) for series in story.step("sites").picture.drawn}
    meeting = (planned["margin_db"] >= 0).sum()
    assert counts == {"Meets the target": meeting, "Misses the target": 45 - meeting}
    assert sum(lengths(story.step("needs").picture).values()) == 45
    assert "Far" in story.step("needs").warning
    assert "Far" in story.step("rain").warning


def test_bands_part_at_the_target_and_stay_within_the_rain_model():
    bands = Bands.around(99.7)
    assert bands.of(np.array([99.99, 99.7, 99.699, 0, np.nan])).tolist() == [0, 2, 3, 4, 5]
    assert Bands.around(95).edges_pct == [98.75, 97.5, 95]


def test_a_story_keeps_its_language(angosat):
    with speaking("pt"):
        story = story_of(angosat, "vsat-return")
    assert "1,5\u00a0m" in story.step("needs").headline
    assert len(story.provenance.notices) == 2
    assert len(story_of(angosat, "vsat-return").provenance.notices) == 1


def test_a_proposal_says_in_words_that_a_site_comes_or_goes(angosat):
    without = edited(angosat, {"sites.cabinda": None})
    assert story_of(without, "vsat-return", angosat).step("proposal").notes == [
        "Sites › Cabinda: no longer in the plan."
    ]
    assert story_of(angosat, "vsat-return", without).step("proposal").notes == ["Sites › Cabinda: new in the plan."]


def test_a_proposal_with_more_sites_and_a_higher_target_owns_up_to_both(angosat):
    dry = {"name": "Tômbua", "lat_deg": -15.8, "lon_deg": 11.85}
    changed = edited(angosat, {"sites.tombua": dry, "services.vsat-return.target_pct": 99.9})
    text = said(story_of(changed, "vsat-return", angosat).step("proposal"))
    assert re.search(r"from 13 of 14 to \d+ of 15\. The target itself has changed.*No longer on target: ", text)


def test_the_copies_in_spots_are_not_called_transponders():
    step = story_of(linkcore.load_scenario("angosat-2"), "vsat-return").step("satellite")
    assert step.headline.endswith("of 54 modelled channels.") and "outnumber transponders" in step.note


def test_a_new_site_out_of_reach_is_shown_and_not_counted_as_a_purchase(angosat):
    story = story_of(
        edited(angosat, {"sites.paris": {"name": "Paris", "lat_deg": 48.9, "lon_deg": 2.3}}), "vsat-return", angosat
    )
    assert story.step("network").headline == "The plan joins 19 sites through AngoSat-1."
    assert story.step("needs").figures[:2] == [
        ("1 of 15", "Sites that need new equipment"),
        ("1 of 15", "Sites where no dish is enough"),
    ]
    assert "New, but not on target: Paris." in said(story.step("proposal"))
    assert "Paris" in story.step("proposal").drawing.layout.yaxis.ticktext

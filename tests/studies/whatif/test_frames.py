"""The sliders' stops, and the blends between their frames."""

import numpy as np
import pytest

import linkcore
from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.studies.whatif.frames import blendable
from linkcore.studies.whatif.sliders import sliders_of
from linkcore.studies.whatif.words.leading import Leading, downtime_figure
from tools.benchmark_drag import blend_errors_db


def sliders(scenario, subject_id="internet", start=None):
    return sliders_of(scenario, subject_of(scenario, subject_id), start or scenario)


@pytest.mark.parametrize("name", ["dish", "power", "target", "rain", "satellite"])
@pytest.mark.parametrize("bundled", ["angosat", "angosat-2"])
def test_a_blend_is_within_a_tenth_of_a_decibel_of_the_exact_map(bundled, name):
    errors_db = list(blend_errors_db(sliders(linkcore.load_scenario(bundled))[name], (0.3, 0.7)))
    blended_db = [error_db for error_db in errors_db if error_db is not None]
    assert blended_db and max(blended_db) <= 0.1


def test_no_blend_crosses_a_knee():
    """min(x, 2.5) has its knee in the third gap, where the chord is 0.25 under it."""
    places = np.arange(6.0)
    assert blendable(places, np.minimum(places, 2.5)[:, None]).tolist() == [True, True, False, True, True]


def test_a_typed_value_becomes_a_stop_and_the_ends_stay_put(angosat):
    stops = sliders(edited(angosat, {"terminals.vsat.dish_m": 1.23}), start=angosat)["dish"].stops
    assert set(stops) - set(sliders(angosat)["dish"].stops) == {1.23}
    assert (stops[0], stops[-1]) == (0.6, 3.0) and list(stops) == sorted(stops)


def test_a_dish_far_from_the_first_gets_stops_around_it(angosat):
    stops = sliders(edited(angosat, {"terminals.vsat.dish_m": 9}), start=angosat)["dish"].stops
    assert stops[0] == 4.5 and stops[-1] > 9


def test_a_figure_tells_which_way_it_has_moved_and_whether_that_is_good():
    twelve, nine = Leading("Sites", "12 of 14", 12), Leading("Sites", "9 of 14", 9)
    assert nine.change_from(twelve) == ("▼ was 12 of 14", "worse")
    assert twelve.change_from(twelve) == twelve.change_from(None) == ("", "")
    assert downtime_figure("Lost", 99.9).change_from(downtime_figure("Lost", 99)) == ("▼ was 88\u00a0h", "better")
    assert Leading("Margin", "–", np.nan).change_from(Leading("Margin", "+1 dB", 1)) == ("was +1 dB", "")

"""The stormy day: it keeps to the verdicts, comes as often as it says, and its picture agrees with its counts."""

from dataclasses import dataclass

import numpy as np
import pytest

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.scenario.editing import edited
from linkcore.scenario.second_hub import placing
from linkcore.studies.risk import storm_words
from linkcore.studies.risk.exposure import exposure
from linkcore.studies.risk.storm import DRY, HEAVY_RAIN, STEPS, runs_in, storm_day
from linkcore.studies.risk.storm_field import WAVES, Field, series
from linkcore.studies.risk.storm_levels import CUT_OFF, FINE, RAIN_LEVEL, SLOW
from linkcore.studies.risk.storm_rain import DARKEST, FAINTEST, rain_grid

YEAR_STEPS = 105_192


@pytest.fixture(scope="module")
def network():
    """Beside the example sites, one stands 5 km from the gateway, and one at the second gateway's place."""
    scenario = linkcore.load_scenario("angosat-2")
    plain = storm_day(scenario, "internet")
    beside_first, beside_second = plain.sites.index[:2]
    moved = {
        f"sites.{beside_first}.lat_deg": plain.far_end.lat_deg + 0.045,
        f"sites.{beside_first}.lon_deg": plain.far_end.lon_deg,
        f"sites.{beside_second}.lat_deg": plain.second.lat_deg,
        f"sites.{beside_second}.lon_deg": plain.second.lon_deg + 0.001,
    }
    return edited(scenario, moved)


@pytest.fixture(scope="module")
def day(network):
    return storm_day(network, "internet")


@pytest.fixture(scope="module")
def crowded_day():
    """Enough sites for some to fail under their own rain."""
    scenario, rng = linkcore.load_scenario("angosat-2"), np.random.default_rng(0)
    model = scenario.sites[storm_day(scenario, "internet").sites.index[0]].model_dump(exclude_defaults=True)
    places = rng.uniform([-13, 14], [-7, 16.5], (200, 2))
    sites = {
        f"sites.extra-{n}": model | {"name": f"Extra {n}", "lat_deg": lat, "lon_deg": lon}
        for n, (lat, lon) in enumerate(places.tolist())
    }
    return storm_day(edited(scenario, sites), "internet")


@dataclass
class Years:
    """Stands in for a `Field` of many years, which would not fit in memory: the same G, at a few places only."""

    places: list
    g: np.ndarray

    def at(self, lat_deg, lon_deg):
        return self.g[:, [self.places.index(place) for place in zip(lat_deg, lon_deg, strict=True)]]


def simulated_years(day, count):
    places = [*((each.lat_deg, each.lon_deg) for each in day.gateways)]
    places += map(tuple, day.sites[["dish_lat_deg", "dish_lon_deg"]].to_numpy())
    weights = Field(np.eye(2 * WAVES, dtype=np.float32)).at(*np.transpose(places)).astype(float)
    mixing, rng = np.linalg.cholesky(weights.T @ weights / WAVES).T.astype(np.float32), np.random.default_rng(5)
    return (Years(places, series(rng, YEAR_STEPS, len(places)) @ mixing) for _year in range(count))


@pytest.fixture(scope="module")
def years(network, day):
    """Through 100 years: the % of each year in each state or worse, by gateways and site; and each day's mean hours."""
    tables = [exposure(edited(network, {"outages.second_hub": on}), "internet").sites for on in (False, True)]
    shares_pct, day_hours = [], []
    for weather in simulated_years(day, 100):
        one, two = runs_in(weather, tables, day.far_end, day.second)
        assert (two.states <= one.states).all()
        shares_pct.append(
            [[100 * (run.states >= state).mean(axis=0) for state in (SLOW, CUT_OFF)] for run in (one, two)]
        )
        day_hours += list((one.by_far_rain > FINE)[: 365 * STEPS].reshape(365, -1).mean(axis=1) * 24)
    return np.array(shares_pct), np.array(day_hours)


@pytest.mark.parametrize("second_hub", [False, True])
def test_each_sites_simulated_hours_are_its_verdicts(network, day, years, second_hub):
    verdict = assess_sites(edited(network, {"outages.second_hub": second_hub}), "internet", day.sites.index)
    expected_pct = 100 - np.array([verdict.availability_pct, verdict.working_pct])
    yearly_pct = years[0][:, int(second_hub)]
    standard_error = yearly_pct.std(axis=0) / np.sqrt(len(yearly_pct))
    assert (standard_error < 0.1 * expected_pct).all()
    assert (np.abs(yearly_pct.mean(axis=0) - expected_pct) < 3.5 * standard_error).all()


def test_in_other_years_such_a_day_comes_about_once_a_year(day, years):
    shown_hours = (day.runs[0].by_far_rain > FINE).mean() * 24
    assert 0.6 < (years[1] >= shown_hours).sum() / 100 < 1.6


def test_the_same_plan_gives_the_same_day(network, day):
    again = storm_day.__wrapped__(network, "internet")
    assert again is not day and day.runs[0].affected.any()
    assert all(np.array_equal(a.states, b.states) for a, b in zip(again.runs, day.runs, strict=True))


def test_building_the_second_gateway_shows_the_day_that_the_switch_showed(network, day):
    built = storm_day(edited(network, {"outages.second_hub": True}), "internet")
    assert np.array_equal(built.planned_run.states, day.runs[1].states)
    assert np.array_equal(built.runs[0].states, day.planned_run.states)
    assert "has no second gateway" in storm_words.note(day) and "has no second gateway" not in storm_words.note(built)


def test_moving_the_second_gateway_keeps_the_storm_and_further_away_saves_more(network, day):
    far = storm_day(edited(network, {"outages.second_hub_km": 120}), "internet")
    assert np.array_equal(far.runs[0].by_far_rain, day.runs[0].by_far_rain)
    assert far.runs[1].mean_hours < day.runs[1].mean_hours < day.runs[0].mean_hours
    assert day.runs[1].by_far_rain.any()  # 20 km away, it shares part of the storm


def test_a_second_gateway_at_no_distance_changes_nothing(network):
    one, two = storm_day(edited(network, {"outages.second_hub_km": 0}), "internet").runs
    assert one.affected.any() and np.array_equal(one.states, two.states)


def test_a_second_gateway_outside_the_beam_is_named_as_the_reason_for_no_switch(network):
    day = storm_day(edited(network, placing(network, 38.7, -9.1)), "internet")
    assert len(day.runs) == len(day.gateways) == 1
    assert "outside the gateway beam" in storm_words.note(day)


def test_calls_between_sites_have_no_gateway(angosat):
    day = storm_day(angosat, "telephony")
    assert day.gateways == [] and len(day.runs) == 1
    assert "hardest call" in storm_words.headline(day)
    assert not any("gateway" in storm_words.causes(day)[cause] for cause in storm_words.cause_by_step(day, day.runs[0]))


def test_a_plan_with_no_programme_has_no_day_for_one(angosat):
    assert storm_day(angosat, None) is None


def test_whatever_fails_is_under_drawn_rain(crowded_day):
    day, grid = crowded_day, rain_grid(crowded_day)
    rain_shade = (RAIN_LEVEL - FAINTEST) / (DARKEST - FAINTEST)
    rows, columns = grid.cells_of(day.sites["dish_lat_deg"].to_numpy(), day.sites["dish_lon_deg"].to_numpy())
    over_sites, is_down = grid.shades[:, rows, columns], day.runs[0].by_own_rain > FINE
    assert is_down.sum() > 20 and over_sites[is_down].min() > rain_shade > over_sites[~is_down].mean()
    for place, run, weather in zip(day.gateways, day.runs, day.gateway_weather, strict=True):
        row, column = grid.cells_of(np.array(place.lat_deg), np.array(place.lon_deg))
        takes_sites_down = (run.by_far_rain > FINE).any(axis=1)
        assert takes_sites_down.any() and (weather[takes_sites_down] != DRY).all()
        assert grid.shades[takes_sites_down, row, column].min() > rain_shade


def test_the_second_gateway_is_said_to_carry_the_traffic_only_while_it_does(crowded_day):
    day, (first, second) = crowded_day, crowded_day.gateway_weather
    said = np.array(storm_words.causes(day))[storm_words.cause_by_step(day, day.runs[1])]
    carries = np.char.endswith(said, "The second carries the traffic.")
    assert carries.any() and (first[carries] == HEAVY_RAIN).all() and (second[carries] != HEAVY_RAIN).all()
    assert (day.runs[1].affected[carries] < day.runs[0].affected[carries]).all()


def test_the_headline_tells_of_the_worst_moment(crowded_day):
    day = crowded_day
    states = day.runs[0].states
    at_worst = states[day.worst_step]
    assert (at_worst > FINE).sum() == (states > FINE).sum(axis=1).max()
    assert f"{(at_worst == CUT_OFF).sum()} " in storm_words.headline(day).replace(".", " ")
    assert (at_worst == CUT_OFF).any()

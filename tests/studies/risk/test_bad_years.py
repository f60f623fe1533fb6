"""Check values come with the project's design, except the variances, which are those of ITUPropagationModels.jl."""

import numpy as np
import pytest
from pytest import approx

import linkcore
from linkcore.network.subjects import subject_of
from linkcore.propagation.variability import bad_year_pct, miss_risk_pct, year_band_pct, yearly_spread_pct
from linkcore.scenario.editing import edited
from linkcore.studies.risk import words
from linkcore.studies.risk.outlook import outlook
from linkcore.studies.risk.years import design_target_pct, designing_for_bad_years


def test_the_variance_with_no_change_in_climate(agree):
    variances = (yearly_spread_pct(np.array([0.01, 0.1, 1, 2]), 0) / 100) ** 2
    expected = np.array([2.312445e-9, 6.922311e-8, 3.318670e-6, 1.215500e-5])
    agree("ITUPropagationModels.jl, P.678-3: variance of a year", variances / expected, 1, 0.001, "%")


def test_the_spread_for_three_climates(agree):
    spreads = [yearly_spread_pct(0.3, ratio) / 0.3 for ratio in (0.1, 0.2, 0.3)]
    agree("Bad years: spread over the mean, in three climates", spreads, [0.2351, 0.2920, 0.3678], 0.03, "%")


def test_the_chance_of_missing_the_target(agree):
    chances_pct = miss_risk_pct(np.array([0.2, 0.25]), 0.3, 0.2)
    agree("Bad years: chance of missing 99.7 %", chances_pct, [5.0, 25.0], 0.05, "points")


def test_the_band_reaches_as_far_each_way():
    assert year_band_pct(0.3, 0.2) == approx([0.3 * (1 - 1.2816 * 0.2920), 0.3 * (1 + 1.2816 * 0.2920)], rel=2e-4)


def test_beyond_the_range_a_chance_is_given_only_where_the_edge_settles_it():
    beyond_pct = np.array([0.009, 2.1, 100, np.nan])
    assert np.isnan(bad_year_pct(beyond_pct, 0.2)).all()
    assert miss_risk_pct(beyond_pct, 0.3, 0.2) == approx([0, 100, 100, np.nan], nan_ok=True)
    assert np.isnan(miss_risk_pct(np.array([0.009, 2.1]), np.array([0.01, 2.0]), 0.2)).all()


@pytest.mark.parametrize("promised_pct", [98, 99.5, 99.7, 99.9, 99.98])
def test_the_design_target_is_the_least_that_is_missed_one_year_in_ten(promised_pct):
    outage_pct, allowed_pct = 100 - design_target_pct(promised_pct, 0.2), 100 - promised_pct
    assert miss_risk_pct(outage_pct, allowed_pct, 0.2) <= 10 < miss_risk_pct(outage_pct + 0.001, allowed_pct, 0.2)


@pytest.mark.parametrize("promised_pct", [95, 99.99])
def test_there_is_no_design_target_beyond_the_range(angosat, promised_pct):
    scenario = edited(angosat, subject_of(angosat, "internet").with_target(promised_pct))
    assert designing_for_bad_years(scenario, subject_of(scenario, "internet")) == {}


def test_designing_for_bad_years_keeps_the_promise_and_does_not_ratchet(tmp_path):
    before = linkcore.load_scenario("angosat-2")
    designed = edited(before, designing_for_bad_years(before, subject_of(before, "internet")))
    after = linkcore.load_scenario(linkcore.save_scenario(designed, tmp_path / "plan.toml"))
    subject = subject_of(after, "internet")
    assert subject.promised_pct == 99.7 and 99.75 < subject.target_pct < 99.8  # missed 25 % and 5 % of the years
    assert designing_for_bad_years(after, subject) == {}
    risks = linkcore.risk(after, "internet")
    assert risks["miss_risk_pct"].tolist() == approx(linkcore.risk(before, "internet")["miss_risk_pct"].tolist())
    assert (risks["miss_risk_pct"] <= 10).tolist() == (risks["verdict"] != "weather").tolist()
    assert 0 < (risks["miss_risk_pct"] <= 10).sum() < len(risks)
    assert subject_of(edited(after, subject.with_target(99.9)), "internet").promised_pct == 99.9


def test_the_headlines_count_a_site_that_is_down_for_longer_than_the_model_tells(angosat):
    risk = outlook(edited(angosat, {"sites.uige.equipment.vsat.dish_m": 0.3}), "internet")
    for headline in (words.together_verdict(risk), words.years_verdict(risk)):
        assert headline.endswith("1 more site is down for over 438\u00a0h a year.")

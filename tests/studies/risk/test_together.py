"""The hours in which sites fail together, against the verdicts, SciPy's bivariate normal and plain counting."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.stats import norm

import linkcore
from linkcore.geo.distance import WGS84, distance_km
from linkcore.network.tables import site_table
from linkcore.propagation.joint_fades import both_faded_pct
from linkcore.scenario.editing import edited
from linkcore.studies.risk import words
from linkcore.studies.risk.cells import gathered
from linkcore.studies.risk.exposure import exposure, programme_exposure
from linkcore.studies.risk.moments import BATCHES, Weather
from linkcore.studies.risk.outlook import outlook, programme_outlook
from linkcore.studies.risk.together import by_province, failing_together
from linkcore.studies.risk.years import misses

RELEASED = Path(__file__).parents[2] / "scenario" / "release-0.2.0"
HOURS_A_PCT = 87.66
NEVER_PCT = 1e-12
GATEWAY = (-8.8, 13.5)


def made_up(lat_deg, lon_deg, site_pct, far_pct=NEVER_PCT):
    """Sites that are cut off for a third of the time for which they are slow."""
    places = {"dish_lat_deg": lat_deg, "dish_lon_deg": lon_deg, "far_lat_deg": GATEWAY[0], "far_lon_deg": GATEWAY[1]}
    sites = pd.DataFrame(places | {"slow_site_pct": site_pct, "slow_far_pct": far_pct})
    return sites.assign(cut_site_pct=sites["slow_site_pct"] / 3, cut_far_pct=sites["slow_far_pct"] / 3)


def pair(apart_km, site_pct):
    lon_deg, lat_deg, _back = WGS84.fwd(17.0, -12.0, 0, 1000 * apart_km)
    return made_up([-12.0, lat_deg], [17.0, lon_deg], site_pct)


def correlation(apart_km):
    return 0.59 * np.exp(-apart_km / 31) + 0.41 * np.exp(-apart_km / 800)


@pytest.fixture(scope="module")
def scattered():
    random = np.random.default_rng(1)
    lat_deg, lon_deg = random.uniform(-10, -8, 60), random.uniform(13, 15, 60)
    sites = made_up(lat_deg, lon_deg, random.uniform(0.5, 4, 60), random.uniform(0.2, 1, 60))
    return sites.assign(province=np.where(lat_deg < -9, "South", "North"))


@pytest.fixture(scope="module")
def second():
    return linkcore.load_scenario(RELEASED / "angosat-2.toml")


def test_two_places_that_each_fail_three_thousandths_of_the_year(agree):
    apart_km, expected_pct = np.array([0, 10, 50, 300]), [0.3, 0.107, 0.0249, 0.0075]
    agree("Two places fail together: the formula", both_faded_pct(0.3, 0.3, apart_km), expected_pct, 0.7, "%")
    simulated_pct = [failing_together(pair(km, 0.3), [100])["hours"].item() / HOURS_A_PCT for km in apart_km]
    agree("Two places fail together: simulated", simulated_pct, expected_pct, 2, "%")


@pytest.mark.parametrize("apart_km", [2, 20, 100, 900])
def test_a_pair_matches_the_bivariate_normal(agree, apart_km):
    first, second, rho = norm.isf(0.003), norm.isf(0.0005), correlation(apart_km)
    both, _error = quad(lambda x: norm.pdf(x) * norm.sf((second - rho * x) / np.sqrt(1 - rho**2)), first, 9, epsabs=0)
    result = failing_together(pair(apart_km, [0.3, 0.05]), [50, 100])
    expected_hours = HOURS_A_PCT * np.array([0.35 - 100 * both, 100 * both])
    errors = (result["hours"] - expected_hours) / (result["error_hours"] / 2)
    agree("Pairs of sites against the bivariate normal, by SciPy", errors, 0, 3.5, "standard errors")


@pytest.mark.parametrize(
    ("subject_id", "changes"),
    [
        ("internet", {}),
        ("internet", {"outages.second_hub": True}),
        ("internet", {"sites.caxito.lat_deg": -8.85, "sites.caxito.lon_deg": 13.58}),  # beside the gateway
        ("vsat-return", {}),
        ("telephony", {}),
    ],
)
def test_each_sites_simulated_hours_are_its_verdicts(agree, second, subject_id, changes):
    scenario = edited(second, changes)
    sites = exposure(scenario, subject_id).sites
    verdicts, weather = site_table(scenario, subject_id).loc[sites.index], Weather(sites)
    batches = weather.read(lambda batch: batch, 512_000, seed=7)
    assert len(sites) >= 14
    for state, column in (("slow", "outage_hours"), ("cut", "cut_off_hours")):
        sampled_pct = np.array([batch.share_pct(batch.onsets.get(state, batch.onsets["slow"])) for batch in batches])
        hours = HOURS_A_PCT * (weather.gateway_alone_pct(state) + sampled_pct.mean(axis=0))
        # A site whose every outage is the gateway's has no sampling error, only rounding.
        error_hours = np.maximum(HOURS_A_PCT * sampled_pct.std(axis=0, ddof=1) / np.sqrt(BATCHES), 1e-4 * hours)
        errors = (hours - verdicts[column]) / error_hours
        agree("Each site's simulated hours against its verdict's", errors, 0, 4, "standard errors")
        assert hours == approx(verdicts[column].to_numpy(), rel=0.05)


def test_many_sites_match_plain_counting(agree, scattered):
    lat_deg, lon_deg = (
        np.append(at, scattered[f"dish_{axis}_deg"]) for at, axis in zip(GATEWAY, ("lat", "lon"), strict=True)
    )
    linked, moments = correlation(distance_km(lat_deg[:, None], lon_deg[:, None], lat_deg, lon_deg)), 300_000
    wet = np.random.default_rng(2).multivariate_normal(np.zeros(61), linked, moments)
    result = failing_together(scattered)
    assert result["sites_at_once"].tolist() == [1, 6, 15, 30, 54]
    for state, column, error in (("slow", "hours", "error_hours"), ("cut", "cut_off_hours", "cut_off_error_hours")):
        own, far = (norm.isf(scattered[f"{state}_{end}_pct"] / 100) for end in ("site", "far"))
        failed = ((wet[:, 1:] > own) | (wet[:, :1] > far)).sum(axis=1)
        counted = (failed[:, None] >= [1, 6, 15, 30, 54]).sum(axis=0)
        spread_hours = np.hypot(8766 * np.sqrt(counted) / moments, result[error] / 2)
        errors = (result[column] - 8766 * counted / moments) / spread_hours
        agree("60 sites together, against counting plain draws", errors, 0, 3.5, "standard errors")
    assert result["gateway_hours"][3] == approx(HOURS_A_PCT * scattered["slow_far_pct"].nlargest(30).min())


def test_the_stated_error_is_two_standard_errors(scattered):
    runs = pd.concat(failing_together(scattered, [10], effort=0.05, seed=seed) for seed in range(60))
    assert runs["error_hours"].mean() == approx(2 * runs["hours"].std(), rel=0.3)


@pytest.mark.parametrize("most_cells", [3000, 20])
def test_the_order_of_the_rows_changes_nothing(scattered, most_cells):
    shuffled = scattered.sample(frac=1, random_state=0)
    assert failing_together(shuffled, most_cells=most_cells).equals(failing_together(scattered, most_cells=most_cells))


def test_a_province_is_counted_by_its_own_sites(scattered):
    table = by_province(scattered).set_index(["province", "share_pct"])
    assert table.equals(by_province(scattered[::-1]).set_index(["province", "share_pct"]))
    north = scattered[scattered["province"] == "North"]
    assert table.loc["North", "exposed_sites"].tolist() == [len(north)] * 5
    assert table.loc["North", "hours"].tolist() == approx(failing_together(north, seed=3)["hours"].tolist(), rel=0.04)


def test_cells_are_smallest_where_the_sites_are_densest():
    random = np.random.default_rng(0)
    town, country = random.normal((-8.8, 13.3), 0.05, (1000, 2)), random.uniform((-17, 12), (-6, 23), (1000, 2))
    lat_deg, lon_deg = np.concatenate([town, country]).T
    centres_km, cell_of = gathered(lat_deg, lon_deg, 500)
    assert len(centres_km) == len(set(cell_of)) == 500
    middles = pd.DataFrame({"lat": lat_deg, "lon": lon_deg}).groupby(cell_of).transform("mean")
    off_km = distance_km(lat_deg, lon_deg, middles["lat"], middles["lon"])
    assert off_km[:1000].mean() < 2 < off_km[1000:].mean()


def test_a_hop_fails_with_its_minihub_and_the_rest_are_counted_apart(angosat):
    village, far = {"name": "Village", "lat_deg": -12.4884, "lon_deg": 13.4002}, {"lat_deg": -14.1, "lon_deg": 19.9}
    suburb = {"name": "Suburb", "lat_deg": -8.9, "lon_deg": 13.3}
    clinic = {"name": "Clinic", "lat_deg": -15.2, "lon_deg": 12.2}
    changes = {
        "programme.hops": True,
        "candidates.village": village | {"way": "hop", "via": "benguela"},
        "sites.village": village | {"status": "candidate", "via": "benguela", "connections": []},
        "candidates.suburb": suburb | {"way": "hop", "via": "luanda"},
        "candidates.wired": far | {"name": "Wired", "way": "fibre"},
        "candidates.rented": far | {"name": "Rented", "way": "bought"},
        "candidates.clinic": clinic | {"way": "vsat"},
        "sites.clinic": clinic | {"status": "candidate", "connections": ["internet"]},
        "candidates.deleted": far | {"name": "Deleted", "way": "vsat"},
    }
    scenario = edited(angosat, changes)
    trunk = exposure(scenario, "trunk-ku").sites
    both = failing_together(trunk.loc[["village", "benguela"]], [50, 100])["hours"]
    assert both.tolist() == approx([site_table(scenario, "trunk-ku").at["benguela", "outage_hours"]] * 2, rel=0.01)
    assert trunk.loc["village", ["lat_deg", "province"]].tolist() == [-12.4884, "Benguela"]
    chosen = programme_exposure(scenario)
    assert chosen.sites["connection"].to_dict() == {"village": "trunk-c", "clinic": "internet"}
    assert chosen.left_out == {"by_land": 2, "bought": 1, "not_connected": 1}
    assert exposure(scenario, "internet").left_out == {"by_land": 2, "bought": 1, "other_connection": 4}


def test_sites_that_are_never_up_are_left_out_and_named_as_such(angosat):
    changes = {"sites.uige.lat_deg": 60, "sites.uige.lon_deg": -120, "sites.dundo.equipment.vsat.dish_m": 0.2}
    exposed = exposure(edited(angosat, changes), "internet")
    assert len(exposed.sites) == 12 and not {"uige", "dundo"} & set(exposed.sites.index)
    said = words.left_out_sentence(exposed)
    assert "1 site with no connection in any weather" in said and "1 site down for over 438" in said


def test_a_second_gateway_is_compared_whether_or_not_it_is_built(second):
    unbuilt, built = outlook(second, "internet"), outlook(edited(second, {"outages.second_hub": True}), "internet")
    assert unbuilt.share_table()["two_gateways_hours"].equals(built.curve["hours"])
    assert built.share_table()["one_gateway_hours"].equals(unbuilt.curve["hours"])
    assert built.leading["hours"] < unbuilt.leading["hours"] / 3
    assert words.together_verdict(unbuilt).endswith("The cause is rain at the gateway.")
    assert words.together_verdict(built).endswith("The cause is rain at both gateways.")
    astray = outlook(edited(second, {"outages.second_hub": True, "outages.second_hub_km": 5000}), "internet")
    assert list(astray.by_gateways) == [1] and "outside the gateway beam" in words.together_notes(astray)[-1]


def released_programme(shared, name):
    with pytest.warns(linkcore.InputWarning):
        clinics = shared / "samples" / "health_facilities.csv"
        return programme_outlook(linkcore.plan(linkcore.load_scenario(RELEASED / name), clinics, budget_usd=10e6))


def test_the_released_programme_on_angosat_2(agree, shared):
    """The trial that gave 15 h met about 180 such moments, so it is good to 2.2 h, 19 times in 20."""
    risk, about = released_programme(shared, "angosat-2.toml"), "The clinics' programme of release 0.2.0"
    vsats = risk.years[risk.exposed.sites["via"] == ""]
    assert len(vsats) == approx(1208, abs=6)  # the optimiser stops within 0.5 % of the best
    medians_hours = vsats[["own_rain_hours", "gateway_hours"]].median()
    agree(f"{about}: the median site's own rain, and the gateway's", medians_hours, [3.0, 18.4], 0.1, "h")
    agree(f"{about}: sites that miss 99.7 % in a year", misses(vsats).expected, 317, 1, "%")
    agree(f"{about}: nine in ten together, `angosat-2`", risk.curve.at[89, "hours"], 15, 2.2, "h")


def test_the_released_programme_on_angosat(agree, shared):
    """The trial that gave 1 h met about 12 such moments, so it is good to 0.6 h."""
    hours = released_programme(shared, "angosat.toml").curve.at[89, "hours"]
    agree("The clinics' programme of release 0.2.0: nine in ten together, `angosat`", hours, 1, 0.6, "h")

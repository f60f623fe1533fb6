"""The second gateway as a part of the network, and the gateway's rain as a cause."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from linkcore import load_scenario
from linkcore.geo.distance import distance_km
from linkcore.network.cautions import cautions
from linkcore.network.connections import Assessment, assess_points, assess_sites
from linkcore.network.gateway_rain import stopped_by_gateway_rain
from linkcore.network.links import Link, link_at_sites
from linkcore.network.rates import Throughput
from linkcore.network.second_hub import second_hub_name, second_hub_of
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present.verdicts import sites_verdict
from linkcore.propagation.seasons import seasons_at
from linkcore.scenario.editing import edited
from linkcore.scenario.second_hub import placing
from linkcore.scenario.writing import fingerprint
from linkcore.studies.fades.statistics import exceedance, paths_of
from linkcore.studies.links.sheet import sheet_cases
from linkcore.studies.outages.rain import monthly_outage
from linkcore.studies.outages.sun import sun_totals
from linkcore.studies.sizing.solver import least_power

KA = load_scenario("angosat-2")
POINTS = np.random.default_rng(1).uniform((-17, 13), (-6, 22), (150, 2)).T


def paired(scenario=KA, km=20.0, bearing_deg=90.0, **changes):
    position = {"outages.second_hub_km": float(km), "outages.second_hub_bearing_deg": float(bearing_deg)}
    return edited(scenario, {"outages.second_hub": True, **position, **changes})


def at_target(scenario, target_pct):
    return edited(scenario, subject_of(scenario, "internet").with_target(target_pct))


def both_over(shares, correlation):
    deviates = norm.isf(shares)
    return multivariate_normal(cov=[[1, correlation], [correlation, 1]]).cdf(-deviates)


@pytest.mark.parametrize("depolarising", [True, False])
@pytest.mark.parametrize(("km", "bearing_deg"), [(5, 90), (44, 20), (280, 100)])
def test_the_far_end_loses_the_joint_outage_of_the_two_hubs(km, bearing_deg, depolarising):
    """Against P.618, 2.2.4.1, on SciPy's bivariate normal, with the hub really moved to the second place."""
    alone = edited(KA, {"conditions.rain_depolarisation": depolarising})
    both = paired(alone, km, bearing_deg)
    second, hub = second_hub_of(both), alone.sites["funda"]
    assert distance_km(hub.lat_deg, hub.lon_deg, second.lat_deg, second.lon_deg) == pytest.approx(km)
    moved = edited(alone, {"sites.funda.lat_deg": second.lat_deg, "sites.funda.lon_deg": second.lon_deg})
    lost_pct = [assess_points(each, "vsat-forward", *POINTS[:, :8]).outage.far_end_pct for each in (alone, moved, both)]
    raining_pct = np.array([seasons_at(each.lat_deg, each.lon_deg).yearly_raining_pct for each in (hub, second)])
    wet = both_over(raining_pct / 100, 0.7 * np.exp(-km / 60) + 0.3 * np.exp(-((km / 700) ** 2)))
    for first_pct, second_pct, together_pct in zip(*lost_pct, strict=True):
        correlation = 0.94 * np.exp(-km / 30) + 0.06 * np.exp(-((km / 500) ** 2))
        deep = both_over(np.array([first_pct, second_pct]) / raining_pct, correlation)
        assert together_pct == pytest.approx(100 * wet * deep, rel=5e-3)


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_at_no_distance_nothing_changes(name):
    scenario = load_scenario(name)
    for key in scenario.connections:
        assert site_table(paired(scenario, 0), key).equals(site_table(scenario, key))


def test_next_door_nothing_is_gained_from_a_drier_map():
    wet = edited(KA, {"sites.funda.r001_mm_h": 110.0})
    alone, both = (assess_sites(each, "internet").outage.far_end_pct for each in (wet, paired(wet, 1e-5)))
    np.testing.assert_allclose(both, alone, rtol=3e-3)


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
@pytest.mark.parametrize(("km", "bearing_deg"), [(0.5, 0), (20, 90), (150, 250), (310, 60), (900, 130), (9000, 0)])
@pytest.mark.parametrize("dish_m", [0.6, 1.2])
def test_no_site_is_ever_worse(name, km, bearing_deg, dish_m):
    scenario = edited(load_scenario(name), {"terminals.vsat.dish_m": dish_m})
    alone, both = (assess_points(each, "internet", *POINTS) for each in (scenario, paired(scenario, km, bearing_deg)))
    served = alone.served
    assert (both.served == served).all()
    assert (both.margin_db >= alone.margin_db - 1e-4)[served].all()
    for outage in ("outage", "cut_off_outage"):
        assert (getattr(both, outage).total_pct <= getattr(alone, outage).total_pct * 1.001)[served].all()
    np.testing.assert_array_equal(both.outage.site_pct, alone.outage.site_pct)


def test_the_margin_is_what_the_signal_can_lose_before_the_target_is_missed():
    found = assess_sites(paired(), "internet")
    np.testing.assert_allclose(found.outage_pct_at(found.margin_db), 0.3, rtol=3e-3)


def test_calls_between_sites_and_other_hubs_gain_nothing(angosat):
    elsewhere = {f"services.{key}.fixed_site": "uige" for key in ("ku-trunk", "ku-trunk-return")}
    scenario = edited(angosat, elsewhere)
    for key in ("telephony", "trunk-ku"):
        assert site_table(paired(scenario), key).equals(site_table(scenario, key))


@pytest.mark.parametrize(
    "changes",
    [
        {"outages.second_hub_km": 700.0},
        {"outages.second_hub_km": 250.0, "spots.{spot}.lon_deg": 12.5},
        {"outages.second_hub_km": 250.0, "sites.funda.lon_deg": 14.6},
        {"outages.second_hub_km": 250.0, "spots.other": {"beam": "Ka", "lat_deg": -8.8, "lon_deg": 16.0}},
    ],
    ids=["placed there", "the beam moves", "the hub moves", "in another spot"],
)
def test_outside_its_beam_it_carries_nothing_and_says_so(changes):
    key, spot = next((key, spot) for key, spot in KA.spots.items() if spot.beam == "Ka")
    changes = {
        path.format(spot=key): dict(spot) | value if isinstance(value, dict) else value
        for path, value in changes.items()
    }
    assert not cautions(assess_sites(paired(km=250), "internet"))["second_hub_outside"].any()
    scenario = paired(**changes)
    both, alone = (assess_sites(edited(scenario, {"outages.second_hub": on}), "internet") for on in (True, False))
    np.testing.assert_array_equal(both.margin_db, alone.margin_db)
    assert cautions(both)["second_hub_outside"][both.served].all() and not cautions(alone)["second_hub_outside"].any()


def test_it_stands_where_it_is_placed_and_takes_the_towns_name():
    scenario = edited(KA, placing(KA, -11.20605, 13.84371))
    second = second_hub_of(scenario)
    assert distance_km(second.lat_deg, second.lon_deg, -11.20605, 13.84371) < 0.005
    assert second_hub_name(scenario) == "Second gateway (Sumbe)"


@pytest.mark.parametrize(
    "move",
    [
        {"sites.funda.lat_deg": -9.3, "sites.funda.lon_deg": 14.0},
        {f"services.{key}.fixed_site": "uige" for key in ("vsat-forward", "vsat-return")},
    ],
    ids=["the hub moves", "another site becomes the hub"],
)
def test_it_stays_where_it_was_placed(move):
    second = second_hub_of(edited(edited(KA, placing(KA, -11.20605, 13.84371)), move))
    assert distance_km(second.lat_deg, second.lon_deg, -11.20605, 13.84371) < 0.005
    to_hub_km = distance_km(second.hub.lat_deg, second.hub.lon_deg, -11.20605, 13.84371)
    assert second.apart_km == pytest.approx(to_hub_km, abs=0.005)
    assert edited(KA, move).outages == KA.outages  # one that is not built has no place of its own
    assert edited(paired(), move | {"outages.second_hub_km": 33.0}).outages.second_hub_km == 33


def test_only_a_changed_key_changes_the_fingerprint():
    assert len({fingerprint(each) for each in (KA, paired(), edited(KA, {"outages.climatic_ratio": 0.3}))}) == 3


def test_the_budget_sheet_adds_up_to_the_margin():
    link = link_at_sites(paired(), "vsat-forward", ["malanje"])
    spare_db = sheet_cases(link)["uplink_rain"].cni_db - link.budget.carrier.required_esn0_db
    assert spare_db.item() == pytest.approx(link.margin_db.item(), abs=1e-3)


def test_the_fade_plot_the_months_and_the_rates_follow():
    alone, both = (assess_sites(each, "vsat-forward", ["malanje"]) for each in (KA, paired()))
    path, lost_pct = paths_of(both)[-1], both.outage.far_end_pct.item()
    assert lost_pct < alone.outage.far_end_pct.item() / 4
    assert path.time_exceeded_pct(path.bearable_db()) == pytest.approx(lost_pct, rel=0.01)
    curve = exceedance(path.leg, path.pair)
    on_curve_db = np.interp(np.log(lost_pct), np.log(curve["time_exceeded_pct"]), curve["total_db"])
    assert on_curve_db == pytest.approx(path.bearable_db(), abs=0.05)
    assert monthly_outage(both)["fixed_weather_hours"].sum() == pytest.approx(lost_pct * 87.66, rel=1e-3)
    assert Throughput(both.links[0]).time_pct[0].item() == pytest.approx(100 - both.working_pct.item(), rel=0.02)


def test_heavier_rain_falls_on_both_gateways():
    found = assess_sites(paired(km=100), "vsat-forward", ["malanje"])
    rain_mm_h = 1.3 * found.links[0].fixed_leg.fades.sky.r001_mm_h
    wetter = Assessment(found.scenario, "vsat-forward", found.terminals, far_end={"r001_mm_h": rain_mm_h})
    alone = Link(KA, "vsat-forward", found.terminals, replace(found.links[0].fixed, r001_mm_h=rain_mm_h))
    growth = alone.outage.uplink_pct / link_at_sites(KA, "vsat-forward", ["malanje"]).outage.uplink_pct
    # Far apart the two outages nearly multiply, so the pair's grows by well over what one hub's does.
    assert wetter.outage.far_end_pct / found.outage.far_end_pct > growth**1.5


def test_an_amplifier_sized_for_two_gateways_just_meets_the_target():
    scenario, sites = paired(km=280, bearing_deg=100), ["malanje", "menongue", "uige"]
    for site, power_w in zip(sites, least_power(assess_sites(scenario, "vsat-forward", sites)).exact, strict=True):
        sized = edited(scenario, {"terminals.gateway-ka.power_w": float(power_w)})
        assert assess_sites(sized, "vsat-forward", [site]).margin_db.item() == pytest.approx(0, abs=0.02)


def test_at_a_strict_target_the_gateways_rain_is_named_and_a_second_gateway_mends_it():
    strict = at_target(KA, 99.9)
    table = site_table(strict, "internet")
    assert set(table["verdict"][table["planned"]]) == {"weather"}
    said = sites_verdict(table, subject_of(strict, "internet"))
    assert "The cause is the gateway's rain. A second gateway" in said
    assert assess_sites(paired(strict, 150), "internet", ["menongue"]).on_target.all()


def test_a_sites_own_rain_is_not_laid_on_the_gateway(angosat):
    assert not assess_sites(angosat, "internet").on_target.all()
    assert not stopped_by_gateway_rain(assess_sites(angosat, "internet")).any()
    dead = assess_sites(edited(KA, {"terminals.vsat.dish_m": 0.2}), "internet")
    assert not stopped_by_gateway_rain(dead).any()


def test_the_gateway_is_named_for_the_lesser_share_only_if_no_dish_could_help():
    wet = edited(KA, {"sites.malanje.r001_mm_h": 200.0, "terminals.vsat.power_w": 1.5})
    lenient, strict = (assess_sites(at_target(wet, pct), "internet", ["malanje"]) for pct in (99.7, 99.9))
    assert lenient.outage.site_pct > lenient.outage.far_end_pct and 95 < lenient.availability_pct < 99.7
    assert stopped_by_gateway_rain(strict).all() and not stopped_by_gateway_rain(lenient).any()


def test_a_connections_months_add_up_to_its_verdict_and_the_sun_is_no_different():
    alone, both = (assess_sites(each, "internet", ["malanje"]) for each in (KA, paired(km=150)))
    lost_hours = 87.66 * (100 - both.availability_pct.item())
    assert monthly_outage(both)["month_outage_hours"].sum() == pytest.approx(lost_hours, rel=1e-3)
    assert lost_hours < 87.66 * (100 - alone.availability_pct.item()) / 2
    assert sun_totals(both, 2027).equals(sun_totals(alone, 2027))

"""A solved value, written into the scenario as a user would, must leave no margin."""

import json

import numpy as np
import pytest
from pytest import approx

from linkcore import evaluate
from linkcore.geo.grid import grid_of
from linkcore.link.modems import modes_of
from linkcore.network.connections import assess_points, assess_sites
from linkcore.network.links import link_at_sites
from linkcore.network.subjects import planned_ids, subject_of
from linkcore.scenario.editing import edited
from linkcore.studies.links.record import record
from linkcore.studies.sizing import amplifiers
from linkcore.studies.sizing import solver as sizing
from linkcore.studies.sizing.bill import area_by_size, bill, solved_map
from linkcore.studies.sizing.words import site_verdict

LAT, LON = [-5.6, -9.7, -15.2], [12.2, 20.4, 12.2]
SERVICES = [
    "c-trunk",
    "c-trunk-return",
    "ku-trunk",
    "ku-trunk-return",
    "vsat-forward",
    "vsat-return",
    "mesh-e1",
    "dth-tv",
]


@pytest.mark.parametrize("size", ["dish", "power"])
@pytest.mark.parametrize("service_id", SERVICES)
def test_a_solved_size_put_back_gives_no_margin(angosat, service_id, size):
    service, points = angosat.services[service_id], assess_points(angosat, service_id, LAT, LON)
    found = sizing.least_dish(points) if size == "dish" else sizing.least_power(points)
    path = f"terminals.{service.terminal}.dish_m" if size == "dish" else f"terminals.{service.sender}.power_w"
    solved = np.flatnonzero(found.limit == "")
    assert len(solved) >= 2
    for i in solved:
        at, under = (
            evaluate(edited(angosat, {path: found.exact[i].item() * k}), service_id, LAT[i], LON[i]) for k in (1, 0.99)
        )
        assert 0 <= at.margin_db <= 0.05
        assert under.margin_db < 0


def test_the_required_gt_is_that_of_a_station_with_no_margin(angosat):
    site = assess_sites(angosat, "vsat-forward", ["huambo"])
    sized = edited(angosat, {"terminals.vsat.dish_m": sizing.least_dish(site).exact.item()})
    budget = record(link_at_sites(sized, "vsat-forward", ["huambo"]))
    assert budget["margin_db"] == approx(0, abs=0.05)
    assert sizing.required_gt(site).exact.item() == approx(budget["cases"]["clear"]["downlink"]["gt_dbk"])


@pytest.mark.parametrize("service_id", ["vsat-forward", "vsat-return", "c-trunk"])
def test_the_fastest_modcod_against_trying_them_all(angosat, service_id):
    modes = modes_of(angosat.services[service_id].mode.modem)
    closes = [
        evaluate(edited(angosat, {f"services.{service_id}.modcod": m.name}), service_id, LAT, LON).margin_db >= 0
        for m in modes
    ]
    best = [
        max((m for m, ok in zip(modes, closes, strict=True) if ok[i]), key=lambda m: m.info_bits_per_symbol).name
        for i in range(3)
    ]
    assert sizing.fastest_modcod(assess_points(angosat, service_id, LAT, LON))[1].tolist() == best


@pytest.mark.parametrize(
    ("service_id", "changes", "solver", "limit"),
    [
        ("vsat-return", {"terminals.vsat.pointing_error_deg": 1}, sizing.least_dish, "pointing"),
        ("vsat-forward", {"terminals.hub-ku.power_w": 5}, sizing.least_dish, "other_leg"),
        ("vsat-forward", {"terminals.vsat.dish_m": 0.8}, sizing.least_power, "other_leg"),
        (
            "ku-trunk-return",
            {"terminals.minihub-ku.upc_db": 0, "services.ku-trunk-return.target_pct": 99.99},
            sizing.least_power,
            "transponder",
        ),
        ("vsat-forward", {"satellite.lon_deg": 150}, sizing.least_dish, "no_service"),
    ],
)
def test_an_impossible_target_names_what_limits(angosat, service_id, changes, solver, limit):
    found = solver(assess_sites(edited(angosat, changes), service_id, ["uige"]))
    assert (np.isnan(found.exact.item()), found.limit.item()) == (True, limit)
    assert not found.margin_db.item() >= 0


def test_no_dish_works_where_pointing_is_said_to_limit(angosat):
    site = assess_sites(edited(angosat, {"terminals.vsat.pointing_error_deg": 1}), "vsat-return", ["uige"] * 200)
    tried_db = sizing.with_size(site, "dish", np.geomspace(0.2, 20, 200)).margin_db
    assert tried_db.max() == approx(sizing.least_dish(site).margin_db[0], abs=0.01)


def test_a_bill_applied_meets_the_target_both_ways_with_no_size_to_spare(angosat):
    scenario = edited(angosat, subject_of(angosat, "internet").with_target(99.9))
    ids = planned_ids(scenario, "internet")
    found = bill(scenario, "internet", ids, "dish")
    applied = edited(scenario, found.changes)

    for key in ("internet", "vsat-forward", "vsat-return"):
        assert (assess_sites(applied, key, ids).availability_pct >= 99.9).all()
    assert sum(found.items.values()) == sum(bool(site.equipment) for site in applied.sites.values()) > 0
    sizes = scenario.catalogue.dishes_m
    for key in (key for key in ids if applied.sites[key].equipment):
        smaller_m = sizes[sizes.index(applied.sites[key].equipment["vsat"].dish_m) - 1]
        smaller = edited(applied, {f"sites.{key}.equipment.vsat.dish_m": smaller_m})
        assert assess_sites(smaller, "internet", [key]).margin_db < 0


def test_the_catalogue_decides_the_standard_size(angosat):
    def row(dishes_m):
        return bill(edited(angosat, {"catalogue.dishes_m": dishes_m}), "vsat-return", ["cabinda"], "dish").table.iloc[0]

    assert row([2.2, 1.0, 1.7])["standard_dish_m"] == 1.7
    assert row([1.0])["limit"] == row([1.0, 15.0])["limit"] == "catalogue"  # 15 m, fixed, points too badly


def test_a_modcod_bill_closes_at_every_site(angosat):
    ids = planned_ids(angosat, "vsat-return")
    applied = edited(angosat, bill(angosat, "vsat-return", ids, "modcod").changes)
    assert applied.services["vsat-return"].modcod == "DVB-RCS2 WF15 QPSK 2/3"  # 1.04 dB easier, for a miss of 0.4
    assert (link_at_sites(applied, "vsat-return", ids).margin_db >= 0).all()


def test_the_sizing_map_agrees_with_the_margin_map(angosat):
    coarse = edited(angosat, {"territory.grid_step_deg": 0.5})
    grid, shares = grid_of(coarse.territory), area_by_size(coarse, solved_map(coarse, "dth-tv", "dish"), "dish")
    meets = evaluate(coarse, "dth-tv", grid.lat_deg, grid.lon_deg).margin_db >= 0
    assert shares.set_index("standard_dish_m")["area_served_pct"][0.6] == approx(grid.area_share_pct(meets), abs=0.2)


def test_a_hubs_amplifier_by_hand(angosat):
    carriers_w = [
        record(link_at_sites(angosat, key, ["uige"]))["uplink"]["power_w"]
        for key in ("ku-trunk", "vsat-forward", "dth-tv")
    ]
    ku = amplifiers.amplifiers(angosat, ["luanda"]).set_index("terminal").loc["hub-ku"]
    assert ku["power_w"] == approx(sum(carriers_w) * 10)  # 6 dB of power control and 4 dB of back-off
    assert (ku["carriers"], ku["standard_power_w"]) == (3, 750)


def test_the_size_command(cli, angosat):
    place = ("--service", "vsat-return", "--lat", -7, "--lon", 15, "--format", "json")
    for solve, key in (("dish", "dish_m"), ("power", "power_w")):
        found = json.loads(cli("size", *place, "--solve", solve).stdout)
        assert found["margin_db"] == approx(0, abs=0.05)
        assert evaluate(
            edited(angosat, {f"terminals.vsat.{key}": found[key]}), "vsat-return", -7, 15
        ).margin_db == approx(0, abs=0.05)
    impossible = cli("size", "--service", "vsat-forward", "--site", "Cabinda", "--target", 99.99, "--format", "json")
    assert json.loads(impossible.stdout)["dish_m"] is None
    assert "cannot meet 99.99" in impossible.stderr
    assert len(cli("size", "--solve", "modcod").stdout.splitlines()) == 15


def test_a_bill_never_lowers_a_target_or_sizes_for_a_service_that_is_not_there(angosat):
    easy = edited(angosat, {"services.vsat-forward.target_pct": 99})
    changes = bill(easy, "internet", ["cabinda"], "dish").changes
    assert changes == {"sites.cabinda.equipment.vsat.dish_m": 1.5}  # the return link keeps its 99.7 %
    receiving = edited(angosat, {"connections.internet.services": ["vsat-forward"]})
    assert bill(receiving, "internet", ["cabinda"], "dish").changes == {}


def test_a_bill_names_the_direction_that_cannot_be_met(angosat):
    row = bill(edited(angosat, {"terminals.hub-ku.power_w": 5}), "internet", ["uige"], "dish").table.iloc[0]
    assert row[["set_by", "limit"]].tolist() == ["vsat-forward", "other_leg"]
    assert site_verdict(row, "dish", 99.7).startswith("Uíge cannot meet 99.7\u00a0% this way.")


def test_a_hubs_amplifier_counts_carriers_of_both_kinds_and_is_never_cut(angosat):
    mixed = edited(angosat, {"services.dth-tv.power_set_by": "amplifier"})
    assert amplifiers.amplifiers(mixed, ["luanda"]).set_index("terminal").loc["hub-ku", "carriers"] == 3
    assert bill(angosat, "ku-trunk-return", ["saurimo"], "power", keep_enough=False).changes == {}


@pytest.mark.parametrize(("cross_polar_ci_db", "limit"), [(12.2, "other_leg"), (27.0, "largest")])
def test_a_receiving_dish_is_blamed_only_while_the_rest_takes_under_half_of_the_noise(
    angosat, cross_polar_ci_db, limit
):
    """The modem needs 7.6 dB. Two legs of 12.2 dB leave about 9 dB, under 3 dB more; two of 27 dB leave about 20."""
    faint = {f"zones.{key}.eirp_dbw": 20.0 for key in ("Ku-A", "Ku-AA")}  # too weak even for a 20 m dish
    scenario = edited(angosat, faint | {"conditions.cross_polar_ci_db": cross_polar_ci_db})
    assert sizing.least_dish(assess_sites(scenario, "vsat-forward", ["uige"])).limit.item() == limit

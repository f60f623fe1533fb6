"""Both directions together, with shared rain. The check values were worked out by an independent program."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from linkcore import ScenarioError, evaluate, load_scenario
from linkcore.geo.distance import distance_km
from linkcore.network.connections import Assessment, assess_points, assess_sites
from linkcore.network.links import Link, link_at_sites
from linkcore.network.service_map import service_map
from linkcore.network.stations import site_stations, subset
from linkcore.network.subjects import planned_ids, subject_of
from linkcore.network.tables import site_table
from linkcore.present.verdicts import row_verdict
from linkcore.propagation.diversity import fade_correlation
from linkcore.roots import bisect
from linkcore.scenario.editing import edited, for_whole_connections, removing
from linkcore.scenario.reading import bundled_edition
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.sizing import solver as sizing
from linkcore.studies.sizing.bill import bill
from tests.network.by_definition import leg_outages_pct
from tests.network.points import link_at_points

# Forward, return and connection in dB; hours under the promised rate, and cut off.
CHECKS = [
    ("angosat", "cabinda", 0.12, -0.45, -0.61, 33.0, 5.6),
    ("angosat", "luanda", 1.26, 0.96, 0.71, 19.3, 3.2),
    ("angosat", "mocamedes", 3.40, 3.47, 3.35, 2.8, 0.2),
    ("angosat-2", "uige", 1.00, 3.62, -0.38, 28.0, 9.5),
    ("angosat-2", "funda", 2.66, 5.57, 0.47, 25.1, 10.8),
    ("angosat-2", "luena", 3.06, 6.62, 2.26, 19.2, 7.1),
]


@pytest.mark.parametrize(("name", "site_id", "forward_db", "return_db", "both_db", "slow_h", "cut_h"), CHECKS)
def test_the_check_values(agree, name, site_id, forward_db, return_db, both_db, slow_h, cut_h):
    scenario = bundled_edition(name, 1)
    rows = [site_table(scenario, key).loc[site_id] for key in ("vsat-forward", "vsat-return", "internet")]
    margins_db, hours = [row["margin_db"] for row in rows], rows[2][["outage_hours", "cut_off_hours"]]
    agree("Two-way connections: margins at six sites", margins_db, [forward_db, return_db, both_db], 0.03, "dB")
    agree("Two-way connections: yearly hours slow and cut off", hours, [slow_h, cut_h], 0.2, "h")


def test_each_direction_alone_overstates_the_area_on_target():
    scenario = bundled_edition("angosat-2", 1)
    assert min(service_map(scenario, key).meeting_pct for key in ("vsat-forward", "vsat-return")) == approx(
        99.7, abs=0.1
    )
    assert service_map(scenario, "internet").meeting_pct == approx(89.5, abs=0.5)  # shared rain takes a little more


def test_slow_is_not_called_cut_off(angosat):
    said = row_verdict(site_table(angosat, "internet").loc["cabinda"]).replace("\u00a0", " ")
    assert "under its promised rate for 33 h a year, including 5.6 h with no service" in said
    fixed = site_table(angosat, "television")
    assert fixed["cut_off_hours"].tolist() == fixed["outage_hours"].tolist()


@st.composite
def cases(draw):
    scenario = load_scenario(draw(st.sampled_from(["angosat", "angosat-2"])))
    subject = subject_of(scenario, draw(st.sampled_from([key for key in scenario.connections if key != "telephony"])))
    terminal = f"terminals.{subject.terminal}"
    changes = subject.with_target(draw(st.sampled_from([95.0, 99.0, 99.7, 99.9, 99.99]))) | {
        f"{terminal}.dish_m": scenario.terminals[subject.terminal].dish_m * draw(st.floats(0.6, 1.6)),
        f"{terminal}.upc_db": draw(st.sampled_from([0.0, 3.0])),
        "conditions.rain_depolarisation": draw(st.booleans()),
    }
    rng, hub = np.random.default_rng(draw(st.integers(0, 99))), scenario.sites[subject.fixed_site]
    near_hub = np.array([hub.lat_deg, hub.lon_deg]) + rng.normal(0, 0.2, (15, 2)) * (np.arange(15) > 0)[:, None]
    return edited(scenario, changes), subject.id, *np.vstack([rng.uniform((-17, 13), (-6, 22), (25, 2)), near_hub]).T


@settings(max_examples=40)
@given(cases())
def test_a_connection_is_never_better_than_its_worst_service(case):
    scenario, key, lat, lon = case
    whole = evaluate(scenario, key, lat, lon)
    for service_id in scenario.connections[key].services:
        alone = evaluate(scenario, service_id, lat, lon)
        assert (whole.margin_db <= alone.margin_db + 1e-4).all()
        assert (100 - whole.availability_pct >= (100 - alone.availability_pct) * (1 - 1e-3)).all()


@settings(max_examples=40)
@given(cases())
def test_the_margin_is_at_least_zero_exactly_when_the_target_is_met(case):
    scenario, key, lat, lon = case
    found = evaluate(scenario, key, lat, lon)
    assert ((found.margin_db >= 0) == (found.availability_pct >= subject_of(scenario, key).target_pct)).all()


def outage_by_definition_pct(links, m_db):
    """outage(m), by plain bisection on each service's budget."""
    site_pct, hub_pct, same_pct = [], [], []
    for link in links:
        budget = link.budget
        level_db = budget.carrier.required_esn0_db + m_db
        up_pct, down_pct = leg_outages_pct(budget, level_db)
        site_pct.append(down_pct if link.forward else up_pct)
        hub_pct.append(up_pct if link.forward else down_pct)

        def holds(ln_p, budget=budget, level_db=level_db):
            up, down = (leg.fades.at(ln_p) for leg in (budget.uplink, budget.downlink))
            return budget.cni_db(budget.uplink_effect(up), budget.downlink_effect(down)) >= level_db

        same_pct.append(np.exp(bisect(holds, np.log(0.001), np.log(5), 30)))
    ends = links[0].terminals.lat_deg, links[0].terminals.lon_deg, links[0].fixed.lat_deg, links[0].fixed.lon_deg
    rho = 0.94 * np.exp(-distance_km(*ends) / 30) + 0.06 * np.exp(-((distance_km(*ends) / 500) ** 2))
    apart_pct = np.max(site_pct, axis=0) + np.max(hub_pct, axis=0)
    return apart_pct + rho * np.maximum(np.max(same_pct, axis=0) - apart_pct, 0)


@settings(max_examples=25)
@given(cases().filter(lambda case: subject_of(case[0], case[1]).target_pct > 99))
def test_the_margin_is_where_the_definition_gives_the_allowed_outage(case):
    found = assess_points(*case)
    allowed_pct = 100 - found.target_pct
    assert (outage_by_definition_pct(found.links, found.margin_db - 0.002) <= allowed_pct).all()
    assert (outage_by_definition_pct(found.links, found.margin_db + 0.002) >= allowed_pct).all()


def test_the_correlation_by_hand():
    # At 30 km: 0.94 / e + 0.06 exp(−0.0036).
    assert fade_correlation(np.array([0.0, 30.0, 500.0])) == approx([1, 0.40559, 0.02207], abs=1e-5)


def test_a_site_a_list_and_a_map_agree(angosat):
    field = service_map(angosat, "internet")
    for cell in (0, 4000, 9000):
        alone = evaluate(angosat, "internet", field.grid.lat_deg[cell], field.grid.lon_deg[cell])
        assert alone.margin_db == approx(field.cells.margin_db[cell], abs=1e-9)
        assert alone.availability_pct == approx(field.cells.availability_pct[cell], abs=1e-9)


@pytest.mark.parametrize("size", ["dish", "power"])
@pytest.mark.parametrize(("name", "key"), [("angosat", "internet"), ("angosat-2", "internet"), ("angosat", "trunk-c")])
def test_a_solved_size_gives_the_connection_no_margin(name, key, size):
    scenario, rng = load_scenario(name), np.random.default_rng(12)
    lat, lon = rng.uniform((-17, 13), (-6, 22), (8, 2)).T
    found = assess_points(scenario, key, lat, lon)
    solution = sizing.least_dish(found) if size == "dish" else sizing.least_power(found)
    solved = np.flatnonzero(solution.limit == "")
    assert len(solved) >= 5
    for i in solved:
        path = f"terminals.{found.subject.terminal}.{sizing.SIZE_FIELDS[size]}"
        assert 0 <= evaluate(edited(scenario, {path: solution.exact[i].item()}), key, lat[i], lon[i]).margin_db <= 0.05


def test_solved_dishes_leave_no_site_short():
    scenario = bundled_edition("angosat-2", 1)
    site_ids = planned_ids(scenario, "internet")
    exact_m = bill(scenario, "internet", site_ids, "dish").table["dish_m"]
    sized = edited(scenario, {f"sites.{key}.equipment.vsat.dish_m": dish_m for key, dish_m in exact_m.items()})
    assert assess_sites(sized, "internet", site_ids).margin_db == approx([0.025] * 14, abs=0.025)


def test_an_amplifier_cannot_mend_the_direction_that_it_does_not_send(angosat):
    deaf = edited(angosat, {"terminals.vsat.lnb_k": 600})
    assert sizing.least_power(assess_sites(deaf, "internet", ["uige"])).limit.item() == "other_direction"


def test_the_fastest_modcod_of_a_connection_against_trying_them_all(angosat):
    from linkcore.link.modems import ladder

    lat, lon = [-15.2, -12.8, -9.7], [12.2, 15.7, 20.4]
    plans = {mode.name: edited(angosat, {"services.vsat-forward.modcod": mode.name}) for mode in ladder("DVB-S2")}
    meets = {name: evaluate(plan, "internet", lat, lon).margin_db >= 0 for name, plan in plans.items()}
    best = [[name for name in meets if meets[name][i]][-1] for i in range(3)]
    assert sizing.fastest_modcod(assess_points(angosat, "internet", lat, lon))[1].tolist() == best


@pytest.mark.validation
def test_mesh_runs_between_two_remote_sites():
    scenario = bundled_edition("angosat-2", 1)
    site_ids = planned_ids(scenario, "telephony")
    members = site_stations(scenario, "mesh", [scenario.sites[key] for key in site_ids])
    caller, called = np.nonzero(~np.eye(17, dtype=bool))
    pairs_db = Link(scenario, "mesh-e1", subset(members, caller), subset(members, called)).margin_db
    to_hub_db = link_at_sites(scenario, "mesh-e1", site_ids).margin_db
    assert len(pairs_db) == 272
    assert np.round([pairs_db.min(), pairs_db.max(), to_hub_db.min(), to_hub_db.max()], 1).tolist() == [
        2.3,
        2.6,
        4.6,
        4.8,
    ]
    table = site_table(scenario, "telephony").loc[site_ids]
    assert table["margin_db"].round(1).between(2.3, 2.6).all()
    assert (table["partner"] != table["name"]).all() and set(table["partner"]) <= set(table["name"])


def test_a_weak_mesh_site_is_named_as_every_other_ones_worst_partner(angosat):
    table = site_table(edited(angosat, {"sites.luena.equipment.mesh.dish_m": 1.2}), "telephony").query("planned")
    assert set(table["partner"].drop("luena")) == {"Luena"}


def test_a_long_mesh_finds_the_worst_partners_without_trying_every_pair(angosat):
    rng = np.random.default_rng(3)
    places = np.vstack([rng.uniform((-16, 13), (-6, 21), (60, 2)), rng.normal((-7.5, 15), 0.2, (40, 2))])
    sites = {
        f"sites.s{n}": {"name": f"S{n}", "lat_deg": lat, "lon_deg": lon, "connections": ["telephony"]}
        for n, (lat, lon) in enumerate(places.tolist())
    }
    scenario = edited(angosat, sites)
    site_ids = planned_ids(scenario, "telephony")
    found = assess_sites(scenario, "telephony", site_ids)
    # A few terminals at a time are few enough for every pair to be tried.
    every_pair_db = [assess_sites(scenario, "telephony", site_ids[n : n + 20]).margin_db for n in range(0, 117, 20)]
    assert found.margin_db == approx(np.concatenate(every_pair_db), abs=0.03)


def test_a_mesh_sized_as_a_whole_works_between_every_pair(angosat):
    hard = edited(angosat, {"terminals.mesh.dish_m": 1.5})
    site_ids = planned_ids(hard, "telephony")
    assert not assess_sites(hard, "telephony", site_ids).on_target.all()
    for keep_enough in (True, False):
        changes = bill(hard, "telephony", site_ids, "dish", keep_enough=keep_enough, whole_mesh=True).changes
        assert assess_sites(edited(hard, changes), "telephony", site_ids).on_target.all()


@pytest.mark.validation
def test_c_band_internet_at_the_sample_clinics(angosat, shared):
    clinics = read_list(angosat, (shared / "samples" / "health_facilities.csv").read_bytes(), "clinics.csv").sites
    found = assess_points(angosat, "internet-c", clinics["lat_deg"], clinics["lon_deg"])
    assert (len(clinics), found.on_target.all()) == (1435, True)
    assert [np.median(link.margin_db) for link in found.links] == approx([3.9, 1.3], abs=0.05)
    smaller = Assessment(angosat, "vsat-c-return", replace(found.terminals, dish_m=np.array([1.8])))
    assert not smaller.on_target.any()


def test_a_single_service_keeps_its_own_numbers(angosat):
    lat, lon = [-8.87, -5.57], [13.3, 12.2]
    link, found = link_at_points(angosat, "dth-tv", lat, lon), evaluate(angosat, "dth-tv", lat, lon)
    assert (found.margin_db.tolist(), found.availability_pct.tolist()) == (
        link.margin_db.tolist(),
        link.availability_pct.tolist(),
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"connections.internet.services": []}, "Connection internet needs at least one service"),
        (
            {"connections.internet.services": ["vsat-foward"]},
            "connections.internet.services .* Did you mean “vsat-forward”",
        ),
        (
            {"connections.internet.services": ["vsat-return"] * 2},
            "connections.internet.services names “vsat-return” twice",
        ),
        (
            {"connections.internet.services": ["vsat-forward", "ku-trunk-return"]},
            "Connection internet .* different terminals",
        ),
        ({"services.vsat-return.fixed_site": "saurimo"}, "Connection internet .* different fixed sites"),
        ({"services.vsat-return.topology": "mesh"}, "Connection internet .* mesh"),
        (
            {"connections.dth-tv": {"title": "TV", "services": ["dth-tv"]}},
            "“dth-tv” names both a connection and a service",
        ),
        ({"sites.uige.connections": ["intranet"]}, "sites.uige.connections .* Did you mean “internet”"),
        ({"services.vsat-return.further_transponders": ["W3"]}, "vsat-return lists W3 .* different beams"),
    ],
)
def test_an_invalid_connection_is_named(angosat, changes, message):
    with pytest.raises(ScenarioError, match=message):
        edited(angosat, changes)


def test_edits_keep_connections_whole(angosat):
    moved = edited(angosat, for_whole_connections(angosat, {"services.vsat-return.fixed_site": "saurimo"}))
    assert [moved.services[key].fixed_site for key in ("vsat-forward", "c-trunk")] == ["saurimo", "luanda"]
    without = edited(angosat, removing(angosat, "connections", "telephony"))
    assert without.sites["uige"].connections == ("internet", "television")
    assert planned_ids(without, "mesh-e1") == []

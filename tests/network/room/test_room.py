"""Who gets room on the satellite, against hand calculations."""

import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from linkcore import load_scenario
from linkcore.network.links import link_at_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import planned_ids
from linkcore.network.tables import site_table
from linkcore.network.verdict import tally
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import bundled_edition
from linkcore.scenario.writing import to_toml
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.capacity.words import capacity_notes, usage_verdict
from linkcore.studies.coverage.list_verdicts import list_margins
from linkcore.studies.coverage.site_lists import adopting, read_list
from linkcore.studies.sizing.amplifiers import amplifiers, carriers, upgrading
from linkcore.studies.sizing.words import amplifier_verdict

FORWARD_MBPS = 60 * 1.980636
DRY = {"lat_deg": -15.0, "lon_deg": 13.0}


@pytest.fixture(scope="module")
def fixed(angosat):
    """With fixed coding every VSAT has the same rate, and with this dish all meet their target."""
    return edited(
        angosat, {"services.vsat-forward.acm": False, "services.vsat-return.acm": False, "terminals.vsat.dish_m": 1.5}
    )


def with_sites(scenario, count, **site):
    return edited(scenario, {f"sites.s{n}": {"name": f"S{n}", **DRY, **site} for n in range(count)})


def with_clinics(scenario, shared):
    clinics = read_list(scenario, (shared / "samples" / "health_facilities.csv").read_bytes(), "clinics.csv").sites
    return edited(scenario, adopting(scenario, "internet", clinics))


def test_sites_get_room_in_order_until_the_carrier_is_full(fixed):
    scenario = with_sites(fixed, 200)  # each takes 1 Mbit/s of 118.8
    verdicts = site_table(scenario, "internet").query("planned")["verdict"].tolist()
    assert verdicts == ["connected"] * 118 + ["no_room"] * 96
    plan = capacity_plan(scenario)
    assert (plan.more_vsats, plan.transponders_short) == (0, 1)
    assert plan.room_needed_pct("internet") == approx(100 * 214 / FORWARD_MBPS)
    assert plan.table.at["vsat-forward", "unmet_mbps"] == approx(214 - FORWARD_MBPS)


def test_as_many_more_as_are_said_to_fit_do_fit(fixed):
    more = capacity_plan(fixed).more_vsats
    assert more == 118 - 14
    assert [capacity_plan(with_sites(fixed, count)).fits for count in (more, more + 1)] == [True, False]
    assert capacity_plan(fixed).room_needed_pct("internet") == approx(100 * 14 / FORWARD_MBPS)


def test_one_site_too_many_is_not_said_to_need_twice_the_room(fixed):
    scenario = with_sites(fixed, 119 - 14)
    plan = capacity_plan(scenario)
    assert plan.room_needed_pct("internet") == approx(100 * 119 / FORWARD_MBPS)
    assert "Internet needs 1.01 times the room" in story_of(scenario, "internet").step("satellite").headline
    said = usage_verdict(usage_of(plan)).replace("\u00a0", " ")
    assert "Internet needs 101 % of its room. In whole carriers, S1A is booked to 200 %." in said


def test_services_that_overbook_a_transponder_together_are_each_over_by_the_same(fixed):
    """The later one must not be judged against only the sliver that the earlier one leaves."""
    plan = capacity_plan(edited(fixed, {"traffic.vsat.up_mbps": 70, "services.mesh-e1.transponder": "S2A"}))
    assert 100 < plan.room_needed_pct("telephony") == plan.room_needed_pct("internet") <= plan.use_pct(("S2A", ""))


def test_a_site_too_large_for_the_satellite_does_not_block_those_behind_it(fixed):
    table = site_table(edited(fixed, {"sites.cabinda.demand.down_mbps": 5000}), "internet")
    assert table["verdict"][["cabinda", "uige", "malanje"]].tolist() == ["no_room", "connected", "connected"]


def test_a_site_that_misses_its_target_takes_no_room_from_one_that_meets_it(fixed):
    weak_first = edited(with_sites(fixed, 200), {"sites.cabinda.equipment.vsat.dish_m": 1.0})
    counted = tally(site_table(weak_first, "internet"))
    assert (counted.connected, counted.stopped) == (118, {"no_room": 95, "weather": 1})


def test_a_site_turned_away_in_one_direction_takes_no_room_in_the_other(fixed):
    greedy = {"sites.cabinda.demand": {"down_mbps": 1150, "up_mbps": 500}}  # its download alone would fit
    assert tally(site_table(edited(fixed, greedy), "internet")).connected == 13


def test_further_transponders_are_filled_in_order(fixed):
    changes = {"sites.uige.connections": ["internet-c"], "services.vsat-c-forward.acm": False}
    carrier_mbps = 60 * 1.487473  # DVB-S2 QPSK 3/4

    def used(count):
        plan = capacity_plan(edited(fixed, changes | {"sites.uige.demand.down_mbps": 10 * count * carrier_mbps}))
        return [key for (key, _spot), own in plan.by_copy.items() if own[0].need.service_id == "vsat-c-forward"], plan

    assert used(2.5)[0] == ["W1", "W3", "W4"]
    assert used(10.9)[1].fits
    full = used(12.5)[1]
    assert (full.fits, full.transponders_short) == (False, 2)
    assert full.room_needed_pct("internet-c") == approx(100 * 12.5 / 11)


def test_a_further_transponder_on_which_the_budget_would_not_hold_is_passed_over(angosat):
    plan = capacity_plan(edited(angosat, {"transponders.W3.gain_step_db": 14}))
    assert plan.supply.usable["vsat-c-forward"][:2] == ("W1", "W4")
    assert "C-band VSAT forward cannot use W3" in " ".join(capacity_notes(plan))


def test_a_service_keeps_its_own_transponder_from_anothers_overflow(fixed):
    # 14 × 5 Mbit/s take 56 carriers of 1.2 MHz on S2A, and more than its power.
    changes = {
        "services.vsat-return.further_transponders": ["S3B"],
        "traffic.vsat": {"down_mbps": 1, "up_mbps": 1, "contention": 1.2},
    }
    plan = capacity_plan(with_sites(edited(fixed, changes), 130))
    assert not plan.fits and not plan.is_overbooked("trunk-ku")
    assert plan.use_pct(("S3B", "")) <= 100


@settings(max_examples=25)
@given(
    st.sampled_from(["angosat", "angosat-2"]),
    st.sampled_from(["FDMA", "TDMA", "MF-TDMA"]),
    st.lists(
        st.tuples(st.floats(-16, -7), st.floats(14, 21), st.floats(1, 400), st.floats(0.1, 30)), min_size=5, max_size=40
    ),
)
def test_the_sites_that_get_room_fit_on_their_own(name, access, rows):
    sites = {
        f"sites.s{n}": {"name": f"S{n}", "lat_deg": lat, "lon_deg": lon, "demand": {"down_mbps": down, "up_mbps": up}}
        for n, (lat, lon, down, up) in enumerate(rows)
    }
    scenario = edited(load_scenario(name), sites | {"traffic.access": access})
    plan = capacity_plan(scenario)
    turned_away = plan.roster.demand.index[plan.roster.takers("internet") & ~plan.has_room("internet")]
    assert plan.fits == turned_away.empty
    assert capacity_plan(edited(scenario, {f"sites.{key}.connections": [] for key in turned_away})).fits


def test_a_margin_on_a_transponder_booked_to_300_pct_says_that_it_cannot_be_had(angosat, cli, tmp_path):
    # Three carriers, each with all of the transponder's power.
    greedy = edited(angosat, {"services.ku-trunk.power_share_pct": 100, "traffic.minihub.down_mbps": 110})
    row = usage_of(capacity_plan(greedy)).transponders.set_index("plan_transponder").loc["S3A"]
    assert (row["carriers_needed"], row["power_use_pct"]) == (3, approx(300))
    (path := tmp_path / "plan.toml").write_text(to_toml(greedy), encoding="utf-8")
    for subject_id in ("ku-trunk", "trunk-ku"):
        for command in (["margins"], ["budget", "--site", "Saurimo"], ["size"], ["size", "--lat", -9, "--lon", 20]):
            for form in ("table", "csv", "json"):
                done = cli(*command, "--service", subject_id, "--scenario", path, "--format", form)
                assert "cannot all have" in (done.stderr if form == "table" else done.stdout), (command, form)
    assert "overbooked" in site_table(greedy, "ku-trunk").at["saurimo", "cautions"]
    assert "cannot all have" not in cli("margins", "--service", "internet", "--scenario", path).stderr


@pytest.mark.validation
def test_a_hub_amplifier_is_sized_for_every_carrier():
    changes = {"services.c-trunk.transponder": "W1", "services.c-trunk.symbol_rate_mbd": 12}

    def hub(down_mbps):
        scenario = edited(bundled_edition("angosat", 1), changes | {"traffic.minihub.down_mbps": down_mbps})
        return amplifiers(scenario, ["luanda"]).set_index("terminal").loc["hub-c", ["carriers", "power_w"]].tolist()

    assert hub(45) == [2, approx(260, abs=1)]
    assert hub(10) == [1, approx(65, abs=0.5)]


def test_a_gateway_sends_a_carrier_to_every_spot_with_demand():
    scenario = bundled_edition("angosat-2", 1)
    table = amplifiers(scenario, ["funda"])
    spots = set(link_at_sites(scenario, "vsat-forward", planned_ids(scenario, "internet")).terminal_beam.spot)
    assert table.set_index("terminal").at["gateway-ka", "carriers"] == len(spots) > 10
    assert "short of power" in amplifier_verdict(scenario, "Funda", table)


def test_the_hub_is_short_of_power_for_the_twelve_carriers_that_the_clinics_need(angosat, shared):
    grown = with_clinics(angosat, shared)
    assert carriers(grown, "luanda").set_index("service").at["vsat-forward", "carriers"] == 12
    assert "short of power" in amplifier_verdict(grown, "Luanda", amplifiers(grown, ["luanda"]))


def test_only_the_amplifiers_that_are_too_weak_are_upgraded(angosat):
    # The C-band amplifier needs about 480 W and keeps its 750 W. The Ku-band one needs about 470 W.
    weak = edited(angosat, {"terminals.hub-ku.power_w": 300})
    assert upgrading(amplifiers(weak, ["luanda"])) == {"sites.luanda.equipment.hub-ku.power_w": 750}
    assert upgrading(amplifiers(angosat, ["luanda"])) == {}


def test_added_clinics_take_internet_alone(angosat, shared):
    grown = with_clinics(angosat, shared)
    assert {site.connections for key, site in grown.sites.items() if key not in angosat.sites} == {("internet",)}
    others = ["mesh-e1", "dth-tv"]
    assert (
        capacity_plan(grown)
        .table.loc[others, "leased_mhz"]
        .equals(capacity_plan(angosat).table.loc[others, "leased_mhz"])
    )


@pytest.mark.parametrize(
    "scenario", [load_scenario("angosat-2"), bundled_edition("angosat-2", 1)], ids=["today", "format 1"]
)
def test_nothing_more_is_said_to_fit_while_the_clinics_do_not(scenario, shared):
    plan = capacity_plan(with_clinics(scenario, shared))
    assert (plan.fits, plan.more_vsats) == (False, 0)
    fullest = plan.spot_table.loc[(plan.spot_table["unmet_mbps"] / plan.spot_table["busy_mbps"]).idxmax()]
    carried_mbps = fullest["busy_mbps"] - fullest["unmet_mbps"]
    assert plan.room_needed_pct("internet") == approx(100 * fullest["busy_mbps"] / carried_mbps)


@pytest.mark.parametrize("subject_id", ["internet", "vsat-return", "telephony"])
def test_a_list_gets_the_verdicts_that_it_has_once_added(angosat, subject_id):
    rows = [f"P{n},{-6 - n / 8},{13.5 + n % 7},{5 * (n % 9)}" for n in range(80)] + [
        "Uíge,-7.6087,15.0613,",
        "Paris,48.9,2.3,",
    ]
    sites = read_list(angosat, "\n".join(["name,lat,lon,demand (Mbit/s)", *rows]).encode(), "a.csv").sites
    checked = list_margins(angosat, subject_id, sites)[0].set_index("name")
    added = site_table(edited(angosat, adopting(angosat, subject_id, sites)), subject_id).set_index("name")
    assert checked["verdict"].to_dict() == added.loc[checked.index, "verdict"].to_dict()
    assert {"no_room", "no_coverage"} <= set(checked["verdict"]) and tally(checked).connected


def test_only_the_spots_that_serve_the_territory_count_as_its_capacity():
    scenario = load_scenario("angosat-2")
    spots = [scenario.spots[key] for key in usage_of(capacity_plan(scenario)).spots]
    assert sum(spot.beam == "Ku" for spot in scenario.spots.values()) == 24
    assert 3 <= len(spots) <= 10 and all(spot.lat_deg > -20 and spot.lon_deg < 27 for spot in spots)


def test_the_capacity_and_hub_commands(cli, fixed, tmp_path):
    (path := tmp_path / "plan.toml").write_text(to_toml(with_sites(fixed, 200)), encoding="utf-8")
    done = cli("capacity", "--scenario", path, "--format", "csv")
    table = pd.read_csv(io.StringIO(done.stdout))
    assert list(table.columns[:4]) == ["transponder", "spot", "bandwidth_use_pct", "power_use_pct"]
    assert len(table) == 8
    assert table.set_index("transponder").loc["S1A", ["bandwidth_use_pct", "status"]].tolist() == [200, "overloaded"]
    assert "does not fit" in done.stderr and "No more VSATs fit" in done.stderr
    hub = pd.read_csv(io.StringIO(cli("size", "--solve", "hub", "--scenario", path, "--format", "csv").stdout))
    assert list(hub.columns[:3]) == ["terminal", "carriers", "power_w"]
    assert hub.set_index("terminal")["carriers"].to_dict() == {"hub-c": 1, "hub-ku": 4}

"""From demand to carriers, transponders and a lease, against hand calculations."""

import pytest

import linkcore
from linkcore.network.links import link_at_sites
from linkcore.network.room.carriers import Carriers, transponders_for
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.capacity import words as text
from linkcore.studies.capacity.regions import region_table
from linkcore.studies.capacity.usage import carrier_table, usage_of

FORWARD_MBPS, RETURN_MBPS = 60 * 1.980636, 1.475248


@pytest.fixture
def plan(angosat):
    """Fixed coding makes every VSAT's rate the same, so that the sums can be done by hand."""
    fixed = edited(angosat, {"services.vsat-forward.acm": False, "services.vsat-return.acm": False})
    return lambda changes=None: capacity_plan(edited(fixed, changes or {}))


def read(sentence):
    return sentence.replace("\u00a0", " ")


def status_of(plan, transponder_id):
    return usage_of(plan).transponders.set_index("plan_transponder").loc[transponder_id]


def test_the_forward_carrier_decides_how_many_vsats_fit(plan):
    # Each takes 10 / 10 Mbit/s of 118.8, and there are 14 already.
    assert plan().more_vsats == 118 - 14
    assert plan().room_needed_pct("internet") == pytest.approx(100 * 14 / FORWARD_MBPS)
    assert plan().table.loc["vsat-forward", "carrier_fill_pct"] == pytest.approx(100 * 14 / FORWARD_MBPS)


def test_the_return_transponder_decides_when_sites_send_more(plan):
    # 60 carriers of 1.475 Mbit/s, filled to 85 %, for sites that send 1 Mbit/s half of the time.
    changes = {"traffic.vsat.down_mbps": 0.1, "traffic.vsat.contention": 2}
    held = 60 * RETURN_MBPS * 0.85 / 0.5
    assert plan(changes).more_vsats == int(held) - 14
    assert plan(changes).room_needed_pct("internet") == pytest.approx(100 * 14 / held)


def test_demand_that_does_not_fit_says_by_how_much(plan):
    heavy = plan({"traffic.vsat.down_mbps": 200})
    row = heavy.table.loc["vsat-forward"]
    assert row["unmet_mbps"] == pytest.approx(14 * 20 - FORWARD_MBPS)
    assert row[["carriers_needed", "transponders_needed", "leased_mhz"]].tolist() == pytest.approx([3, 3, 216])
    assert read(text.capacity_verdict(heavy)) == (
        "161 Mbit/s of the demand does not fit, in VSAT forward. Carrying it takes 2 more transponders."
    )
    assert status_of(heavy, "S1A")[["plan_status", "excess_mhz"]].tolist() == ["overloaded", pytest.approx(144)]


def test_demand_that_exactly_fills_a_carrier_fits(plan):
    table = plan({"traffic.vsat.down_mbps": FORWARD_MBPS / 1.4}).table
    assert table.loc["vsat-forward", ["carriers_needed", "unmet_mbps"]].tolist() == [1, 0]


def test_a_slow_site_takes_more_of_a_shared_carriers_time(angosat):
    changes = {
        "traffic.vsat.down_mbps": 0,
        "sites.uige.demand": {"down_mbps": 100},
        "sites.luena.demand": {"down_mbps": 300},
    }
    found = capacity_plan(edited(angosat, changes | {"sites.uige.equipment.vsat.dish_m": 0.6}))
    rates_mbps = dict(zip(angosat.sites, found.loading.rates_mbps["vsat-forward"], strict=True))
    (need,) = (need for need in found.needs if need.service_id == "vsat-forward")
    assert rates_mbps["uige"] < 0.7 * rates_mbps["luena"]
    assert need.load == pytest.approx(10 / rates_mbps["uige"] + 30 / rates_mbps["luena"])


def test_fdma_tdma_and_their_mix(plan):
    table = plan().access_table().set_index("access_scheme").loc[["FDMA", "TDMA", "MF-TDMA"]]
    each_mbd, pooled_mbd = 1 / RETURN_MBPS, 14 * 0.1 / RETURN_MBPS / 0.85
    assert table["carriers_needed"].tolist() == [14, 1, 2]
    assert table["occupied_mhz"].tolist() == pytest.approx([14 * each_mbd * 1.2, pooled_mbd * 1.2, 2.4])
    assert table["burst_power_w"].tolist() == pytest.approx([4 * each_mbd, 4 * pooled_mbd, 4])
    assert table.loc["FDMA", "vsats_held"] == int(60 / each_mbd)


def test_in_the_mix_a_site_too_fast_for_a_shared_carrier_gets_its_own(plan):
    heavy = plan({"sites.luena.demand": {"up_mbps": 3}})
    # The other 13 still need 1.04 shared carriers, so two.
    assert heavy.table.loc["vsat-return", "occupied_mhz"] == pytest.approx(2.4 + 1.2 * 3 / RETURN_MBPS)
    assert "needs up to 8.1 W" in read(" ".join(text.capacity_notes(heavy)))


def test_a_lease_pays_for_the_greater_of_bandwidth_and_power(plan):
    assert "lease_usd" not in plan().table
    table = plan({"traffic.price_usd_mhz": 1000, "services.ku-trunk.power_share_pct": 25}).table
    # Television occupies 17.96 MHz but draws all of the power; the trunk occupies 32.4 MHz and draws 18 MHz's worth.
    assert table.loc["ku-trunk", "power_equivalent_mhz"] == pytest.approx(18)
    assert table.loc[["dth-tv", "ku-trunk"], "lease_usd"].tolist() == pytest.approx([72_000, 32_400])


def test_two_trunks_divide_the_minihubs_traffic_by_their_rates(plan):
    c_mbps, ku_mbps = 48.6 * 1.75, 24 * 2.228124
    assert plan().table.loc["c-trunk", "busy_mbps"] == pytest.approx(75 * c_mbps / (c_mbps + ku_mbps))


def test_traffic_sent_through_the_minihubs_moves_to_the_trunks(plan):
    moved = plan({"traffic.via_minihub_pct": 50})
    assert moved.table.loc["vsat-forward", "busy_mbps"] == pytest.approx(7)
    assert moved.table.loc[["c-trunk", "ku-trunk"], "busy_mbps"].sum() == pytest.approx(82)
    # The regions have 5, 4 and 5 VSATs.
    assert region_table(moved.scenario)["trunk_down_mbps"].tolist() == pytest.approx([27.5, 27, 27.5])


def test_a_region_without_a_minihub_keeps_its_traffic(plan):
    moved = plan({"traffic.via_minihub_pct": 100, "sites.benguela": None})
    assert moved.table.loc["vsat-forward", "busy_mbps"] == pytest.approx(4)


def test_demand_that_no_link_reaches_is_not_said_to_fit(plan):
    verdict = text.capacity_verdict(plan({"sites.luena.equipment.vsat.dish_m": 0.2}))
    assert verdict == "1 site has demand that no service can carry, even in clear sky: Luena."


def test_a_tdma_peak_wider_than_the_transponder_is_not_said_to_fit(plan):
    # 100 / 1.475 MBd occupy 81 MHz of 72, however rarely they are used.
    peaky = plan({"traffic.access": "TDMA", "traffic.vsat.up_mbps": 100, "traffic.vsat.contention": 1000})
    assert "does not fit, in VSAT return. Carrying it takes 1 more transponder" in text.capacity_verdict(peaky)
    assert (peaky.more_vsats, peaky.overbooked) == (0, {("vsat-return", "")})


def test_television_that_is_not_carried_is_not_said_to_fit(plan):
    too_fast, unseen = plan({"traffic.hd_mbps": 50}), {"terminals.home.dish_m": 0.2}
    assert "Programmes that need more than that cannot be sent" in text.capacity_verdict(too_fast)
    assert text.capacity_verdict(too_fast) not in text.capacity_notes(too_fast)
    assert text.capacity_verdict(plan(unseen)).startswith("18 sites have demand that no service can carry")
    unwanted = plan(unseen | {"traffic.hd_programmes": 0, "traffic.sd_programmes": 0})
    assert text.capacity_verdict(unwanted).startswith("The demand fits")


def test_a_peak_faster_than_its_carriers_is_pointed_out(plan):
    def notes(down_mbps):
        return " ".join(text.capacity_notes(plan({"traffic.vsat.down_mbps": down_mbps, "traffic.vsat.contention": 99})))

    assert "peak rate: VSAT forward." in notes(FORWARD_MBPS + 1)
    assert "peak rate" not in notes(FORWARD_MBPS - 1)


def test_a_vsat_that_cannot_receive_adds_nothing_to_those_that_fit(plan):
    assert plan({"services.vsat-forward": None, "connections.internet.services": ["vsat-return"]}).more_vsats is None
    assert plan({"sites.luena.equipment.vsat": {"dish_m": 0.3, "power_w": 100}}).more_vsats == 118 - 13


def test_power_can_overload_a_transponder_that_has_bandwidth_to_spare(plan):
    row = status_of(plan({"traffic.vsat.circuits": 1}), "S2B")
    assert row["bandwidth_use_pct"] == pytest.approx(100 * 34 * 1.6524 / 72)
    assert row["power_use_pct"] > 100
    assert row["plan_status"] == "overloaded"


def test_carriers_are_not_split_between_transponders():
    assert transponders_for([Carriers(5, 0.4, 0.1)], shared=True) == 3
    assert transponders_for([Carriers(2, 0.6, 0.6), Carriers(4, 0.1, 0.1)], shared=True) == 2
    assert transponders_for([Carriers(60, 1 / 60, 0.01)], shared=True) == 1
    assert transponders_for([Carriers(2, 0.1, 0.1)], shared=False) == 2


def test_services_on_one_transponder_are_placed_apart_unless_told_otherwise(plan):
    together = {"services.ku-trunk-return.transponder": "S3A", "traffic.placements.gone.start_mhz": 1}
    edges = carrier_table(plan(together)).query("plan_transponder == 'S3A'")[["lower_edge_mhz", "upper_edge_mhz"]]
    assert edges.to_numpy().ravel() == pytest.approx([11124, 11156.4, 11156.4, 11188.8])
    assert status_of(plan(together), "S3A")["plan_status"] == "in_use"

    starts = {"traffic.placements.ku-trunk.start_mhz": 0, "traffic.placements.ku-trunk-return.start_mhz": 30}
    clashing = plan(together | starts)
    assert text.fault_sentences(usage_of(clashing)) == [
        "On S3A, two services or transponders try to use the same 2.4\u00a0MHz."
    ]
    assert parse_scenario(to_toml(clashing.scenario).encode()) == clashing.scenario


def test_carriers_past_the_edge_and_overlapping_transponders_are_flagged(plan):
    row = status_of(plan({"traffic.placements.ku-trunk.start_mhz": 50}), "S3A")
    assert row[["plan_status", "excess_mhz"]].tolist() == ["off_edge", pytest.approx(10.4)]
    row = status_of(plan({"transponders.W2.downlink_mhz": 3630}), "W1")
    assert row[["plan_status", "overlap_mhz"]].tolist() == ["overlapping", pytest.approx(12)]


def test_the_use_of_the_whole_satellite(plan):
    found = plan({"traffic.vsat.circuits": 0, "traffic.minihub.circuits": 0})
    usage = usage_of(found)
    assert (len(usage.transponders), usage.total_mhz) == (22, 22 * 72)
    assert usage.bandwidth_pct == pytest.approx(100 * (2 * 65.61 + 2 * 32.4 + 72 + 2.4 + 17.955) / 1584)
    assert usage.taken_pct == pytest.approx(100 * (4 * 72 + 2 * 32.4 + 2.4) / 1584)
    assert read(text.band_sentences(usage)[1]) == "Ku: 49 % needed, with 1 of 6 transponders free."
    assert read(text.usage_verdict(usage)) == "The network takes 22 % of the satellite, on 7 of its 22 transponders."


def test_demand_must_fit_spot_by_spot():
    spotted = linkcore.load_scenario("angosat-2")
    key, service = next(
        (k, s) for k, s in spotted.services.items() if s.direction == "forward" and s.serves == ("vsat",)
    )
    site_id = next(name for name, site in spotted.sites.items() if site.role == "vsat")
    changes = {
        f"services.{key}.acm": False,
        "traffic.vsat.down_mbps": 0.001,
        f"sites.{site_id}.demand": {"down_mbps": 2000},
    }
    rows = capacity_plan(edited(spotted, changes)).spot_table.query("service == @key").set_index("plan_spot")
    spot = link_at_sites(spotted, key, [site_id]).terminal_beam.spot.item()
    assert len(rows) * service.bit_rate_mbps > 200  # the spots together have the room
    assert rows.loc[spot, "unmet_mbps"] == pytest.approx(200 - service.bit_rate_mbps, abs=0.01)
    assert rows["unmet_mbps"].drop(spot).sum() == 0

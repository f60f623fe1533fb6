"""Carriers have room only where they lie inside their transponder, and clear of each other.

The Ku trunk is one carrier of 32.4 MHz on S3A, which is 72 MHz wide. A VSAT's return carrier is 1.2 MHz wide.
"""

import pandas as pd
import pytest

import linkcore
from linkcore.network.room.plan import capacity_plan
from linkcore.network.tables import site_table
from linkcore.network.verdict import tally
from linkcore.scenario.editing import edited
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.capacity.words import capacity_verdict, usage_verdict
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.outcomes import left_out

TOGETHER = {"services.ku-trunk-return.transponder": "S3A"}
FIXED_CODING = {"services.vsat-forward.acm": False, "services.vsat-return.acm": False}
RETURN_MBPS = 1.475248


def starts(**starts_mhz):
    return {f"traffic.placements.{key.replace('_', '-')}.start_mhz": mhz for key, mhz in starts_mhz.items()}


@pytest.mark.parametrize(
    ("changes", "overrun_mhz"),
    [
        (starts(ku_trunk=39.6), 0),
        (starts(ku_trunk=50), 10.4),
        (starts(ku_trunk=100), 60.4),
        (TOGETHER | starts(ku_trunk=0, ku_trunk_return=32.4), 0),
        (TOGETHER | starts(ku_trunk=0, ku_trunk_return=30), 2.4),
        (TOGETHER | starts(ku_trunk=30, ku_trunk_return=0), 2.4),
        (TOGETHER | starts(ku_trunk=5, ku_trunk_return=5), 32.4),
        (TOGETHER | starts(ku_trunk_return=35), 0),
        (TOGETHER | starts(ku_trunk_return=20), 12.8),  # the gaps of 20 and 19.6 MHz are both too narrow
        ({"transponders.S3A.downlink_mhz": 11075 + 32.4}, 0),  # its upper 32.4 MHz are clear of S2A
        ({"transponders.S3A.downlink_mhz": 11075 + 30}, 2.4),
        ({"transponders.S3A.uplink_mhz": 14125}, 32.4),  # all of it is S2A's
    ],
)
def test_a_trunk_fits_only_where_it_lies_well(angosat, changes, overrun_mhz):
    scenario = edited(angosat, changes)
    plan, counted = capacity_plan(scenario), tally(site_table(scenario, "trunk-ku"))
    assert plan.fits == (not overrun_mhz)
    assert counted.stopped == ({"no_room": 3} if overrun_mhz else {})
    if overrun_mhz:
        assert plan.room_needed_pct("trunk-ku") == pytest.approx(100 + 100 * overrun_mhz / 72)
        assert (plan.more_vsats, plan.transponders_short) == (0, 0)
        assert "does not fit" in capacity_verdict(plan) and capacity_verdict(plan).endswith("needs mending on S3A.")
        assert usage_verdict(usage_of(plan)).startswith("The demand does not fit: on S3A")


def test_only_the_stretch_above_the_start_holds_more_sites(angosat):
    """From 66 MHz there is room for five carriers, filled to 85 %. Each of the 14 VSATs sends 0.1 Mbit/s."""
    plan = capacity_plan(edited(angosat, FIXED_CODING | starts(vsat_return=66)))
    assert plan.more_vsats == int(5 * RETURN_MBPS * 0.85 / 0.1) - 14


def test_the_carriers_that_are_inside_the_edge_still_serve_their_sites(angosat):
    """One carrier holds 12 of them. With the second past the edge, the other two have no room."""
    easy = {f"services.vsat-{way}.target_pct": 99 for way in ("forward", "return")}
    counted = tally(site_table(edited(angosat, FIXED_CODING | easy | starts(vsat_return=70)), "internet"))
    assert (counted.connected, counted.stopped) == (int(RETURN_MBPS * 0.85 / 0.1), {"no_room": 2})


def test_a_carrier_past_the_edge_goes_to_a_further_transponder(angosat):
    plan = capacity_plan(
        edited(angosat, starts(vsat_return=70) | {"services.vsat-return.further_transponders": ["S3B"]})
    )
    assert plan.fits and usage_of(plan).faults.empty
    assert "vsat-return" in [booked.need.service_id for booked in plan.by_copy["S3B", ""]]


def test_a_programme_keeps_inside_the_edge(angosat):
    """Three carriers from 68.4 MHz cannot hold 200 more sites, as the whole transponder could."""
    sites = pd.DataFrame({"lat": [-15 - row / 200 for row in range(200)], "lon": 13.0})
    scenario = edited(
        angosat, FIXED_CODING | starts(vsat_return=68.4) | {"programme.hops": False, "connections.internet-c": None}
    )
    found = adopted(linkcore.plan(scenario, sites))
    assert found.plan.fits and found.failing.empty
    assert found.totals.sites > 0 and left_out(found)["no_room"] > 0
    assert found.plan.table.at["vsat-return", "occupied_mhz"] == pytest.approx(3.6)

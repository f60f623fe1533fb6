"""One test of "connected", for the network's own sites and for those of a kept programme."""

import pandas as pd
import pytest

import linkcore
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.network.tables import connection_summary, planned_table, site_table
from linkcore.present import style
from linkcore.present.network_map import network_map
from linkcore.present.verdicts import row_verdict, sites_verdict
from linkcore.scenario.editing import edited
from linkcore.studies.backhaul.screening import hop_or_vsat
from linkcore.studies.capacity.words import capacity_notes
from linkcore.studies.programme.adopted import adopted

# Due north of Benguela (12.5884° S). A degree of latitude there is 110.63 km, so 0.1° is 11.06 km.
VILLAGE = {"name": "Village", "lat_deg": -12.4884, "lon_deg": 13.4002}
CLINIC = {"name": "Clinic", "lat_deg": -15.2, "lon_deg": 12.2}


@pytest.fixture(scope="module")
def kept(angosat):
    """A programme of one VSAT, with 4 W on a standard carrier out of 8 W, and one hop to Benguela."""
    kit = {"vsat": {"dish_m": 1.2, "power_w": 4.0, "bought_w": 8.0}}
    changes = {
        "services.vsat-return.acm": False,
        "sites.clinic": CLINIC | {"status": "candidate", "connections": ["internet"], "equipment": kit},
        "sites.village": VILLAGE | {"status": "candidate", "connections": [], "via": "benguela"},
        "candidates.clinic": CLINIC | {"way": "vsat"},
        "candidates.village": VILLAGE | {"way": "hop", "via": "benguela", "length_km": 11.06, "masts_m": 40.0},
    }
    return edited(angosat, changes)


def sending(scenario, site_id, carriers):
    """With a peak rate that takes so many standard carriers."""
    up_mbps = carriers * scenario.services["vsat-return"].bit_rate_mbps
    return edited(scenario, {f"sites.{site_id}.demand": {"up_mbps": up_mbps}})


def verdict_of(scenario, site_id, connection_id="internet"):
    verdict = site_table(scenario, connection_id).at[site_id, "verdict"]
    assert planned_table(scenario, connection_id).at[site_id, "verdict"] == verdict
    return verdict


def reason_of(scenario, site_id):
    return adopted(scenario).costed.at[site_id, "reason"]


@pytest.mark.parametrize(("carriers", "verdict"), [(2, "connected"), (2.01, "equipment"), (4.5, "equipment")])
def test_a_vsat_needs_4_w_for_each_carrier_of_its_peak_and_has_8(kept, carriers, verdict):
    scenario = sending(kept, "clinic", carriers)
    assert verdict_of(scenario, "clinic") == verdict
    assert reason_of(scenario, "clinic") == verdict.replace("connected", "")
    assert adopted(scenario).totals.sites == 1 + (verdict == "connected")


def test_capacity_names_the_site_and_the_power_that_it_needs(kept):
    notes = capacity_notes(capacity_plan(sending(kept, "clinic", 4.5)))
    assert "Internet: the amplifier is too weak at Clinic. The peak rate needs up to 18\u00a0W." in notes


def test_one_direction_alone_is_still_only_on_target(kept):
    assert verdict_of(sending(kept, "clinic", 4.5), "clinic", "vsat-return") == "on_target"


def test_under_plain_tdma_every_vsat_must_send_the_widest_peak(kept):
    """A carrier 1.9 wide takes 7.6 W: the clinic has 8 W, and the others 4 W."""
    scenario = sending(edited(kept, {"traffic.access": "TDMA", "traffic.vsat.up_mbps": 0.1}), "clinic", 1.9)
    assert (verdict_of(scenario, "clinic"), verdict_of(scenario, "luena")) == ("connected", "equipment")


@pytest.mark.parametrize(("power_w", "verdict"), [(19.5, "connected"), (20.5, "equipment")])
def test_a_dish_must_keep_within_the_off_axis_limit(angosat, power_w, verdict):
    """1.2 m is 56.5 wavelengths at 14.125 GHz, so its sidelobes are 52 - 10 log 56.5 - 25 log a = 34.48 - 25 log a.

    The limit of 33 - 25 log a allows -1.48 dBW in 40 kHz. Over 1 MBd, behind 0.5 dB, that is 13.0 dBW or 20 W.
    """
    assert verdict_of(edited(angosat, {"sites.luena.equipment.vsat.power_w": power_w}), "luena") == verdict


def test_a_minihub_needs_the_power_for_all_the_carriers_of_its_peak(angosat):
    """Its one carrier takes more than half of its 200 W, so it cannot send two."""
    up_mbps = 2 * angosat.services["c-trunk-return"].bit_rate_mbps
    changes = {
        "sites.benguela.connections": ["trunk-c"],
        "sites.benguela.demand": {"up_mbps": up_mbps, "contention": 20},
    }
    scenario = edited(angosat, changes)
    assert verdict_of(scenario, "benguela", "trunk-c") == "equipment"
    stronger = edited(scenario, {"sites.benguela.equipment.minihub-c.power_w": 400})
    assert verdict_of(stronger, "benguela", "trunk-c") == "connected"


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, ""),
        ({"sites.benguela.connections": ["trunk-c"]}, ""),
        ({"sites.benguela.connections": []}, "far_end"),
        ({"sites.benguela.connections": ["television", "telephony"]}, "far_end"),
        ({"sites.benguela.connections": ["trunk-c"], "sites.benguela.equipment.minihub-c.dish_m": 0.6}, "far_end"),
        ({"sites.benguela.demand": {"down_mbps": 5000}}, "no_room"),
        ({"sites.benguela.lat_deg": -12.5889}, ""),  # 55 m
        ({"sites.benguela.lat_deg": -12.6}, "hop_moved"),
        ({"sites.benguela.lat_deg": -5.5}, "hop_moved"),
        ({"sites.village.lat_deg": -12.6884}, "hop_moved"),  # as far from Benguela, on its other side
        ({"sites.village.via": "saurimo"}, "hop_moved"),
        ({"sites.village": None}, "removed"),
    ],
)
def test_a_programmes_hop_needs_its_ends_in_place_and_its_far_end_connected(kept, changes, reason):
    assert reason_of(edited(kept, changes), "village") == reason


def test_any_site_that_hangs_on_a_hop_needs_its_far_end(angosat):
    hanging = edited(angosat, {"sites.luena.via": "saurimo"})
    cut = edited(hanging, {"sites.saurimo.connections": []})
    assert (verdict_of(hanging, "luena"), verdict_of(cut, "luena")) == ("connected", "far_end")
    assert verdict_of(cut, "luena", "television") == "connected"  # which it receives with its own dish
    assert verdict_of(edited(cut, {"sites.luena.via": "luanda"}), "luena") == "connected"  # the hub


def test_a_listed_site_gets_the_verdict_that_it_would_have_in_the_plan(angosat):
    scenario = edited(angosat, {"traffic.vsat.up_mbps": 6.0})  # over four carriers, on a 4 W amplifier
    listed = pd.DataFrame([CLINIC])
    assert linkcore.margins(scenario, "internet", listed)["verdict"].tolist() == ["equipment"]


@pytest.mark.parametrize(
    ("changes", "verdict", "said", "colour"),
    [
        ({"sites.luena.demand": {"up_mbps": 6.0}}, "equipment", "cannot send its traffic", style.CANNOT_SEND),
        ({"sites.luena.via": "saurimo", "sites.saurimo.connections": []}, "far_end", "not connected", style.FAR_END),
    ],
)
def test_each_reason_is_counted_told_and_painted(angosat, changes, verdict, said, colour):
    scenario = edited(angosat, changes)
    table = site_table(scenario, "internet")
    assert connection_summary(scenario, {"internet": table}).at["internet", f"{verdict}_sites"] == 1
    assert said in sites_verdict(table, subject_of(scenario, "internet"))
    assert said in row_verdict(table.loc["luena"])
    markers = [own for own in network_map(scenario, table).data if own.customdata is not None]
    assert [own.customdata[0][0] for own in markers if str(own.marker.color) == colour] == ["luena"]


def test_backhaul_offers_no_vsat_that_cannot_send(angosat):
    table, _plan = hop_or_vsat(edited(angosat, {"sites.luena.demand": {"up_mbps": 6.0}}))
    assert table.set_index("name").loc["Luena", ["connect_by", "vsat_verdict"]].tolist() == ["neither", "equipment"]

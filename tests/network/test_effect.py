"""The effect of an edit, and the sites that a standard value passes over."""

import pytest

from linkcore.errors import InputError
from linkcore.network.effect import HOPS, effect_of
from linkcore.network.subjects import planned_ids
from linkcore.network.tables import site_table
from linkcore.network.verdict import is_connected
from linkcore.present.effects import effect_lines
from linkcore.scenario.editing import edited, removing
from linkcore.scenario.own_values import own_values

FASTER = {"services.vsat-forward.modcod": "DVB-S2 16APSK 2/3"}


def connected(scenario, key):
    table = site_table(scenario, key)
    return set(table.index[is_connected(table)])


@pytest.mark.parametrize(
    "changes",
    [FASTER, {"terminals.vsat.dish_m": 0.75}, {"traffic.vsat.contention": 1, "traffic.vsat.down_mbps": 60}],
)
def test_the_effect_is_what_the_site_tables_then_say(angosat, changes):
    effect, after = effect_of(angosat, changes), edited(angosat, changes)
    assert effect.is_harmful
    for key in angosat.connections:
        had, has, verdict = connected(angosat, key), connected(after, key), site_table(after, key)["verdict"]
        if change := effect.connections.get(key):
            assert (change.before.connected, change.after.connected) == (len(had), len(has))
            lost = {site_id: why for why, ids in change.lost.items() for site_id in ids}
            assert lost == {site_id: verdict[site_id] for site_id in had - has}
        else:
            assert had == has


def test_the_words_give_the_counts_the_reason_and_the_room(angosat):
    line = effect_lines(effect_of(angosat, FASTER))[0]
    assert line.startswith("Internet: sites connected go from 13 to 1 of 14. 12 are lost (misses the target): ")
    assert "Room used" in line


def test_a_second_television_carrier_overbooks_its_transponder(angosat):
    """One carrier fills the transponder, so programmes that need two book it to 200 %."""
    effect = effect_of(angosat, {"services.dth-tv.modcod": "DVB-S2 8PSK 2/3"})
    change = effect.connections["television"]
    assert (change.room_before_pct, change.room_after_pct) == pytest.approx((100, 200), abs=0.5)
    assert list(change.lost) == ["no_room"]
    assert effect_lines(effect)[0].endswith("the satellite would be overbooked.")


def test_a_gain_is_harmless_and_a_new_name_changes_nothing(angosat):
    gain = effect_of(angosat, {"sites.cabinda.equipment.vsat.dish_m": 1.5})
    assert (gain.connections["internet"].after.connected, gain.is_harmful) == (14, False)
    assert effect_of(angosat, {"sites.uige.name": "Carmona"}).connections == {}


def test_a_loss_counts_even_if_another_site_is_gained(angosat):
    swap = {"sites.cabinda.equipment.vsat.dish_m": 1.5, "sites.uige.equipment.vsat.dish_m": 0.6}
    change = effect_of(angosat, swap).connections["internet"]
    assert (change.before.connected, change.after.connected, list(change.lost.values())) == (13, 13, [["uige"]])
    assert "Uíge. 1 is gained." in effect_lines(effect_of(angosat, swap))[0]


def test_deleted_sites_and_connections_are_lost(angosat):
    assert effect_of(angosat, removing(angosat, "sites", "uige")).connections["internet"].lost == {"deleted": ["uige"]}
    gone = effect_of(angosat, removing(angosat, "connections", "trunk-ku")).connections["trunk-ku"]
    assert (gone.lost, gone.after.total) == ({"not_taken": planned_ids(angosat, "trunk-ku")}, 0)


def test_an_edit_that_would_be_refused_has_no_effect(angosat):
    with pytest.raises(InputError):
        effect_of(angosat, {"terminals.vsat.dish_m": -1})


@pytest.mark.parametrize(
    ("standard", "own", "value"),
    [
        ("terminals.vsat.dish_m", "equipment.vsat.dish_m", 1.8),
        ("terminals.vsat.power_w", "equipment.vsat.power_w", 8),
        ("terminals.vsat.dish_m", "equipment.vsat.terminal", "hub-ku"),
        ("terminals.vsat", "equipment.vsat.terminal", "hub-ku"),
        ("traffic.vsat.up_mbps", "demand.up_mbps", 2),
        ("conditions.rain_source", "rain_zone", "K"),
    ],
)
def test_a_site_with_its_own_value_is_found_and_can_be_included(angosat, standard, own, value):
    scenario = edited(angosat, {f"sites.uige.{own}": value})
    kept = own_values(scenario, standard)
    assert (kept.site_ids, kept.programme_ids) == (("uige",), ())
    assert edited(scenario, kept.including()) == angosat
    assert own_values(angosat, standard) is None
    assert own_values(scenario, "traffic.minihub.up_mbps") is own_values(scenario, "terminals.vsat.upc_db") is None


def test_a_site_on_a_hop_is_lost_with_its_far_end(angosat):
    minihub_id = planned_ids(angosat, "trunk-ku")[0]
    minihub = angosat.sites[minihub_id]
    village = {"name": "Aldeia", "lat_deg": minihub.lat_deg + 0.1, "lon_deg": minihub.lon_deg, "connections": []}
    scenario = edited(angosat, {"sites.aldeia": village | {"via": minihub_id}})
    effect = effect_of(scenario, {f"sites.{minihub_id}.connections": []})
    assert effect.connections[HOPS].lost == {"far_end": ["aldeia"]}


def test_a_new_site_that_would_fail_is_told_with_its_reason(angosat):
    lisbon = {"name": "Lisboa", "lat_deg": 38.7, "lon_deg": -9.1, "connections": ["internet"]}
    assert "13 of 15. 1 would not be connected (" in effect_lines(effect_of(angosat, {"sites.lisboa": lisbon}))[0]

"""Solve offers nothing that disconnects a site for the sake of a faster mode or a smaller size."""

import pytest

from linkcore.network.subjects import planned_ids
from linkcore.network.tables import site_table
from linkcore.network.verdict import is_connected
from linkcore.scenario.editing import edited
from linkcore.studies.sizing.bill import bill

MODCOD = "services.vsat-forward.modcod"


def connected(scenario, key):
    table = site_table(scenario, key)
    return set(table.index[is_connected(table)])


def strongest(scenario, key):
    return site_table(scenario, key).query("planned")["margin_db"].idxmax()


def test_one_sites_fastest_modcod_is_not_given_to_all(angosat):
    ids = planned_ids(angosat, "internet")
    fastest_id = bill(angosat, "internet", ids, "modcod").table["rate_mbps"].idxmax()
    solved = bill(angosat, "internet", [fastest_id], "modcod")
    assert solved.withheld == {MODCOD: "DVB-S2 16APSK 2/3"}
    assert len(connected(edited(angosat, solved.withheld), "internet")) == 1
    assert len(connected(edited(angosat, solved.changes), "internet")) == 13


def test_the_modcod_offered_is_the_fastest_that_loses_nobody(angosat):
    slow = edited(angosat, {MODCOD: "DVB-S2 QPSK 1/2"})
    had = connected(slow, "internet")
    keeping = [
        mode.name
        for mode in slow.services["vsat-forward"].ladder
        if had <= connected(edited(slow, {MODCOD: mode.name}), "internet")
    ]
    assert keeping[-1] != "DVB-S2 QPSK 1/2"
    assert bill(slow, "internet", [strongest(slow, "internet")], "modcod").changes == {MODCOD: keeping[-1]}


def test_a_slower_modcod_that_leaves_no_room_is_not_offered(angosat):
    solved = bill(angosat, "television", planned_ids(angosat, "television"), "modcod")
    assert connected(edited(angosat, solved.withheld), "television") == set()
    assert solved.changes == {}


@pytest.mark.parametrize(("subject_id", "size"), [("vsat-forward", "dish"), ("telephony", "dish")])
def test_a_cut_for_one_link_keeps_the_other_links_working(angosat, subject_id, size):
    """The same dish sends the other direction, and is the far end of other sites' calls."""
    easy = edited(angosat, {"services.vsat-forward.modcod": "DVB-S2 QPSK 1/2"})
    connection_id = "internet" if subject_id == "vsat-forward" else subject_id
    solved = bill(easy, subject_id, planned_ids(easy, subject_id), size, keep_enough=False)
    had, after = connected(easy, connection_id), edited(easy, solved.changes)
    assert not had <= connected(edited(easy, solved.withheld), connection_id)
    assert had <= connected(after, connection_id)
    fitted = site_table(after, subject_id).loc[solved.table.index]
    assert fitted["dish_m"].tolist() == solved.table["standard_dish_m"].tolist()
    if subject_id == "vsat-forward":
        assert fitted["margin_db"].tolist() == pytest.approx(solved.table["standard_margin_db"].tolist(), abs=0.005)

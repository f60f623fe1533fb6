"""The balanced carrier, against the full budget."""

import pytest

from linkcore.network.links import link_at_sites
from linkcore.scenario.editing import edited
from linkcore.studies.capacity.balance import balance_table, balanced


@pytest.mark.parametrize("service_id", ["mesh-e1", "ku-trunk", "ku-trunk-return", "vsat-forward"])
def test_each_balance_row_just_meets_the_target_in_the_full_budget(angosat, service_id):
    table, modem = balance_table(angosat, service_id, "saurimo"), angosat.services[service_id].mode.modem
    for row in table.iloc[::-3].itertuples():
        changes = {"modcod": f"{modem} {row.acm_modcod}", "power_set_by": "share", "power_share_pct": row.power_use_pct}
        changed = edited(angosat, {f"services.{service_id}.{name}": value for name, value in changes.items()})
        assert link_at_sites(changed, service_id, ["saurimo"]).margin_db.item() == pytest.approx(0, abs=0.05)


def test_the_balanced_carrier_is_next_to_where_power_overtakes_bandwidth(angosat):
    table = balance_table(angosat, "mesh-e1", "saurimo")
    crossing = (table["power_use_pct"] > table["bandwidth_use_pct"]).idxmax()
    assert crossing > 0
    assert balanced(table).name in (crossing - 1, crossing)

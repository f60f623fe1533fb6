"""Star against mesh, by hand calculation."""

import pytest

from linkcore.scenario.editing import edited
from linkcore.studies.capacity import topology


def test_a_star_takes_two_hops_and_a_mesh_one(angosat):
    under = {
        f"sites.{key}.{name}": value
        for key in ("luanda", "uige", "luena")
        for name, value in (("lat_deg", 0), ("lon_deg", 14.5))
    }
    table = topology.topology_table(edited(angosat, under), "uige", "luena")
    # 2 × 35,786.03 km at 299,792.458 km/s. 3 + 14 × 0.25 circuits make 7, each of two 1.6524 MHz carriers a hop.
    assert table["one_way_ms"].tolist() == pytest.approx([477.477, 238.739], abs=0.001)
    assert table["occupied_mhz"].tolist() == pytest.approx([28 * 1.6524, 14 * 1.6524])

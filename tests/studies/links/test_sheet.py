"""The budget sheet adds up, and agrees with the map and the table."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from linkcore import load_scenario
from linkcore.link.cases import four_cases
from linkcore.network.links import link_at_sites
from linkcore.network.service_map import service_map
from linkcore.network.tables import site_table
from linkcore.scenario.editing import edited
from linkcore.studies.links.sheet import levels, sheet

ANGOSAT = load_scenario()
CROWDED = edited(ANGOSAT, {"neighbours.eutelsat-16a.co_frequency": True})
SPOTS = load_scenario("angosat-2")


@pytest.mark.parametrize("service", ANGOSAT.services)
def test_grid_table_and_sheet_agree(service):
    field = service_map(ANGOSAT, service)
    for cell in np.random.default_rng(3).integers(len(field.grid.row), size=3):
        place = {
            "sites.uige.lat_deg": field.grid.lat_deg[cell].item(),
            "sites.uige.lon_deg": field.grid.lon_deg[cell].item(),
        }
        scenario = edited(ANGOSAT, place)
        row = site_table(scenario, service).loc["uige"]
        last = sheet(link_at_sites(scenario, service, ["uige"])).iloc[-1]
        assert row["margin_db"] == approx(field.values("margin_db")[cell], abs=1e-4)
        assert row["availability_pct"] == approx(field.values("availability_pct")[cell], abs=1e-5)
        assert min(last["uplink_rain"], last["downlink_rain"]) == approx(row["margin_db"], abs=1e-4)


@pytest.mark.parametrize("scenario", [ANGOSAT, CROWDED, SPOTS], ids=["alone", "crowded", "spots"])
@pytest.mark.parametrize("service", ["c-trunk-return", "vsat-forward", "vsat-return", "ku-trunk-return"])
def test_the_sheets_lines_add_up_in_every_case(scenario, service):
    link = link_at_sites(scenario, service if service in scenario.services else "mesh-e1", ["dundo"])
    lines = sheet(link).set_index(["section", "name"])
    for name, case in four_cases(link.budget, link.margin).items():
        up, down, overall = (lines[name][section] for section in ("uplink", "downlink", "overall"))
        losses = ["pointing_loss_db", "polarisation_loss_db", "free_space_loss_db", "atmosphere_db"]
        assert up["eirp_dbw"] == approx(up["power_dbw"] - up["tx_loss_db"] + up["gain_dbi"])
        assert up["cn0_dbhz"] == approx(up["eirp_dbw"] - up[losses].sum() + up["sat_gt_dbk"] + 228.5992, abs=1e-3)
        assert down["cn0_dbhz"] == approx(down["eirp_dbw"] - down[losses].sum() + down["gt_dbk"] + 228.5992, abs=1e-3)
        ratios_db = np.array([up["cn_db"], down["cn_db"], overall["ci_db"]])
        assert 10 ** (-overall["cni_db"] / 10) == approx((10 ** (-ratios_db / 10)).sum())
        parts_db = np.append(overall["cim_db":"xpd_downlink_db"].dropna(), overall["cross_polar_db"])
        assert 10 ** (-overall["ci_db"] / 10) == approx((10 ** (-parts_db / 10)).sum())
        diagram = levels(link, case).dropna()
        assert_allclose(diagram["carrier_dbw"] - diagram["noise_dbw"], [up["cn_db"], down["cn_db"]])

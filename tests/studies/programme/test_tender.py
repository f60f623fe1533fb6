"""Lots, the tender's rows, service levels and commissioning, against hand calculations."""

import math

import numpy as np
import pandas as pd
import pytest

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import LIST, upload_of
from linkcore.studies.coverage.held_list import held_list
from linkcore.studies.links.sheet import sheet
from linkcore.studies.programme import lot_bills, lots, tender
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.bill import bill
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.commissioning import commissioning
from linkcore.studies.programme.outcomes import list_has_changed
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.service_levels import service_levels
from linkcore.studies.programme.settings import has_aged, is_as_asked
from linkcore.studies.programme.words import tender as words

SITES = pd.DataFrame(
    {
        "code": [f"AO-{n:02}" for n in range(12)] + ["HOP"],
        "name": [f"Site {n}" for n in range(12)] + ["By the hub"],
        "lat": [-11.5 - 0.3 * n for n in range(12)] + [-8.87],
        "lon": [15.1 + 0.35 * n for n in range(12)] + [13.52],
        "type": ["Health post"] * 10 + ["Health centre"] * 2 + ["Health post"],
        "region": ["Zone 10"] * 3 + ["ZONE 10"] + ["Zone 2"] * 4 + ["Água"] * 4 + [""],
    }
)
RESERVE_DB = 1.0
CHEAP_HOPS = {"programme.prices.radios": {"base": 100}, "programme.prices.mast": {"base": 1}}


def holding(scenario, table):
    return edited(scenario, {f"uploads.{LIST}": upload_of("list.csv", table.to_csv(index=False).encode())})


def planned(scenario):
    return Planner(scenario, from_list(scenario, held_list(scenario))).propose(None).programme.scenario


@pytest.fixture(scope="module")
def scenario():
    settings = {"programme.reserve_db": RESERVE_DB, "programme.first_year": 2030, "programme.lot_column": "region"}
    return planned(holding(edited(linkcore.load_scenario("angosat-2"), settings | CHEAP_HOPS), SITES))


@pytest.fixture(scope="module")
def programme(scenario):
    assert adopted(scenario).costed["way"].tolist() == ["vsat"] * 12 + ["hop"]
    return adopted(scenario)


def built(scenario, keys):
    return edited(scenario, {f"candidates.{key}.built": True for key in keys})


def test_lots_follow_the_column_whatever_its_capitals(programme):
    table = lot_bills.lot_table(programme).set_index("lot")["tendered_sites"]
    assert table.dropna().to_dict() == {"Água": 4, "Not given": 1, "Zone 2": 4, "Zone 10": 4}
    assert list(table.index) == ["Água", "Not given", "Zone 2", "Zone 10", "Shared by all lots"]


@pytest.mark.parametrize("column", [None, "gone"])
def test_other_lots_do_not_choose_again_and_are_the_provinces_without_a_column(scenario, column):
    changed = edited(scenario, {"programme.lot_column": column})
    programme = adopted(changed)
    assert is_as_asked(changed) and not has_aged(changed) and not list_has_changed(programme)
    assert lots.lot_names(programme).tolist() == [own.province for own in changed.candidates.values()]
    assert ("no column “gone”" in words.lots_sentence(programme)) == bool(column)


@pytest.mark.parametrize("built_count", [0, 5])
def test_the_lots_add_up_to_the_programmes_bill(scenario, built_count):
    programme = adopted(built(scenario, list(scenario.candidates)[:built_count]))
    parts, whole = pd.concat(lot_bills.bills(programme), names=["lot"]).reset_index(level="lot"), bill(programme)
    for amount in lot_bills.AMOUNTS:
        by_item = parts[amount].groupby(level=0).sum().reindex(whole.index, fill_value=0)
        assert by_item.tolist() == pytest.approx(whole[amount].tolist(), abs=1e-6)
        assert math.fsum(parts[amount]) == pytest.approx(getattr(programme.totals, amount), abs=1e-6)
    modems = parts.loc[["modem"]].set_index("lot")["quantity"].to_dict()
    assert modems == ({"Água": 4, "Zone 2": 3} if built_count else {"Água": 4, "Zone 2": 4, "Zone 10": 4})
    assert len(words.site_rows(programme)) == 13 - built_count
    assert parts.loc[["capacity"], "lot"].iloc[0] == "Shared by all lots"


def test_a_lot_that_is_named_like_the_shared_one_stays_apart(scenario):
    programme = adopted(holding(scenario, SITES.assign(region="Shared by all lots")))
    assert list(lot_bills.bills(programme)) == ["Shared by all lots", "Shared by all lots (2)"]


def test_look_angles_are_those_of_the_textbook_formula(programme):
    """On a spherical Earth (Maral and Bousquet), which is good to 0.1° at these elevations."""
    rows = words.site_rows(programme).dropna(subset="true_azimuth_deg")
    lat, east = np.radians(rows["lat_deg"]), np.radians(23 - rows["lon_deg"])
    cos_arc = np.cos(lat) * np.cos(east)
    expected = {
        "dish_elevation_deg": np.arctan((cos_arc - 6378 / 42164) / np.sqrt(1 - cos_arc**2)),
        "true_azimuth_deg": np.arctan(np.tan(east) / np.sin(-lat)),
        "skew_deg": np.arctan(np.sin(east) / np.tan(-lat)),
    }
    assert len(rows) == 12
    for name, angle in expected.items():
        assert rows[name].tolist() == pytest.approx(np.degrees(angle).tolist(), abs=0.1)


def test_esn0_is_the_budget_pages_cn0_over_the_symbol_rate_with_its_interference(scenario, programme):
    rows = words.site_rows(programme)
    for key in ("site-0", "site-11"):
        row = rows.loc[key]
        for direction, link in zip(("down", "up"), assess_sites(scenario, "internet", [key]).links, strict=True):
            clear = sheet(link).set_index(["section", "name"])["clear"]
            noise_db = clear["overall", "cn0_dbhz"] - 10 * math.log10(row[f"{direction}_carrier_mbd"] * 1e6)
            esn0_db = -10 * math.log10(10 ** (-noise_db / 10) + 10 ** (-clear["overall", "ci_db"] / 10))
            assert row[f"expected_{direction}_db"] == pytest.approx(esn0_db, abs=0.005)
            assert row[f"least_{direction}_db"] == pytest.approx(esn0_db - RESERVE_DB, abs=0.005)
            assert row[f"{direction}_polarisation"] == link.terminal_leg.polarisation
        assert row["test_power_w"] == pytest.approx(clear["uplink", "power_w"])
        assert row["listed_site_id"] == SITES["code"][int(key[5:])]


def test_a_hop_gives_its_far_end_and_the_bearing_to_it(scenario, programme):
    hop = words.ground_rows(programme).loc["by-the-hub"]
    hub = scenario.sites[scenario.candidates["by-the-hub"].via]
    east, north = (hub.lon_deg - 13.52) * math.cos(math.radians(8.87)), hub.lat_deg + 8.87
    assert hop["far_end_name"] == hub.name
    assert hop["far_end_bearing_deg"] == pytest.approx(math.degrees(math.atan2(east, north)) % 360, abs=0.3)
    assert hop["length_km"] == pytest.approx(111 * math.hypot(east, north), rel=0.01)


def test_service_levels_hold_for_the_worst_site_once_its_reserve_is_gone(scenario, programme):
    """A modem that needs 1 dB more is the same as a signal that is 1 dB weaker."""
    services = scenario.connections["internet"].services
    weaker = {f"services.{key}.allowance_db": scenario.services[key].allowance_db + RESERVE_DB for key in services}
    posts = list(scenario.candidates)[:10]
    worst_pct = assess_sites(edited(scenario, weaker), "internet", posts).availability_pct.min()
    levels = service_levels(programme).set_index(["profile", "way"])
    post = levels.loc["post", "vsat"]
    assert (post["tendered_sites"], post["down_mbps"], post["busy_down_mbps"]) == (10, 4, 0.2)
    assert post["average_year_pct"] >= post["target_pct"] == 99.7
    assert worst_pct - 0.01 < post["average_year_pct"] <= worst_pct + 1e-4
    # P.678: the worst year of ten is 1.28 σ over the mean, and σ is a little more than the climatic ratio of 0.2.
    assert 1.256 * (100 - worst_pct) < 100 - post["bad_year_promise_pct"] < 1.5 * (100 - worst_pct)
    assert levels.loc["post", "hop"][["average_year_pct", "bad_year_promise_pct"]].isna().all()
    assert [remark[:12] for remark in words.level_rows(programme)["level_remark"]] == ["", "Not computed", ""]


def measured(scenario, offsets_db, table=SITES):
    """With the first sites built, and measured that far from what was expected."""
    keys = list(scenario.candidates)[: len(offsets_db)]
    expected_db = tender.vsat_figures(adopted(scenario))["expected_down_db"][keys].to_numpy()
    table = table.assign(**{"Measured Es/N0 down": pd.Series(expected_db + offsets_db)})
    return commissioning(adopted(holding(built(scenario, keys), table)))


@pytest.mark.parametrize(
    ("offsets_db", "median_db", "short", "fault", "said"),
    [
        ([0.2, -0.1, 0, 0.1, -0.2], 0, 0, "none", "borne out."),
        ([0, 0, -3, 0.2, 0, 0.1], 0, 1, "installers", "installation of those that fall short"),
        ([-1.5] * 11 + [0], -1.5, 11, "shared", "in the model or at the hub"),
        ([0] * 8 + [-2] * 4, 0, 4, "lots", "installation in “Água”"),
        ([-2] * 4 + [0], -2, 4, "lots", "installation in “Zone 10”"),
        ([-2, -3, -4, 0], -2.5, 3, "too_few", "It takes 5 sites"),
    ],
)
def test_the_median_tells_the_model_from_an_installer(scenario, offsets_db, median_db, short, fault, said):
    result = measured(scenario, offsets_db)
    [finding] = result.findings
    assert (finding.median_db, finding.short, finding.fault) == (pytest.approx(median_db, abs=1e-9), short, fault)
    assert result.sites["falls_short"].tolist() == [True] * short + [False] * (len(offsets_db) - short)
    assert said in words.commissioning_sentences(result)[0]


def test_one_installers_sites_cannot_convict_the_model(scenario):
    assert measured(scenario, [-2] * 6, SITES.assign(region="North")).findings[0].fault == "one_lot"


def test_the_printed_least_value_passes_and_the_rest_is_named(scenario, programme):
    least_db = tender.vsat_figures(programme)["least_up_db"].round(1).tolist()
    readings = [*least_db[:10], round(least_db[10] - 0.1, 1), 98, 9]
    table = SITES.assign(**{"Es/N0 medido, retorno": readings})
    result = commissioning(adopted(holding(built(scenario, scenario.candidates), table)))
    assert result.sites["name"][result.sites["falls_short"]].tolist() == ["Site 10"]
    assert (len(result.sites), result.unread, result.uncompared) == (11, ["Site 11"], ["By the hub"])

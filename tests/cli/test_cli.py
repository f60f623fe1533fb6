import io
import json
import socket

import pandas as pd
import pytest
from pytest import approx

import linkcore

BUDGET_KEYS = {
    "symbol_rate_baud",
    "required_esn0_db",
    "ci_db",
    "clear_cni_db",
    "target_availability_pct",
    "margin_db",
    "availability_pct",
}
LEG_KEYS = {
    "lat_deg",
    "lon_deg",
    "hs_km",
    "f_ghz",
    "tau_deg",
    "dish_m",
    "eta",
    "eirp_dbw",
    "pointing_loss_db",
    "polarisation_loss_db",
}


def test_margins_in_each_format_are_the_cores(cli, angosat):
    table = pd.read_csv(io.StringIO(cli("margins", "--service", "dth-tv", "--format", "csv").stdout))
    assert list(table.columns[:7]) == [
        "name",
        "lat_deg",
        "lon_deg",
        "service",
        "coverage",
        "margin_db",
        "availability_pct",
    ]
    expected = linkcore.evaluate(angosat, "dth-tv", table["lat_deg"], table["lon_deg"])
    assert table["margin_db"].tolist() == approx(expected.margin_db, abs=1e-6)
    rows = json.loads(cli("margins", "--service", "dth-tv", "--format", "json").stdout)
    assert [row["availability_pct"] for row in rows] == approx(expected.availability_pct)
    shown = cli("margins", "--service", "c-trunk")
    assert "Moçâmedes" in shown.stdout
    assert "≥ 99.998" in shown.stdout
    assert "never entered service" in shown.stderr


def test_a_budget_holds_what_is_needed_to_recompute_it(cli):
    budget = json.loads(
        cli("budget", "--service", "vsat-forward", "--lat", -12.5, "--lon", 17, "--format", "json").stdout
    )
    assert budget.keys() >= BUDGET_KEYS
    assert budget["uplink"].keys() >= LEG_KEYS | {"sat_gt_dbk", "upc_range_db"}
    assert budget["downlink"].keys() >= LEG_KEYS | {"spillover_k", "feed_loss_db", "lnb_k"}
    assert (budget["required_esn0_db"], budget["symbol_rate_baud"], budget["uplink"]["upc_range_db"]) == (7.62, 60e6, 6)


def test_a_budget_by_site_name_at_another_target(cli):
    shown = cli("budget", "--service", "vsat-forward", "--site", "UIGE", "--target", 99.99).stdout
    assert shown.startswith("Uíge misses 99.99\u00a0%")
    assert "Rain on both" in shown
    assert "assumed" in shown


def test_a_budget_outside_coverage_has_no_number(cli):
    place = ("budget", "--service", "vsat-forward", "--lat", 48.9, "--lon", 2.3)
    budget = json.loads(cli(*place, "--format", "json").stdout)
    assert (budget["coverage"], budget["margin_db"], budget["downlink"]["eirp_dbw"]) == ("outside", None, None)
    assert "Outside the coverage zones" in cli(*place).stdout
    assert "C/N" not in cli(*place).stdout


def test_a_printed_scenario_is_a_working_file(cli, tmp_path):
    path = tmp_path / "plan.toml"
    path.write_text(cli("scenario").stdout.replace("lon_deg = 14.5 ", "lon_deg = 23.0 "), encoding="utf-8")
    budget = json.loads(cli("budget", "--scenario", path, "--lat", -8.84, "--lon", 13.23, "--format", "json").stdout)
    assert budget["uplink"]["azimuth_deg"] == approx(48.25, abs=0.05)
    assert "lon_deg = 23.0  # user" in cli("scenario", path).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["margins", "--service", "vsat"], "There is no service or connection “vsat”"),
        (["margins", "--scenario", "nowhere.toml"], "neither a file nor a bundled scenario"),
        (["margins", "--scenario", "."], "Cannot read"),
        (["margins", "--target", "100"], "100 is out of range: it must be from 95 to 99.99"),
        (["budget", "--lat", "95", "--lon", "0"], "lat_deg = 95 is out of range"),
        (["budget", "--lat", "nan", "--lon", "0"], "lat_deg = nan is out of range"),
        (["budget", "--lat", "5"], "Give either --lat and --lon, or --site"),
        (["budget", "--site", "Lubngo"], "Did you mean “Lubango”"),
        (["scenario", "angosta"], "Did you mean “angosat”"),
        (["app", "--scenario", "nowhere.toml"], "neither a file"),
    ],
)
def test_bad_input_exits_2_with_its_cause(cli, arguments, message):
    result = cli(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("app", "--port", taken.getsockname()[1])
    assert result.exit_code == 2
    assert "Try another --port" in result.stderr


PLACES = [("--site", "Cabinda"), ("--lat", -7, "--lon", 15), ("--lat", 40, "--lon", 3), ("--lat", 0, "--lon", 150)]


@pytest.mark.parametrize("form", ["table", "csv", "json"])
@pytest.mark.parametrize("scenario", ["angosat", "angosat-2"])
def test_every_command_prints_in_every_form(cli, tmp_path, scenario, form):
    sites = tmp_path / "sites.csv"
    sites.write_text("name,lat,lon\nNear,-9,15\nFar,0,150\n")
    unknowns = ("dish", "power", "gt", "modcod")
    calls = [
        ("margins",),
        ("margins", sites),
        ("coverage", sites),
        ("sun", "--lat", -9, "--lon", 13, "--dish", 1.2, "--freq", 11),
        ("hop", "--from", "Catumbela", "--to", "Benguela"),
        *(("budget", *place) for place in PLACES[:2]),
        *(("size", "--solve", unknown, *place) for unknown in unknowns for place in [(), *PLACES]),
    ]
    for call in calls:
        done = cli(*call, "--scenario", scenario, "--format", form)
        assert done.exit_code == 0 and done.stdout and "nan" not in (done.stdout + done.stderr).lower().split(), call

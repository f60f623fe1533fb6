"""What users saved in format 1 opens whole. `format-1-results.json` holds what release 4166b2e gave for each file."""

import json
import tomllib
from pathlib import Path

import pytest
import tomli_w
from pytest import approx

from linkcore import load_scenario
from linkcore.geo.territory import provinces
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import planned_ids
from linkcore.network.tables import site_table
from linkcore.present.credits import credit_lines
from linkcore.resources import DATA_DIR
from linkcore.scenario.editing import edited
from linkcore.scenario.fields import leaves
from linkcore.scenario.migration import format_1_fingerprint
from linkcore.scenario.origins import UNSOURCED, origin
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml

RELEASED = json.loads(Path(__file__).with_name("format-1-results.json").read_text(encoding="utf-8"))
FILES = {name: DATA_DIR / "scenarios" / "edition-1" / f"{name}.toml" for name in ("angosat", "angosat-2")}
FILES["format-1"] = Path(__file__).with_name("format-1.toml")


def opened(change):
    """Format-1 `angosat`, as a user might have changed it before saving."""
    content = tomllib.loads(FILES["angosat"].read_text(encoding="utf-8"))
    change(content["services"])
    return parse_scenario(tomli_w.dumps(content).encode())


@pytest.mark.parametrize("name", FILES)
def test_every_service_gives_what_it_gave(name):
    scenario = load_scenario(FILES[name])
    assert list(scenario.services) == list(RELEASED[name]["services"])
    for key, then in RELEASED[name]["services"].items():
        table = site_table(scenario, key)
        assert table["margin_db"].iloc[[0, 3, 4, -1]].tolist() == approx(then["margins_db"], abs=1e-4), key
        assert table["planned"].sum() == then["planned"], key
        assert capacity_plan(scenario).table.at[key, "leased_mhz"] == approx(then["leased_mhz"], abs=1e-4), key
    assert format_1_fingerprint(scenario) == RELEASED[name]["fingerprint"]
    assert parse_scenario(to_toml(scenario).encode()) == scenario


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_source_marks_stay_what_the_file_says(name):
    scenario, table, checked = load_scenario(FILES[name]), "", 0
    for line in FILES[name].read_text(encoding="utf-8").splitlines()[2:]:
        if line.startswith("["):
            table = line.strip("[]") + "."
        elif "  # " in line:
            assert origin(scenario, table + line.partition(" =")[0]) == line.rpartition("# ")[2], line
            checked += 1
    assert checked > 400
    again = parse_scenario(to_toml(scenario).encode())
    paths = (path for path, _value in leaves(again) if path.rpartition(".")[2] not in UNSOURCED)
    assert "user" not in {origin(again, path) for path in paths}


def test_a_file_keeps_its_census_and_the_bundled_scenarios_have_the_new_one(angosat):
    then = load_scenario(FILES["angosat"])
    for scenario, year, total in ((then, 2014, 25_789_024), (angosat, 2024, 36_604_681)):
        assert sum(area.population for area in provinces(scenario.territory)) == total
        assert scenario.territory.population_source == f"{year} census"
        assert next(line for line in credit_lines(scenario) if "census" in line).startswith(
            f"Population: Angola's {year}"
        )
    assert "census" not in " ".join(credit_lines(load_scenario(FILES["format-1"])))  # it has provinces of its own


def test_services_are_paired_into_connections():
    scenario = load_scenario(FILES["format-1"])
    assert {key: own.services for key, own in scenario.connections.items()} == {
        "trunk-c": ("c-trunk", "c-trunk-return"),
        "trunk-ku": ("ku-trunk", "ku-trunk-return"),
        "internet": ("vsat-forward", "vsat-return"),
        "telephony": ("mesh-e1",),
        "television": ("dth-tv",),
    }
    assert scenario.default_connection == "internet"
    assert scenario.sites["soyo"].connections == ("internet", "telephony", "television")
    added = edited(scenario, {"sites.new": {"name": "New", "lat_deg": -9.0, "lon_deg": 15.0}})
    assert added.connections_of(added.sites["new"]) == ("internet",)


def _second_forward(services):
    services["second"] = services["vsat-forward"] | {"transponder": "S3A", "symbol_rate_mbd": 10.0}


ODD_FILES = {
    "one direction only": lambda services: services.pop("vsat-forward"),
    "two forwards": _second_forward,
    "a role with one direction": lambda services: services["vsat-forward"].update(serves=["vsat", "minihub"]),
    "no role in common": lambda services: services["vsat-forward"].update(serves=["hub"]),
    "planned for nobody": lambda services: services["dth-tv"].update(serves=[]),
    "different hubs": lambda services: services["vsat-forward"].update(fixed_site="saurimo"),
    "a service called internet": lambda services: services.update(internet=services.pop("ku-trunk")),
    "a mesh that cannot send": lambda services: services["dth-tv"].update(topology="mesh"),
    "a broadcast on the VSAT": lambda services: services["dth-tv"].update(terminal="vsat"),
}


@pytest.mark.parametrize("case", ODD_FILES)
def test_sites_keep_exactly_the_services_that_they_had(case):
    scenario = opened(ODD_FILES[case])
    for key, service in scenario.services.items():
        assert planned_ids(scenario, key) == [
            own for own, site in scenario.sites.items() if site.role in service.serves
        ]
    for key in scenario.connections:
        assert site_table(scenario, key)["margin_db"].notna().all(), key


def test_a_connection_is_held_to_the_higher_of_its_targets():
    scenario = opened(lambda services: services["vsat-return"].update(target_pct=99.9))
    assert set(site_table(scenario, "internet")["target_pct"]) == {99.9}
    assert scenario.services["vsat-forward"].target_pct == 99.7

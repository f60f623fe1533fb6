"""The bundled scenario holds the network as its sources give it."""

import json

import pandas as pd
import pytest
from pytest import approx
from shapely.geometry import shape

from linkcore.geo.territory import bundled_rows, provinces, region_of
from linkcore.resources import DATA_DIR, bundled_names
from linkcore.scenario.base import outline
from linkcore.scenario.editing import edited
from linkcore.scenario.fields import leaves
from linkcore.scenario.origins import UNSOURCED, origin
from linkcore.scenario.reading import load_scenario
from linkcore.scenario.writing import to_toml


def test_it_is_whole(angosat):
    parts = angosat.sites, angosat.transponders, angosat.zones, angosat.services, angosat.connections
    assert [len(part) for part in parts] == [18, 22, 4, 10, 6]


@pytest.mark.parametrize("name", bundled_names())
def test_a_bundled_file_is_as_the_program_would_save_it(name):
    assert to_toml(load_scenario(name)) == (DATA_DIR / "scenarios" / f"{name}.toml").read_text(encoding="utf-8")


def test_sites_and_populations(angosat, shared):
    def counted(scenario):
        return {province.name: province.population for province in provinces(scenario.territory)}

    census = pd.read_csv(shared / "network" / "census_2024.csv")
    assert counted(angosat) == census.groupby("drawn_in")["population"].sum().to_dict()
    people = counted(edited(angosat, {"territory.census_year": 2014}))  # the census that sites.csv gives
    ours = [
        (
            s.name,
            s.province,
            s.role,
            angosat.regions[region_of(angosat, s.province)].title.removeprefix("Region "),
            s.lat_deg,
            s.lon_deg,
            people[s.province],
        )
        for s in angosat.sites.values()
    ]
    assert ours == list(pd.read_csv(shared / "network" / "sites.csv").itertuples(index=False, name=None))


def test_transponders_zones_rain_and_modcods(angosat, shared):
    folder = shared / "network"
    ours = [
        (k, t.uplink_beam, t.uplink_mhz, t.downlink_mhz, t.bandwidth_mhz, t.uplink_pol, t.downlink_pol)
        for k, t in angosat.transponders.items()
    ]
    assert ours == list(pd.read_csv(folder / "transponders.csv").itertuples(index=False, name=None))
    for feature in json.loads((folder / "zones.geojson").read_text(encoding="utf-8"))["features"]:
        given, zone = feature["properties"], angosat.zones[feature["properties"]["zone"]]
        assert (zone.beam, zone.eirp_dbw, zone.gt_dbk) == (given["band"], given["eirp_min_dbw"], given["gt_min_dbk"])
        assert outline(zone.outline_wkt).equals(shape(feature["geometry"]))
    rain = pd.read_csv(folder / "study_rain_paths.csv")[["province", "r001_mm_h", "h0_km"]]
    assert [entry.model_dump() for entry in angosat.study_rain.values()] == rain.to_dict("records")
    assert pd.read_csv(DATA_DIR / "modcods.csv").equals(pd.read_csv(folder / "modcods.csv"))


@pytest.mark.parametrize(
    ("service", "transponder", "mbps", "mhz", "target"),
    [
        ("c-trunk", "W8", 85, 65.6, 99.96),
        ("c-trunk-return", "W7", 85, 65.6, 99.96),
        ("ku-trunk", "S3A", 53.5, 32.4, 99.9),
        ("ku-trunk-return", "S3B", 53.5, 32.4, 99.9),
        ("vsat-forward", "S1A", 118.8, 72, 99.7),
        ("vsat-return", "S2A", 1.475, 1.2, 99.7),
        ("mesh-e1", "S2B", 2.048, 1.652, 99.7),
        ("dth-tv", "S1B", 29.6, 18, 99.7),
    ],
)
def test_services(angosat, service, transponder, mbps, mhz, target):
    ours = angosat.services[service]
    assert (ours.transponder, ours.target_pct) == (transponder, target)
    assert (ours.bit_rate_mbps, ours.occupied_mhz) == approx((mbps, mhz), rel=0.003)


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("satellite.lon_deg", "study"),
        ("terminals.hub-ku.efficiency_pct", "study"),
        ("terminals.vsat.efficiency_pct", "assumed"),
        ("transponders.W7.gain_step_db", "assumed"),
        ("services.c-trunk.target_pct", "assumed"),
        ("sites.uige.role", "assumed"),
        ("sites.uige.lon_deg", "published"),
    ],
)
def test_origins(angosat, path, kind):
    assert origin(angosat, path) == kind


def test_angosat_2_has_what_is_published_and_assumes_the_rest():
    scenario = load_scenario("angosat-2")
    assert scenario.satellite.lon_deg == 23
    assert [spot.beam for spot in scenario.spots.values()].count("Ku") == 24
    assert [transponder.downlink_beam for transponder in scenario.transponders.values()].count("C") == 6
    assert "illustrative" in scenario.notice
    funda = next(row for row in bundled_rows(scenario.territory, "places.csv") if row["name"] == "Funda")
    site = scenario.sites[scenario.services["vsat-forward"].fixed_site]
    assert (site.lat_deg, site.lon_deg) == (float(funda["lat_deg"]), float(funda["lon_deg"]))
    sourced = {
        path.split(".")[0]
        for path, _value in leaves(scenario)
        if path.rpartition(".")[2] not in UNSOURCED and origin(scenario, path) != "assumed"
    }
    assert not sourced & {"beams", "zones", "spots", "transponders", "operating_points", "terminals", "services"}

"""Each function of the library gives what the command of its name prints."""

import io

import geopandas
import pandas as pd
import pyogrio
import pytest

import linkcore
from linkcore.io.formats.export import to_csv
from linkcore.scenario.uploads import upload_of

SITES = """Nome;Latitude;Longitude;Província;Altitude (m);Procura (Mbit/s);Tipo;Dono
Catoco;-14,5328;16,3584;Huíla;1250;;Posto de Saúde;Estado
Perdido;;;Huíla;;;Posto de Saúde;Estado
=Jombe;-11,18;14,13;Zaire;alto;3;Posto de Saúde;Igreja
Sem sinal;11,18;14,13;;;;Posto de Saúde;Igreja
Bula;-8,6742;14,7925;Bengo;;;Hospital Municipal;Estado
"""


@pytest.fixture
def listed(tmp_path):
    (path := tmp_path / "postos.csv").write_text(SITES, encoding="utf-8")
    with pytest.warns(linkcore.InputWarning, match="(?s)Set aside, row 3: .*Check rows 4, 5 and 6") as caught:
        sites = linkcore.read_sites(path)
    assert [warning.filename for warning in caught] == [__file__]
    return path, sites


def assert_same(table, printed):
    """To the last digit, with the same sentence beside it."""
    ours = pd.read_csv(io.StringIO(to_csv(pd.DataFrame(table).drop(columns="geometry", errors="ignore"))))
    pd.testing.assert_frame_equal(
        ours, pd.read_csv(io.StringIO(printed.stdout)).drop(columns="notice"), check_exact=True
    )
    assert table.attrs["summary"] in printed.stderr
    assert "never entered service" in table.attrs["notes"][-1]


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("margins --service internet", {"service_id": "internet"}),
        ("budget --service internet --site Uige", {"service_id": "internet", "site": "Uige"}),
        ("budget --service dth-tv --lat -9 --lon 20", {"service_id": "dth-tv", "lat_deg": -9, "lon_deg": 20}),
        ("size --service vsat-return --solve power", {"service_id": "vsat-return", "solve": "power"}),
        ("size --solve hub", {"solve": "hub"}),
        ("capacity", {}),
    ],
)
def test_the_scenarios_own_results(cli, angosat, command, options):
    name, *arguments = command.split()
    assert_same(getattr(linkcore, name)(angosat, **options), cli(name, *arguments, "--format", "csv"))


@pytest.mark.filterwarnings("error::linkcore.InputWarning")  # what reading warned of is not said again
def test_a_list_loses_nothing_on_its_way_through_a_geodataframe(cli, angosat, listed):
    path, sites = listed
    assert (sites.crs, sites["hs_km"][0], sites["Dono"][1]) == ("EPSG:4326", 1.25, "Igreja")
    printed = cli("margins", path, "--service", "internet", "--format", "csv")
    assert_same(linkcore.margins(angosat, "internet", sites), printed)
    assert_same(linkcore.margins(angosat, "internet", sites.to_crs(32733)), printed)


def test_a_programme_its_map_and_its_geopackage(cli, angosat, listed, tmp_path):
    path, sites = listed
    planned = linkcore.plan(angosat, sites, budget_usd=20_000)
    printed = cli("plan", path, "--budget", 20_000, "--save", tmp_path / "a.toml", "--format", "csv")
    assert_same(table := linkcore.programme(planned), printed)
    with_list = linkcore.edit(planned, {"uploads.list": upload_of(path.name, path.read_bytes())})
    assert linkcore.save_scenario(with_list, tmp_path / "b.toml").read_bytes() == (tmp_path / "a.toml").read_bytes()

    title = linkcore.figure(planned, "programme-map").layout.title.text.replace("&#36;", "$").replace("<br>", " ")
    assert table.attrs["summary"].startswith(title) and "illustrative prices" in title
    layer = pyogrio.read_dataframe(linkcore.save_report(planned, tmp_path / "a.gpkg"), layer="programme")
    assert isinstance(table, geopandas.GeoDataFrame) and layer.geometry.tolist() == table.geometry.tolist()
    assert layer["cost_usd"].fillna(0).tolist() == table["cost_usd"].tolist()
    assert layer["connected"].tolist() == table["connected"].tolist() == [True, False, False, False]

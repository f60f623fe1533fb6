"""The two downloads under each table, as the pages make them."""

import pytest

from linkcore.i18n import speaking
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme.price_files import read_price_file
from linkcore.studies.programme.prices import pricing

LIST = (
    "Nome;lat;lon;Localidade;procura (Mbit/s);população;Código\n"
    '"=Posto; 1";-12,1912345;15,871;Bailundo;1,234;12345;007\n'
    "Uíge;-7,608;15,0613;Sede;2,5;800;1.50\n"
)
BOTH = pytest.mark.parametrize("language", ["en", "pt"])


def pressed(downloads, name, language):
    with speaking(language):
        return downloads[name]()


@BOTH
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_checked_sites_read_back(show, downloads, angosat, language, ending):
    show("coverage", language=language, coverage_source="file", site_list=upload_of("a.csv", LIST.encode()))
    again = read_list(angosat, pressed(downloads, f"coverage.{ending}", language), f"a.{ending}")
    sites = again.sites.sort_values("name")
    assert sites[["name", "lat_deg", "lon_deg", "demand_mbps", "population", "warning"]].to_numpy().tolist() == [
        ["=Posto; 1", -12.1912345, 15.871, 1.234, 12345, ""],
        ["Uíge", -7.608, 15.0613, 2.5, 800, ""],
    ]
    assert sites["hs_km"].isna().all()
    assert again.extra.loc[sites.index, "Código"].tolist() == ["007", "1.50"]


@BOTH
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_plans_sites_read_back(show, downloads, angosat, language, ending):
    app = show("network", language=language)
    app.session_state["all_sites"] = True
    with speaking(language):
        app.run()
    sites = read_list(angosat, pressed(downloads, f"sites.{ending}", language), f"a.{ending}").sites
    given = [(site.name, site.lat_deg, site.lon_deg, site.role, "") for site in angosat.sites.values()]
    read = sites[["name", "lat_deg", "lon_deg", "role", "warning"]].itertuples(index=False, name=None)
    assert sorted(read) == sorted(given)


@BOTH
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_prices_read_back(show, downloads, angosat, language, ending):
    dearer = edited(angosat, pricing("modem", 2500.125, 1.234, 12345.678, "Proposta; 2027"))
    show("programme", dearer, language=language, programme_step="needs")
    data = pressed(downloads, f"prices.{ending}", language)
    with speaking(language):
        assert read_price_file(dearer, data, f"prices.{ending}").changes == {}
        changes = read_price_file(angosat, data, f"prices.{ending}").changes
    assert changes == pricing("modem", 2500.125, 1.234, 12345.678, "Proposta; 2027")


@pytest.mark.parametrize(("language", "start"), [("en", "row,name,province,"), ("pt", "row;name;province;")])
def test_the_csv_follows_the_pages_language(show, downloads, language, start):
    show("coverage", language=language, coverage_source="file", site_list=upload_of("a.csv", LIST.encode()))
    assert pressed(downloads, "coverage.csv", language).decode().startswith("\ufeff" + start)


def test_a_lists_workbooks_are_in_words(show, downloads, unworded):
    rows = "Nome,lat,lon\nBailundo,-12.19,15.87\nTóquio,35.7,139.7\nPerdido,,\nCubal,14.24,-13.04\n"
    show("coverage", language="pt", coverage_source="file", site_list=upload_of("a.csv", rows.encode()))
    assert {"coverage.xlsx", "rows_set_aside.xlsx", "moves.xlsx"} <= set(downloads)
    # The user's own headers, and the ids of the rows.
    users = ("lat", "lon", "bailundo-", "toquio-", "perdido-", "cubal-")
    assert [text for _name, text in unworded() if not text.startswith(users)] == []

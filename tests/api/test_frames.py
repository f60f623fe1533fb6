"""Users' own GeoDataFrames, good and bad, and other slips in a notebook."""

import geopandas as gpd
import pandas as pd
import pytest

import linkcore

TOWNS = gpd.GeoDataFrame(
    {"Nome": ["Huambo", "Soyo"], "beds": [12, 40]},
    geometry=gpd.points_from_xy([15.74, 12.37], [-12.78, -6.13]),
    index=[7, 3],
    crs=4326,
)
BOTH = TOWNS.assign(lat_deg=TOWNS.geometry.y, lon_deg=TOWNS.geometry.x)


@pytest.mark.parametrize(
    "sites",
    [
        TOWNS.to_crs(3857).rename_geometry("place"),
        TOWNS.to_crs("+proj=laea +lat_0=-12 +lon_0=17"),
        TOWNS.set_geometry(TOWNS.to_crs(32733).buffer(15)),
        BOTH.to_crs(22033),
        pd.DataFrame(BOTH).drop(columns="geometry"),
    ],
    ids=["Mercator", "no code", "buildings", "Camacupa", "no geometry"],
)
def test_any_system_gives_the_same_places_and_keeps_the_index_and_columns(angosat, sites):
    found = linkcore.margins(angosat, "vsat-forward", sites)
    assert (found.crs, found["beds"].to_dict(), found["name"].tolist()) == (
        "EPSG:4326",
        {7: 12, 3: 40},
        ["Huambo", "Soyo"],
    )
    assert found.geom_equals_exact(TOWNS, 1e-6).all()
    alone = linkcore.evaluate(angosat, "vsat-forward", TOWNS.geometry.y, TOWNS.geometry.x)
    assert found["margin_db"].tolist() == pytest.approx(alone.margin_db.tolist(), abs=1e-4)


def test_a_row_that_is_no_place_is_left_out_with_a_warning(angosat):
    shapes = gpd.GeoSeries.from_wkt([None, "POINT (15.74 -12.78)", "LINESTRING (13 -9, 14 -10)"], list("abc"), crs=4326)
    with pytest.warns(linkcore.InputWarning, match="(?s)2 rows set aside.*row 3: The feature is a line"):
        assert linkcore.margins(angosat, "dth-tv", shapes)["name"].to_dict() == {"b": "b"}


@pytest.mark.parametrize(
    ("sites", "cause"),
    [
        (TOWNS.set_crs(None, allow_override=True), "no coordinate system"),
        (TOWNS.set_crs(32733, allow_override=True), "look like degrees"),
        (TOWNS.to_crs(32733).set_crs(4326, allow_override=True), "not degrees"),
        (TOWNS.set_crs('LOCAL_CS["Site grid",UNIT["metre",1]]', allow_override=True), "not tied to the Earth"),
        (BOTH.assign(lat_deg=[-12.78, 6.13]), "At Soyo, lat_deg and lon_deg are not where the geometry is"),
        (TOWNS.set_geometry([None, None], crs=4326), "no usable row|not recognised"),
        (TOWNS.head(0), "no rows"),
        (TOWNS[["Nome"]], "columns were not recognised"),
        (pd.concat([TOWNS, TOWNS["beds"]], axis=1), "two columns called “beds”"),
        ([(-12.78, 15.74)], "must be a GeoDataFrame"),
        ("absent.csv", "no file absent.csv"),
    ],
)
def test_bad_sites_are_refused_with_their_cause(angosat, sites, cause):
    with pytest.raises(linkcore.InputError, match=cause):
        linkcore.margins(angosat, "internet", sites)


def test_the_readers_options(tmp_path):
    (path := tmp_path / "a.csv").write_text("site,a,b\nHuambo,15.74,-12.78\n")
    with pytest.warns(linkcore.InputWarning, match="Moved: row 2"):
        sites = linkcore.read_sites(path, columns={"lat": "a", "lon": "b"}, mend=True)
    assert sites.geometry[0].coords[0] == (15.74, -12.78)
    path.write_text("name,x,y\nOn the meridian,500000,9000000\n")
    with pytest.raises(linkcore.InputError, match="crs='EPSG:32733'"):
        linkcore.read_sites(path)
    with pytest.warns(linkcore.InputWarning, match="converted"):
        assert linkcore.read_sites(path, crs=32733)["lon_deg"][0] == pytest.approx(15)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda own: linkcore.margins("angosat", "internet"), "what load_scenario.. returns"),
        (lambda own: linkcore.margins(own, TOWNS), "service_id must be .*internet"),
        (lambda own: linkcore.margin_map(own, "internt"), "Did you mean “internet”"),
        (lambda own: linkcore.budget(own, "internet"), "for one place"),
        (lambda own: linkcore.budget(own, "internet", lat_deg=[1, 2], lon_deg=3), "one number each"),
        (lambda own: linkcore.size(own, "internet", solve="dishes"), "Did you mean “dish”"),
        (lambda own: linkcore.plan(own, TOWNS, budget_usd="1M"), "budget_usd"),
        (lambda own: linkcore.plan(own, TOWNS, goal="peple"), "Did you mean “people”"),
        (lambda own: linkcore.programme(own), "holds no programme"),
        (lambda own: linkcore.figure(own, "programme-map"), "Choose from: .*margin-map"),
        (lambda own: linkcore.figure(own, "rain", language="fr"), "language cannot be"),
        (lambda own: linkcore.save_report(own, "a.pdf"), "must end in"),
        (lambda own: linkcore.save_report(own, "a.png"), "name of a figure"),
        (lambda own: linkcore.save_scenario("a.toml", own), "must be a file's path"),
        (lambda own: linkcore.save_scenario(own, "absent/a.toml"), "Cannot write"),
    ],
)
def test_a_slip_gets_a_sentence(angosat, call, cause):
    with pytest.raises(linkcore.InputError, match=cause):
        call(angosat)


def test_a_figure_is_the_users_own_copy_and_keeps_names_as_text(angosat):
    scenario = linkcore.edit(angosat, {"sites.cabinda.name": "<b>x</b>"})
    linkcore.figure(scenario, "rain").data = ()
    again = linkcore.figure(scenario, "rain")
    assert again.data and "&lt;b&gt;x" in again.layout.title.text
    assert "AngoSat-1" in again.layout.title.subtitle.text

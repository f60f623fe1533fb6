"""One outcome for each row of a list, on Coverage, on Programme and in the commands."""

import io
import json

import openpyxl
import pandas as pd
import pytest

import linkcore
from linkcore.i18n import speaking
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme import survey
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.outcomes import kept_tally
from linkcore.workspace import lists, new_list
from pages.plans.view import WorkspaceView
from tools.stress import Visit

ROWS = "id,name,lat,lon,Dono\nA,Bailundo,-12.19,15.87,Estado\nL,Lisboa,38.72,-9.14,Igreja\nN,Perdido,,,Estado\n"
VILLAGES = pd.DataFrame({"name": ["Bailundo", "Cubal"], "lat_deg": [-12.19, -13.04], "lon_deg": [15.87, 14.24]})


@pytest.fixture(scope="module")
def no_reserve(angosat):
    """Lisbon and the two weakest hospitals meet the target, with less than the bundled reserve."""
    return edited(angosat, {"programme.reserve_db": None})


def with_list(scenario, text=ROWS):
    return edited(scenario, new_list.loading_list(scenario, upload_of("a.csv", text.encode())))


def rows_of(cli, tmp_path, text, *words):
    (tmp_path / "a.csv").write_text(text)
    return json.loads(cli(words[0], tmp_path / "a.csv", *words[1:], "--format", "json").stdout)


def reasons(rows):
    return [row["reason"] or "" for row in rows]


def headline(visit):
    assert visit.faults() == []
    return visit.app.title[0].value.replace("\\", "").replace("\u2060", "")


def test_coverage_and_programme_tell_one_story_of_the_sample_hospitals(no_reserve, shared):
    clinics = pd.read_csv(shared / "samples" / "health_facilities.csv")
    hospitals = clinics[clinics["Facility type"].str.contains("Hospital")].dropna(subset="Lat")
    work = WorkspaceView(with_list(no_reserve, hospitals.to_csv(index=False)), choices={"programme_step": "result"})
    coverage = Visit.of("coverage", work)
    assert headline(coverage) == "A link can work at each of the 150 sites, taken one at a time."
    assert "add_sites" not in coverage.controls()
    assert not [text for text in coverage.texts() if "be connected" in text or "overbooked" in text]
    programme = Visit.of("programme", work)
    assert " of 150 clinics can be connected for US$" in headline(programme).replace("\u00a0", " ")
    programme.controls()["adopt"].click().run()
    assert (
        work.scenario.candidates
        and headline(Visit.of("coverage", work)) == "A link can work at each of the 150 sites, taken one at a time."
    )


def test_one_more_village_on_a_full_plan_is_told_what_it_would_do_to_room(show, angosat):
    app = show("coverage", edited(angosat, {"traffic.vsat.down_mbps": 200}), coverage_place="12.19S 15.87E")
    assert app.headline.startswith("A link can work at")
    (said,) = [caption.value.replace("\\", "") for caption in app.expander[0].caption]
    assert "is not costed" in said and "would be: No room" in said and "overbooks the satellite" in said


def test_a_row_in_lisbon_is_not_bought_a_link_until_it_is_confirmed(no_reserve):
    scenario = with_list(no_reserve)
    work = WorkspaceView(edited(scenario, lists.forcing(scenario, ["L"], "in")), choices={"programme_step": "result"})
    programme = Visit.of("programme", work)
    assert headline(programme).startswith("1 of 1 site can")
    assert any("position: Lisboa." in text.replace("\u2060", "") for text in programme.texts())
    coverage = Visit.of("coverage", work)
    read = "2 sites read. 1 of them lies abroad or looks mistyped, and is left out. 1 row set aside."
    assert read in coverage.texts()
    coverage.controls()["list_confirm"].set_value(["L"])
    lead = "A link can work at each of the 2 sites, taken one at a time."
    assert headline(coverage.run()) == f"{lead} Of the file's 3 rows, 1 has no usable position."
    assert "2 sites read. 1 row set aside." in coverage.texts()
    assert headline(Visit.of("programme", work)).startswith("2 of 2 sites can")


def test_the_commands_and_the_library_take_rows_abroad_only_when_told(cli, tmp_path, no_reserve):
    abroad = "--abroad", "--scenario", linkcore.save_scenario(no_reserve, tmp_path / "plan.toml")
    twice = ROWS + "L,Lisboa,38.72,-9.14,Igreja\n"
    assert reasons(rows_of(cli, tmp_path, twice, "plan")) == ["", "position", "position"]
    assert reasons(rows_of(cli, tmp_path, twice, "plan", *abroad)) == ["", "", "repeated"]
    assert reasons(rows_of(cli, tmp_path, twice, "coverage", "--by-site", *abroad)) == [
        "",
        "",
        "position",
        "repeated",
    ]
    lisbon = pd.DataFrame({"name": ["Lisboa"], "lat_deg": [38.72], "lon_deg": [-9.14]})
    for is_told, reason in ((False, "position"), (True, "")):
        assert linkcore.programme(linkcore.plan(no_reserve, lisbon, abroad=is_told))["reason"].tolist() == [reason]


def test_abroad_starts_50_km_out(cli, tmp_path):
    """At 15°S the eastern border follows 22°E, and 0.1° of longitude is 10.8 km."""
    rows = rows_of(cli, tmp_path, "name,lat,lon\nNear,-15,22.4\nFar,-15,22.5\n", "coverage", "--by-site")
    assert [row["reason"] == "position" for row in rows] == [False, True]


def test_the_download_has_every_row_in_order_whatever_the_filters(show, downloads, angosat):
    filters = {"coverage_outcome": "works", "coverage_search": "Bai", "coverage_filter": "Dono"}
    app = show("coverage", with_list(angosat), **filters, coverage_values_1=["Estado"])
    assert app.dataframe[0].value["name"].tolist() == ["Bailundo"]
    table = pd.read_csv(io.BytesIO(downloads["coverage.csv"]()), keep_default_na=False)
    wanted = [["Bailundo", "", "Estado"], ["Lisboa", "position", "Igreja"], ["Perdido", "position", "Estado"]]
    assert table[["name", "reason", "Dono"]].to_numpy().tolist() == wanted
    sheet = openpyxl.load_workbook(io.BytesIO(downloads["coverage.xlsx"]())).active
    outcomes = [row[3] for row in sheet.values if isinstance(row[0], int)]
    assert outcomes == ["A link can work", "No usable position", "No usable position"]


@pytest.mark.parametrize(("language", "ending"), [("en", "csv"), ("en", "xlsx"), ("pt", "xlsx")])
def test_a_download_that_comes_back_is_the_same_list(show, downloads, angosat, language, ending):
    text = "name,lat,lon,Tem Internet\nBailundo,-12.19,15.87,Não\nCubal,-13.04,14.24,Sim\n"
    show("coverage", with_list(angosat, text), language=language)
    with speaking(language):
        data = downloads[f"coverage.{ending}"]()
    sites = read_list(angosat, data, f"back.{ending}").sites
    assert sites[["name", "lat_deg", "excluded"]].to_numpy().tolist() == [
        ["Bailundo", -12.19, ""],
        ["Cubal", -13.04, "existing"],
    ]


def test_a_filter_stays_on_its_page_and_the_survey_passes_on(angosat, monkeypatch):
    tried, trials = [], survey._trials

    def recording(*given, **named):
        tried.extend((given[1], *sizes) for sizes in given[3])
        return trials(*given, **named)

    monkeypatch.setattr(survey, "_trials", recording)
    text = "name,lat,lon,Dono\nA,-16.1,15.1,Estado\nB,-16.2,15.2,Igreja\n"
    work = WorkspaceView(with_list(angosat, text), choices={"programme_step": "result", "programme_view": "sites"})
    coverage = Visit.of("coverage", work)
    coverage.controls()["choice_coverage_filter"].set_value("Dono")
    coverage.run().controls()["choice_coverage_values_0"].set_value(["Igreja"])
    assert coverage.run().app.dataframe[0].value["name"].tolist() == ["B"]
    first = tried[0]
    assert sorted(Visit.of("programme", work).app.dataframe[0].value["name"]) == ["A", "B"]
    assert tried.count(first) == 1


def test_the_smallest_kit_keeps_the_reserve_and_the_next_dish_down_does_not(cli, tmp_path, angosat):
    (row,) = rows_of(cli, tmp_path, "name,lat,lon\nUige,-7.6,15.1\n", "coverage", "--by-site")

    def margin_db(dish_m, power_w):
        sized = edited(angosat, {"terminals.vsat.dish_m": dish_m, "terminals.vsat.power_w": power_w})
        return linkcore.evaluate(sized, row["connection"], -7.6, 15.1).margin_db

    assert row["margin_db"] == pytest.approx(margin_db(row["dish_m"], row["power_w"]), abs=0.005)
    smaller_m = max(size for size in angosat.catalogue.dishes_m if size < row["dish_m"])
    assert row["margin_db"] > angosat.programme.reserve_db > margin_db(smaller_m, 16)


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_each_bands_zone_is_one_that_the_plain_command_puts_the_site_in(cli, tmp_path, name):
    text = "name,lat,lon\nBailundo,-12.19,15.87\n"
    zones = {row["zone"]: row["distance_km"] for row in rows_of(cli, tmp_path, text, "coverage", "--scenario", name)}
    (row,) = rows_of(cli, tmp_path, text, "coverage", "--by-site", "--scenario", name)
    for band in ("c", "ku"):
        assert (
            row[f"{band}_zone"].lower().startswith(band)
            and row[f"{band}_distance_km"] == zones[row[f"{band}_zone"]] > 0
        )
    assert "ka_zone" not in row and row.get("spot", row["ku_zone"]) == row["ku_zone"]


def test_a_site_that_no_vsat_can_serve_may_still_have_fibre(cli, tmp_path, angosat):
    text = "name,lat,lon,demand_mbps\nNear,-14.1,19.9,5000\nFar,-15.1,19.9,5000\n"
    fibre = edited(angosat, {"programme.fibre_lat_deg": [-14.11], "programme.fibre_lon_deg": [19.9]})
    linkcore.save_scenario(fibre, path := tmp_path / "fibre.toml")
    rows = rows_of(cli, tmp_path, text, "coverage", "--by-site", "--scenario", path)
    assert [row["connection"] or "" for row in rows] == ["fibre", ""]
    assert reasons(rows) == reasons(rows_of(cli, tmp_path, text, "plan", "--scenario", path)) == ["", "equipment"]


def test_a_programme_that_is_older_than_its_list_says_so(cli, tmp_path):
    rows_of(cli, tmp_path, ROWS, "plan", "--save", tmp_path / "plan.toml")
    kept = linkcore.load_scenario(tmp_path / "plan.toml")
    assert "changed" not in story_of(kept, "internet").step("programme").headline
    longer = with_list(kept, ROWS + "M,Sem lugar,,,Estado\n")
    assert "The list has changed" in story_of(longer, "internet").step("programme").headline
    assert not Visit.of("programme", WorkspaceView(longer)).app.button("adopt").disabled


def test_a_programme_without_its_list_still_adds_up_to_the_files_rows(tmp_path, angosat):
    (tmp_path / "a.csv").write_text(ROWS)
    with pytest.warns(linkcore.InputWarning):
        counted = kept_tally(adopted(linkcore.plan(angosat, tmp_path / "a.csv")))
    assert (counted.rows, counted.stopped["site"], counted.passing("choice")) == (3, {"position": 2}, 1)


def test_a_chosen_site_that_fails_later_is_not_said_to_be_beyond_any_kit(angosat):
    shrunk = edited(linkcore.plan(angosat, VILLAGES), {"sites.cubal.equipment.vsat": {"dish_m": 0.9, "power_w": 2}})
    assert kept_tally(adopted(shrunk)).stopped == {"site": {}, "link": {}, "choice": {"cut_off": 1}}

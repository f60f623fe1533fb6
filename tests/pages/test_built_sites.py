"""The second year on the pages: marking sites, a newer list, and one answer on every page, command and export."""

import io
import json
import re

import openpyxl
import pandas as pd
import pytest
from pptx import Presentation

import linkcore
from linkcore.i18n import speaking
from linkcore.report.formats import export
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.built import built_ids, chosen_ids
from linkcore.studies.programme.marking import marking
from linkcore.workspace import new_list
from pages.plans.view import WorkspaceView
from tools.stress import Visit

FIRST = (
    "name,lat,lon,Dono\nBailundo,-12.19,15.87,Estado\nCubal,-13.04,14.24,Estado\nCaála,-12.85,15.56,Igreja\n"
    "Ganda,-13.02,14.65,Igreja\nAndulo,-11.49,16.70,Estado\nChinguar,-12.56,16.34,Estado\n"
)
# Bailundo and Andulo are gone, Cubal is renamed and has moved 500 m, Caála is now connected, and Camacupa is new.
NEWER = (
    "name,lat,lon,Dono,Estado\nCamacupa,-12.02,17.48,Estado,\nChinguar,-12.56,16.34,Estado,\nGanda,-13.02,14.65,Igreja,\n"
    "Caála,-12.85,15.56,Igreja,Ligado\nPosto do Cubal,-13.045,14.24,Estado,\nPerdido,,,Estado,\n"
)


def plain(text):
    return re.sub(r"[\\\u2060]", "", text).replace("\u00a0", " ")


def headline(visit):
    assert visit.faults() == []
    return plain(visit.app.title[0].value)


def click(visit, key):
    visit.controls()[key].click()
    return visit.run()


def loading(scenario, text):
    return new_list.loading_list(scenario, upload_of("a.csv", text.encode()))


def workspace(scenario, **choices):
    return WorkspaceView(scenario, choices={"programme_step": "result", **choices})


def kept(scenario):
    click(Visit.of("programme", work := workspace(scenario)), "adopt")
    return work.scenario


@pytest.fixture(scope="module")
def first(angosat):
    pace = {"programme.first_year": 2031, "programme.yearly_installations": 4, "territory.grid_step_deg": 0.5}
    return kept(edited(angosat, pace | loading(angosat, FIRST)))


@pytest.fixture(scope="module")
def with_newer_list(first):
    scenario = edited(first, marking(first, ["bailundo", "cubal"], built=True))
    return edited(scenario, loading(scenario, NEWER))


@pytest.fixture(scope="module")
def second(with_newer_list):
    return kept(with_newer_list)


def test_a_years_sites_are_marked_as_built_and_the_mark_is_taken_back(first):
    visit = Visit.of("programme", work := workspace(first, programme_view="built"))
    assert re.search(r"4 are built \(.*\) and 2 are new", headline(click(visit, "mark_built")))
    assert work.scenario.programme.first_year == 2032 and "adopt" not in visit.controls()
    assert "mark_built" not in visit.controls()  # it is off, so a double click marks no second year
    assert "are built" not in headline(click(visit, "unmark_built")) and work.scenario == first


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"built_pick": "one", "site": "ganda"}, ["ganda"]),
        ({"built_pick": "filter", "built_provinces": ["Benguela"]}, ["cubal", "ganda"]),
        ({"built_pick": "filter", "programme_filter": "Dono", "programme_values_0": ["Igreja"]}, ["caala", "ganda"]),
    ],
)
def test_one_site_or_a_selection_is_marked(first, choices, expected):
    click(Visit.of("programme", work := workspace(first, programme_view="built", **choices)), "mark_built")
    assert built_ids(work.scenario) == expected


def test_the_changes_are_listed_before_and_after_they_are_accepted(with_newer_list, second, downloads):
    for scenario in (with_newer_list, second):
        visit = Visit.of("programme", workspace(scenario, programme_view="built"))
        assert any(re.search("1 added, 1 dropped.* 3 newly built", plain(text)) for text in visit.texts())
        (download,) = [make for name, make in downloads.items() if name.endswith("programme_changes.csv")]
        table = pd.read_csv(io.BytesIO(download())).set_index("name")
        assert table.loc["Andulo", ["site_change", "site_after"]].tolist() == ["dropped", "No longer in the list"]
        assert table.at["Camacupa", "site_before"] == "Not in the programme"


def test_every_page_command_and_export_agrees_on_what_is_built(second, cli, tmp_path):
    linkcore.save_scenario(second, saved := tmp_path / "second.toml")
    (listed := tmp_path / "a.csv").write_text(NEWER, encoding="utf-8")
    run = cli("plan", listed, "--scenario", saved, "--format", "json")
    rows = pd.DataFrame(json.loads(run.stdout)).set_index("name")
    assert rows["connected"].all() and set(rows.index[rows["built"]]) == {"Bailundo", "Posto do Cubal", "Caála"}
    assert rows["cost_usd"].sum() == pytest.approx(adopted(second).totals.cost_usd)
    lead = re.search(r"6 of 6 sites can .* 3 are built \(.*\) and 3 are new\.", plain(run.stderr))[0]
    assert headline(Visit.of("programme", workspace(second))).startswith(lead)
    assert headline(Visit.of("briefing", workspace(second))).startswith(lead)
    assert "each of the 5 sites" in (coverage := headline(Visit.of("coverage", workspace(second))))
    assert "has built 2 sites" in coverage and "already connected" not in coverage
    checked = json.loads(cli("coverage", listed, "--by-site", "--scenario", saved, "--format", "json").stdout)
    assert [row["reason"] or "" for row in checked] == [""] * 5 + ["position"]

    story = story_of(linkcore.load_scenario(saved), "internet")
    slides = Presentation(io.BytesIO(export(story, "pptx"))).slides
    said = plain(" ".join(text for slide in slides for text in slide.element.xpath(".//a:t/text()")))
    assert lead in said and "1 more site is built and running, but is no longer in the list." in said
    assert "already spent) and 3 are new" in plain(export(story, "html").decode())
    sheets = openpyxl.load_workbook(io.BytesIO(export(story, "xlsx")))
    cells = {sheet.title: {cell for row in sheet.iter_rows(values_only=True) for cell in row} for sheet in sheets}
    assert not cells["Left out"] & set(rows.index) and {"Bailundo", "Newly built"} <= cells["Changed sites"]
    features = json.loads(export(story, "geojson"))["features"]
    assert sum(feature["properties"].get("built") is True for feature in features) == 3


@pytest.mark.parametrize("all_built", [False, True])
def test_every_view_and_export_can_be_made_in_portuguese(second, all_built):
    scenario = edited(second, marking(second, chosen_ids(second), built=True)) if all_built else second
    with speaking("pt"):
        story = story_of(scenario, "internet")
        for ending in ("pptx", "xlsx", "html", "kmz", "gpkg"):
            assert export(story, ending)
    for view in ("places", "sites", "bill", "ways", "tender", "budget", "help", "built"):
        choices = {"programme_view": view, "programme_colours": "year", "programme_group": "Dono"}
        visit = Visit.of("programme", workspace(scenario, **choices))
        assert "are built" in headline(visit) and not [text for text in visit.texts() if re.search(r"\bnan\b", text)]


SMALL_KITS = {"catalogue.dishes_m": [0.3], "catalogue.amplifiers_w": [0.1]} | {
    f"programme.prices.{item}.base": 100 for item in ("dish-0p3m", "amplifier-0p1w")
}


@pytest.mark.parametrize("changes", [SMALL_KITS, {"programme.reserve_db": 10, "catalogue.dishes_m": [0.9, 1.2]}])
def test_a_kept_kit_that_is_not_on_offer_has_one_outcome_on_coverage_and_programme(angosat, cli, tmp_path, changes):
    rows = "name,lat,lon\nBailundo,-12.19,15.87\n"
    planned = kept(edited(angosat, loading(angosat, rows)))
    meagre = edited(planned, changes | {"programme.hops": False})
    (listed := tmp_path / "a.csv").write_text(rows)

    def coverage_of(scenario):
        linkcore.save_scenario(scenario, saved := tmp_path / "plan.toml")
        return json.loads(cli("coverage", listed, "--by-site", "--scenario", saved, "--format", "json").stdout)[0]

    assert coverage_of(edited(meagre, {"candidates": None, "sites.bailundo": None}))["reason"]
    (site,), row = linkcore.programme(meagre).itertuples(), coverage_of(meagre)
    assert site.connected and not row["reason"] and (row["dish_m"], row["power_w"]) == (site.dish_m, site.power_w)
    assert headline(Visit.of("coverage", workspace(meagre))).startswith("A link can work at Bailundo.")

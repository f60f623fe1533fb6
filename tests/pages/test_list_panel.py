"""The panel on how a list was read, and the plan's keeping of every upload."""

import pytest

from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.uploads import upload_of
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme.candidates import from_list
from linkcore.workspace import lists, new_list
from pages.shared.state import plain_key

HEADER = "Nome;Latitude;Longitude;Estado;Energia;Dono\n"
ALFA, BRAVO = "Alfa;-12,31;16,21;Funcional;Solar;Igreja\n", "Bravo;-11,62;17,43;Em avaliação;Rede;Igreja\n"
LOST = "Perdido;;;Funcional;Rede;Igreja\n"
LIST = upload_of("2026.csv", (HEADER + ALFA + BRAVO + LOST).encode("cp1252"))


def box(app, start):
    return next(widget for widget in app.selectbox if widget.label.replace("\\", "").lstrip("*").startswith(start))


def reopened(app):
    """As in another browser."""
    return parse_scenario(to_toml(app.session_state["workspace"].scenario).encode())


def test_each_value_is_shown_with_its_count_and_can_be_corrected(show):
    app = show("programme", site_list=LIST)
    assert (box(app, "Status").value, box(app, "Funcional (2)").value) == ("Estado", "open")
    assert box(app, "Em avaliação (1) :orange-badge[not understood]").value is None
    assert any("Columns not used: “Dono”" in line.value.replace("\\", "").replace("\u2060", "") for line in app.caption)
    box(app, "Em avaliação").set_value("closed")
    box(app, "Solar").set_value("mains").run()
    sites = lists.held_list(reopened(app)).sites
    assert (sites["excluded"].tolist(), sites["mains"].tolist()) == (["", "closed"], [1, 1])
    assert show("programme", reopened(app)).headline.startswith("1 of 1 ")


def test_a_column_can_be_left_unused_and_detected_again(show):
    app = show("programme", site_list=LIST)
    box(app, "Mains power").set_value(None).run()
    assert "Energia" in lists.held_list(reopened(app)).unused
    next(button for button in app.button if plain_key(button.key) == "list_detect").click().run()
    assert lists.held_list(reopened(app)).columns["mains"] == "Energia"


@pytest.fixture
def corrected(angosat):
    scenario = edited(angosat, new_list.loading_list(angosat, LIST))
    listed = lists.held_list(scenario)
    scenario = edited(scenario, lists.forcing(scenario, listed.sites["site_id"][:1], "out"))
    scenario = edited(scenario, lists.placing(scenario, listed.rejected["site_id"][0], (-13.48, 18.12)))
    return edited(scenario, lists.taking_value(scenario, "mains", "Solar", "mains"))


def test_next_years_list_keeps_the_corrections_of_the_rows_that_it_shares(corrected):
    changed = upload_of("2027.csv", (HEADER + "Novo;-14,21;15,64;Funcional;Solar;Igreja\n" + LOST + ALFA).encode())
    scenario = edited(corrected, new_list.loading_list(corrected, changed))
    sites = from_list(scenario, lists.held_list(scenario)).forcing(lists.forced_sites(scenario)).sites
    assert sites[["name", "lat_deg", "forced", "mains"]].to_numpy().tolist() == [
        ["Novo", -14.21, "", 1],
        ["Perdido", -13.48, "", 1],
        ["Alfa", -12.31, "out", 1],
    ]


def test_another_list_takes_no_meaning_from_a_column_that_it_lacks_and_names_the_forced_site_that_is_gone(
    show, corrected
):
    other = upload_of("other.csv", b"name,lat,lon,electricity\nCubal,-13.04,14.24,Solar\n")
    scenario = edited(corrected, new_list.loading_list(corrected, other))
    assert lists.held_list(scenario).sites["mains"].tolist() == [0]
    assert any(
        "is not in this list" in line.value and "alfa" in line.value for line in show("programme", scenario).caption
    )


def test_the_command_plans_with_the_plans_corrections_and_saves_its_list(cli, corrected, tmp_path):
    (plan := tmp_path / "plan.toml").write_text(to_toml(corrected), encoding="utf-8")
    (path := tmp_path / LIST.name).write_bytes(LIST.data)
    printed = cli("plan", path, "--scenario", plan, "--save", plan, "--column", "people=", "--format", "csv")
    assert "Not understood in column “Estado”: “Em avaliação” (1)" in printed.stderr
    saved = parse_scenario(plan.read_bytes())
    assert {key: row.reason for key, row in saved.candidates.items()} == {
        "alfa": "forced_out",
        "bravo": None,
        "perdido": None,
    }
    assert (saved.uploads["list"], saved.site_list.columns) == (LIST, {"population": ""})


def test_a_workbook_is_refused_as_the_population_map(show):
    app = show("programme", site_list=LIST)
    next(box for box in app.file_uploader if "population" in box.label).upload("people.xlsx", b"PK\x03\x04").run()
    assert "population" not in app.session_state["workspace"].scenario.uploads
    assert any("not a GeoTIFF" in error.value for error in app.error)

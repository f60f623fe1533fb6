"""What carries over to another list, or to another sheet, and what must not."""

import io

import pytest
import xlsxwriter

from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.coverage.held_list import forced_sites, held_list
from linkcore.workspace import lists
from linkcore.workspace.new_list import loading_list

SCHOOLS = [("Código", "Nome", "Lat", "Lon", "Alunos"), (101, "Escola A", -12.3, 16.2, 40), (102, "Escola B", "", "", 9)]
CLINICS = [("Código", "Nome", "Lat", "Lon"), (101, "Hospital X", -9.5, 16.3), (102, "Posto Y", "", "")]


def workbook(**sheets):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, cells in enumerate(rows):
                sheet.write_row(index, 0, cells)
    return upload_of("register.xlsx", file.getvalue())


def loaded(scenario, upload, *source):
    return edited(
        scenario, loading_list(scenario, upload_of("a.csv", upload) if isinstance(upload, bytes) else upload, *source)
    )


def test_choices_wait_for_their_own_rows_while_another_sheet_has_their_codes(angosat):
    scenario = loaded(angosat, book := workbook(Escolas=SCHOOLS, Saude=CLINICS))
    scenario = edited(scenario, lists.forcing(scenario, ["101"], "out"))
    scenario = edited(scenario, lists.placing(scenario, "102", (-13.0, 15.0)))
    scenario = edited(scenario, lists.taking_column(scenario, "population", "Alunos"))
    health = loaded(scenario, book, "Saude")
    assert (held_list(health).sites["name"].tolist(), forced_sites(health)) == (
        ["Hospital X"],
        {"101 (Escola A)": "out"},
    )
    again = loaded(health, book, "Escolas")
    assert (held_list(again).sites["lat_deg"].tolist(), forced_sites(again)) == ([-12.3, -13.0], {"101": "out"})


@pytest.mark.parametrize("row", [b"101,Escola Nova,-12.3,16.2", b"101,Escola A,-12.9,16.2"], ids=["renamed", "moved"])
def test_a_code_keeps_its_choice_if_its_name_or_its_place_stays(angosat, row):
    scenario = loaded(angosat, b"code,name,lat,lon\n101,Escola A,-12.3,16.2\n205,B,-9,15")
    scenario = edited(scenario, lists.forcing(scenario, ["101"], "in"))
    assert forced_sites(loaded(scenario, b"code,name,lat,lon\n205,B,-9,15\n" + row)) == {"101": "in"}


def test_a_newer_edition_keeps_the_sheet_the_system_and_the_mending(angosat):
    scenario = loaded(angosat, workbook(Escolas=SCHOOLS, Saude=CLINICS), "Saude")
    assert held_list(loaded(scenario, workbook(Escolas=SCHOOLS, Saude=[*CLINICS, (103, "Z", -9, 15)]))).layer == "Saude"
    metres = b"name,x,y\nA,500000,8600000\n"
    scenario = loaded(loaded(angosat, metres, None, "EPSG:32733"), metres + b"B,500000,8700000\n")
    assert held_list(scenario).sites["lon_deg"].tolist() == pytest.approx([15, 15])  # the zone's central meridian
    scenario = loaded(angosat, unsigned := b"name,lat,lon\nA,12.3,16.2\n")
    scenario = loaded(edited(scenario, lists.choosing(scenario, mend=True)), unsigned + b"B,-9,15\n")
    assert held_list(scenario).sites["lat_deg"].tolist() == [-12.3, -9]


def test_a_wrong_file_in_between_erases_no_meaning_and_no_forced_site(angosat):
    scenario = loaded(angosat, rows := b"code,name,lat,lon,power\nH1,A,-12.3,16.2,Solar\n")
    scenario = edited(scenario, lists.taking_value(scenario, "mains", "Solar", "mains"))
    scenario = loaded(loaded(edited(scenario, lists.forcing(scenario, ["H1"], "in")), b"item,base\nmodem,900\n"), rows)
    assert (held_list(scenario).sites["mains"].tolist(), forced_sites(scenario)) == ([1], {"H1": "in"})


def test_a_forced_choice_follows_a_row_that_is_renamed_and_moved_a_little(angosat):
    scenario = loaded(angosat, b"name,lat,lon\nPosto Alfa,-12.3,16.2\nBravo,-9,15\n")
    scenario = edited(scenario, lists.forcing(scenario, held_list(scenario).sites["site_id"][:1], "out"))
    scenario = loaded(scenario, b"name,lat,lon\nBravo,-9,15\nCentro Alfa,-12.305,16.2\n")
    assert forced_sites(scenario) == {held_list(scenario).sites["site_id"].iloc[1]: "out"}

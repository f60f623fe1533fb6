"""Which column is taken for each meaning, how its values are understood, and the id of each row."""

import hashlib

import pandas as pd
import pytest

from linkcore.errors import InputError
from linkcore.io.sites.identity import site_id_for
from linkcore.io.sites.reading import read_sites


def read(columns, /, **options):
    count = len(next(iter(columns.values())))
    places = {"lat": [-10 - n / 100 for n in range(count)], "lon": 15}
    names = {} if {"name", "Escola"} & set(columns) else {"name": [f"S{n}" for n in range(count)]}
    return read_sites(pd.DataFrame(names | places | columns).to_csv(index=False).encode(), "a.csv", **options)


def understood(field, header, texts):
    found = read({header: list(texts)})
    assert found.columns.get(field) == header
    return dict(zip(found.values[field]["text"], found.values[field]["meaning"], strict=True))


@pytest.mark.parametrize(
    ("field", "header", "meant"),
    [
        (
            "status",
            "Estado",
            {
                "open": "Funcional|Em funcionamento|Aberta",
                "closed": "Não funcional|Não funciona|Encerrado por falta de pessoal|Fora de serviço",
                "": "Em reabilitação|Sem informação",
            },
        ),
        (
            "status",
            "operational_status",
            {
                "open": "operational|Partially functional",
                "closed": "non_operational|Not yet open|Pending Opening|Temporarily closed|Planned",
                "": "unknown|N/A",
            },
        ),
        ("status", "Situação", {"open": "Existente|Construído", "closed": "A construir|Em construção"}),
        (
            "status",
            "status",
            {"connected": "existing|Ligada", "to_connect": "planned|Not connected|Por ligar|new", "built": "built"},
        ),
        ("status", "Funcional?", {"open": "Sim|1", "closed": "Não|0", "": "-1"}),
        ("status", "Funcional (Sim/Não)", {"open": "Sim", "closed": "Não"}),
        ("status", "Status", {"closed": "To be opened", "": "Closed, reopened 2020|Construção definitiva|Open?"}),
        (
            "connected",
            "Internet No/Yes",
            {"connected": "Yes", "to_connect": "To be installed|Not connected to the internet"},
        ),
        ("mains", "Energia (1=Não; 2=Sim)", {"none": "1", "mains": "2"}),
        (
            "mains",
            "Power",
            {"none": "No generator or grid|Grid - No, Solar - Yes|Não ligado à rede", "": "To be connected"},
        ),
        ("priority", "Priority (1 = highest)", {"3": "1", "1": "2"}),
        ("status", "is_closed", {"closed": "TRUE", "open": "FALSE"}),
        ("status", "closedDate", {"closed": "2019-03-01T00:00:00.000", "": ""}),
        (
            "connected",
            "Tem Internet (S/N)",
            {"connected": "S|Fibra óptica|Sim, 4G", "to_connect": "N|Não tem|Sem ligação", "": "Não sei|S/N|2G"},
        ),
        ("connected", "Sem internet", {"to_connect": "Sim", "connected": "Não"}),
        (
            "connected",
            "connectivity_status",
            {
                "connected": "Connected",
                "to_connect": "Not connected|No internet|Fibre planned|VSAT not working",
                "": "No data|Unknown",
            },
        ),
        (
            "mains",
            "Fonte de energia",
            {
                "mains": "Rede pública|Rede + gerador|ENDE",
                "none": "Sem energia|S/ energia|Gerador|Painel solar|Nenhuma|Fora da rede",
                "": "Outra|Sem dados|Rede prevista",
            },
        ),
        (
            "mains",
            "electricity",
            {
                "mains": "Grid, no generator|on-grid",
                "none": "None|Off-grid|No grid, solar|Yes (solar)|Not connected",
                "": "Mini-grid|n/a",
            },
        ),
        ("mains", "National Grid", {"mains": "Yes", "none": "No"}),
        ("mains", "off_grid", {"none": "Yes", "mains": "No"}),
        ("mains", "Sem energia", {"none": "X", "": ""}),
        (
            "priority",
            "Prioridade",
            {"3": "Alta|1 - Alta", "2": "Média", "1": "Baixa", "4": "Muito alta", "1.5": "1,5", "": "0|1.500|Talvez"},
        ),
        ("priority", "Priority rank", {"3": "1", "2": "3", "1": "5"}),
        ("priority", "Prioridade", {"3": "1ª", "2": "2.ª", "1": "P3"}),
        (
            "kind",
            "HF_TYPE",
            {"hospital": "District Hosp.", "centre": "CS|Health Centre III", "post": "Dispensary", "": "Other"},
        ),
    ],
)
def test_values(field, header, meant):
    expected = {text: code for code, texts in meant.items() for text in texts.split("|")}
    assert understood(field, header, expected) == expected


def test_ten_priorities_in_a_row_are_ranks_and_a_few_are_weights():
    found = read({"priority": range(1, 12)})
    assert found.sites["priority"][[0, 5, 10]].tolist() == [3, 2, 1] and "ranks" in found.notes[0]
    assert read({"priority": [1, 2, 3]}).sites["priority"].tolist() == [1, 2, 3]
    assert read({"weight": range(1, 12)}).sites["priority"].iloc[-1] == 11


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Estado", ["Huambo", "Bié"]),
        ("Estado", ["Bom", "Degradado"]),
        ("Estado da estrada", ["Fechada", "Aberta"]),
        ("Generator status", ["Not functional", "Functional"]),
        ("Water connection", ["Yes", "No"]),
        ("cellular_coverage_availability", ["Yes", "No"]),
        ("Rede", ["Sim", "Não"]),
        ("power_w", ["4", "8"]),
        ("_status", ["submitted_via_web"] * 2),
        ("level", ["4", "4"]),
        ("Nearest facility", ["Hospital", "Clinic"]),
        ("name:en", ["Lobito Hospital", "Cubal Clinic"]),
        ("num_students_girls", ["10", "20"]),
        ("Catchment area", ["12", "30"]),
        ("Province code", ["AO01", "AO02"]),
        ("id", ["2", "1"]),
        ("code", ["A", "A"]),
    ],
)
def test_a_column_that_only_looks_like_one_is_unused(header, cells):
    assert read({header: cells}).unused == (header,)


def test_a_programmes_own_table_is_not_a_list_of_connected_sites():
    assert read({"connected": ["True"], "way": ["hop"], "reason": [""]}).sites["excluded"].tolist() == [""]


def test_one_column_for_open_and_one_for_connected():
    found = read({"Status": ["Connected", "Connected", "To connect"], "Estado": ["Fechado", "Aberto", "Aberto"]})
    assert (found.columns["status"], found.columns["connected"]) == ("Estado", "Status")
    assert found.sites["excluded"].tolist() == ["closed", "existing", ""]


def test_the_source_of_power_is_better_than_whether_there_is_any():
    found = read(
        {"electricity_availability": ["Yes", "Yes", "No"], "electricity_type": ["electrical grid", "solar", ""]}
    )
    assert (found.sites["mains"].tolist(), found.notes) == ([1, 0, 0], ())


def test_an_unused_column_that_says_otherwise_is_named():
    found = read({"Operating status": ["Open", "Closed"], "Estado": ["Fechado", "Aberto"]})
    assert found.notes == ("Status was read from column “Operating status”, not from “Estado”.",)


def test_kinds_are_found_by_their_values_and_schools_by_the_names_header():
    assert read({"X1": ["Hospital Municipal", "Posto de Saúde"], "type": ["Primary"] * 2}).columns["kind"] == "X1"
    assert read({"Escola": ["A"]}).sites[["kind", "suggested_profile"]].iloc[0].tolist() == ["Escola", "school"]
    mixed = read({"Escola": ["A", "B"], "Tipo": ["Post-primary", "Posto de saúde"]})
    assert mixed.sites["suggested_profile"].tolist() == ["school", "post"]


@pytest.mark.parametrize(
    ("header", "whom"),
    [("N.º de Alunos", "pupils"), ("Enrolment 2023", "pupils"), ("catchment population", "catchment"), ("People", "")],
)
def test_people(header, whom):
    found = read({header: ["1.200", "85"]})
    assert (found.sites["population"].tolist(), found.people_counted, list(found.extra)) == ([1200, 85], whom, [header])


def test_the_user_has_the_last_word():
    columns = {"P": ["Solar", "Solar", "?"], "Q": ["5", "6", "7"], "status": ["Closed"] * 3}
    options = {"columns": {"mains": "p", "people": "Q", "status": None, "id": "name"}}
    found = read(columns, meanings={"mains": {"Solar": "mains", "Gone": "none"}}, **options)
    assert found.values["mains"].to_numpy().tolist() == [["Solar", 2, "mains", True], ["?", 1, "", False]]
    assert found.sites.loc[0, ["name", "site_id", "mains", "population", "excluded"]].tolist() == ["S0", "S0", 1, 5, ""]
    for meanings in ({"mains": {"Solar": "yes"}}, {"priority": {"A": "0"}}, {"kind": {}}):
        with pytest.raises(InputError, match=r"Choose from: mains, none|from 0.001|not for “kind”"):
            read(columns, meanings=meanings, **options)


def ids(text, **options):
    found = read_sites(text.encode(), "a.csv", **options)
    return pd.concat([found.sites, found.rejected]).sort_values("row")["site_id"].tolist()


def test_a_made_id_never_changes():
    digest = hashlib.blake2s(b"caala-1|-12.85000,15.56000", digest_size=5).hexdigest()
    assert (
        site_id_for("Caála  1", -12.85, 15.56)
        == f"caala-1-{digest}"
        == ids('name,lat,lon\nCAALA 1,"-12,850",15.56\n')[0]
    )
    assert site_id_for("Школа", 1, 2) != site_id_for("Больница", 1, 2)


def test_ids_do_not_depend_on_the_order_or_the_numbering_of_rows():
    rows = ["A,-12,15,x", ",-11,15,x", "B,,,Cubal", "B,,,Ganda", "C,0,0,Cubal", "C,0,0,Ganda", "D,95,15,x"]
    forward, backward = (
        ids("id,name,lat,lon,town\n" + "".join(f"{n},{row}\n" for n, row in enumerate(order, 1)))
        for order in (rows, rows[::-1])
    )
    assert forward == backward[::-1] and len(set(forward)) == len(rows)


def test_a_lists_own_ids_survive_a_blank_and_a_double():
    codes = [f"K{n}" for n in range(20)] + ["", "K0"]
    found = read({"Código da unidade": codes}).sites["site_id"].tolist()
    assert found[1:20] == codes[1:20] and found[20] == site_id_for("S20", -10.2, 15) and len(set(found)) == 22


def test_of_repeated_rows_the_open_one_is_the_site():
    text = "name,lat,lon,status\nAlfa,-12,15,Closed\nALFA,-12.0,15,Open\nAlfa,-12.1,15,Open\nBeta,-12,15,Open\n"
    assert read_sites(text.encode(), "a.csv").sites["excluded"].tolist() == ["repeated", "", "", ""]


def test_a_total_under_the_codes_is_no_site_and_a_code_is_no_fraction():
    found = read_sites(b"code,name,lat,lon\n1042.0,A,-5,15\n7,B,-6,15\nTotal,,-11,30\n", "a.csv")
    assert (found.sites["site_id"].tolist(), found.rejected["row"].tolist()) == (["1042", "7"], [4])
    assert read_sites("Prioridade,name,lat,lon\nAlta,A,-5,15\nMédia,B,-6,15\n".encode(), "a.csv").rejected.empty

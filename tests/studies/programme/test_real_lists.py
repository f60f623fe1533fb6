"""Lists in the shapes of real registers, from the file to the programme."""

import io
from pathlib import Path

import pandas as pd
import pytest

import linkcore
from linkcore.io.sites.identity import site_id_for
from linkcore.scenario.editing import edited
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.coverage.words import meaning_lines
from linkcore.studies.programme import tables, words
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.candidates import from_list, from_scenario
from linkcore.studies.programme.outcomes import kept_tally
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.settings import is_as_asked

CASES = Path(__file__).parent / "cases"
pytestmark = pytest.mark.filterwarnings("ignore::linkcore.InputWarning")


@pytest.fixture(scope="module")
def network(angosat):
    return edited(angosat, {"programme.hops": False})


def listed(scenario, source, **options):
    data = source.encode() if "\n" in source else (CASES / source).read_bytes()
    return read_list(scenario, data, "list", **options)


def planned(scenario, source, budget_usd=None):
    return Planner(scenario, from_list(scenario, listed(scenario, source))).propose(budget_usd).programme


@pytest.mark.parametrize(
    ("case", "column", "expected"),
    [
        ("already_connected.csv", "reason", ["existing", "", "existing", ""]),
        ("closed.csv", "reason", ["", "closed", "closed", ""]),
        ("repeated.csv", "reason", ["", "", "repeated"]),
        ("power_header.csv", "mains", [False, True, False, False]),
        ("power_words.csv", "mains", [True, False, False, False]),
        ("kind_header.csv", "profile", ["hospital", "school", "school", "centre"]),
        ("kind_two_columns.geojson", "profile", ["hospital", "centre", "post", "centre"]),
        ("schools.csv", "profile", ["school"] * 4),
        ("pupils.csv", "people", [420, 85, 1310, 240]),
    ],
)
def test_each_case(network, case, column, expected):
    scenario = linkcore.plan(network, CASES / case)
    table = linkcore.programme(scenario)
    assert table[column].tolist() == expected
    assert table["connected"].tolist() == (table["reason"] == "").tolist() == (table["cost_usd"] > 0).tolist()
    assert len(scenario.sites) - len(network.sites) == table["connected"].sum()


def test_money_for_one_site_goes_to_the_high_priority(network):
    network = edited(network, {"programme.prices.spares": {"base": 0}})  # one site alone would need a spare too
    dearest_usd = planned(network, "priority_words.csv").costed["cost_usd"].max()
    assert planned(network, "priority_words.csv", 1.2 * dearest_usd).costed.query("connected").index.tolist() == [
        "charlie"
    ]


def test_rows_that_are_no_site_to_connect_are_told_of_and_not_counted(network):
    text = "name,lat,lon,status\nA,-12.31,16.21,\nA,-12.31,16.21,\nB,-11.62,17.43,Closed\nC,-13.48,18.12,Connected\n"
    found = planned(network, text)
    assert words.headline(found).startswith("1 of 1 site can be connected") and "Left out" not in words.headline(found)
    assert kept_tally(found).stopped["site"] == {"repeated": 1, "closed": 1, "existing": 1}
    assert from_scenario(found.scenario).sites["set_aside"].tolist() == ["", "repeated", "closed", "existing"]
    forced = found.candidates.forcing({site_id_for("B", -11.62, 17.43): "in"})
    assert forced.sites["forced"].tolist() == ["", "", "in", ""]
    assert Planner(network, forced).propose(None).programme.totals.sites == 1


def test_they_keep_their_margins_but_are_not_added(angosat):
    assert linkcore.margins(angosat, "internet", CASES / "closed.csv")["Operating Status"].size == 4
    with pytest.warns(linkcore.InputWarning, match="2 are closed"):
        assert list(linkcore.add_sites(angosat, "internet", CASES / "closed.csv").sites) == [
            *angosat.sites,
            "alfa",
            "delta",
        ]


def test_the_sentences_say_whom_the_list_counts(network):
    found = planned(network, "pupils.csv")
    assert found.totals.people == 2055 and "4 of 4 schools, serving 2,055 pupils," in words.headline(found)
    assert is_as_asked(edited(found.scenario, {"programme.people_counted": None}))


def test_the_lines_that_a_command_prints(angosat):
    assert meaning_lines(listed(angosat, "already_connected.csv", columns={"kind": None}), angosat) == [
        "Columns: Name = “school_name”; Latitude = “latitude”; Longitude = “longitude”; "
        "Already connected = “connectivity”.",
        "Kind: “School” (4) = School.",
        "Already connected: “Yes” (2) = Already connected; “No” (1) = To connect.",
        "Not understood in column “connectivity”: “Unknown” (1). Treated as: To connect.",
        "No column gives the kinds, so they were taken from the names or their heading.",
        "Rows that are not sites to connect: 2 are already connected.",
        "Columns not used: “type”.",
    ]


def test_a_kind_is_reported_until_it_is_given_a_profile(network):
    sites = pd.DataFrame({"name": ["A"], "lat": [-12.31], "lon": [16.21], "type": ["Quartel"]})
    with pytest.warns(linkcore.InputWarning, match="“Quartel” .1.. Treated as: Health post"):
        linkcore.plan(network, sites)
    chosen = edited(network, {"programme.kinds.q": {"name": "Quartel", "profile": "centre"}})
    assert "Kind: “Quartel” (1) = Health centre." in meaning_lines(listed(chosen, sites.to_csv(index=False)), chosen)


def test_a_list_gives_one_programme_as_a_file_and_as_a_table(angosat, cli, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Escola,lat,lon,A,B,N.º de Alunos,Situação,Nível,priority\n"
        "Alfa,12.31,16.21,Gerador,Primário,420,Existente,Hospital,1\n"
        "Bravo,-11.62,17.43,Rede,Secundário,85,Existente,Hospital,2\n"
        "Charlie,,,Rede,Primário,10,A construir,Hospital,3\n",
        encoding="utf-8",
    )
    columns = {"mains": "A", "kind": "B", "priority": None}
    flags = [f"--column={field}={header or ''}" for field, header in columns.items()]
    printed = pd.read_csv(io.StringIO(cli("plan", path, "--mend", "--format", "csv", *flags).stdout))
    sites = linkcore.read_sites(path, columns=columns, mend=True)
    assert list(sites)[12:] == ["A", "B", "N.º de Alunos", "Situação", "Nível", "priority", "geometry"]
    scenario = linkcore.plan(angosat, sites)
    table = linkcore.programme(scenario)
    assert list(printed)[-7:] == ["screened", "site_id", "mains", "capacity_mhz", "lot", "built", "notice"]
    for column in ("site_id", "mains", "kind", "profile", "people", "connected", "cost_usd"):
        assert table[column].tolist() == pytest.approx(printed[column].tolist(), abs=0.01)
    assert table[["mains", "profile", "connected"]].to_numpy().tolist() == [
        [False, "school", True],
        [True, "school", True],
    ]
    assert (scenario.programme.people_counted, scenario.candidates["bravo"].priority) == ("pupils", None)


def test_a_table_keeps_the_users_meanings_and_takes_a_new_column(network):
    sites = linkcore.read_sites(CASES / "power_words.csv", meanings={"mains": {"Solar": "mains"}})
    table = linkcore.programme(linkcore.plan(network, sites.assign(status=["Closed", "", "", ""])))
    assert (table["mains"].tolist(), table["reason"].tolist()) == ([True, False, False, True], ["closed", "", "", ""])


def test_kind_column_overrules_the_column_that_was_found(network):
    scenario = linkcore.plan(network, CASES / "kind_two_columns.geojson", kind_column="type")
    assert linkcore.programme(scenario)[["kind", "profile"]].iloc[0].tolist() == ["Secondary", "post"]


def test_an_older_candidate_keeps_its_profile_and_gets_its_rows_id(network):
    scenario = planned(network, "name,lat,lon,type\nAlfa,-12.31,16.21,Creche\n").scenario
    older = edited(scenario, {"candidates.alfa.site_id": None, "candidates.alfa.suggested_profile": None})
    new, old = (adopted(own).costed.loc["alfa"] for own in (scenario, older))
    assert (new["profile"], old["profile"], old["site_id"]) == ("school", "post", new["site_id"])


PROVINCES = """name,lat,lon,Província
Catete,-9.11,13.69,Icolo e Bengo
Kuito,-12.38,16.94,BIE
Menongue,-14.66,17.69,Kuango Kubango
Cuchi,-14.65,16.90,Cubango
Sumbe,-11.21,13.85,Província do Kwanza-Sul
Dundo,-7.6,20.8,Lunda
Malanje,-9.54,16.34,Malange
Lubango,-14.92,13.50,
"""


def test_totals_follow_the_lists_province_and_rain_follows_the_position(network):
    study = edited(network, {"conditions.rain_source": "study"})
    found = planned(study, PROVINCES)
    counted = ["Icolo e Bengo", "Bié", "Cuando Cubango", "Cubango", "Cuanza Sul", "Lunda", "Malanje", "Huíla"]
    assert found.costed["province"].tolist() == counted
    assert sorted(tables.summed(found, "province")["province"]) == sorted(counted)
    unsaid = planned(study, PROVINCES.replace("Província\n", "Notas\n"))
    assert found.scenario.sites == unsaid.scenario.sites and found.scenario.sites["cuchi"].province == "Cuando Cubango"

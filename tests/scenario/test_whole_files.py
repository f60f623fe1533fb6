"""A scenario file holds the user's uploads, stays easy to edit, and is noticed when it was cut short."""

import tomllib

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import linkcore
from linkcore import InputWarning, ScenarioError
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.uploads import upload_of
from linkcore.scenario.writing import fingerprint, to_toml
from linkcore.studies.coverage.held_list import held_list
from linkcore.workspace.plans import Plan
from linkcore.workspace.tab import Workspace

ANGOSAT = linkcore.load_scenario()
ROWS = "Nome;Latitude;Longitude\r\nUíge;-7,61;15,06\r\nMoçâmedes;-15,2;12,15\r\n"
HOLDING = edited(ANGOSAT, {"uploads.list": upload_of("lista.csv", ROWS.encode("cp1252"))})
FILE = to_toml(HOLDING).encode()


@given(
    st.binary(max_size=60) | st.text("'\"\\\n\t#[]=aé€\ufeff\u2028", max_size=30).map(str.encode), st.text(max_size=9)
)
def test_any_upload_comes_back_from_the_file_as_it_was(data, name):
    scenario = edited(ANGOSAT, {"uploads.any": upload_of(name, data)})
    again = parse_scenario(to_toml(scenario).encode())
    assert again == scenario
    assert again.uploads["any"].data in (data, data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n"))


def test_a_height_tile_that_looks_like_text_keeps_every_byte():
    assert upload_of("S13E015.hgt", b"\r\n" * 9).data == b"\r\n" * 9


def test_the_fingerprint_follows_an_upload():
    other = edited(HOLDING, {"uploads.list": upload_of("lista.csv", ROWS.replace("7,61", "7,62").encode("cp1252"))})
    assert len({fingerprint(scenario) for scenario in (ANGOSAT, HOLDING, other)}) == 3


def test_a_row_and_a_site_are_added_by_hand():
    text = FILE.decode().replace("Uíge;-7,61;15,06\n", "Uíge;-7,61;15,06\nŊola;-9;15\n")
    text += '\n[sites.soyo]\nname = "Soyo"\nlat_deg = -6.13\nlon_deg = 12.37\n'  # after the last line
    scenario = parse_scenario(text.replace("\n", "\r\n").encode())
    assert held_list(scenario).sites["name"].tolist() == ["Uíge", "Ŋola", "Moçâmedes"]
    assert scenario.sites["soyo"].lat_deg == -6.13


def test_a_program_may_rewrite_the_file_without_its_comments():
    assert parse_scenario(tomli_w.dumps(tomllib.loads(FILE.decode())).encode()) == HOLDING


def test_a_key_typed_under_the_last_line_is_not_ignored():
    with pytest.raises(ScenarioError, match=r"Nothing may stand under \[end\]"):
        parse_scenario(FILE + b"budget_usd = 5\n")


def test_a_file_cut_anywhere_says_so():
    first, last = FILE.index(b"format_version = 3") + 18, FILE.rindex(b"[end]") + 4
    line_ends = [at for at in range(first, last) if FILE[at] == ord("\n")]
    for length in [*line_ends[::9], *range(first, last, 397), *range(last - 120, last + 1)]:
        with pytest.raises(ScenarioError, match="cut short"):
            parse_scenario(FILE[:length])


def test_a_cut_programme_of_format_2_opens_with_a_warning(cli, tmp_path):
    planned = linkcore.plan(ANGOSAT, linkcore.resources.APP_DIR / "examples" / "towns.csv")
    whole = to_toml(planned).replace("format_version = 3", "format_version = 2").partition("[end]")[0]
    (path := tmp_path / "plan.toml").write_text(whole, encoding="utf-8")
    assert cli("scenario", path).stderr == ""
    path.write_text(whole.partition(f"[candidates.{list(planned.candidates)[7]}]")[0], encoding="utf-8")
    with pytest.warns(InputWarning, match="cut short: its programme has 7 candidates"):
        cut = linkcore.load_scenario(path)
    said = cli("capacity", "--scenario", path).stderr
    assert "cut short" in said and ".py" not in said
    (work := Workspace(ANGOSAT)).open_plans([Plan(cut, cut)])
    assert "cut short" in work.news
    assert "cut short" in Workspace(cut).news


def test_a_plan_refuses_more_files_than_a_browser_can_keep(monkeypatch):
    monkeypatch.setattr("linkcore.scenario.model.MAX_UPLOADS_BYTES", 2**20)
    with pytest.raises(ScenarioError, match="at most 1 MB of files"):
        edited(HOLDING, {"uploads.population": upload_of("people.tif", bytes(2**20))})

"""`--out`, and the refusal to write over what a command reads."""

import json
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import linkcore
from linkcore.cli import main
from linkcore.cli.files import CarefulCommand
from tests.io.builders import kml, square

SITES = "name,lat,lon\nUíge,-7.61,15.06\nSoyo,-6.13,12.37\n"
RING = " ".join(f"{lon},{lat}" for lon, lat in square(9, 18, -12))
FOOTPRINT = "footprint beam.kml --beam Ku --quantity eirp"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, angosat):
    monkeypatch.chdir(tmp_path)
    Path("tiles").mkdir()
    Path("mine.csv").write_text(SITES, encoding="utf-8")
    Path("beam.kml").write_bytes(
        kml(f"<Placemark><name>48 dBW</name><LineString><coordinates>{RING}</coordinates></LineString></Placemark>")
    )
    for name in ("other.csv", "people.tif", "tiles/S09E013.hgt"):
        Path(name).write_text("not read")
    for name in ("plan.toml", "plan.html"):
        linkcore.save_scenario(angosat, name)
    Path("link.csv").symlink_to("mine.csv")
    Path("hard.csv").hardlink_to("mine.csv")
    Path("here").symlink_to("tiles/..")


def contents():
    return {path: path.read_bytes() for path in [*Path().iterdir(), *Path("tiles").iterdir()] if path.is_file()}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        *(
            (f"plan mine.csv --save {name}", "would write over mine.csv")
            for name in ("mine.csv", "link.csv", "hard.csv", "tiles/../mine.csv", "here/mine.csv")
        ),
        *(
            (f"{command} link.csv --out mine.csv", "over link.csv")
            for command in ("plan", "margins", "coverage", "hop")
        ),
        ("plan mine.csv --prices other.csv --out other.csv", "over other.csv"),
        ("plan mine.csv --population people.tif --save people.tif", "over people.tif"),
        ("plan mine.csv --tiles people.tif --save people.tif", "over people.tif"),
        ("hop --from Soyo --to Uíge --tiles tiles --out tiles/S09E013.hgt", "over tiles/S09E013.hgt"),
        (f"{FOOTPRINT} --out beam.kml", "over beam.kml"),
        ("capacity --scenario plan.toml --out plan.toml", "over the scenario plan.toml"),
        ("plan mine.csv --scenario plan.toml --out plan.toml", "over the scenario"),
        ("report --scenario plan.html --out plan.html", "over the scenario"),
        ("report --baseline plan.html --out plan.html", "over the scenario"),
        ("scenario angosat-2 --scenario plan.toml --out plan.toml", "over the scenario"),
        ("plan mine.csv --save new.toml --out here/new.toml", "are the same file"),
        ("plan mine.csv --scenario plan.toml --save other.csv --out other.csv", "are the same file"),
        ("plan mine.csv --save new.toml --out absent/a.csv", "There is no folder"),
        ("margins --out a.xlsx", "not a .xlsx workbook"),
    ],
)
def test_it_refuses_before_any_work(cli, line, cause):
    before, result = contents(), cli(*line.split())
    assert (result.exit_code, result.stdout, contents()) == (2, "", before)
    assert cause in result.stderr
    assert result.stderr.startswith(("Error: ", "Usage: "))


def test_a_list_on_standard_input_is_not_written_over(monkeypatch, capsys):
    with Path("mine.csv").open() as redirected:
        monkeypatch.setattr("sys.stdin", redirected)
        assert main(["plan", "-", "--save", "link.csv"], standalone_mode=False) == 2
    assert "over the file on standard input" in capsys.readouterr().err
    piped = CliRunner().invoke(main, ["coverage", "-", "--out", "mine.csv"], input=SITES.encode())
    assert "over the list that is on standard input" in piped.stderr
    assert Path("mine.csv").read_text(encoding="utf-8") == SITES


def test_a_result_is_not_appended_to_its_list(monkeypatch):
    with Path("mine.csv").open("a") as appended:
        monkeypatch.setattr("sys.stdout", appended)
        assert main(["coverage", "mine.csv"], standalone_mode=False) == 2
    assert Path("mine.csv").read_text(encoding="utf-8") == SITES


@pytest.mark.parametrize(
    "line",
    [
        "plan mine.csv --scenario plan.toml --save plan.toml",
        f"{FOOTPRINT} --scenario plan.toml --out plan.toml",
        "scenario plan.toml --out plan.toml",
        "scenario --scenario plan.toml --out plan.toml",
    ],
)
def test_a_scenario_may_replace_the_one_that_it_came_from(cli, angosat, line):
    before = Path("plan.toml").stat().st_ino
    assert cli(*line.split()).exit_code == 0
    assert Path("plan.toml").stat().st_ino != before
    assert (linkcore.load_scenario("plan.toml") == angosat) == line.startswith("scenario")


TABLES = [
    "margins",
    "coverage mine.csv",
    "budget --service internet --site Cabinda",
    "size --site Cabinda",
    "size --solve hub",
    "capacity",
    "plan mine.csv",
    "risk",
    "sun --lat -9 --lon 13 --dish 1.2 --freq 11",
    "hop --from Catumbela --to Benguela",
]
NEW = "new --sat-lon 36 --band ku --eirp 50 --gt 6 --sfd -88 --bandwidth 36 --hub Nairobi --country Kenya"


@pytest.mark.parametrize(
    "line", [*(f"{line} --format {form}" for line in TABLES for form in ("table", "json")), "scenario", FOOTPRINT, NEW]
)
def test_the_file_holds_what_would_be_printed(cli, line):
    written = cli(*line.split(), "--out", "result")
    assert (written.exit_code, written.stdout) == (0, "")
    assert Path("result").read_bytes() == cli(*line.split()).stdout_bytes != b""


def test_the_ending_chooses_the_format_unless_one_is_given(cli):
    for options in ("a.CSV", "a.json", "a.txt", "b.csv --format json"):
        cli("coverage", "mine.csv", "--out", *options.split())
    assert Path("a.CSV").read_bytes().startswith(b"name,lat_deg,")
    assert json.loads(Path("a.json").read_bytes())[0]["name"] == "Uíge"
    assert Path("b.csv").read_bytes() == Path("a.json").read_bytes()
    assert Path("a.txt").read_bytes() == cli("coverage", "mine.csv", "--out", "-").stdout_bytes


def test_every_command_with_a_result_is_checked_and_takes_out():
    context = click.Context(main)
    for name in set(main.list_commands(context)) - {"app"}:
        command = main.get_command(context, name)
        assert isinstance(command, CarefulCommand), name
        assert ["--out"] in [parameter.opts for parameter in command.params], name

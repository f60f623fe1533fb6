"""The manual is true: its examples run, its links lead somewhere, and the tutorials name real controls."""

import io
import re
import shlex
import shutil
import textwrap
import tomllib
import zipfile
from pathlib import Path

import click
import pytest
import tomli_w

from linkcore.cli import main
from linkcore.scenario.reading import load_scenario, parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.workspace.bundle import INDEX, read_plans
from tests.io.builders import gxt, kml, square
from tools.translations import read_catalogue, translations

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
}
BLOCK = re.compile(r"^( *<!-- not run: .+ -->\n)? *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
# Installing needs a registry, and a tool takes minutes.
NOT_RUN = re.compile(r"(\S+[/\\])?(pip|py|python|source) ")
# A sentence may name a command, or one of its options, without giving all that it needs.
INCOMPLETE = re.compile(r"[\[|…]| [A-Z_]+( |$)|^linkcore \S+$|--format \w+$")
RING = " ".join(f"{lon},{lat}" for lon, lat in square(9, 18, -12))
# What the manual supposes the reader to have.
FILES = {
    "clinics.csv": "name,latitude,longitude\nViana,-8.91,13.37\nSoyo,-6.13,12.37\n",
    "posts.csv": "name,latitude,longitude\nSoyo,-6.13,12.37\nBailundo,15.87,-12.19\n",
    "profile.csv": "distance_km,elevation_m\n0,100\n10,90\n20,120\n",
    "downlink.kml": kml(
        f"<Placemark><name>48 dBW</name><LineString><coordinates>{RING}</coordinates></LineString></Placemark>"
    ).decode(),
    "uplink.gxt": gxt([(-2, square(9, 18, -12))], sat_lon=14.5, boresight=(18, -12), direction="R"),
    "old.toml": (ROOT / "tests" / "scenario" / "format-1.toml").read_text(encoding="utf-8"),
}


def prose(page):
    return BLOCK.sub("", PAGES[page])


def examples(page):
    """Each block's language and text, and then the commands that are quoted in sentences."""
    blocks = [(kind, textwrap.dedent(text)) for exempt, kind, text in BLOCK.findall(PAGES[page]) if not exempt]
    quoted = re.findall(r"`((?:(?:\S+/)?linkcore|make) [^`]+)`", prose(page))
    return [*blocks, *(("quoted", " ".join(command.split())) for command in dict.fromkeys(quoted))]


def check_options(line):
    name = line.split()[1]
    command = main.get_command(click.Context(main), name)
    assert command is not None, line
    known = {"--help", *(option for parameter in command.params for option in parameter.opts)}
    assert set(re.findall(r"--[a-z-]+", line)) <= known, line


def run_command(cli, line):
    """Returns what it printed."""
    words = shlex.split(line, comments=True)
    if words[0] == "make":
        targets = re.search(r"^\.PHONY: (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)[1].split()
        assert {word for word in words[1:] if "=" not in word} <= set(targets), line
        return ""
    assert Path(words[0]).name == "linkcore", f"no test knows how to run: {line}"
    arguments, target = (words[1:-2], words[-1]) if words[-2] == ">" else (words[1:], "/dev/null")
    if arguments[0] == "app":  # a server: all is checked but its start
        app = main.get_command(click.Context(main), "app")
        load_scenario(app.make_context("app", arguments[1:]).params["scenario"])
        return ""
    if "--tiles" in arguments:  # level ground around Luanda
        (folder := Path(arguments[arguments.index("--tiles") + 1])).mkdir(exist_ok=True)
        (folder / "S09E013.hgt").write_bytes(bytes(2 * 1201**2))
    done = cli(*arguments)
    assert done.exit_code == 0, f"{line}\n{done.stderr}"
    assert done.stdout or Path(arguments[arguments.index("--out") + 1]).stat().st_size, line
    if target != "/dev/null":
        Path(target).write_text(done.stdout, encoding="utf-8")
    return done.output


def overlaid(whole, part, depth):
    """`part` laid over `whole`. Its tables that lie `depth` deep take the place of those in `whole`."""
    if not (depth and isinstance(whole, dict) and isinstance(part, dict)):
        return part
    return whole | {key: overlaid(whole.get(key), value, depth - 1) for key, value in part.items()}


def check_toml(text, scenario):
    """An example is a part of a scenario: whole entries, or some keys of entries that `angosat` has."""
    part, own = tomllib.loads(text), to_toml(scenario)
    if "bundle_version" in part:
        with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
            archive.writestr(INDEX, text)
            for name in {name for plan in part["plans"] for name in plan.values()}:
                archive.writestr(name, own)
        assert len(read_plans(file.getvalue())) == len(part["plans"])
        return
    try:
        parse_scenario(tomli_w.dumps(overlaid(tomllib.loads(own), part, depth=9)).encode())
    except ValueError:
        parse_scenario(tomli_w.dumps(overlaid(tomllib.loads(own), part, depth=2)).encode())


# A translation has the same examples as its original, so they are run once.
DISTINCT = [page for page in PAGES if examples(page) and "/pt/" not in page]


@pytest.mark.parametrize("page", DISTINCT)
def test_the_examples_run_in_order(page, cli, angosat, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    names = {}
    for kind, text in examples(page):
        if kind == "python":
            exec(compile(text, page, "exec"), names)
        elif kind == "console":
            for line, *printed in (part.splitlines() for part in re.split(r"(?m)^\$ ", text)[1:]):
                assert set(printed) <= set(run_command(cli, line).splitlines())
        elif kind == "toml":
            check_toml(text, angosat)
        elif kind == "quoted" and text.startswith("linkcore") and INCOMPLETE.search(text):
            check_options(text)
        elif kind in ("sh", "bat", "quoted", ""):
            for line in (text.replace("\\", "/") if kind == "bat" else text.replace("\\\n", "")).splitlines():
                if line.strip() and not line.startswith("#") and not NOT_RUN.match(line):
                    run_command(cli, line)
        else:
            assert kind in ("csv", "nginx", "text"), f"no test knows how to run {kind}"


def test_the_translations_have_the_examples_that_were_run():
    run = {example for page in DISTINCT for example in examples(page)}
    assert {example for page in PAGES for example in examples(page)} <= run


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    broken, reached = [], {"README.md"}
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
            name, _mark, anchor = link.partition("#")
            path = ((ROOT / page).parent / name).resolve() if name else ROOT / page
            reached.add(target := path.relative_to(ROOT).as_posix())
            if not path.exists() or (anchor and target in PAGES and anchor not in anchors(target)):
                broken.append(f"{page}: {link}")
    assert broken == []
    assert {*PAGES, *(f"docs/images/{path.name}" for path in (ROOT / "docs" / "images").iterdir())} <= reached


@pytest.fixture(scope="module")
def phrases():
    return [entry for entry in read_catalogue() if entry.id and isinstance(entry.id, str)]


@pytest.mark.parametrize("page", [page for page in PAGES if PAGES[page].startswith("# Tutorial")])
def test_what_a_tutorial_puts_in_bold_is_on_the_screen(page, phrases):
    labels = {translations(entry)[0] if "/pt/" in page else entry.id for entry in phrases}
    labels = {label.replace("{name}", "angosat") for label in labels} | {"Português"}
    assert set(re.findall(r"\*\*(.+?)\*\*", " ".join(PAGES[page].split()))) - labels == set()

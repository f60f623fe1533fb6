"""The public names are as the manual lists them, and every example runs."""

import doctest
import inspect
import io
import re
import runpy
import subprocess
import sys
import warnings
from pathlib import Path

import geopandas
import pandas
import pytest

import linkcore

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", linkcore.__all__)
def test_a_public_name_tells_its_parameters_and_its_example_holds(name):
    text = inspect.getdoc(public := getattr(linkcore, name))
    if inspect.isfunction(public):
        described = re.findall(r"^(\w+(?:, \w+)*)\n    ", text.partition("Parameters\n")[2], re.MULTILINE)
        assert set(inspect.signature(public).parameters) <= set(", ".join(described).split(", "))
    names = {"linkcore": linkcore, "pandas": pandas, "geopandas": geopandas, "Path": Path, "warnings": warnings}
    runner, said = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), io.StringIO()
    outcome = runner.run(doctest.DocTestParser().get_doctest(text, names, name, None, 0), out=said.write)
    assert outcome.attempted and not outcome.failed, said.getvalue()


def test_the_reference_lists_exactly_the_public_names():
    section = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8").split("\n## ")[1].partition("\n### ")[0]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    assert set(re.findall(r"`(\w+)[(`]", first_cells)) == set(linkcore.__all__) <= set(dir(linkcore))


def test_importing_and_editing_load_no_heavy_library():
    code = "import sys, linkcore; linkcore.edit(linkcore.load_scenario(), {'name': 'a'}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    assert not {"pandas", "geopandas", "plotly", "pyogrio"} & set(loaded)


def run(script, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script])
    return runpy.run_path(str(ROOT / "examples" / script), run_name="__main__")


def test_the_costed_programme_keeps_its_budget_and_writes_its_files(monkeypatch, tmp_path):
    sites = run("costed_programme.py", monkeypatch)["sites"]
    assert 0 < sites["cost_usd"].sum() <= 40_000 and "budget" in sites["reason"].tolist()
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".gpkg", ".html", ".toml"]


def test_the_sweep_finds_that_a_larger_dish_loses_less_time(monkeypatch):
    hours = run("dish_sweep.py", monkeypatch)["table"]["worst_outage_hours"]
    assert (hours.diff().dropna() < 0).all()


def test_the_desert_province_is_better_served_than_the_wettest(monkeypatch):
    share_pct = run("coverage_by_province.py", monkeypatch)["share_pct"]
    assert len(share_pct) == 18 and share_pct["Namibe"] > share_pct["Cabinda"]

"""What only a real process shows: a full disk, a closed pipe, and lines that the solver prints from C."""

import json
import os
import resource
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from linkcore.studies.programme.model.solver_output import solver_silenced

SITES = "name,lat,lon\nViana,-8.91,13.37\nSoyo,-6.13,12.37\n"
NOISY_SOLVER = """
import ctypes, sys, threading, highspy, linkcore, linkcore.cli
printf, run = ctypes.CDLL(None).printf, highspy.Highs.run

def noisy(*arguments, **options):
    printf(b"stray line\\n")
    print("solved", file=sys.stderr)
    return run(*arguments, **options)

highspy.Highs.run = noisy
"""


@pytest.fixture
def python(tmp_path):
    """Runs Python. With `room_bytes`, no file can grow past that size, as if the disk were then full."""
    (tmp_path / "sites.csv").write_text(SITES)

    def run(*arguments, stdout=subprocess.PIPE, room_bytes=None):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, room_bytes))

        usual = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
        return subprocess.run(
            [sys.executable, "-B", *arguments],
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            cwd=tmp_path,
            env=usual | {"PYTHONPATH": str(Path(__file__).parents[2])},
            preexec_fn=limit if room_bytes else None,
        )

    return run


def assert_explained(done, cause):
    last = done.stderr.splitlines()[-1]
    assert (done.returncode, last[:7], "Traceback" in done.stderr) == (2, "Error: ", False), done.stderr
    assert cause in last


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
@pytest.mark.parametrize("argument", ["scenario", "--version"])
def test_a_full_disk_under_standard_output(python, argument):
    with Path("/dev/full").open("wb") as full:
        assert_explained(python("-m", "linkcore", argument, stdout=full), "No space left")


def test_a_write_that_is_taken_in_part_is_a_failure(python, tmp_path):
    with (tmp_path / "cut.toml").open("wb") as file:
        done = python("-u", "-m", "linkcore", "scenario", stdout=file, room_bytes=1000)
    assert_explained(done, "Cannot write the whole result to standard output")


def test_a_closed_pipe(python):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        assert_explained(python("-m", "linkcore", "scenario", stdout=pipe), "Broken pipe")


@pytest.mark.parametrize("line", ["scenario --out a.toml", "plan sites.csv --save a.toml", "report --out a.gpkg"])
def test_a_full_disk_leaves_the_old_file_and_no_other(python, tmp_path, line):
    (old := tmp_path / line.split()[-1]).write_text("old")
    assert_explained(python("-m", "linkcore", *line.split(), room_bytes=1000), f"Cannot write {old.name}")
    assert (old.read_text(), {path.name for path in tmp_path.iterdir()}) == ("old", {old.name, "sites.csv"})


def test_the_solver_cannot_spoil_a_commands_json_even_beside_a_thread(python):
    thread = "threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
    done = python("-c", f"{NOISY_SOLVER}{thread}linkcore.cli.main()", "plan", "sites.csv", "--format", "json")
    assert "solved" in done.stderr
    assert [row["name"] for row in json.loads(done.stdout)] == ["Viana", "Soyo"]


def test_a_script_keeps_its_own_lines_and_gets_none_of_the_solvers(python):
    script = 'printf(b"before\\n"); linkcore.plan(linkcore.load_scenario(), "sites.csv"); print("after")'
    done = python("-c", NOISY_SOLVER + script)
    assert "solved" in done.stderr
    assert done.stdout == "before\nafter\n"


def test_what_another_thread_prints_during_a_solve_is_not_lost(capfd):
    solving = threading.Event()
    printer = threading.Thread(target=lambda: solving.wait() and os.write(1, b"a result"))
    printer.start()
    with solver_silenced():
        solving.set()
        printer.join()
    assert capfd.readouterr().out == "a result"

import gc
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings
from streamlit.testing.v1 import local_script_runner

import linkcore
from linkcore.cli import main

# Seeded: every run draws the same examples.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


def pytest_collection_finish():
    """The garbage collector would otherwise walk through every imported library again and again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def _patient_app_test():
    """AppTest asks every millisecond whether the page has ended, and each time takes Python away from it."""
    ask = local_script_runner.require_widgets_deltas

    def wait_then_ask(runner, timeout):
        runner._script_thread.join(timeout)
        ask(runner, timeout)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(local_script_runner, "require_widgets_deltas", wait_then_ask)
        yield


@pytest.fixture(scope="session")
def shared():
    """The reference material that may not be redistributed with the project."""
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the reference folder ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def angosat():
    return linkcore.load_scenario("angosat")


@pytest.fixture
def cli():
    """Run the command line; the result has `exit_code`, `stdout` and `stderr`."""
    return lambda *arguments: CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)

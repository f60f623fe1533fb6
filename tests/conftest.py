from pathlib import Path

import pytest
from hypothesis import settings

# Seeded: every run draws the same examples.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared():
    """The reference material that may not be redistributed with the project."""
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the reference folder ../shared is absent")
    return folder

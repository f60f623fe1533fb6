"""Pages run headless through Streamlit's AppTest: quick enough to try every view of every service."""

import pytest

from pages.shared.state import Workspace
from tools.stress import Visit


@pytest.fixture
def show(angosat):
    """Run a page with a scenario and some remembered choices. It must lead with a sentence, and raise nothing."""

    def run(page, scenario=angosat, **choices):
        visit = Visit.of(page, Workspace(scenario, scenario, choices=choices))
        assert visit.faults() == []
        app = visit.app
        app.figures = [*app.get("plotly_chart"), *(c for c in app.get("bidi_component") if "figure" in c.proto.json)]
        app.headline = app.title[0].value.replace("\\", "").replace("\u00a0", " ").replace("\u2060", "")
        return app

    return run

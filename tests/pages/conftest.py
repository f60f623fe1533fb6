"""Pages run headless through Streamlit's AppTest: quick enough to try every view of every service."""

import pytest
from streamlit.testing.v1 import AppTest

from linkcore.resources import APP_DIR
from pages.shared.state import Workspace


@pytest.fixture
def show(angosat):
    """Run a page with a scenario and some remembered choices. It must lead with a sentence, and raise nothing."""

    def run(page, scenario=angosat, **choices):
        app = AppTest.from_file(APP_DIR / "app.py", default_timeout=120)
        app.session_state["workspace"] = Workspace(scenario, scenario, choices=choices)
        app.switch_page(f"pages/{page}.py").run()
        assert [[*error.stack_trace, error.message] for error in app.exception] == []
        assert not [error for error in app.error if "bug_report" in error.icon], "the page failed: see the log"
        app.headline = app.title[0].value.replace("\\", "").replace("\u00a0", " ").replace("\u2060", "")
        assert "nan" not in app.headline.split()
        return app

    return run

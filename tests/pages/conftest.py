"""Pages run headless through Streamlit's AppTest: quick enough to try every view of every service."""

import io
import re

import openpyxl
import pytest

from linkcore.i18n import month_name, speaking
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import Upload
from pages.plans.view import WorkspaceView
from pages.shared import widgets
from tools.stress import Visit


@pytest.fixture
def show(angosat):
    """Run a page with a scenario and some remembered choices. It must lead with a sentence, and raise nothing."""

    def run(page, scenario=angosat, **choices):
        """A file among the choices is loaded into the plan under that id, and `site_list` as its list."""
        files = {name: choices.pop(name) for name, value in list(choices.items()) if isinstance(value, Upload)}
        loaded = {
            f"uploads.{name.replace('site_list', 'list').replace('_', '-')}": file for name, file in files.items()
        }
        scenario = edited(scenario, loaded) if loaded else scenario
        visit = Visit.of(page, WorkspaceView(scenario, choices=choices))
        assert visit.faults() == []
        app = visit.app
        app.figures = [*app.get("plotly_chart"), *(c for c in app.get("bidi_component") if "figure" in c.proto.json)]
        app.headline = app.title[0].value.replace("\\", "").replace("\u00a0", " ").replace("\u2060", "")
        return app

    return run


@pytest.fixture
def downloads(monkeypatch):
    """What each download button of the pages would make, by the name of its file."""
    offered, real = {}, widgets.download_file

    def recorded(label, content, file_name, **more):
        offered[file_name] = content
        real(label, content, file_name, **more)

    monkeypatch.setattr(widgets, "download_file", recorded)
    return offered


_ROW_ID = re.compile(r"[\w-]+-[0-9a-f]{10}")  # made from a row's name and position, in any language
# Keys, ids, Python's truth values and common English. Units such as dB and km are none of these.
_UNWORDED = re.compile(
    r"[a-z]_[a-z0-9]|^[a-z][a-z0-9.-]{2,}$|^(True|False|None)$"
    r"|(?i:(?<![\w-])(the|and|of|with|is|from|at|site|sites|dish|rain|uplink|downlink|amplifier)(?![\w-]))"
)


@pytest.fixture
def unworded(downloads):
    """The texts that are not Portuguese, in the tables' workbooks that were offered since it was last asked."""

    with speaking("pt"):
        lower_case_words = {"suposto", "seu", "existe", *map(month_name, range(1, 13))}

    def texts():
        left = []
        for name in [name for name in downloads if name.endswith(".xlsx") and name[:-4] + "csv" in downloads]:
            with speaking("pt"):
                rows = openpyxl.load_workbook(io.BytesIO(downloads.pop(name)())).active.iter_rows(2, values_only=True)
            cells = {cell for row in rows for cell in row if isinstance(cell, str) and not _ROW_ID.fullmatch(cell)}
            left += [(name, cell) for cell in sorted(cells - lower_case_words) if _UNWORDED.search(cell)]
        return left

    return texts

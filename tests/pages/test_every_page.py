"""Every view of every page, in Portuguese and on hard scenarios. `make stress` goes further, to every control."""

import re

import pytest

from linkcore.present.png import to_png
from pages.shared import widgets
from tools.stress import PAGES, drive
from tools.stress_cases import cases

CASES = cases()
ENGLISH = re.compile(
    r"(?<![\w-])(the|and|of|with|is|are|from|each|this|site|sites|dish|year|rain|per)(?![\w-])", re.IGNORECASE
)
DECIMAL_POINT = re.compile(r"\d\.\d+\u00a0(%|dB|m|h|km|W)\b")


@pytest.mark.parametrize("page", PAGES)
def test_every_view_is_wholly_in_portuguese_and_its_charts_can_be_saved(page, monkeypatch, unworded):
    charts = {}
    monkeypatch.setattr(widgets, "_image_button", lambda drawing, key, *_stamp: charts.setdefault(key, drawing))
    for steps, visit in drive(page, CASES["angosat"], "pt", views_only=True):
        assert visit.faults() == [], steps
        assert [text for text in visit.texts() if ENGLISH.search(text) or DECIMAL_POINT.search(text)] == [], steps
        assert unworded() == [], steps
    for key, drawing in charts.items():
        assert to_png(drawing, scale=0.3).startswith(b"\x89PNG"), key


@pytest.mark.parametrize("case", [name for name in CASES if name != "angosat"])
def test_every_page_opens_on_a_hard_scenario(case):
    for page in PAGES:
        _steps, visit = next(drive(page, CASES[case], "en"))
        assert visit.faults() == [], page


@pytest.mark.parametrize("case", ["below-horizon", "one-site"])
def test_every_step_of_the_briefing_opens_when_no_site_has_a_link(case):
    for steps, visit in drive("briefing", CASES[case], "pt", views_only=True):
        assert visit.faults() == [], steps

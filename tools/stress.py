"""Drive every control of every page to both ends of its range, and report each fault or NaN shown: `make stress`.

Each view of a page is found by pressing its buttons. Arguments narrow the run to some pages, cases or languages:
`make stress ARGS="solve angosat-2 pt"`. `views` tries only the views, and `maps` only what needs a browser.
"""

import json
import logging
import re
import sys
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain, groupby, product
from operator import itemgetter
from typing import Any

import numpy as np
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from linkcore import i18n
from linkcore.io.formats.typed_numbers import NumberRule, written
from linkcore.resources import APP_DIR
from linkcore.scenario.model import Scenario
from pages.dragging.slider import DRAWN
from pages.plans.view import WorkspaceView
from pages.shared.navigation import SCRIPTS
from pages.shared.number_box import RULES
from pages.shared.state import plain_key
from tools import stress_maps
from tools.browser import chromium
from tools.stress_cases import crowded, workspaces

PAGES = list(SCRIPTS)
_Checks = Iterator[tuple[str, str, list[str]]]  # where, the steps to a state, and its faults
_COMPONENTS = BidiComponentManager()
_NOT_A_NUMBER = re.compile(r"(?<![A-Za-zÀ-ú])(nan|NaN|inf|∞)(?![A-Za-zÀ-ú])")
_KINDS = (
    "segmented_control",
    "pills",
    "selectbox",
    "multiselect",
    "slider",
    "toggle",
    "text_input",
    "text_area",
    "date_input",
    "button",
)

# Streamlit warns on every run that has no server behind it.
logging.getLogger("streamlit.runtime.scriptrunner_utils.script_run_context").disabled = True


@dataclass
class Visit:
    """One page, run without a browser."""

    app: AppTest
    language: str

    @classmethod
    def of(cls, page: str, work: WorkspaceView) -> "Visit":
        app = AppTest.from_file(APP_DIR / "app.py", default_timeout=300)
        app._bidi_component_manager = _COMPONENTS  # or each run would search every installed package for components
        app.session_state["workspace"] = work
        return cls(app.switch_page(f"pages/{page}.py"), work.choices.get("language", "en")).run()

    @property
    def work(self) -> WorkspaceView:
        return self.app.session_state["workspace"]

    def run(self) -> "Visit":
        with i18n.speaking(self.language):  # AppTest formats options in this thread too
            self.app.run()
        return self

    def controls(self) -> dict[str, Any]:
        found = (widget for kind in _KINDS for widget in getattr(self.app, kind) if not widget.disabled)
        return {plain_key(widget.key or widget.label): widget for widget in found if widget.key != "choice_language"}

    def number_rule(self, widget: Any) -> NumberRule | None:
        """What a control takes, if it is a number box."""
        return self.app.session_state[RULES].get(widget.key) if RULES in self.app.session_state else None

    def texts(self) -> Iterator[str]:
        """Everything that the page shows in words."""
        for node in self.app:
            proto = getattr(node, "proto", None)
            for name in ("body", "label", "help", "placeholder"):
                if isinstance(text := getattr(proto, name, None), str) and "<style" not in text:
                    yield text.replace("\\", "")
            yield from (getattr(option, "content", option) for option in getattr(proto, "options", ()))
            if node.type == "plotly_chart":
                yield from _figure_texts(json.loads(node.proto.spec))
            elif node.type == "bidi_component":
                yield from _figure_texts(json.loads(json.loads(node.proto.json or "{}").get("figure", "{}")))
            elif node.type == "dataframe":
                yield from (column["label"] for column in json.loads(node.proto.columns).values() if "label" in column)
                yield from _shown_cells(node.proto.arrow_data.styler.display_values)

    def faults(self) -> list[str]:
        found = [error.message for error in self.app.exception]
        found += ["the page failed" for error in self.app.error if "bug_report" in error.icon]
        found += [] if self.app.title or self.app.error or self.app.get("html") else ["no headline"]
        return found + [f"shows {text[:120]!r}" for text in self.texts() if _NOT_A_NUMBER.search(text)]


def _shown_cells(arrow: bytes) -> Iterator[str]:
    from pyarrow import ipc

    for column in ipc.open_stream(arrow).read_all().columns if arrow else ():
        yield from {str(cell) for cell in column.to_pylist()}


def _figure_texts(node: Any, shown: bool = False) -> Iterator[str]:
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _figure_texts(value, key in ("text", "name", "hovertext", "ticktext"))
    elif isinstance(node, list):
        for item in node:
            yield from _figure_texts(item, shown)
    elif shown and isinstance(node, str):
        yield node


def _raw_options(visit: Visit, widget: Any) -> list[Any]:
    """AppTest knows only the labels. The widget's own decoder turns them back into values."""
    decode = visit.app.session_state._state._state._new_widget_state.widget_metadata[widget.id].deserializer
    as_list = widget.type != "selectbox"
    found = [decode([label] if as_list else label) for label in widget.options]
    return [value[0] if isinstance(value, list) else value for value in found]


def _ends(visit: Visit, widget: Any) -> list[Any]:
    if rule := visit.number_rule(widget):
        return [written(np.clip(end, -1e13, 1e13)) for end in (rule.low, rule.high)]
    if widget.type == "slider":
        kind = int if widget.proto.data_type == widget.proto.INT else float
        return [kind(widget.min), kind(widget.max)]
    if widget.type in ("toggle", "button"):
        return [not widget.value]
    if widget.type == "date_input":
        return [widget.min, widget.max]
    if widget.type in ("text_input", "text_area"):
        return ["", "<b>=1+1 $_ " * 60]
    options = _raw_options(visit, widget)
    if isinstance(widget.value, list):
        return [[], options[: getattr(widget.proto, "max_selections", 0) or None]]
    return [
        value
        for value in (options if widget.type != "selectbox" else options[:1] + options[-1:])
        if value != widget.value
    ]


def _copied(work: WorkspaceView) -> WorkspaceView:
    twin = WorkspaceView(work.tab.launched, choices=work.choices)
    twin.library.entries.update(work.library.entries)
    twin.tab.open_key, twin.memos = work.plan_key, dict(work.memos)
    return twin


def _slid_to_ends(page: str, first: Visit) -> Iterator[tuple[str, Visit]]:
    """AppTest cannot drag, so this makes the edit that a release makes, on a page that has shown the value before."""
    if DRAWN not in first.app.session_state:
        return
    for name, slider in first.app.session_state[DRAWN].items():
        for value in (slider.stops[0], slider.stops[-1]):
            work = Visit.of(page, _copied(first.work)).work
            work.edit(f"control_{name}", slider.changes(value))
            yield f" slider_{name}={value}", Visit.of(page, work)


def drive(
    page: str, start: Scenario | WorkspaceView, language: str, *, views_only: bool = False
) -> Iterator[tuple[str, Visit]]:
    """Each state reached, with the steps to it. A control is tried once a page, in the first view that shows it."""
    opened = _copied(start) if isinstance(start, WorkspaceView) else WorkspaceView(start)
    opened.choices["language"] = language
    first = Visit.of(page, opened)
    yield "", first
    waiting, tried = [("", first)], set()
    while waiting:
        steps, view = waiting.pop(0)
        for key, widget in view.controls().items():
            is_view = widget.type in ("button_group", "segmented_control") and key.startswith("choice_")
            if key in tried or (views_only and not is_view):
                continue
            tried.add(key)
            with i18n.speaking(language):
                ends = _ends(view, widget)
            for value in ends:
                is_of_upload = key.startswith(tuple(f"choice_{slot}_" for slot in view.work.scenario.uploads))
                if (
                    key.startswith("choice_")
                    and widget.type != "button"
                    and not (view.number_rule(widget) or is_of_upload)
                ):
                    work = _copied(view.work)
                    work.choices[key.removeprefix("choice_")] = value
                    visit = Visit.of(page, work)
                else:
                    visit = Visit.of(page, _copied(view.work))
                    with i18n.speaking(language):
                        visit.controls()[key].set_value(value)
                    visit.run()
                yield (here := f"{steps} {key}={str(value)[:40]}"), visit
                if is_view or widget.type == "toggle":
                    waiting.append((here, visit))
    if not views_only:
        yield from _slid_to_ends(page, first)


def _without_browser(start: WorkspaceView, languages: list[str], pages: list[str], views_only: bool) -> _Checks:
    for language, page in product(languages, pages):
        for steps, visit in drive(page, start, language, views_only=views_only):
            yield f"{language} {page}", steps, visit.faults()


def _in_browser(scenario: Scenario, languages: list[str], pages: Collection[str]) -> _Checks:
    if scenario.services and (toured := [page for page in stress_maps.TOURS if page in pages]):
        with chromium() as browser, stress_maps.serving(scenario) as address:
            for language, page in product(languages, toured):
                for steps, faults in stress_maps.tour(browser, address, page, language):
                    yield f"{language} {page} in the browser", steps, faults


def main() -> None:
    starts, wanted = workspaces() | {"crowded": crowded}, set(sys.argv[1:])
    if unknown := wanted - {*starts, *i18n.LANGUAGES, *PAGES, "views", "maps"}:
        sys.exit(f"Not a case, a language or a page: {', '.join(sorted(unknown))}. The cases are {', '.join(starts)}.")
    cases, languages, pages = (
        [name for name in names if name in wanted] or list(names) for names in (starts, i18n.LANGUAGES, PAGES)
    )
    runs = faults = 0
    for case in cases:
        start = starts[case]()
        checks = chain(
            () if "maps" in wanted else _without_browser(start, languages, pages, "views" in wanted),
            () if "views" in wanted else _in_browser(start.scenario, languages, pages),
        )
        for where, states in groupby(checks, itemgetter(0)):
            for _where, steps, found in states:
                runs, faults = runs + 1, faults + len(found)
                for fault in found:
                    print(f"{case} {where}{steps}: {fault}", flush=True)
            print(f"{case} {where} done: {runs} states so far, {faults} faults", flush=True)
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()

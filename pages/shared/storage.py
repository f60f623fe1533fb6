"""The work survives a reload because the user's own browser keeps it. The server stores nothing."""

import base64
import json
import os
import zlib
from functools import lru_cache
from pathlib import Path

import streamlit as st

from linkcore.i18n import _
from linkcore.resources import SCENARIO_VARIABLE
from linkcore.scenario.migration import format_1_fingerprint
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import DEFAULT_SCENARIO, bundled_edition, bundled_names, parse_scenario
from linkcore.scenario.writing import fingerprint, to_toml
from pages.shared import state, widgets

# The cookie only says that there may be work to wait for, so that a first visit does not wait.
_COOKIE = "linkcore_has_work"
_KEY = "browser_storage"
_SCRIPT = Path(__file__).with_name("storage.js").read_text(encoding="utf-8")
_SCENARIOS = ("scenario", "start", "baseline")
_CHOICES = ("service", "direction", "site", "language")
_MOST_BYTES = 50_000_000


def _slots() -> list[str]:
    """Where the work is kept, and then where format 1 kept it.

    A server started on a file keeps its work apart, and starts afresh when the file changes.
    """
    name = os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO)
    names = [name] if name in bundled_names() else _fingerprints(state.launched())
    return [f"linkcore {own}" for own in names]


@lru_cache(maxsize=1)
def _fingerprints(scenario: Scenario) -> list[str]:
    return [fingerprint(scenario), format_1_fingerprint(scenario)]


@lru_cache(maxsize=16)
def _packed(scenario: Scenario) -> str:
    return base64.b64encode(zlib.compress(to_toml(scenario, marked=False).encode())).decode()


def _unpacked(text: str) -> Scenario:
    return parse_scenario(zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES + 1))


def _saved(work: state.Workspace) -> str:
    """Untouched work is left out, so that a newer release's own scenario takes its place."""
    scenarios = {name: scenario for name in _SCENARIOS if (scenario := getattr(work, name))}
    touched = work.baseline or any(scenario != state.launched() for scenario in scenarios.values())
    kept = {name: _packed(scenario) for name, scenario in scenarios.items() if touched}
    return json.dumps(kept | {name: work.choices[name] for name in _CHOICES if name in work.choices})


def _with_those_left_out(scenarios: dict[str, Scenario]) -> dict[str, Scenario]:
    """Format 1 left out each scenario that equalled the bundled one, which has changed since."""
    then = bundled_edition(os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO), 1)
    return {"scenario": then, "start": then} | scenarios if scenarios and then else scenarios


def _restore() -> None:
    work, text = state.workspace(), st.session_state[_KEY].get("kept")
    if work.restored or not text:
        return
    work.restored = True
    try:
        kept = {} if text == "none" else json.loads(text)
        scenarios = {name: _unpacked(kept[name]) for name in _SCENARIOS if name in kept}
        work.choices |= {name: str(kept[name]) for name in _CHOICES if name in kept}
    except (ValueError, TypeError, zlib.error) as error:
        work.unreadable = str(error)
    else:
        vars(work).update(_with_those_left_out(scenarios))


def sync() -> None:
    """Restore the work on a session's first run, before anything is drawn from it, and save it on every other."""
    work = state.workspace()
    work.restored = work.restored or st.context.cookies.get(_COOKIE) != "1"
    if work.unreadable and not work.history:
        # Saving now would overwrite work that a newer release may still be able to read.
        widgets.error(_("The work kept in this browser could not be opened: {reason}").format(reason=work.unreadable))
        return
    failed = bool(st.session_state.get(_KEY, {}).get("failed"))
    order = {"work": _saved(work), "cookie": _COOKIE, "failed": failed} if work.restored else {"load": True}
    component = st.components.v2.component("linkcore_storage", js=_SCRIPT)
    component(key=_KEY, data={"slots": _slots(), **order}, on_kept_change=_restore, on_failed_change=lambda: None)
    if not work.restored:
        st.stop()
    if failed:
        widgets.notes([_("This browser cannot keep the work through a reload. Download it on the Scenario page.")])

"""Which version of the plan is on screen, and which one the last edit replaced."""

import secrets
from dataclasses import dataclass, field

from linkcore.i18n import LANGUAGES, language
from linkcore.scenario.model import Scenario
from linkcore.workspace.packing import Version
from pages.shared import state

_MEMO = "version_on_screen"


@dataclass(frozen=True)
class OnScreen:
    """`stamp` is new for each scenario, plan, connection and language. The browser joins only parts of one stamp."""

    version: Version
    scenario: Scenario
    earlier: Scenario | None
    stamp: str = field(default_factory=lambda: secrets.token_hex(8))


def on_screen() -> OnScreen:
    """Switching plan or connection is no edit, nor is a plan's arrival from the browser's store."""
    work = state.workspace()
    timeline, topic = work.handle.timeline, (work.handle.serial, state.subject_id())
    about, last = work.memos.get(_MEMO, (None, None))
    if last is None or about not in [(topic, spoken) for spoken in LANGUAGES]:
        shown = OnScreen(timeline.present, work.scenario, None)
    elif last.scenario != work.scenario:
        is_edit = any(version is last.version for version in (*timeline.past, *timeline.future))
        shown = OnScreen(timeline.present, work.scenario, last.scenario if is_edit else None)
    elif about != (topic, language()):
        shown = OnScreen(timeline.present, work.scenario, last.earlier)
    else:
        shown = OnScreen(timeline.present, work.scenario, last.earlier, last.stamp)
    work.memos[_MEMO] = (topic, language()), shown
    return shown

"""Threads import one at a time: `linkcore/imports.py` says why."""

import ast
import sys
import threading

from linkcore.resources import APP_DIR
from pages.shared import navigation

TURNS = {"import_turn", "_import_turn", "opening()", "importing()", "warming.importing()"}
PAGES = [APP_DIR / "pages" / f"{script}.py" for script in navigation.SCRIPTS]


def loads_a_library(node):
    if isinstance(node, ast.Call):
        return ast.unparse(node.func).endswith(("import_module", "resolve_name", "__import__"))
    if isinstance(node, ast.Import | ast.ImportFrom):
        return getattr(node, "module", node.names[0].name).split(".")[0] not in sys.stdlib_module_names
    return False


def lines_out_of_turn(node, depth=0):
    """An import at the top of a module runs in the turn of whoever imports that module."""
    if isinstance(node, ast.With) and TURNS & {ast.unparse(item.context_expr) for item in node.items}:
        return
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        node = ast.Module(node.orelse, [])
    if depth > 1 and loads_a_library(node):
        yield node.lineno
    for child in ast.iter_child_nodes(node):
        yield from lines_out_of_turn(child, depth + 1)


def test_an_import_on_demand_takes_its_turn():
    """A command has one thread, so it is free of the rule."""
    sources = [path for folder in ("linkcore", "pages") for path in (APP_DIR / folder).rglob("*.py")]
    threaded = [path for path in sources if path.parent.name != "cli" or path.stem == "warming"]
    lines = {path: list(lines_out_of_turn(ast.parse(path.read_text(encoding="utf-8")))) for path in threaded}
    assert {path: numbers for path, numbers in lines.items() if numbers} == {}


def test_a_page_does_nothing_and_imports_nothing_before_its_opening():
    """On a fresh server, a link straight to a page runs its script without app.py."""
    for path in PAGES:
        _docstring, first, second, *rest = ast.parse(path.read_text(encoding="utf-8")).body
        assert first.module == "pages.shared.navigation", path
        assert ast.unparse(second).startswith("with opening():"), path
        assert not any(map(loads_a_library, rest)), path


def test_no_other_thread_has_the_turn_while_a_page_opens(monkeypatch):
    def is_free_for_another_thread():
        answers = []

        def try_it():
            answers.append(navigation.import_turn.acquire(blocking=False))
            if answers[0]:
                navigation.import_turn.release()

        (other := threading.Thread(target=try_it)).start()
        other.join()
        return answers[0]

    monkeypatch.setattr(navigation.st, "session_state", {navigation._ENTERED: True})
    with navigation.opening():
        assert not is_free_for_another_thread()
    with navigation.import_turn:  # frames of an earlier test may be importing
        assert navigation.import_turn.acquire(blocking=False), "a module that is being imported may import on demand"
        navigation.import_turn.release()

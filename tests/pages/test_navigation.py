"""The bar, its menus, and the addresses that were released."""

from pathlib import Path

import pages
from pages.shared.navigation import MENUS, SCRIPTS

KEPT_IN_THE_BAR = {"network", "margins", "fades", "budget", "programme"}


def test_every_script_is_a_page_or_a_tab_of_one():
    assert set(SCRIPTS) == {script.stem for script in Path(pages.__file__).parent.glob("[!_]*.py")}


def test_there_are_at_most_eleven_pages_besides_the_main_ones():
    assert len({page for menu in MENUS.values() for page in menu} - KEPT_IN_THE_BAR) <= 11


def test_every_released_address_is_still_declared():
    released = (
        "network margins fades budget scenario compare explore solve coverage provinces footprints boundaries "
        "throughput capacity transponders television interference outages pointing backhaul briefing exports"
    )
    assert set(released.split()) <= set(SCRIPTS)


def test_undo_is_still_there_when_a_map_that_goes_before_the_sidebar_fails(show, monkeypatch):
    app = show("margins")
    controls = [button.label for button in app.sidebar.button]
    assert "Undo" in controls and [button.label for button in app.run().sidebar.button] == controls
    monkeypatch.setattr("linkcore.present.field_map.field_map", lambda *_given: 1 / 0)
    assert app.run().error and [button.label for button in app.sidebar.button] == controls

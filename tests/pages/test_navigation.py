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

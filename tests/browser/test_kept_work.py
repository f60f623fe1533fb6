"""Work that the first release kept in the browser, written here as it wrote it."""

import base64
import json
import zlib

import pytest
from playwright.sync_api import expect

from linkcore.resources import DATA_DIR
from tools.browser import serve

pytestmark = pytest.mark.long

FIRST_EDITION = DATA_DIR / "scenarios" / "edition-1" / "angosat-2.toml"


def packed(text):
    return base64.b64encode(zlib.compress(text.encode())).decode()


@pytest.mark.parametrize(
    ("launched", "slot"), [("angosat-2", "angosat-2"), (FIRST_EDITION, "a3a730cf")], ids=["bundled", "file"]
)
def test_work_kept_in_format_1_opens_whole(visit, launched, slot):
    edited = FIRST_EDITION.read_text(encoding="utf-8").replace("dish_m = 1.2", "dish_m = 1.5", 1)
    with serve(arguments=["--scenario", str(launched)]) as address:
        app = visit(address)
        script = "([slot, work]) => { sessionStorage.clear(); localStorage.clear(); localStorage.setItem(slot, work); }"
        app.page.evaluate(script, [f"linkcore {slot}", json.dumps({"scenario": packed(edited), "site": "uige"})])
        for _reload in range(2):  # the second time, it comes from what this release saved
            app.open(address + "compare")
            # The start was left out as unchanged. It must be the edition of that time, not today's.
            expect(app.page.get_by_text("1 change from the scenario as it was opened.")).to_be_visible()
            expect(app.widget("control_plan").locator("input")).to_have_value("angosat-2")
            expect(app.widget("control_dish").locator("input")).to_have_value("1.5")
        app.go("By province", "Coverage")
        expect(app.headline).to_contain_text("of 25.8 million people")

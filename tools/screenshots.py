"""Follow each tutorial in both languages, and renew the pictures in docs/images: `make screenshots`.

It fails if a step cannot be done, or if a tutorial quotes a headline that its steps did not give.
"""

import io
import re
import sys
from collections.abc import Callable

from PIL import Image
from playwright.sync_api import Browser, expect

from linkcore.i18n import _, language, ngettext, number, speaking
from linkcore.resources import APP_DIR
from tools.browser import Dashboard, chromium, serve

DOCS = APP_DIR / "docs"
CLINICS = APP_DIR / "examples" / "example-clinics.csv"
_LOCALES = {"en": "en-GB", "pt": "pt-PT"}
_PLAN_NAMES = {"en": ("Larger dishes", "Higher target"), "pt": ("Antenas maiores", "Meta mais alta")}


class Reader(Dashboard):
    """A new user, who remembers the headlines that they have read."""

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser, locale=_LOCALES[language()])
        self.headlines: list[str] = []

    def read(self) -> None:
        self.headlines.append(" ".join(self.headline.inner_text().replace("\u2060", "").split()))

    def picture(self, name: str) -> None:
        """In 256 colours, which is all that a page needs and takes a third of the bytes."""
        self.page.mouse.move(0, 0)
        self.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
        image = Image.open(io.BytesIO(self.settle().page.screenshot())).convert("RGB")
        image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
            DOCS / "images" / f"{name}.png", optimize=True
        )

    def picture_in_its_language(self, name: str) -> None:
        self.picture(name if language() == "en" else f"{name}-{language()}")


def what_if(app: Reader) -> None:
    larger, higher = _PLAN_NAMES[language()]
    app.read()
    app.duplicate(larger).fill("control_dish", 1.5).read()
    app.duplicate(higher).fill("control_target", number(99.9, 1)).read()
    app.go(_("Explore and solve"), _("What-if")).go(_("Solve")).read()
    expect(app.page.locator(".effect.harmless")).to_contain_text(re.compile(r"\b9 \w+ 14\b"))
    keeping = ngettext("{count} site keeps its own value", "{count} sites keep their own value", 5).format(count=5)
    app.press(_("Apply to the scenario")).press(keeping)
    expect(app.page.locator(".effect.harmful")).to_be_visible()
    app.page.keyboard.press("Escape")
    app.settle().go(_("Compare"), _("What-if")).picture_in_its_language("compare")


def coverage(app: Reader) -> None:
    app.go(_("Coverage")).press(_("Upload a list")).upload(CLINICS).read()
    app.picture_in_its_language("coverage")
    app.fill("control_target", number(99.9, 1)).press(_("Undo")).download(_("Excel"))
    app.press(_("Next: which to connect, and at what cost")).read()


def ministry(app: Reader) -> None:
    app.go(_("Programme")).upload(CLINICS).press("2 · " + _("Needs and prices"))
    app.press("3 · " + _("Goal and budget")).fill("field_programme.budget_usd", 750_000)
    app.press("4 · " + _("Result")).read()
    app.picture_in_its_language("programme")
    app.download(_("Slides in Portuguese"))
    app.press(_("Put it into the scenario")).go(_("Briefing"), _("Present"))
    if language() == "en":
        app.press("Português").picture("briefing")


TUTORIALS: dict[Callable[[Reader], None], dict[str, str]] = {
    what_if: {"en": "tutorials/what-if.md", "pt": "pt/e-se.md"},
    coverage: {"en": "tutorials/coverage.md", "pt": "pt/cobertura.md"},
    ministry: {"en": "tutorials/ministry.md", "pt": "pt/ministerio.md"},
}


def _faults(app: Reader, page: str) -> list[str]:
    quoted = re.findall(r"^ *> (.*)", (DOCS / page).read_text(encoding="utf-8"), re.MULTILINE)
    unseen = [f"never saw “{headline}”" for headline in quoted if headline not in app.headlines]
    return [f"{page}: {fault}" for fault in [*app.faults, *unseen]]


def main() -> None:
    faults = []
    with serve() as address, chromium() as browser:
        app = Reader(browser).open(address)
        app.picture("network")
        app.fill("control_dish", 1.1).go("Margins").click_map("margin_map", -7, 13.5).picture("margins")
        app.close()
        for follow, pages in TUTORIALS.items():
            for spoken, page in pages.items():
                with speaking(spoken):
                    follow(app := Reader(browser).open(address))
                print(page, *app.headlines, sep="\n  ")
                faults += _faults(app, page)
                app.close()
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()

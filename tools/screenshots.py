"""Renew the pictures in docs/images: `make screenshots`."""

import tempfile
from pathlib import Path

from linkcore.resources import APP_DIR, DATA_DIR
from tools.browser import Dashboard, chromium, serve

IMAGES = APP_DIR / "docs" / "images"


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with serve() as address, chromium() as browser, tempfile.TemporaryDirectory() as folder:
        app = Dashboard(browser).open(address)
        app.screenshot(IMAGES / "network.png")
        app.fill("control_dish", 1.1).go("Margins").click_map("margin_map", -7, 13.5).screenshot(IMAGES / "margins.png")
        other = Dashboard(browser).open(address + "compare").duplicate("Larger dishes").fill("control_dish", 1.8)
        other.duplicate("Smaller dishes").fill("control_dish", 1).screenshot(IMAGES / "compare.png")
        towns = Path(folder) / "towns.csv"
        towns.write_bytes((DATA_DIR / "territories" / "angola" / "places.csv").read_bytes())
        app.press("Reset").go("Check sites", "Coverage").press("Upload a list").upload(towns)
        app.screenshot(IMAGES / "coverage.png")
        app.go("Programme").press("3 · Goal and budget").fill("field_programme.budget_usd", 3_000_000)
        app.press("4 · Result").screenshot(IMAGES / "programme.png")
        app.press("Português").go("Apresentação", "Apresentar").press("Fiabilidade").screenshot(IMAGES / "briefing.png")


if __name__ == "__main__":
    main()

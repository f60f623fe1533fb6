"""Real key presses. It is the language of the browser's menus, not of its pages, that can garble a number."""

import os

import pytest
from playwright.sync_api import expect

from tools.browser import OFFLINE, Dashboard, browser_path

pytestmark = pytest.mark.long

SHOWN = {"English": ("1.8", "1.9", "−8.8", "10,000,000"), "Português": ("1,8", "1,9", "−8,8", "10\u00a0000\u00a0000")}
# What the browser's own number box makes of 1,8: the proof that its menus are in that language.
NATIVE = {"en-US": "18", "pt-PT": "1.8"}


@pytest.fixture(scope="module", params=NATIVE)
def with_menus(request, browser):
    started = browser.browser_type.launch(
        executable_path=browser_path(),
        args=[f"--lang={request.param}", "--disable-gpu", "--disable-background-networking", *OFFLINE],
        env=os.environ | {"LANGUAGE": request.param.replace("-", "_")},
    )
    with started.new_page(locale=request.param) as page:
        page.set_content("<input type=number>")
        page.locator("input").press_sequentially("1,8")
        has_menus = page.locator("input").input_value() == NATIVE[request.param]
    if not has_menus:
        started.close()
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Chromium has no {request.param}: add chromium-l10n")
    yield request.param, started
    started.close()


def type_in(app, key, text):
    box = app.page.locator(f'[class*="st-key-{key}"] input')
    box.press("Control+a")
    box.press("Delete")
    box.press_sequentially(text)
    box.press("Enter")
    app.settle()
    return box


@pytest.mark.parametrize("language", SHOWN)
def test_a_number_means_the_same_in_every_browser(with_menus, server, language):
    menus, started = with_menus
    app = Dashboard(started, locale=menus)

    dish, stepped, latitude, budget = SHOWN[language]
    app.open(server + "scenario").press(language)
    box = type_in(app, "control_dish", "1,8")
    expect(box).to_have_value(dish)
    box.press("ArrowUp")
    expect(box).to_have_value(stepped)
    for text in ("-8,8", ""):
        expect(type_in(app, "field_sites-cabinda-lat_deg", text)).to_have_value(latitude)
    app.open(server + "capacity")
    expect(type_in(app, "price", "10.000.000")).to_have_value(budget)
    app.close()
    assert app.faults == []

"""Each way in which work was once lost. The browser keeps a profile on disk, and is really closed and started again."""

import io
import random

import pytest
from playwright.sync_api import expect
from pptx import Presentation

from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from tools.browser import Dashboard, started_on

pytestmark = pytest.mark.long

LOCAL_STORAGE_LETTERS = 5 * 2**20


class Computer:
    def __init__(self, browser, folder, address):
        self.browser, self.folder, self.address, self.tabs = browser, folder, address, []
        self.profile = started_on(browser, folder)

    def tab(self, page="budget"):
        self.tabs.append(Dashboard(self.profile))
        return self.tabs[-1].open(self.address + page)

    def restart(self, page="budget", *, cookies=True):
        if not cookies:
            self.profile.clear_cookies()
        self.profile.close()
        self.profile = started_on(self.browser, self.folder)
        return self.tab(page)


@pytest.fixture
def computer(browser, server, tmp_path):
    own = Computer(browser, tmp_path / "profile", server)
    yield own
    own.profile.close()
    assert [fault for tab in own.tabs for fault in tab.faults] == []


def shows(tab, name, dish_m, sign="Saved"):
    expect(tab.widget("control_plan").locator("input")).to_have_value(name)
    expect(tab.widget("control_dish").locator("input")).to_have_value(str(dish_m))
    expect(tab.page.locator(".plan-sign span:visible")).to_have_text(sign)
    return tab


def switch(tab, name):
    tab.widget("control_plan").locator("input").click()
    tab.page.get_by_role("option", name=name, exact=True).click()
    return tab.settle()


def test_choosing_another_scenario_discards_nothing_and_nor_does_deleting(computer):
    tab = (
        computer.tab().fill("control_dish", 1.8).plan_menu().press("New from angosat-2").fill("plan_name", "Órbita <b>")
    )
    shows(tab.shut_menu().fill("control_dish", 0.9), "Órbita <b>", 0.9)
    tab = shows(computer.restart("briefing"), "Órbita <b>", 0.9)
    shows(tab.plan_menu().press("Delete this plan"), "angosat", 1.8)
    tab = shows(computer.restart(cookies=False), "angosat", 1.8)  # some browsers drop a cookie after a week
    shows(tab.plan_menu().press("Bring back “Órbita <b>”"), "Órbita <b>", 0.9)
    with tab.page.expect_download() as started:
        tab.press("Download this plan")
    assert started.value.suggested_filename == "orbita-b.toml"
    assert parse_scenario(started.value.path().read_bytes()).satellite.lon_deg == 23


def test_reloading_an_idle_tab_leaves_the_newer_work(computer):
    first = shows(computer.tab().fill("control_dish", 1.5), "angosat", 1.5)
    idle = shows(computer.tab(), "angosat", 1.5)
    shows(first.fill("control_dish", 2.4), "angosat", 2.4)
    expect(idle.page.get_by_text("Another tab has changed this plan.")).to_be_visible()
    idle.page.reload()
    shows(idle.settle(), "angosat", 2.4)
    shows(computer.restart(), "angosat", 2.4)


def test_alternatives_in_several_tabs_all_survive(computer):
    first, second = computer.tab(), computer.tab()
    shows(first.fill("control_dish", 1.8), "angosat", 1.8)
    shows(second.fill("control_dish", 2.4), "angosat (2)", 2.4)  # made from a version that is no longer the latest
    expect(second.page.get_by_text("Both are kept")).to_be_visible()
    third = switch(computer.tab(), "angosat")
    shows(third.fill("control_dish", 1.5), "angosat", 1.5)  # made from the latest, which the first tab still shows
    shows(first, "angosat (3)", 1.8)
    tab = computer.restart()
    for name, dish_m in (("angosat (2)", 2.4), ("angosat", 1.5), ("angosat (3)", 1.8)):
        shows(switch(tab, name), name, dish_m)


def test_a_plan_too_large_for_local_storage_survives(computer, angosat, tmp_path):
    noise, side = random.Random(1), 270_000  # digits that do not compress, as in a finely traced footprint
    edge = ", ".join(f"{40 + (n + noise.random()) / side:.15f} {30 + noise.random() / 1e3:.15f}" for n in range(side))
    outline = f"POLYGON ((40 29, {edge}, 41 29, 40 29))"
    zone = next(iter(angosat.zones.values())).model_dump() | {"outline_wkt": outline}
    (tmp_path / "large.toml").write_text(to_toml(edited(angosat, {"name": "Large", "zones.traced": zone})), "utf-8")
    tab = computer.tab().plan_menu().upload(tmp_path / "large.toml")
    shows(tab, "Large", 1.2)
    shows(tab.shut_menu().fill("control_dish", 1.8), "Large", 1.8)
    assert tab.page.evaluate("navigator.storage.estimate().then(({usage}) => usage)") > LOCAL_STORAGE_LETTERS
    tab = shows(computer.restart(), "Large", 1.8)
    assert outline in tab.plan_menu().download("Download this plan").decode()


def test_a_full_store_says_so_and_saves_once_there_is_room(computer):
    tab = computer.tab()
    tools, origin = computer.profile.new_cdp_session(tab.page), {"origin": computer.address.rstrip("/")}
    tools.send("Storage.overrideQuotaForOrigin", origin | {"quotaSize": 1})
    shows(tab.fill("control_dish", 1.8), "angosat", 1.8, "Not saved")
    expect(tab.page.get_by_role("alert")).to_contain_text("cannot keep your work")
    assert tab.download("Download all plans").startswith(b"PK")
    tools.send("Storage.overrideQuotaForOrigin", origin)
    shows(tab.fill("control_dish", 2.4), "angosat", 2.4)
    expect(tab.page.get_by_role("alert")).to_have_count(0)


def test_a_double_click_deletes_one_plan_and_resets_once(computer):
    tab = computer.tab().fill("control_dish", 1.5).plan_menu().fill("plan_name", "Alpha").shut_menu()
    tab.duplicate("Beta").fill("control_dish", 1.8).duplicate("Gamma").fill("control_dish", 2.4)
    for pause_ms in (0, 180):  # before the server can answer, and after it
        tab.plan_menu().widget("plan_delete").locator("button").dblclick(delay=pause_ms)
        shows(tab.settle(), "Alpha", 1.5)
        shows(tab.press("Bring it back"), "Gamma", 2.4)
    tab.widget("reset").locator("button").dblclick(delay=40)
    shows(tab.settle(), "Gamma", 1.2)
    tab = shows(computer.restart().press("Undo"), "Gamma", 2.4)
    for name, dish_m in (("Alpha", 1.5), ("Beta", 1.8)):
        shows(switch(tab, name), name, dish_m)


def test_the_user_is_reminded_to_download_unless_the_browser_promises(computer):
    tab = computer.tab()
    reminder = tab.page.get_by_text("Download a safe copy").first
    expect(reminder).to_be_hidden()  # there is nothing to lose yet
    tab.page.evaluate("() => { navigator.storage.persist = async () => !(window.asked = true); }")
    expect(tab.fill("control_dish", 1.8) and reminder).to_be_visible()
    assert tab.page.evaluate("window.asked") and tab.download("Download a safe copy").startswith(b"PK")
    expect(reminder).to_be_hidden()
    expect(tab.fill("control_dish", 1.5) and reminder).to_be_visible()
    tab.page.evaluate("() => { navigator.storage.persisted = async () => true; }")
    expect(tab.fill("control_dish", 2.4) and reminder).to_be_hidden()


def reloaded(tab):
    """No figure may change."""
    expect(tab.page.locator(".plan-sign span:visible")).to_have_text("Saved")
    before = tab.headline.inner_text()
    tab.page.reload()
    expect(tab.settle().headline).to_have_text(before)
    return tab


def test_a_typed_point_outlasts_a_reload(computer):
    tab = computer.tab().press("Any point")
    box = tab.page.get_by_label("Latitude")
    box.fill("-15,5")
    box.press("Enter")
    expect(reloaded(tab.settle()).headline).to_contain_text("15.5")


def slide_text(tab, label="Slides in English"):
    slides = Presentation(io.BytesIO(tab.download(label))).slides
    return " ".join(shape.text_frame.text for slide in slides for shape in slide.shapes if shape.has_text_frame)


def test_each_plan_has_its_own_list_and_forced_sites(computer, tmp_path):
    header = "name,lat,lon,type\n"
    (tmp_path / "a.csv").write_text(f"{header}Bailundo,-12.19,15.87,School\nCubal,-13.04,14.24,School\n")
    (tmp_path / "b.csv").write_text(f"{header}Caconda,-13.73,15.06,Hospital\n")
    tab = computer.tab("programme").upload(tmp_path / "a.csv").press("4 · Result").press("Each site").press("Force out")
    expect(reloaded(tab).headline).to_contain_text("1 of 2 schools")
    tab.duplicate("Health").press("1 · The list").press("Replace").upload(tmp_path / "b.csv", -1)
    expect(tab.headline).to_contain_text("1 of 1 clinic")
    tab = switch(computer.restart("programme"), "angosat").press("4 · Result")
    assert "1 of 2 schools" in slide_text(tab)
    expect(tab.plan_menu().press("Bring back “Health, with a.csv”").headline).to_contain_text("1 of 2 schools")


def test_the_sample_clinics_go_to_slides_with_a_reload_after_every_step(computer, shared):
    tab = reloaded(computer.tab("programme").upload(shared / "samples" / "health_facilities.csv"))
    expect(tab.headline).to_contain_text("of 1,435 clinics")
    reloaded(tab.press("3 · Goal and budget"))
    reloaded(tab.fill("field_programme.budget_usd", "10.000.000"))
    expect(tab.widget("field_programme.budget_usd").locator("input")).to_have_value("10,000,000")
    reloaded(tab.press("4 · Result").press("Each site"))
    reloaded(tab.press("Force out"))
    expect(tab.headline).to_contain_text("1 was excluded on purpose")
    headline = reloaded(tab.press("Put it into the scenario")).headline.inner_text()
    assert headline.partition(" can be")[0] in slide_text(tab)
    reloaded(tab.press("Take the programme out of the scenario…").press("Take the programme out of the scenario"))
    tab = computer.restart("programme").press("Undo").press("4 · Result")
    expect(tab.page.get_by_text("It is in the scenario").first).to_be_visible()
    assert "1 435" in slide_text(tab, "Slides in Portuguese").replace("\u00a0", " ").replace("\u202f", " ")


def test_a_colleague_opens_the_compared_plans_from_one_file(visit, server, tmp_path):
    app = visit(server + "compare").press("Pin this as the baseline")
    app.duplicate("Larger").fill("control_dish", 1.8)
    verdict = "Sites connected (Internet): 14 of 14 in “Larger”, against 13 of 14 in “angosat”."
    expect(app.headline).to_have_text(verdict)
    (tmp_path / "sent.zip").write_bytes(app.download("Download these plans"))
    colleague = visit(server + "compare").plan_menu().upload(tmp_path / "sent.zip")
    expect(colleague.headline).to_have_text(verdict)
    switch(colleague.shut_menu(), "Larger").press("Against the baseline")
    expect(colleague.page.get_by_text("1 change from the pinned baseline")).to_be_visible()

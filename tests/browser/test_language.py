from playwright.sync_api import expect


def test_the_browsers_language_is_followed_and_the_switch_keeps_the_work(visit, server):
    app = visit(server, locale="pt-AO")
    expect(app.headline).to_have_text("Internet: 1 de 14 locais não chega a 99,7 % (Cabinda). 13 ficam ligados.")
    app.select("Conexão", "VSAT ida").fill("control_target", "99,5").fill("control_dish", -1)
    expect(app.page.get_by_role("alert")).to_contain_text("tem de ser de 0,2 a 20 m")
    app.fill("control_dish", 1.8).go("Margens").press("Locais × metas").press("English")
    expect(app.page.get_by_role("link", name="Link budget")).to_be_visible()
    expect(app.page.get_by_role("combobox", name="Connection")).to_have_value("VSAT forward on its own")
    expect(app.press("Map").headline).to_have_text(
        "VSAT forward on its own meets 99.5 % over 100 % of Angola, with a 1.8 m dish."
    )
    app.page.reload()
    expect(app.headline).to_contain_text("VSAT forward on its own meets 99.5 %")

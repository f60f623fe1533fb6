from playwright.sync_api import expect


def test_the_browsers_language_is_followed_and_the_switch_keeps_the_work(visit, server):
    app = visit(server, locale="pt-AO")
    expect(app.headline).to_have_text("1 de 14 VSAT não cumpre 99,7 %: Cabinda.")
    app.select("Serviço", "VSAT ida").select("Meta de disponibilidade", "99,5 %").fill("control_dish", -1)
    expect(app.page.get_by_role("alert")).to_contain_text("tem de ser de 0,2 a 20 m")
    app.fill("control_dish", 1.8).go("Margens").press("Locais × metas").press("English")
    expect(app.page.get_by_role("link", name="Link budget")).to_be_visible()
    expect(app.page.get_by_role("combobox", name="Service")).to_have_value("VSAT forward")
    expect(app.press("Map").headline).to_have_text("VSAT forward meets 99.5 % over 100 % of Angola, with a 1.8 m dish.")
    app.page.reload()
    expect(app.headline).to_contain_text("VSAT forward meets 99.5 %")

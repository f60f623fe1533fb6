"""The glossary in the dashboard."""

from linkcore import i18n


def test_it_opens_over_a_page_in_the_readers_language(show):
    app = show("scenario", language="pt", scenario_tab="beams")
    eirp = next(box for box in app.number_input if box.key.endswith(".eirp_dbw"))
    assert "EIRP (potência isotrópica radiada equivalente)" in eirp.help
    with i18n.speaking("pt"):
        app.button("glossary").click().run()
    [terms] = [node.proto.body for node in app.get("html") if 'class="terms"' in node.proto.body]
    assert "<dt>VSAT (terminal de abertura muito pequena)</dt>" in terms

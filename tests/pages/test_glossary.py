"""The glossary in the dashboard."""

from streamlit.testing.v1 import AppTest


def test_a_page_offers_it_and_spells_out_abbreviations_in_its_tips(show):
    app = show("scenario", language="pt", scenario_tab="beams")
    assert app.sidebar.button("glossary").label == "Glossário"
    eirp = next(box for box in app.text_input if box.key.endswith(".eirp_dbw"))
    assert "EIRP (potência isotrópica radiada equivalente)" in eirp.help


def test_the_button_opens_it():
    app = AppTest.from_string("from pages.shared import glossary\nglossary.button()").run()
    assert not app.get("html")
    [terms] = app.button("glossary").click().run().get("html")
    assert "<dt>VSAT (very small aperture terminal)</dt>" in terms.proto.body

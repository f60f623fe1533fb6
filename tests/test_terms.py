"""The glossary: one source for the help tips, the dashboard and the manual."""

import pytest

from linkcore import i18n
from linkcore.present import columns
from linkcore.present.term_list import term_list
from linkcore.scenario.fields import spec_at
from linkcore.terms import TERMS, tip
from tools import glossary


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_the_manuals_glossary_is_current(language):
    assert glossary.FILES[language].read_text(encoding="utf-8") == glossary.page(language), "run `make glossary`"


@pytest.mark.parametrize(
    ("label", "spelled_out"),
    [
        ("Satellite EIRP", ["EIRP"]),
        ("VSATs down", ["VSAT"]),
        ("C/IM", ["C/IM"]),
        ("C/N₀, both legs", ["C/N₀"]),
        ("Uplink C/(N+I)", ["C/(N+I)"]),
        ("MF-TDMA", ["MF-TDMA"]),
        ("Dish", []),
    ],
)
def test_a_tip_spells_out_just_the_abbreviations_of_its_label(label, spelled_out):
    own, *rest = tip(label, "Its own words.").split("\n\n")
    assert (own, [entry.split(" (")[0] for entry in rest]) == ("Its own words.", spelled_out)


def test_fields_and_columns_take_their_help_from_the_glossary():
    assert spec_at("traffic.vsat.contention").explanation == TERMS["contention"].meaning
    assert columns.tip("margin_db") == TERMS["margin"].meaning
    with i18n.speaking("pt"):
        assert columns.tip("modcod").startswith("MODCOD (modulação e codificação): Um dos modos")


def test_a_search_ignores_accents_and_puts_the_terms_own_entry_first():
    with i18n.speaking("pt"):
        assert next(iter(term_list("CONTENCAO"))) == "Contenção"
    first, *others = term_list("transponder")
    assert first == "Transponder"
    assert "Gain step" in others
    assert "Azimuth" not in others

"""Nothing reaches a Portuguese reader in English."""

import datetime
import re

import pytest

from linkcore import ScenarioError, i18n
from linkcore.scenario.editing import edited
from tools.translations import read_catalogue, source_strings, translations


def placeholders(text):
    return set(re.findall(r"\{[^}]*\}", text))


def test_every_string_is_translated_with_its_placeholders():
    catalogue, faults = read_catalogue(), []
    for message, path in source_strings():
        english = [message] if isinstance(message, str) else list(message)
        entry = catalogue.get(english[0])
        portuguese = translations(entry) if entry else [""]
        if not all(portuguese) or list(map(placeholders, portuguese)) != list(map(placeholders, english)):
            faults.append(f"{path}: {english[0]}")
    assert faults == [], "run `make translations`, then fill in data/locale/pt.po"


def test_the_catalogue_holds_nothing_stale():
    assert {entry.id for entry in read_catalogue() if entry.id} == {message for message, _path in source_strings()}


def test_numbers_dates_and_messages(angosat):
    with i18n.speaking("pt"):
        assert i18n.number(-12345.678, 2) == "−12\u00a0345,68"
        assert i18n.day(datetime.date(2027, 3, 24)) == "24 de março de 2027"
        assert i18n.listing(["A", "B", "C"]) == "A, B e C"
        with pytest.raises(ScenarioError, match="tem de ser de 0,2 a 20"):
            edited(angosat, {"terminals.vsat.dish_m": 99})
    assert i18n.number(-12345.678, 2) == "−12,345.68"

"""A number typed into a field."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.i18n import LANGUAGES, speaking
from linkcore.io.formats.typed_numbers import (
    LATITUDE,
    LONGITUDE,
    NumberRule,
    read_number,
    read_numbers,
    read_stepped,
    rule_for,
    written,
)

ANY = NumberRule()
DISH = rule_for("dish_m", 0.2, 20)
POWER = rule_for("power_w", 0.1, 3000)
BUDGET = rule_for("budget_usd", 0, 1e13)
PEOPLE = rule_for("people", 0, 1e8, whole=True)
YEAR = NumberRule(2000, 2100, whole=True)


@pytest.fixture(params=LANGUAGES)
def either_language(request):
    with speaking(request.param):
        yield


@pytest.mark.parametrize(
    ("rule", "value", "texts"),
    [
        (DISH, 1.8, ["1,8", "1.8", " 1,80 ", "+1.8", "1,8 m", "1.8m", "1,8\u00a0metros", "１，８", "18e-1"]),
        (DISH, 0.6, [",6", ".6", "0,600", "0.600"]),
        (DISH, 2, ["2", "2.", "2,", "2.000", "2,000"]),
        (BUDGET, 1e7, [mark.join(["10", "000", "000"]) for mark in ".,'’ \u00a0\u202f"]),
        (BUDGET, 1e7, ["US$ 10.000.000", "$10,000,000.00", "10.000.000,00 USD", "10 000 000 dólares", "1e7"]),
        (BUDGET, 1234.5, ["1.234,5", "1,234.5", "1 234,50", "1234.500"]),
        (rule_for("price_usd_mhz"), 30_000, ["US$ 30 000/MHz", "30000 US$/MHz"]),
        (rule_for("target_pct", 90, 100), 99.5, ["99,5 %", "99.5%", "99,500", "99.500"]),
        (rule_for("sfd_dbw_m2"), -88.5, ["−88,5", "– 88.5", "-88,5 dBW/m²", "-88,5 dbw/m2"]),
        (rule_for("km", 100, 5000), 1500, ["1.500", "1,500"]),
        (PEOPLE, 1500, ["1.500", "1,500", "1500,0"]),
        (YEAR, 2027, ["2027", "2.027", "2,027"]),
        (LATITUDE, -8.8, ["-8,8", "−8.8°", "8,8 S", "8,8°S", "S 8.8", "8,8 sul", "8°48'S", "-8,800", "-8,8000"]),
        (LONGITUDE, -13.25, ["13,25 W", "13,25 O", "13°15'W"]),
        (rule_for("satellite.lon_deg", -180, 180), 23, ["23E", "23°E", "23 L"]),
    ],
)
def test_a_number_means_the_same_in_both_languages(either_language, rule, value, texts):
    read = {text: read_number(text, rule) for text in texts}
    assert read == dict.fromkeys(texts, value)
    assert {type(number) for number in read.values()} == {int if rule.whole else float}


@pytest.mark.parametrize(("language", "point", "comma"), [("en", 1.5, 1500), ("pt", 1500, 1.5)])
def test_the_language_decides_where_the_range_does_not(language, point, comma):
    with speaking(language):
        assert (read_number("1.500", POWER), read_number("1,500", POWER)) == (point, comma)


@pytest.mark.parametrize(
    ("rule", "cause", "texts"),
    [
        (ANY, "is not a number", ["nan", "inf", "-Infinity", "1e999", "abc", "-", "1,2,3", "1..2", "1.000.00", "1 2"]),
        (ANY, "is not a number", ["--1", "1-2", "1/2", "2*3", "9" * 400]),
        (ANY, "takes a number alone", ["5 m", "50 %", "0x10", "1_000", "(5)", "5²"]),
        (DISH, "is in m, and cannot read “cm”", ["180 cm"]),
        (DISH, "is in m", ["1,8 mm", "6 ft", "6'", "1,8 S", "1 m 80", "<2"]),
        (POWER, "is in W", ["2 kW", "2 mW", "2 dBW"]),
        (BUDGET, r"is in US\$", ["5000 Kz", "Kz 5000", "€5000", "R$ 5000", "10M", "US$ 10 milhões", "5k"]),
        (rule_for("currency_per_usd"), "takes a number alone", ["US$ 900"]),
        (BUDGET, "Write it as 7,500,000 or as 750", ["750,0000"]),
        (DISH, "25 is out of range: it must be from 0.2 to 20\u00a0m", ["25", "25.000"]),
        (LATITUDE, "−95 is out of range: it must be from −90 to 90°", ["-95", "95 S"]),
        (LATITUDE, "is a longitude", ["13,2 E"]),
        (LONGITUDE, "is a latitude", ["8,8 S"]),
        (LATITUDE, "contradicts", ["-8,8 N"]),
        (LATITUDE, "is not a coordinate", ["nan", "8,8 m", "-8.8, 13.2"]),
        (PEOPLE, "is not a whole number", ["1,5", "2.25"]),
    ],
)
def test_a_refusal_names_its_cause(rule, cause, texts):
    for text in texts:
        with pytest.raises(InputError, match=cause):
            read_number(text, rule)


@pytest.mark.parametrize(
    ("value", "english", "portuguese"),
    [
        (1.8, "1.8", "1,8"),
        (-8.8, "−8.8", "−8,8"),
        (-0.0, "0", "0"),
        (2027, "2027", "2027"),
        (1e-6, "0.000001", "0,000001"),
        (1e7, "10,000,000", "10\u00a0000\u00a0000"),
    ],
)
def test_a_value_is_written_in_the_readers_notation(value, english, portuguese):
    for language, text in (("en", english), ("pt", portuguese)):
        with speaking(language):
            assert written(value) == text


# Thousandths and whole numbers are those that can be written with two readings.
VALUES = (
    st.floats(allow_nan=False, allow_infinity=False)
    | st.integers(-(10**6), 10**6).map(float)
    | st.integers(-(10**6), 10**6).map(lambda thousandths: thousandths / 1000)
)


@pytest.mark.parametrize("language", LANGUAGES)
@given(st.lists(VALUES, min_size=3, max_size=3).map(sorted))
def test_what_is_shown_reads_back_exactly(language, three):
    low, value, high = three
    with speaking(language):
        for rule in (ANY, NumberRule(low, high)):
            assert read_number(written(value), rule) == read_stepped(written(value), rule) == value
            assert read_numbers("; ".join(map(written, three)), rule) == three


@given(st.text("0123456789.,' -−eES$m°↑;", max_size=12) | st.text(max_size=8))
def test_any_text_is_refused_or_gives_an_allowed_value(text):
    for rule in (DISH, PEOPLE, LATITUDE):
        try:
            assert rule.allows(float(read_stepped(text, rule)))
        except InputError as error:
            assert str(error)


@pytest.mark.parametrize(
    ("rule", "numbers", "texts"),
    [
        (DISH, [1.2, 1.8], ["1,2; 1,8", "1.2;1.8;", "1,2 1,8", "1.2, 1.8", "1,2, 1,8", "1.2,1.8", "1,2 m 1,8 m"]),
        (DISH, [0.75, 1.25], ["0,750; 1,250"]),
        (POWER, [10, 100], ["10 100", "10, 100"]),
        (POWER, [2, 1500], ["2; 1 500 W"]),
        (POWER, [], [" "]),
    ],
)
def test_a_list_of_sizes(either_language, rule, numbers, texts):
    assert {text: read_numbers(text, rule) for text in texts} == dict.fromkeys(texts, numbers)


@pytest.mark.parametrize("text", ["1,2,1,8", "1,2; 180 cm", "1,2; 25"])
def test_one_bad_size_refuses_the_list(text):
    with pytest.raises(InputError):
        read_numbers(text, DISH)


@pytest.mark.parametrize(
    ("text", "rule", "value"),
    [("1,1↑", DISH, 1.2), ("1.2↓↓↑", DISH, 1.1), ("0,25↓", DISH, 0.2), ("2027↑", YEAR, 2028), ("2100↑", YEAR, 2100)],
)
def test_arrows_step_within_the_range(text, rule, value):
    assert read_stepped(text, rule) == value

"""The words and signs around a price, in English or Portuguese: its currency, its period and what it is a price of."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from babel import Locale
from babel.numbers import get_territory_currencies

from linkcore.io.formats.text import words

Aspect = Literal["currency", "period", "scale", "measure"]
DOLLARS, PERCENT = "USD", "%"

# Each meaning, with its spellings in lower case and without accents.
_VOCABULARY: dict[Aspect, dict[str, str]] = {
    "currency": {
        DOLLARS: "usd us us$ u$ u$s usd$ $us $ dollar dollars dolar dolares",
        "AOA": "aoa kz kzs akz kwz kwanza kwanzas kuanza kuanzas",
        "EUR": "eur € euro euros",
        "BRL": "r$ reais",
        "GBP": "£ pound pounds sterling libra libras",
        "ZAR": "rand rands",
        "CNY": "rmb yuan renminbi",
        "MZN": "metical meticais",
        "CVE": "escudo escudos",
        "NAD": "n$",
        # These stand for several currencies, or for a multiple that is not certain.
        "CFA": "cfa fcfa",
        "mKz": "mkz makz maoa",
        "kUSD": "kusd musd",
        PERCENT: "% percent percentage pct percentagem cento",
    },
    "period": {
        "once": "once oneoff unico unica",
        "day": "day daily dia diario diaria",
        "week": "week weekly semana semanal",
        "month": "month monthly mo mth mes mensal mensais mensalmente mensalidade mensalidades",
        "quarter": "quarter quarterly trimestre trimestral trimestrais",
        "half-year": "semester semestre semestral semestrais",
        "year": "year yearly yr annual annually annum ano anual anuais anualmente anuidade",
    },
    "scale": {
        "1000": "k thousand thousands mil milhar milhares",
        "1000000": "million millions milhao milhoes",
    },
    "measure": {
        "m": "m metre meter metro",
        "km": "km kilometre kilometer quilometro",
        "W": "w wp watt",
        "kW": "kw kwp",
        "MHz": "mhz",
        "kHz": "khz",
        "Mbit/s": "mbps mbit",
        "Gbit/s": "gbps gbit",
    },
}
_MEANINGS = {
    spelling: (aspect, meaning)
    for aspect, meanings in _VOCABULARY.items()
    for meaning, spellings in meanings.items()
    for spelling in spellings.split()
}
_FILLERS = frozenset(
    words(
        "per por a an o the in em de do da of each cada unit unitario unitaria unidade un und unid site local hop "
        "salto s americano americanos norte eua capital investimento"
    )
)
_TOKEN = re.compile(r"\$US\b|U\$S\b|[A-Za-z]{0,3}\$|[^\W\d_]+|\d+|[^\w\s]", re.I)
# In a title, only these tell of every price: "Annual budget" and "10 million people" do not.
_PERIOD_OF_ALL = re.compile(r"\b(?:per|por|precos?|valor(?:es)?|custos?) (\w+)|(\w+) (?:prices?|fees?|costs?)\b")
_SCALE_OF_ALL = re.compile(r"\b(?:in|em) (\w+)|(?:^|(?<=[a-z] ))(thousands|millions|milhares|milhoes)\b")
_THOUSANDS = re.compile(r"(?<![\d.,])(?:['’]000|(?<=[A-Za-z$€] )000|[x×] ?1[ .,]?000)s?(?![\d.,])")
# Codes that a title in capitals is likelier to hold as words.
_ALSO_WORDS = frozenset(("ALL", "TOP", "TRY", "PEN", "CUP", "GEL", "SOS", "MAD", "BOB", "US"))


@dataclass
class Terms:
    """What a piece of text says of a price. `unknown` are its words that were not understood."""

    said: dict[Aspect, set[str]] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)

    def add(self, aspect: Aspect, meaning: str) -> None:
        self.said.setdefault(aspect, set()).add(meaning)

    def of(self, aspect: Aspect) -> set[str]:
        return self.said.get(aspect, set())


@cache
def _iso_codes() -> frozenset[str]:
    return frozenset(code for country in Locale("en").territories for code in get_territory_currencies(str(country)))


def _meaning(token: str, plan_currency: str) -> tuple[Aspect, str] | None:
    is_sign = unicodedata.category(token[-1]) == "Sc"
    spelling = token.lower() if is_sign or token[0] in "$%" or "$" in token else "".join(words(token))
    if token == "M":  # millions, or metres
        return None
    if spelling in _MEANINGS:
        return _MEANINGS[spelling]
    if is_sign or token.upper() in _iso_codes() or token.casefold() == plan_currency.casefold():
        return "currency", token.upper()
    return None


def terms_of(text: str, plan_currency: str = "") -> Terms:
    """Those of a cell, a format or a header. `plan_currency` is understood too, however unusual it is."""
    terms = Terms()
    text, thousands = _THOUSANDS.subn(" ", re.sub(r"(?i)\bone[- ](?:off|time)\b", "once", text[:300]))
    if thousands:
        terms.add("scale", "1000")
    for token in _TOKEN.findall(text):
        if meaning := _meaning(token, plan_currency):
            terms.add(*meaning)
        elif token.isalnum() and "".join(words(token)) not in _FILLERS:
            terms.unknown.append(token)
    return terms


def terms_of_prose(text: str, plan_currency: str = "") -> Terms:
    """Those of a title or a remark, most of whose words are about something else."""
    terms, text = Terms(), text[:1000]
    for token in _TOKEN.findall(text):
        aspect, meaning = _meaning(token, plan_currency) or ("", "")
        is_word = token.upper() in _ALSO_WORDS or (meaning == token.upper() != token and meaning in _iso_codes())
        if aspect == "currency" and meaning != PERCENT and (not is_word or token.lower() in ("usd", "aoa", "eur")):
            terms.add("currency", meaning)
    if _THOUSANDS.search(text):
        terms.add("scale", "1000")
    plain = " ".join(words(text.replace("/", " per ")))
    patterns: dict[Aspect, re.Pattern[str]] = {"period": _PERIOD_OF_ALL, "scale": _SCALE_OF_ALL}
    for wanted, pattern in patterns.items():
        # A match may start inside the one before it, as in "preços por mês".
        for match in re.finditer(f"(?=(?:{pattern.pattern}))", plain):
            aspect, meaning = _MEANINGS.get(match[1] or match[2], ("", ""))
            if aspect == wanted and meaning not in ("year", "once"):
                terms.add(wanted, meaning)
    return terms


def currency_code(name: str) -> str:
    """AOA for Kz or kwanza. A name that is not known stands for itself."""
    codes = terms_of(name, name.strip()).of("currency")
    return codes.pop() if len(codes) == 1 else name.strip().upper()

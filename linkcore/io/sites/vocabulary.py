"""What a cell says of a site, in English or Portuguese: open or closed, connected, on the mains, and how urgent.

Each reader gives a code of `meanings.CODES`, or an empty string. A word that is not known here could reverse the
rest, as in "grid planned", so it leaves the whole cell not understood.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

from linkcore.errors import InputError
from linkcore.io.formats import numbers
from linkcore.io.formats.text import words

PRIORITY_RANGE = (0.001, 1000)
NEGATIONS = frozenset(words("no not non without lacks lacking never off nao sem nem nunca fora falta s"))

_FILLERS = frozenset(
    words(
        "a as o e c de da do em com ao ainda ja esta tem possui so apenas por the is has have with and but in of "
        "by yet already only currently temporarily permanently temporariamente definitivamente partially partly fully "
        "parcialmente totalmente own proprio propria to access acesso service servico "
        "source fonte supply system sistema"
    )
)
_YES = re.compile(r"yes|y|true|t|sim|s|x|verdadeiro|tem|possui|existe|available|disponivel")
_NO = re.compile(
    r"no|n|false|f|nao|falso|none|nil|nenhuma?|sem|nao ?(tem|possui|existe|ha|disponivel)|not ?(yet|available)|"
    r"ainda nao|unavailable|indisponivel|inexistente"
)
_SIGNS = {"1": True, "1.0": True, "1,0": True, "✓": True, "✔": True, "0": False, "0.0": False, "0,0": False}
# The answers that a header offers, as in "Internet S/N" and "Energia (0=Não; 1=Sim)".
_EITHER = r"(yes|y|sim|s|no|n|n[aã]o)"
_OFFERED = re.compile(rf"\([^()]*\d[^()]*\)|(?<![^\W_]){_EITHER}[ _]?(/|_|or |ou )[ _]?{_EITHER}(?![^\W_])", re.I)
_CLAUSE_DENIED = re.compile(r"([^,;:=]+?) ?[:=-] ?(?:no|n[aã]o) ?(?=[,;]|$)", re.I)


class _Lexicon:
    """Words by what they tell. Each is a pattern for a whole word, or for several."""

    def __init__(self, **patterns: str) -> None:
        groups = "|".join(f"(?P<{fact}>{pattern})(?= |$)" for fact, pattern in patterns.items())
        self._pattern = re.compile(rf"{groups}|\S+")

    def facts(self, text: str) -> list[str]:
        """In their order. One that is denied starts with `not_`, and a word that is not known gives `unknown`."""
        facts, denied = ["unknown"] * ("?" in text), False
        # "Grid: no, solar: yes" is "no grid, solar: yes".
        for match in self._pattern.finditer(" ".join(words(_CLAUSE_DENIED.sub(r" no \1", text[:200])))):
            if match.lastgroup == "aside":
                continue
            if match.lastgroup:
                facts.append("not_" * denied + match.lastgroup)
                denied = False
            elif match[0] in NEGATIONS:
                denied = True
            elif match[0] in ("or", "ou", "and", "e") and facts and facts[-1].startswith("not_"):
                denied = True  # "no generator or grid"
            elif match[0] not in _FILLERS and match[0] not in ("or", "ou"):
                facts.append("unknown")
        # A last "no" may deny any of the words before it.
        return [*facts, "unknown"] if denied else facts


_TO_CONNECT = (
    r"to (be )?(connect|install)(ed)?|(a|por|para) (ligar|conectar|instalar)|a ser (ligad|conectad|instalad)[oa]|"
    r"(un|dis|not)connected|des(ligad|conectad)[oa]s?|offline|candidat[eoa]s?"
)
_CONNECTED = r"connected|connectivity|connection|(ligad|conectad)[oa]s?|ligacao|conexao|conectividade|online|internet"
_OPEN = (
    r"open|opened|operational|operating|operative|operation|functional|functioning|working|active|in service|in use|"
    r"(abert|activ|ativ|operativ|concluid|reabilitad)[oa]s?|(funcion|operacion)a(l|is)|funciona|funcionar|"
    r"funcionamento|funcionando|re ?opened|reabert[oa]|operante|(em|de) servico|a?c?tividade"
)
_CLOSED = (
    r"closed( down)?|shut( down)?|inactive|inoperative|(non|not|in)(operational|functional)|abandoned|destroyed|"
    r"demolished|decommissioned|disused|defunct|suspended|out of (service|use|order)|inoperante|inoperacional|"
    r"(fechad|encerrad|inac?tiv|desac?tivad|paralisad|paralizad|abandonad|destruid|demolid|extint|suspens)[oa]s?"
)
_PLANNED = r"planned|proposed|future|(planead|planejad|planificad|previst|propost|projec?tad)[oa]s?|projec?to"
_INSTALLED = r"installed|instalad[oa]s?"
_STATUS = _Lexicon(
    unbuilt=r"(under|in) construction|em construcao|construir|to (be )?(buil[dt]|open(ed)?)|pending opening|"
    r"(a|por) (inaugurar|abrir)",
    to_connect=_TO_CONNECT + r"|new|nov[oa]s?",
    connected=_CONNECTED,
    closed=_CLOSED,
    open=_OPEN,
    existing=r"existing|existentes?",
    built=r"built",
    constructed=r"construid[oa]s?",
    installed=_INSTALLED,
    planned=_PLANNED,
    condition=r"good|fair|poor|bad|damaged|bom|boa|mau|ma|razoavel|regular|pessim[oa]|(degradad|danificad)[oa]",
    aside=r"estado|condition|yes|sim",
)
_LINK = _Lexicon(
    to_connect=rf"{_TO_CONNECT}|{_PLANNED}|{_CLOSED}|avariad[oa]",
    connected=rf"{_CONNECTED}|{_OPEN}|existing|existente|good|moderate|bom|boa|fib(re|er|ra)( optica?)?|vsat|"
    r"satell?ite|starlink|[ax]?dsl|cable|cabo|wi ?fi|wlan|wired|wireless|broadband|banda larga|microwave|micro ?ondas|"
    r"radio|cellular|mobile|movel|modem|[345]g|lte",
    built=rf"built|construid[oa]s?|{_INSTALLED}",
    aside=r"yes|sim|via|to (the )?internet|a internet",
)
_POWER = _Lexicon(
    aside=r"yes|sim|national|nacional|public[ao]?|main|geral|electric(al)?|elec?tric[oa]|panels?|paineis|painel|"
    r"assumed|(assumid|presumid|supost)[oa]|placas?|backup|connection|ligacao|connected to|ligad[oa] ao?",
    other=r"generators?|genset|gerador(es)?|grupo|diesel|gasoleo|petrol|gasolina|solar(es)?|pv|fotovoltaic[oa]s?|"
    r"batter(y|ies)|baterias?|wind|eolica|offgrid|none|nenhuma?",
    grid=r"grid|on ?grid|mains|rede|utility|ende",
    power=r"electricity|power|energy|energia|elec?tricidade|luz|corrente|electrified|elec?trificad[oa]|connected|"
    r"ligad[oa]",
)
_PRIORITIES = {
    "4": r"(very|muito) (high|alt[oa]|elevad[oa])|highest|critical|urgente?|critic[oa]|maxim[oa]",
    "3": r"high|alt[oa]|elevad[oa]",
    "2": r"medium|med|middle|moderate|normal|medi[oa]|moderad[oa]",
    "1": r"low|baix[oa]|reduzid[oa]",
    "0.5": r"(very|muito) (low|baix[oa])|lowest|minim[oa]",
}
# Such a site may be open or not, but its column is about buildings.
_WORKS = re.compile(r"\b(obras?|reabilit|reconstr|amplia|requalific|inacabad|rehabilit|renovat|refurbish|unfinished)")
_RANK = re.compile(r"(?:p|tier|rank|phase|fase|priority|prioridade) ?(\d{1,6})|(\d{1,6}) ?(?:st|nd|rd|th|\.?[ºª°]).*")
_DATE = re.compile(r"(19|20)\d\d(-\d\d-\d\d.*)?|\d\d?[/.-]\d\d?[/.-](19|20)\d\d")


def _answer(text: str, header: str = "") -> bool | None:
    """Yes, no, or None for anything else. The header may give a key, as in "Energia (1=Sim, 2=Não)"."""
    if text.isdecimal() and (key := re.search(rf"\b{text[:9]} ?[=:-] ?([^\W\d]+)", header)):
        text = key[1]
    if text in _SIGNS:
        return _SIGNS[text]
    said = " ".join(words(text[:40])) if "?" not in text else ""
    return True if _YES.fullmatch(said) else False if _NO.fullmatch(said) else None


def _asks_the_opposite(header: str) -> bool:
    """Whether yes means that the site has none, as under "Sem internet" or "Needs power"."""
    lacking = {"needs", "need", "precisa", "necessita", "unconnected", "offline", "offgrid"}
    return bool(set(header_words(header)) & (NEGATIONS | lacking))


@lru_cache(maxsize=4096)
def header_words(header: str) -> tuple[str, ...]:
    """The words of a header, without its answers or the group that a survey puts before it. `closedDate` has two."""
    question = re.sub(r"^(?:\w{3,}/)+(?=\w{4})|^[a-z_0-9]{4,}-(?=\w+_)", "", _OFFERED.sub(" ", header[:200]))
    return tuple(words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", question)))


def _only(codes: Iterable[str]) -> str:
    distinct = set(codes)
    return distinct.pop() if len(distinct) == 1 else ""


def is_condition(text: str) -> bool:
    """Whether a cell tells only the state of repair, as "Bom" or "Degradado" does."""
    return set(_STATUS.facts(text)) == {"condition"}


def statuses(texts: Iterable[str], header: str) -> dict[str, str]:
    """The whole column decides whether "existing", "built" and "planned" describe the building or its link."""
    facts = {text: _STATUS.facts(text) for text in texts}
    seen = {fact.removeprefix("not_") for own in facts.values() for fact in own}
    asked = set(_STATUS.facts(" ".join(header_words(header))))
    asks_if_open, asks_if_closed = "open" in asked, bool(asked & {"closed", "not_open"})
    of_buildings = (
        asks_if_open
        or bool({"building", "edificio", "obra", "infraestrutura"} & set(header_words(header)))
        or "unbuilt" in seen
        or {"constructed", "planned"} <= seen
        or any("not_constructed" in own for own in facts.values())
        or any(_WORKS.search(" ".join(words(text[:200]))) for text in facts)
        or bool(seen & {"open", "closed", "condition"} and not seen & {"connected", "to_connect", "installed"})
    )
    codes = {
        **dict.fromkeys(["closed", "not_open", "unbuilt", "not_constructed"], "closed"),
        **dict.fromkeys(["open", "not_closed", "condition"], "open"),
        **dict.fromkeys(["to_connect", "not_connected", "not_installed"], "to_connect"),
        **dict.fromkeys(["planned", "not_built", "not_existing"], "closed" if of_buildings else "to_connect"),
        "connected": "connected",
        "installed": "built",
        "existing": "open" if of_buildings else "connected",
        **dict.fromkeys(["built", "constructed"], "open" if of_buildings else "built"),
    }

    def status(text: str) -> str:
        if asks_if_closed and _DATE.fullmatch(text):
            return "closed"
        if (answer := _answer(text, header)) is not None:
            return "" if asks_if_open == asks_if_closed else "open" if answer == asks_if_open else "closed"
        said = [codes.get(fact, "") for fact in facts[text]]
        # What follows "Closed" is the reason or the date.
        if said[:1] == ["closed"] and "open" not in said and "?" not in text:
            return "closed"
        return _only(code for code in said if code != "open") if set(said) - {"open"} else _only(said)

    return {text: status(text) for text in facts}


def links(texts: Iterable[str], header: str) -> dict[str, str]:
    """For a column that tells whether each site is connected."""
    opposite = _asks_the_opposite(header)
    codes = {"connected": "connected", "built": "built"}
    codes |= dict.fromkeys(["to_connect", "not_connected", "not_built"], "to_connect")

    def link(text: str) -> str:
        if (answer := _answer(text, header)) is not None:
            return "to_connect" if answer == opposite else "connected"
        said = [codes.get(fact, "") for fact in _LINK.facts(text)]
        # "Fibre planned" and "VSAT not working" name a link, and then take it back.
        return said[-1] if said and all(said) and set(said[:-1]) <= {"connected", said[-1]} else ""

    return {text: link(text) for text in texts}


def names_a_source(text: str) -> bool:
    """Whether a cell tells where the power comes from, which says more than yes or no."""
    return bool({"grid", "other"} & set(_POWER.facts(text))) and _answer(text) is None


def supplies(texts: Iterable[str], header: str) -> dict[str, str]:
    """The grid is mains, whatever else the site has. A generator or solar panels alone are not."""
    opposite = _asks_the_opposite(header)

    def supply(text: str) -> str:
        if (answer := _answer(text, header)) is not None:
            return "none" if answer == opposite else "mains"
        facts = set(_POWER.facts(text))
        if "unknown" in facts or {"grid", "not_power"} <= facts:
            return ""
        if "grid" in facts or facts == {"power"}:
            return "mains"
        return "none" if facts & {"other", "not_grid", "not_power"} else ""

    return {text: supply(text) for text in texts}


def weight(text: str) -> float | None:
    """A priority that is typed as a number, or None if it is none, or out of range."""
    with suppress(InputError, ValueError):
        if PRIORITY_RANGE[0] <= (value := numbers.parse_number(text, None)) <= PRIORITY_RANGE[1]:
            return value
    return None


def _priority_in_words(text: str) -> str:
    said = " ".join(word for word in words(text[:60]) if word.isalpha() and word not in ("priority", "prioridade"))
    return next((code for code, pattern in _PRIORITIES.items() if re.fullmatch(pattern, said)), "")


def ranks(counts: Mapping[str, int], header: str) -> dict[str, int]:
    """The cells that are places in an order, in which 1 comes first. `counts` has the rows of each text."""
    asked = set(header_words(header))
    plain = {text: int(text) for text in counts if text.isascii() and text.isdecimal() and len(text) < 7}
    # Nobody gives ten sites or more the weights 1, 2, 3 and so on, each once.
    is_an_order = (
        sum(counts[text] for text in plain) == len(set(plain.values())) == max(plain.values(), default=0) >= 10
    )
    says_so = asked & {"rank", "ranking", "order", "ordem", "tier"} or re.search(
        r"\b1 (is )?(high(est)?|first|top|(mais )?alta|maxima)\b", " ".join(words(header))
    )
    is_weight = asked & {"weight", "peso", "score", "pontuacao"}
    places = plain if says_so or (is_an_order and not is_weight) else {}
    for text in counts.keys() - plain.keys():
        if match := _RANK.fullmatch(text.lower()):
            places[text] = int(match[1] or match[2])
    return {text: place for text, place in places.items() if place}


def priorities(counts: Mapping[str, int], header: str) -> dict[str, str]:
    """A weight for each text. Ranks are spread evenly from 3 for the first to 1 for the last, as high and low are."""
    places = ranks(counts, header)
    steps = max(max(places.values(), default=0) - 1, 1)

    def priority(text: str) -> str:
        if text in places:
            return f"{3 - 2 * (places[text] - 1) / steps:.5g}"
        # Beside ranks, a plain number could be either.
        if (value := weight(text)) is not None:
            return "" if places else f"{value:.15g}"
        return _priority_in_words(text)

    return {text: priority(text) for text in counts}

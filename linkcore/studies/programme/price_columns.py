"""Which column of a price file holds what, from its header and its values."""

from collections.abc import Callable
from dataclasses import dataclass

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.io.formats import money
from linkcore.io.formats.headers import outdated
from linkcore.io.formats.numbers import is_missing
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, words

LEVELS = ("base", "low", "high")

_ITEM_HEADERS = ("item", "id", "price item", "artigo", "rubrica", "description", "descricao", "designacao")
# These help to find the header among a file's first rows.
USUAL_HEADERS = (*_ITEM_HEADERS, *LEVELS, "base price", "price", "preco", "source", "fonte", "currency", "moeda")

# The likeliest first. A level's word outranks a price's, as in "Low price".
_LEVEL_WORDS = {
    "low": words("low baixo minimo minimum min"),
    "high": words("high alto maximo maximum max"),
    "base": words("base price preco prices precos cost custo valor value amount montante"),
}
_PRICE_WORDS = {word for known in _LEVEL_WORDS.values() for word in known}
_BESIDE_A_PRICE = set(words("sem com with without incl excl iva vat estimated estimado new novo"))
_SOURCE_HEADERS = ("source", "pricesource", "fonte")
_UNIT_WORDS = set(
    words("currency moeda divisa unit units unidade un period periodo periodicidade frequency frequencia")
)
_REMARK_WORDS = set(words("obs observacao observacoes note notes nota notas comment comments comentario comentarios"))


@dataclass(frozen=True)
class PriceColumns:
    """Headers. Each of `units` gives its row's currency or period, and `levels` has the price and its range."""

    item: str
    levels: dict[str, str]
    units: list[str]
    source: str | None
    remarks: list[str]

    def sentences(self, table: Table) -> list[str]:
        patterns = {"base": _("prices from {column}"), "low": _("low prices from {column}")}
        patterns["high"] = _("high prices from {column}")
        taken = [
            (_("items from {column}"), self.item),
            *((patterns[level], self.levels[level]) for level in self.levels),
        ]
        taken += [(_("currencies or units from {column}"), header) for header in self.units]
        taken += [(_("sources from {column}"), self.source)] if self.source else []
        columns = listing([pattern.format(column=quoted(header)) for pattern, header in taken], most=10)
        sentences = [_("The columns were read so: {columns}.").format(columns=columns)]
        if unused := [quoted(header) for header in table.headers if header not in {used for _pattern, used in taken}]:
            sentences.append(_("These columns were not used: {columns}.").format(columns=listing(unused, most=8)))
        return sentences


def _run_apart(header: str) -> str:
    """`baseprice` and `precousd` as two words."""
    plain = "".join(words(header))
    first = next((word for word in sorted(_PRICE_WORDS, key=len, reverse=True) if plain.startswith(word)), "")
    rest = plain.removeprefix(first)
    return f"{first} {rest}" if first and len(words(header)) == 1 and rest in {*_PRICE_WORDS, "usd", "us"} else header


def header_terms(header: str, plan_currency: str) -> money.Terms:
    """What a price's header says besides that it is one, as in “Price 2026 (Kz a month)”."""
    terms = money.terms_of(_run_apart(header), plan_currency)
    known = _PRICE_WORDS | _BESIDE_A_PRICE
    is_year = [word for word in terms.unknown if len(word) == 4 and word.startswith("20")]
    terms.unknown = [word for word in terms.unknown if "".join(words(word)) not in known and word not in is_year]
    return terms


def _levels(headers: list[str], plan_currency: str) -> dict[str, str]:
    ranked: dict[str, list[tuple[bool, int, bool, str]]] = {level: [] for level in LEVELS}
    for header in headers:
        parts, terms = words(_run_apart(header)), header_terms(header, plan_currency)
        for level, known in _LEVEL_WORDS.items():
            if places := [known.index(part) for part in parts if part in known]:
                is_foreign = bool(terms.of("currency") - {money.DOLLARS})
                ranked[level].append((bool(terms.unknown), min(places), is_foreign, header))
                break
    best = {level: min(ranks, key=lambda rank: rank[:3]) for level, ranks in ranked.items() if ranks}
    # "Minimum order" is no price. The price's own header is kept, so that its unknown word can be named.
    return {level: rank[3] for level, rank in best.items() if level == "base" or not rank[0] or _is_price(rank[3])}


def _is_price(header: str) -> bool:
    return bool(set(words(header)) & set(_LEVEL_WORDS["base"]))


def _gives_units(table: Table, header: str, plan_currency: str) -> bool:
    cells = [cell for cell in table.text[header].unique()[:200] if not is_missing(cell)]
    if set(words(header)) & _UNIT_WORDS:
        return not any(cell.replace(".", "").replace(",", "").isdecimal() for cell in cells)  # such as "Units": 3
    terms = [money.terms_of(cell, plan_currency) for cell in cells]
    return bool(terms) and 2 * sum(bool(said.said) and not said.unknown for said in terms) > len(terms)


def price_columns(table: Table, is_item: Callable[[str], bool], plan_currency: str) -> PriceColumns:
    """The items are in the column that names most of them, since a column headed “Item” may only count the rows."""
    named = {header: sum(map(is_item, table.text[header].iloc[:200])) for header in table.headers}
    headed = [
        header for header in table.headers if " ".join(words(header)).replace("priceitem", "item") in _ITEM_HEADERS
    ]
    item = max([*headed, *filter(named.get, table.headers)], key=named.__getitem__, default=None)
    source = next((header for header in table.headers if "".join(words(header)) in _SOURCE_HEADERS), None)
    free = [header for header in table.headers if header not in (item, source, *headed)]
    levels = _levels([header for header in free if header not in outdated(free)], plan_currency)
    if item is None or "base" not in levels:
        raise InputError(
            _(
                "A price list needs the columns “item” and “base” (the price). Download the table of prices, and use "
                "it as a template."
            )
        )
    free = [header for header in free if header not in levels.values() and not _is_price(header)]
    units = [header for header in free if _gives_units(table, header, plan_currency)]
    remarks = [header for header in free if header not in units and set(words(header)) & _REMARK_WORDS]
    return PriceColumns(item, levels, units, source, remarks)

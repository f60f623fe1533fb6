"""The profile that a kind of site suggests: health post, health centre, hospital or school."""

from functools import lru_cache

from linkcore.io.formats.text import words
from linkcore.io.sites.vocabulary import header_words

# The first that matches wins, so a school hospital is a hospital. A saved programme is costed by these words whenever
# it is opened, so they must not change: add to `_FURTHER_WORDS`, whose result is saved with each candidate.
_WORDS = {
    "hospital": "hospital hospitals hospitais",
    "school": "school schools escola escolas escolar college colegio liceu kindergarten university universidade",
    "post": "post posts posto postos dispensary dispensario doctors pharmacy farmacia",
    "centre": "centre center centres centers centro centros clinic clinics clinica maternity maternidade",
}
_FURTHER_WORDS = {
    "hospital": "hosp hospitalar sanatorio sanatorium",
    "school": "ensino education educacao preschool creche magisterio politecnico polytechnic academy ciclo iniciacao "
    "colleges colegios liceus universities faculdade ecole",
    "post": "healthpost ps hp dispensaries doctor dentist chps hut consultorio",
    "centre": "healthcentre healthcenter cs hc cmi clinicas polyclinic policlinica materno",
}
_SCHOOLS = frozenset(words("school schools escola escolas escolar education educational ensino educacao"))
_HEALTH = frozenset(
    words("health saude sanitaria medical medico hospital clinic clinica dispensary maternity maternidade posto")
)
# What may stand beside a kind without making it the name of one site.
_QUALIFIERS = frozenset(
    words(
        "de da do e of and general geral municipal provincial central regional national nacional district referral "
        "referencia rural urban community primary secondary primaria secundaria primario secundario high complexo "
        "infantil health saude medical medico sub i ii iii iv"
    )
)


def _sets(table: dict[str, str]) -> dict[str, frozenset[str]]:
    return {profile: frozenset(known.split()) for profile, known in table.items()}


_NAMING, _FURTHER = _sets(_WORDS), _sets(_FURTHER_WORDS)
_KIND_WORDS = _QUALIFIERS.union(*_NAMING.values(), *_FURTHER.values())


def _first_match(kind: str, table: dict[str, frozenset[str]]) -> str:
    said = set(words(kind[:200]))
    return next((profile for profile, known in table.items() if said & known), "")


def named_profile(kind: str) -> str:
    """By the plainest words alone; empty if the kind has none of them."""
    return _first_match(kind, _NAMING)


def suggested_profile(kind: str, *, among_schools: bool = False) -> str:
    """Empty for a kind that suggests none. In a list of schools, "Primary" and "Post-primary" are schools."""
    if among_schools and not _HEALTH & set(words(kind[:200])):
        return "school"
    return named_profile(kind) or _first_match(kind, _FURTHER)


def is_only_a_kind(text: str) -> bool:
    """True of "Hospital Municipal", but not of "Hospital do Lobito"."""
    return set(words(text[:200])) <= _KIND_WORDS and bool(named_profile(text))


def school_word(header: str) -> str:
    """What to call the rows, in the header's language, if a header such as `school_name` shows them to be schools."""
    asked = set(header_words(header)) | ({"school"} if header.lower().startswith("school") else set())
    if not asked & _SCHOOLS or asked & _HEALTH or asked & {"or", "ou"}:
        return ""
    return "Escola" if asked & {"escola", "escolas", "escolar", "ensino", "educacao"} else "School"


def kind_in_name(name: str) -> str:
    """The word that a name leads with, as in "Escola Primária 12", or ends with, as in "Huambo General Hospital"."""
    parts = name[:200].split()
    return next(filter(None, map(_as_kind, (*parts[:1], *parts[-1:]))), "")


@lru_cache(maxsize=4096)
def _as_kind(word: str) -> str:
    return word.capitalize() if word.isalpha() and named_profile(word) else ""


def kind_in_header(header: str) -> str:
    """What to call the rows if their names are headed `hospital_name`, `Hospital` or the like."""
    asked = [word for word in header_words(header) if word not in ("name", "nome", "de", "do", "da", "of", "the")]
    return _as_kind(asked[0]) if len(asked) == 1 else ""

"""Which columns tell a site's id, kind, status, power, people and priority: by their headers and by their values."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from linkcore.io.formats import numbers
from linkcore.io.formats.headers import outdated
from linkcore.io.formats.text import words
from linkcore.io.sites import identity, kinds, vocabulary
from linkcore.io.sites.vocabulary import header_words

_COMMON = (
    "de da do das dos of the em in a ao e is has have tem possui com with to does yes no y n s sim nao ou 1 0 current "
    "actual atual site facility facilities fac hf health school escola unidade sanitaria saude us estabelecimento "
    "centro posto clinic local poi"
)
_LACKING = " sem not without off needs need precisa necessita "
# A column with more distinct values than this holds names or remarks, and its commonest are enough to judge it by.
_MOST_VALUES = 200


@dataclass(frozen=True)
class _Heading:
    """A header needs one of the `sure` or `doubtful` words, and may add only those `beside` them.

    So "Estado da estrada" and "Generator power" are about something else. Under a doubtful word, the values decide.
    """

    sure: str
    doubtful: str = ""
    beside: str = ""

    def rank(self, header: str) -> tuple[bool, int, int] | None:
        """Lower is likelier: whether it is doubtful, its best word's place, and its count of words."""
        leading, allowed = f"{self.sure} {self.doubtful}".split(), f"{self.beside} {_COMMON}".split()
        asked = [word for word in header_words(header) if not re.fullmatch(r"(19|20)\d\d", word)]
        asked = ["".join(asked)] if "".join(asked) in leading else asked
        places = [leading.index(word) for word in asked if word in leading]
        if not places or not set(asked) <= {*leading, *allowed}:
            return None
        return min(places) >= len(self.sure.split()), min(places), len(asked)


_COUNTING = "num number numero nr total count qtd quantidade est estimated estimada served"
_PEOPLE = {
    "pupils": _Heading(
        "students student pupils pupil learners alunos estudantes enrolment enrollment matriculas matriculados",
        beside=_COUNTING + " enrolled inscritos",
    ),
    "catchment": _Heading(
        "catchment abrangida abrangencia influencia adstrita",
        beside=_COUNTING + " population populacao pop area size",
    ),
    "patients": _Heading("patients utentes pacientes doentes", beside=_COUNTING),
    "": _Heading(
        "people pessoas beneficiaries beneficiarios population populacao pop",
        beside=_COUNTING + " servida servidas atendida coberta covered beneficiada target alvo",
    ),
}
_HEADINGS = {
    "id": _Heading(
        "siteid id uid uuid guid globalid code codigo cod identifier identificador facilityid schoolid mflcode hfcode",
        beside="giga govt gov mfl emis hmis dhis2 osm org organisation unit unique unico national nacional official",
    ),
    "kind": _Heading(
        "kind facilitytype type tipo amenity healthcare tipounidade tipologia category categoria hftype schooltype "
        "education ensino",
        "level nivel class classification classificacao",
        "name institution instituicao establishment",
    ),
    "status": _Heading(
        "operational operating operation functional functionality operacional funcionamento funcionalidade "
        "operacionalidade status",
        "estado situacao funcional funciona open aberto aberta active activo activa ativo ativa closed fechado fechada "
        "encerrado encerrada state condition",
        "date data year not non building edificio obra infraestrutura",
    ),
    "connected": _Heading(
        "connected connectivity internet conectividade conectado conectada unconnected",
        "ligado ligada ligacao connection conexao online offline",
        _LACKING + "already ja access acesso availability available status estado situacao type tipo govt",
    ),
    "mains": _Heading(
        "mains mainspower grid offgrid electricity power energia electricidade eletricidade electrica eletrica "
        "redeelectrica redeeletrica electrified electrificada",
        "energy rede luz electric electrical",
        _LACKING + "national nacional publica public main principal source fonte supply fornecimento type tipo access "
        "acesso availability available connected connection ligado ligada ligacao status estado on",
    ),
    "priority": _Heading(
        "priority prioridade weight peso",
        "rank ranking",
        "level nivel grau order ordem score pontuacao tier high highest first top mais alta maxima",
    ),
}
# In a table that linkcore wrote, these columns are results: `connected` is what a programme would connect.
_OUR_RESULTS = {"connected": {"way", "reason"}, "status": {"zone", "distance_km"}}
# In a checked list that comes back, the column before the dish names a kit's connection, not one that the site has.
_KIT_COLUMNS = {("connection", "dish_m"), ("Connection", "Dish (m)"), ("Conexão", "Antena (m)")}


def people_counted(header: str) -> str:
    """Whom a column counts: `pupils`, `catchment` or `patients`, or empty for people in general."""
    asked = set(header_words(header))
    return next((whom for whom, heading in _PEOPLE.items() if asked & set(heading.sure.split())), "")


def headed_as(field: str, headers: Collection[str]) -> dict[str, bool]:
    """The headers that may stand for a field, the likeliest first, each with whether it is doubtful."""
    # OpenStreetMap's @type tells a node from a way, and a survey's _status how its form was sent.
    ranks = {
        header: rank
        for header in headers
        if (field == "id" or header[0] not in "@_") and (rank := _HEADINGS[field].rank(header))
    }
    return {header: ranks[header][0] for header in sorted(ranks, key=ranks.__getitem__)}


def value_counts(cells: pd.Series) -> dict[str, int]:
    """The rows of each text, the commonest first, and without the blank."""
    counts = cells.value_counts()
    return {text: count for text, count in zip(counts.index.tolist(), counts.tolist(), strict=True) if text}


def _commonest(cells: pd.Series) -> dict[str, int]:
    return value_counts(cells[cells.isin(cells.value_counts().index[:_MOST_VALUES])])


def _rows_understood(counts: Mapping[str, int], codes: Mapping[str, str], among: Collection[str] = ()) -> int:
    return sum(counts[text] for text, code in codes.items() if code and (not among or code in among))


def _kind_column(cells: pd.DataFrame) -> str | None:
    """The one whose values name most kinds. With no header to go by, they must be nothing but kinds."""
    headed, scores = headed_as("kind", list(cells)), {}
    elsewhere = {"nearest", "referral", "parent", "referencia", "proximo", "proxima"}
    for header in [*headed, *(header for header in cells if header not in headed and header[0] not in "@_")]:
        if header not in headed and (
            elsewhere & set(words(header)) or not any(map(kinds.is_only_a_kind, cells[header][:50].unique()))
        ):
            continue
        counts = _commonest(cells[header])
        named = {
            text: kinds.suggested_profile(text) for text in counts if header in headed or kinds.is_only_a_kind(text)
        }
        share = _rows_understood(counts, named) / len(cells)
        if share > 0.6 or (header in headed and counts and (share > 0 or not headed[header])):
            # Of two columns that name kinds throughout, the finer is the better.
            scores[header] = round(share, 1), share > 0, header in headed, len(set(named.values()) - {""})
    return max(scores, key=scores.__getitem__, default=None)


def _status_column(cells: pd.DataFrame) -> str | None:
    """One that tells open from closed comes before one that tells of links, which can be the `connected` column."""
    scores = {}
    for header, doubtful in headed_as("status", list(cells)).items():
        counts = _commonest(cells[header])
        codes = vocabulary.statuses(counts, header)
        codes = {text: code for text, code in codes.items() if not vocabulary.is_condition(text)}
        if (understood := _rows_understood(counts, codes)) or (codes and not doubtful):
            scores[header] = "closed" in codes.values(), _rows_understood(counts, codes, ["open", "closed"]), understood
    return max(scores, key=scores.__getitem__, default=None)


def _connected_column(cells: pd.DataFrame) -> str | None:
    scores = {}
    # A programme's own table comes back with `built` filled in. Headed in any other way, it may tell of the building.
    ours = {"built": True} if "built" in cells else {}
    for header, doubtful in (headed_as("connected", list(cells)) | ours).items():
        counts = _commonest(cells[header])
        understood = _rows_understood(counts, vocabulary.links(counts, header))
        if counts and (not doubtful or 2 * understood > sum(counts.values())):
            scores[header] = understood
    for header in headed_as("status", list(cells)):
        counts = _commonest(cells[header])
        codes = vocabulary.statuses(counts, header)
        if _rows_understood(counts, codes, ["connected", "built"]) and not {"open", "closed"} & {*codes.values()}:
            scores.setdefault(header, 0)
    return max(scores, key=scores.__getitem__, default=None)


def blank_means_no_power(cells: pd.DataFrame, header: str) -> bool:
    """Giga's lists leave `electricity_type` blank where `electricity_availability` says no."""
    blank = cells[header] == ""
    others = [other for other in headed_as("mains", list(cells)) if other != header] if blank.any() else []
    return any(set(vocabulary.supplies(cells[other][blank].unique(), other).values()) == {"none"} for other in others)


def _mains_column(cells: pd.DataFrame) -> str | None:
    """Of two that are as full, one that tells the source is better: "has electricity" may mean a generator."""
    scores = {}
    for header, doubtful in headed_as("mains", list(cells)).items():
        counts = _commonest(cells[header])
        understood = _rows_understood(counts, vocabulary.supplies(counts, header))
        has_sources, asked = any(map(vocabulary.names_a_source, counts)), set(header_words(header))
        # "Rede: sim" may be the telephone's network.
        if counts and (not doubtful or has_sources or (understood and ("rede" not in asked or "publica" in asked))):
            understood += int((cells[header] == "").sum()) * blank_means_no_power(cells, header)
            scores[header] = round(understood / len(cells), 1), bool(asked & {"grid", "mains", "rede"}), has_sources
    return max(scores, key=scores.__getitem__, default=None)


def _priority_column(cells: pd.DataFrame) -> str | None:
    scores = {}
    for header, doubtful in headed_as("priority", list(cells)).items():
        counts = _commonest(cells[header])
        if (understood := any(vocabulary.priorities(counts, header).values())) or (counts and not doubtful):
            scores[header] = understood
    return max(scores, key=scores.__getitem__, default=None)


def people_columns(cells: pd.DataFrame) -> list[str]:
    """Those that count people, the likeliest first."""

    def counts_people(header: str) -> bool:
        filled = [cell for cell in cells[header][cells[header] != ""][:50] if not numbers.is_missing(cell)]
        # A catchment area may be a name, or a number of square kilometres.
        is_an_area = "area" in (asked := set(header_words(header))) and not asked & {"population", "populacao", "pop"}
        return not is_an_area and 2 * sum(cell[0].isdecimal() for cell in filled) > len(filled)

    headed = dict.fromkeys(header for heading in _PEOPLE.values() for header in cells if heading.rank(header))
    return list(filter(counts_people, headed))


def detect(cells: pd.DataFrame, settled: Collection[str], made_ids: Sequence[str]) -> dict[str, str]:
    """A column of `cells` for each field that is not `settled` and has one. `made_ids` has one for each row."""

    def id_column(free: pd.DataFrame) -> str | None:
        headed = headed_as("id", list(free))
        return next((header for header in headed if identity.tells_rows_apart(free[header], made_ids)), None)

    finders = {
        "id": id_column,
        "status": _status_column,
        "connected": _connected_column,
        "mains": _mains_column,
        "priority": _priority_column,
        "population": lambda free: next(iter(people_columns(free)), None),
        "kind": _kind_column,
    }
    results = [header for header, beside in _OUR_RESULTS.items() if {header, *beside} <= set(cells)]
    results += [header for header, following in pairwise(cells) if (header, following) in _KIT_COLUMNS]
    results += outdated([header for header in cells if cells[header].ne("").any()])
    columns: dict[str, str] = {}
    for field, find in finders.items():
        if field not in settled and len(cells) and (header := find(cells.drop(columns=[*results, *columns.values()]))):
            columns[field] = header
    return columns

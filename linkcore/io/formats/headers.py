"""Which column holds what, from headers in English or Portuguese."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from linkcore.errors import InputError
from linkcore.i18n import N_
from linkcore.io.formats.text import words

FIELDS = {
    "name": N_("Name"),
    "lat": N_("Latitude"),
    "lon": N_("Longitude"),
    "position": N_("Latitude and longitude in one column"),
    "province": N_("Province"),
    "role": N_("Role"),
    "terminal": N_("Terminal"),
    "altitude": N_("Altitude"),
    "rain_rate": N_("Rain rate"),
    "demand": N_("Demand"),
    "population": N_("Population"),
    "id": N_("Site id"),
    "kind": N_("Kind"),
    "status": N_("Status"),
    "connected": N_("Already connected"),
    "mains": N_("Mains power"),
    "priority": N_("Priority"),
    "esn0_down": N_("Measured Es/N0 down"),
    "esn0_up": N_("Measured Es/N0 up"),
}
# These are found by their values as well as their headers, and their columns stay among a list's other columns.
MEANING_FIELDS = ("id", "kind", "status", "connected", "mains", "priority")
MEASURED_FIELDS = ("esn0_down", "esn0_up")  # their columns stay too
FIELD_ALIASES = {"people": "population"}

LAT_WORDS = ("latitude", "lat", "latitud")
LON_WORDS = ("longitude", "lon", "long", "lng", "longitud")
_ANGLE_NOISE = "deg degree degrees graus grau dd dms gms dec decimal decimais decimals wgs84 wgs 84 gps site geo"
_AXIS_NOISE = _ANGLE_NOISE + " coord coordinate coordenada point utm m metres meters metros"
_LINKING = "de da do das dos of the em in"

# For each field: its headers, best first and with their words run together, and the words that may be added to them.
_HEADERS = {
    "lat": (
        " ".join(LAT_WORDS) + " decimallatitude latdeg latdd y northing ycoord utmy utmn norte",
        _AXIS_NOISE + " n s north south sul",
    ),
    "lon": (
        " ".join(LON_WORDS) + " decimallongitude londeg londd longdd x easting xcoord utmx utme este leste",
        _AXIS_NOISE + " e w o l east west oeste",
    ),
    "position": (
        "latlon latlong latlng lonlat longlat lnglat coordinates coordenadas coords coord coordinate coordenada "
        "position posicao gps wkt geometry geom geopoint geolocation",
        _ANGLE_NOISE + " geograficas geographic",
    ),
    "name": (
        "name nome sitename nomelocal nomesite nomelocalidade facilityname stationname nomeestacao placename site "
        "localidade designacao local facility station estacao place locality sitio village aldeia povoacao town "
        "city cidade school escola location localizacao label title displayname organisationunitname orgunitname "
        "shortname namept nameen",
        "",
    ),
    "province": (
        "province provincia provincename nomeprovincia admin1 adm1 admin1name adm1name adm1pt adm1en prov",
        "",
    ),
    "role": ("role funcao papel siterole", ""),
    "terminal": ("terminal terminaltype tipoterminal terminalid", ""),
    "altitude": (
        "altitude hs alt elevation elevacao elev cota altitud",
        "m km ft metres meters metros feet pes kilometres kilometers quilometros amsl asl msl a s l site ground",
    ),
    "rain_rate": (
        "r001 rainrate taxachuva taxaprecipitacao intensidadechuva intensidadeprecipitacao rainzone zonachuva",
        "mm h hr mmh 0 01 001 r001 r0",
    ),
    "demand": (
        "demand procura demanda traffic trafego debito",
        "mbps kbps gbps bps mbit kbit gbit mbits kbits gbits bit mb kb gb s",
    ),
    "population": (
        "population populacao pop habitantes inhabitants poptotal totalpop",
        "total est estimated hab n no nr numero number thousands milhares millions",
    ),
}
# Words that tell what a longer header, such as "Name of the school", gives the name of.
_SITE_WORDS = (
    "facility school site clinic hospital centre center post station village place unit "
    "escola unidade posto centro estabelecimento local localidade aldeia"
)
_PERSON_WORDS = (
    "enumerator interviewer respondent surveyor submitter user your contact director head teacher manager form device "
    "inquiridor entrevistador entrevistado respondente utilizador seu contacto responsavel professor"
)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SITES, _PEOPLE = frozenset(_SITE_WORDS.split()), frozenset(_PERSON_WORDS.split())
_RANKS = {field: {name: n for n, name in enumerate(names.split())} for field, (names, _noise) in _HEADERS.items()}
_NOISE = {field: {*noise.split(), *_LINKING.split()} for field, (_names, noise) in _HEADERS.items()}


class ColumnsError(InputError):
    """The coordinate columns are not known. `headers` and the `columns` found so far let the user choose them."""

    layers: tuple[str, ...] = ()

    def __init__(self, message: str, headers: Sequence[str] = (), columns: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.headers = tuple(headers)
        self.columns = dict(columns or {})


@lru_cache(maxsize=4096)
def _ranks(header: str) -> Mapping[str, int]:
    """The fields that a header may stand for, each with its rank: the lower, the surer."""
    parts = words(re.sub(r" \(\d+\)$", "", header))
    undated = [part for part in (re.sub(r"(19|20)\d\d$", "", part) for part in parts) if part]
    found = {}
    for field, ranks in _RANKS.items():
        own = undated if field == "population" else parts
        for spelling in ("".join([part for part in own if part not in _NOISE[field]]), "".join(own)):
            if spelling in ranks:
                found[field] = ranks[spelling]
    if set(parts) & set(LAT_WORDS) and set(parts) & set(LON_WORDS):
        found["position"] = 0
    if parts[:2] == ["r0", "01"] or (parts[-2:] == ["mm", "h"] and parts[0] in ("rain", "chuva")):
        found["rain_rate"] = 0
    # A survey puts a question's group before it: "general/province", "geral-nome_escola".
    own = words(re.split(r"[/:-]", header)[-1])
    if not found and "".join(own) in _RANKS["province"]:
        found["province"] = len(_RANKS["province"])
    if parts in (["hospital"], ["clinic"], ["clinica"]):  # after any other name, since it may hold yes or no
        found["name"] = len(_RANKS["name"]) + 2
    if not found and len(parts) > 1 and {"name", "nome"} & {*parts[:1], *own[:1], *parts[-1:]}:
        found |= {} if _PEOPLE & set(parts) else {"name": len(_RANKS["name"]) + (not _SITES & set(parts))}
    return found


def axis_pairs(headers: Sequence[str]) -> list[tuple[str, str]]:
    """Latitudes and longitudes that share the rest of their headers, as `_gps_latitude` and `_gps_longitude` do."""
    axes: tuple[dict[tuple[str, ...], str], ...] = ({}, {})
    for header in headers:
        if not re.search("lat|lon|lng", header, re.I):
            continue
        parts = words(header[-300:])
        for known, names in zip(axes, (LAT_WORDS, LON_WORDS), strict=True):
            if len(parts) > 1 and (parts[-1] in names or parts[0] == names[0]):
                known.setdefault(tuple(parts[:-1] if parts[-1] in names else parts[1:]), header)
    stems = [stem for stem in axes[0] if stem in axes[1] and not {"min", "max"} & set(stem)]
    # A survey's start-geopoint is where its form was opened, which may be the office.
    return [(axes[0][stem], axes[1][stem]) for stem in sorted(stems, key=lambda stem: "start" in stem)]


def outdated(headers: Iterable[str]) -> list[str]:
    """Such as "Pupils 2019", where there is also a "Pupils 2024"."""
    dated = {header: years[-1] for header in headers if (years := _YEAR.findall(header[:200]))}
    stems = {header: "".join(words(_YEAR.sub(" ", header[:200]))) for header in dated}
    latest = {stems[header]: dated[header] for header in sorted(dated, key=dated.__getitem__)}
    return [header for header, year in dated.items() if year < latest[stems[header]]]


def candidates(field: str, headers: Iterable[str]) -> list[str]:
    """The headers that may stand for `field`, best first."""
    ranks = {header: _ranks(header[:100]).get(field) for header in headers}
    ranked = {header: rank for header, rank in ranks.items() if rank is not None}
    older = outdated(ranked)
    return sorted(ranked, key=lambda header: (ranked[header], header in older))


def detect(headers: Sequence[str]) -> dict[str, str]:
    """The best header for each field that has one."""
    known = [header for header in headers if re.search("[A-Za-z]", header) and _ranks(header[:100])]
    found: dict[str, str] = {}
    for field in _HEADERS:
        if free := [header for header in candidates(field, known) if header not in found.values()]:
            found[field] = free[0]
    if not ("lat" in found and "lon" in found):
        # Beside a column of coordinates, a pair is read only if it is that column in two halves.
        whole = set(words(found.get("position", "")))
        if pair := next((pair for pair in axis_pairs(headers) if whole <= {*words(" ".join(pair))}), None):
            found = {field: header for field, header in found.items() if header not in pair}
            found["lat"], found["lon"] = pair
    if "lat" in found and "lon" in found:
        found.pop("position", None)
    return found


def locates(columns: Mapping[str, object]) -> bool:
    """Whether these fields are enough to give a position."""
    return "position" in columns or ("lat" in columns and "lon" in columns)


def find(wanted: str, headers: Sequence[str]) -> str | None:
    """The header that a user means by `wanted`, whatever its case, accents and punctuation."""
    if wanted in headers:
        return wanted
    matches = [header for header in headers if words(header) == words(wanted) != []]
    return matches[0] if len(matches) == 1 else None


def lon_comes_first(header: str) -> bool:
    """Whether the header of a column of pairs puts longitude first."""
    return bool(re.search(r"(lon|lng).*lat", header[:100].lower()))


def lat_comes_first(header: str) -> bool:
    """Whether the header of a column of pairs puts latitude first. KoboToolbox's `_geolocation` does."""
    return header == "_geolocation" or bool(re.search(r"lat.*(lon|lng)", header[:100].lower()))


def states_negative_side(header: str) -> bool:
    """Whether a header such as 'Latitude (°S)' says that its plain numbers are south or west."""
    parts = set(words(header))
    if parts & set(LAT_WORDS):
        return bool(parts & {"s", "south", "sul"}) and not parts & {"n", "north", "norte", "d", "g"}
    if parts & set(LON_WORDS):
        return bool(parts & {"w", "o", "west", "oeste"}) and not parts & {"e", "l", "east", "este", "leste"}
    return False

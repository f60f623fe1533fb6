"""The sections of a GXT file, the ITU's text format for gain contours and service areas."""

import io
import math
import re
from dataclasses import dataclass, field

import numpy as np

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.table import distinct
from linkcore.io.formats.text import PLAIN_SIGNS, clean, quoted
from linkcore.io.shapes.outlines import Ring

_SECTION = re.compile(r"\[ *(([A-Za-z]+) *\d*) *\]")
_POINT_KEY = re.compile(r"p(\d{0,9})", re.ASCII)


@dataclass
class Section:
    """One bracketed section of a GXT file, with its values and points."""

    name: str
    kind: str
    line: int
    # Each value with its line.
    values: dict[str, tuple[str, int]] = field(default_factory=dict)
    points: dict[int, tuple[float, float]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return _("[{section}] in line {line}").format(section=self.name[:20], line=self.line)

    def text(self, key: str) -> str:
        return clean(self.values.get(key, ("", 0))[0][:200])

    def number(self, key: str) -> float | None:
        return _number(*self.values[key]) if self.text(key) else None

    def vertices(self) -> Ring:
        """Rows of (lon, lat), in the order of their keys, which start at 0 or 1."""
        count, stated = len(self.points), self.number("n_point")
        if count and (min(self.points) > 1 or max(self.points) - min(self.points) != count - 1):
            missing = next(n for n in range(1, count + 2) if n not in self.points)
            raise InputError(_("{place} lacks point {n}.").format(place=self.place, n=missing))
        # Some writers count from p0 to pN, or leave the closing point out of the count.
        if stated is not None and count not in (stated, stated + 1):
            raise InputError(
                _("{place} should have {stated:g} points, but has {count}.").format(
                    place=self.place, stated=stated, count=count
                )
            )
        return np.array([point for _n, point in sorted(self.points.items())]).reshape(-1, 2)


@dataclass
class Diagram:
    """The contours of one beam, or one service area."""

    header: Section
    main: Section
    is_service_area: bool
    boresights: list[Section] = field(default_factory=list)
    lines: list[Section] = field(default_factory=list)

    @property
    def title(self) -> str:
        beam = " ".join(filter(None, (self.header.text("beam_id"), self.header.text("emi_rcp"))))
        return (_("Service area {beam}") if self.is_service_area else _("Beam {beam}")).format(beam=beam).strip()


def _number(text: str, line: int) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or "_" in text:
        raise InputError(_("Line {line}: {value} is not a number.").format(line=line, value=quoted(text)))
    return value


def _point(text: str, line: int) -> tuple[float, float]:
    parts = text.rstrip("; ").split(";")
    if len(parts) == 2:
        lon_deg, lat_deg = _number(parts[0], line), _number(parts[1], line)
        if abs(lon_deg) <= 360 and abs(lat_deg) <= 90:
            return lon_deg, lat_deg
    raise InputError(
        _("Line {line}: {value} is not longitude;latitude in degrees.").format(line=line, value=quoted(text))
    )


def _sections(text: str) -> list[Section]:
    limits.check("vertices", len(re.findall(r"[pP]\d+ *=", text)))
    limits.check("cells", text.count("\n") + text.count("\r"))
    sections: list[Section] = []
    for number, raw in enumerate(io.StringIO(text.translate(PLAIN_SIGNS), newline=None), 1):
        line = raw.strip()
        if not line or line.startswith((";", "#", "//")):
            continue
        if header := _SECTION.match(line):
            sections.append(Section(header[1], header[2].lower(), number))
            limits.check("sites", len(sections))
            continue
        if not sections:
            continue
        key, equals, value = line.partition("=")
        key, value, section = key.strip().lower(), value.partition("#")[0].strip(), sections[-1]
        if not equals:
            raise InputError(
                _("Line {line}: {value} is neither [section] nor key=value.").format(line=number, value=quoted(line))
            )
        point = _POINT_KEY.fullmatch(key)
        index = int(point[1] or 1) if point else None
        if index in section.points or (key in section.values and section.values[key][0] != value):
            raise InputError(
                _("Line {line}: {key} is given twice in its section.").format(line=number, key=quoted(key))
            )
        if index is None:
            section.values[key] = (value, number)
        else:
            section.points[index] = _point(value, number)
    return sections


def read_diagrams(text: str) -> tuple[dict[str, Diagram], list[str]]:
    """The diagrams by title, contours before service areas, and notes on what the file lacks or adds."""
    main = Section("GeoMain", "geomain", 0)
    diagrams: list[Diagram] = []
    latest: dict[bool, Diagram] = {}
    notes: list[str] = []
    stated = 0.0
    for section in _sections(text):
        is_service_area = section.kind in ("saheader", "sr")
        if section.kind == "geomain":
            main, latest = section, {}
            stated += section.number("n_diag") or 0
        elif section.kind in ("coheader", "saheader", "b", "c", "sr"):
            if section.kind.endswith("header") or is_service_area not in latest:
                latest[is_service_area] = Diagram(section, main, is_service_area)
                diagrams.append(latest[is_service_area])
                limits.check("members", len(diagrams))
            if not section.kind.endswith("header"):
                diagram = latest[is_service_area]
                (diagram.boresights if section.kind == "b" else diagram.lines).append(section)
        elif section.points and len(notes) < 8:
            notes.append(_("The points of {place} were skipped: it is not a contour.").format(place=section.place))
    if stated > len(diagrams):
        notes.append(
            _("The file announces {stated:g} diagrams, but has {count}. It may be incomplete.").format(
                stated=stated, count=len(diagrams)
            )
        )
    if not diagrams:
        raise InputError(_("The GXT file has no contours and no service area."))
    diagrams.sort(key=lambda diagram: diagram.is_service_area)
    return dict(zip(distinct(diagram.title for diagram in diagrams), diagrams, strict=True)), notes

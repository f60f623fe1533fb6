"""From bytes to text, and the cleaning that every cell gets."""

import codecs
import re
import unicodedata
from collections import Counter
from itertools import pairwise

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.imports import import_turn

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel writes as "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" in western Europe and Africa.
CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
# The commonest code pages of other scripts. With more, a few names would seldom be enough to choose among them.
_FOREIGN_PAGES = {
    "cp1251": "Windows-1251",
    "gb18030": "GBK",
    "cp1256": "Windows-1256",
    "cp1253": "Windows-1253",
    "cp1255": "Windows-1255",
    "cp932": "Shift JIS",
    "cp866": "DOS 866",
    "koi8_r": "KOI8-R",
}
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{2,30})["']""")
_LIKELY = frozenset("áàâãçéèêíóôõúüñÁÂÃÇÉÊÍÓÔÕÚ°ºª’\u00a0")

# Plain characters, not regex escapes, so that Python's and Arrow's engines both take them.
BLANKS = "[\x00-\x20\x7f-\xa0\u2000-\u200a\u2028\u2029\u202f\u3000]+"
INVISIBLE = "[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffe\uffff]"
_SURROGATE = re.compile("[\ud800-\udfff]")
# Typographic minus signs and full-width digits, as their plain forms.
PLAIN_SIGNS = str.maketrans("−–—‐‑‒﹣－０１２３４５６７８９．，", "--------0123456789.,")


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text of a file, and a note if its encoding had to be guessed."""
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide), []
        except UnicodeDecodeError:
            raise InputError(_("The file starts as {encoding} text but is damaged.").format(encoding=wide)) from None
    # Old DOS programs end a file with Ctrl-Z, and some pad it with zeros.
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    if b"\x00" in data[:4096]:
        raise InputError(
            _("The file is not text, nor any other form that can be read. Export its data as XLSX, CSV or GeoJSON.")
        )
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    if (declared := _as_declared(data)) is not None:
        return declared, []
    if code_page := _foreign_code_page(data):
        return data.decode(code_page, errors="replace"), [code_page_note(code_page)]
    stray = "".join(_SURROGATE.findall(text[:2_000_000])).encode(errors="surrogateescape")
    code_page = _western_code_page(stray)
    if any(letter in text for letter in _LIKELY):
        # Rows from two sources in one file: what is valid UTF-8 stays so.
        upper_half = bytes(range(128, 256)).decode(code_page, errors="replace")
        text = text.translate(dict(enumerate(upper_half, 0xDC80)))
    else:
        text = data.decode(code_page, errors="replace")
    return text, [code_page_note(code_page)]


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) > 0 and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _as_declared(data: bytes) -> str | None:
    """XML in the encoding that it declares, unless that is false."""
    if not (declared := _DECLARED.match(data)):
        return None
    try:
        # As in a browser, since files that say ISO-8859-1 hold Windows' dashes and quotation marks.
        name = codecs.lookup(declared[1].decode()).name
        name = "cp1252" if name == "iso8859-1" else name
        is_code_page = name in (*CODE_PAGES, *_FOREIGN_PAGES) or re.fullmatch(r"cp125\d|iso8859-\d+|gbk|gb2312", name)
        return data.decode(name) if is_code_page else None
    except (LookupError, UnicodeError):
        return None


def _foreign_code_page(data: bytes) -> str | None:
    """The code page of text in another script, such as Cyrillic or Chinese. None for western text.

    A western word has an accent or two among plain letters. A word of another script is all bytes above 127.
    """
    runs = _HIGH_RUN.findall(data[:2_000_000])
    # Padding with hard spaces is one byte over and over, and a run that is valid UTF-8 comes from another source.
    worded = [run for run in runs if len(set(run)) > 2 and "\ufffd" in run.decode(errors="replace")]
    if 2 * sum(map(len, worded)) <= sum(map(len, runs)):
        return None
    with import_turn:  # slow to import
        from charset_normalizer import from_bytes

    # Digits and separators would drown the few words that tell one script from another.
    sample = b" ".join(dict.fromkeys(re.findall(rb"[\x80-\xff][\x40-\xff]*", data[:200_000])))[:20_000]
    sample = sample.rpartition(b" ")[0] if len(sample) == 20_000 else sample
    # Any even run of bytes passes for Chinese, but Chinese does not pass for words with capitals in the right places.
    is_alphabet = all(re.fullmatch(rb"[\xc0-\xdf]+|[\xc0-\xdf]?[\xe0-\xff]+", run) for run in worded)
    pages = [page for page in _FOREIGN_PAGES if not (is_alphabet and page in ("gb18030", "cp932"))]
    found = from_bytes(sample, cp_isolation=pages, threshold=0.5, enable_fallback=False).best()
    if found is None:
        raise InputError(
            _("The text is in an encoding that is not known. Open it in a spreadsheet, and save it as CSV UTF-8.")
        )
    return found.encoding


def guess_code_page(data: bytes) -> str:
    """The likeliest code page of text that is not UTF-8."""
    return _foreign_code_page(data) or _western_code_page(data)


def _western_code_page(data: bytes) -> str:
    """The code page that turns most bytes into usual letters.

    General detectors need far more accented letters than a list of place names has.
    """
    counts = Counter(data.translate(None, bytes(range(128))))

    def likely_letters(code_page: str) -> int:
        return sum(n for byte, n in counts.items() if bytes([byte]).decode(code_page, errors="replace") in _LIKELY)

    return max(CODE_PAGES, key=likely_letters)


def code_page_note(code_page: str) -> str:
    if code_page not in CODE_PAGES:
        return _(
            "The text is not UTF-8, and is not in Latin letters. It was read as {encoding}, which is a guess. "
            "If the names look wrong, save the file as CSV UTF-8."
        ).format(encoding=_FOREIGN_PAGES.get(code_page, code_page))
    return _("The text is not UTF-8 and was read as {encoding}. Check the accents in the names.").format(
        encoding=CODE_PAGES[code_page]
    )


def encodable(text: str) -> str:
    """`text` without the half characters that JSON escapes can produce."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def clean(text: str) -> str:
    """One trimmed line with no control characters."""
    text = re.sub(INVISIBLE, "", encodable(text))
    return unicodedata.normalize("NFC", re.sub(BLANKS, " ", text).strip())


def words(text: str) -> list[str]:
    """The words of a header or label, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.replace("º", " ").casefold())
    return re.findall(r"[a-z0-9]+", "".join(c for c in letters if not unicodedata.combining(c)))


def terms(text: str) -> list[str]:
    """Each pair of neighbouring words run together, so that dB/K and Mbit/s count as one, and then each word."""
    parts = words(text)
    return [*map("".join, pairwise(parts)), *parts]


def quoted(text: str) -> str:
    """A piece of the user's file, short enough for a message."""
    shown = clean(text[:200])
    return "“" + (shown if len(shown) <= 60 else shown[:59] + "…") + "”"

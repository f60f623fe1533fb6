"""Bring the Portuguese catalogue up to date with the source: `make translations`. New strings are left empty."""

import io
from collections.abc import Iterator

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from linkcore.present.credits import all_credits
from linkcore.resources import APP_DIR, DATA_DIR
from linkcore.scenario.fields import leaves
from linkcore.scenario.reading import load_scenario
from linkcore.studies.programme.prices import bundled_defaults

CATALOGUE = DATA_DIR / "locale" / "pt.po"
_SCENARIO_TEXT = ("title", "notice", "note", "area", "population_source")
_HEADER = r"""# The Portuguese text of linkcore, as written in Angola. It is model-translated.
# To correct it, edit a msgstr and keep every {name} as it is.
msgid ""
msgstr ""
"Language: pt_AO\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\n"
"Content-Type: text/plain; charset=utf-8\n"

"""


def source_strings() -> Iterator[tuple[str | tuple[str, ...], str]]:
    """Each marked string, or pair of singular and plural, with its file."""
    for path in sorted(path for folder in ("linkcore", "pages") for path in (APP_DIR / folder).rglob("*.py")):
        for _line, message, _comments, _context in extract_from_file("python", path):
            yield message, path.relative_to(APP_DIR).as_posix()
    for path in sorted((DATA_DIR / "scenarios").rglob("*.toml")):  # saved plans still hold earlier editions' words
        for key, value in leaves(load_scenario(path)):
            if value and key.rpartition(".")[2] in _SCENARIO_TEXT:
                yield value, path.relative_to(APP_DIR).as_posix()
    for _key, text in leaves(all_credits()):
        yield text, "data/credits.toml"
    for entry in (entry for table in bundled_defaults().values() for entry in table.values()):
        yield from ((entry[key], "data/programme.toml") for key in ("title", "source") if key in entry)


def read_catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file)


def translations(entry: Message) -> list[str]:
    """One, or the singular and the plural. A missing one is empty."""
    return [entry.string or ""] if isinstance(entry.string, str | None) else list(entry.string)


def main() -> None:
    old, new = read_catalogue(), read_po(io.StringIO(_HEADER))
    for message, path in source_strings():
        known = old.get(message if isinstance(message, str) else message[0])
        new.add(message, known.string if known and known.id == message else None, [(path, 0)]).flags.clear()
    with CATALOGUE.open("wb") as file:
        file.write(_HEADER.encode())
        write_po(file, new, width=0, omit_header=True, include_lineno=False)
    print(sum(not all(translations(entry)) for entry in new if entry.id), "strings to translate")


if __name__ == "__main__":
    main()

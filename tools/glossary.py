"""Write the manual's glossary, in each language, from `linkcore/terms.py`: `make glossary`."""

from linkcore.i18n import speaking
from linkcore.present.term_list import term_list
from linkcore.resources import APP_DIR

_NOTE = "<!-- Written by `make glossary`. Edit linkcore/terms.py and data/locale/pt.po, not this file. -->"
FILES = {"en": APP_DIR / "docs" / "glossary.md", "pt": APP_DIR / "docs" / "pt" / "glossario.md"}
_HEADS = {
    "en": """# Glossary

The dashboard has the same list: press **Glossary**, under the controls on the left. [Em português](pt/glossario.md).

| Term | Meaning |""",
    "pt": """# Glossário

O painel tem a mesma lista: carregue em **Glossário**, por baixo dos controlos à esquerda.
Este texto foi traduzido do [inglês](../glossary.md) por um modelo de linguagem.

| Termo | Significado |""",
}


def page(language: str) -> str:
    with speaking(language):
        rows = [f"| **{name}** | {meaning} |" for name, meaning in term_list().items()]
    return "\n".join([_NOTE, "", _HEADS[language], "|---|---|", *rows, ""])


def main() -> None:
    for language, path in FILES.items():
        path.write_text(page(language), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()

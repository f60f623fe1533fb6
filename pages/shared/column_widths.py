"""How wide a table's column must be. Streamlit's own guess often cuts the heading short."""

from collections.abc import Iterable

_PADDING_PX = 19
_MOST_CELL_PX = 500
_ONE_CUT_IN = 50
# The letters of the tables' font, rounded up. Any other is a capital, or an ordinary letter or digit.
_LETTER_PX = (
    dict.fromkeys("iíIjl .,:;'’·\u00a0\u202f", 3.4) | dict.fromkeys("ftr()/-°", 4.6) | dict.fromkeys("mwMW%", 11.0)
)


def text_px(text: str) -> float:
    return sum(_LETTER_PX.get(letter, 8.2 if letter.isupper() else 6.9) for letter in text)


def column_px(heading: str, cells: Iterable[str]) -> int:
    """Room for the whole heading, and for every cell that is not a paragraph.

    Among hundreds of names, a few very long ones are cut, so that they do not push the figures off the screen.
    """
    by_length = sorted(cells, key=len)
    longest = by_length[: len(by_length) - len(by_length) // _ONE_CUT_IN][-20:]
    return round(max(text_px(heading), min(max(map(text_px, longest), default=0), _MOST_CELL_PX))) + _PADDING_PX

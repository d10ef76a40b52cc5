"""How wide text is, in ems, and where its lines end."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib.ft2font import FT2Font, LoadFlags

_FONTS = Path(mpl.get_data_path()) / "fonts"
_BREAK_INSIDE = re.compile(r"\S[-–—/\\|?!]\S")
UNKNOWN_LETTER = 1.05  # as in Chinese

Measure = Callable[[str, bool], float]  # of some text, in bold or not


def arial(text: str, bold: bool = False) -> float:
    """The width in Arial, whose letters are as wide as Helvetica's.

    >>> arial("10")
    1.112
    """
    widths = _helvetica(bold)
    return sum(widths.get(letter, 1.0 if letter > "\u2e80" else 0.556) for letter in text)


def stand_in(text: str, bold: bool = False) -> float:
    """The width in DejaVu Sans, the broadest font that is likely to stand in for Arial."""
    return sum(_dejavu(letter, bold) for letter in text)


def widest(text: str, bold: bool = False) -> float:
    """The width in Arial or in its stand-in, whichever is more.

    >>> round(widest("10"), 2)
    1.27
    """
    return max(stand_in(text, bold), arial(text, bold))


def words(text: str) -> list[str]:
    """The pieces between ordinary spaces."""
    return [word for word in re.split(r"[ \t\r\n]+", text) if word]


def breaks_inside(text: str) -> bool:
    """Whether a browser or word processor might end a line within one of the words.

    >>> breaks_inside("Median 2005–2011"), breaks_inside("Mean weight")
    (True, False)
    """
    return bool(_BREAK_INSIDE.search(text))


def wrapped(text: str, room: float, width: Callable[[str], float] = arial) -> list[str]:
    """The lines of some text in ``room`` ems, with every word whole.

    >>> wrapped("10 10 10", room=2.6)
    ['10 10', '10']
    """
    lines: list[str] = []
    used = 0.0
    for word in words(text):
        used += width(f" {word}")
        if lines and used <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
            used = width(word)
    return lines or [""]


@cache
def _helvetica(bold: bool) -> dict[str, float]:
    metrics = (_FONTS / "pdfcorefonts" / f"Helvetica{'-Bold' * bold}.afm").read_text("latin-1")
    codes = re.findall(r"^C (\d+) ; WX (\d+)", metrics, re.MULTILINE)
    ascii_widths = {chr(int(code)): int(width) / 1000 for code, width in codes if int(code) < 127}
    return ascii_widths | {"\xa0": 0.278, "²": 0.333, "°": 0.4}


@cache
def _dejavu_font(bold: bool) -> FT2Font:
    font = FT2Font(str(_FONTS / "ttf" / f"DejaVuSans{'-Bold' * bold}.ttf"))
    font.set_size(100, 72)
    return font


@cache
def _dejavu(letter: str, bold: bool) -> float:
    font = _dejavu_font(bold)
    if not font.get_char_index(ord(letter)):
        return UNKNOWN_LETTER
    return font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100

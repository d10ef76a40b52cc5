"""Users' text made safe for XML, and for the names of files and sheets."""

import re
import unicodedata
from collections.abc import Iterable

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d|history")  # kept by Windows and by Excel
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ð": "d", "þ": "th", "ß": "ss", "ł": "l"})


def printable(text: object) -> str:
    """Text with a space for each character that XML cannot hold.

    >>> printable("a\\x07b")
    'a b'
    """
    return _UNPRINTABLE.sub(" ", str(text))


class Names:
    """Gives out names that differ, and are safe for a file on any system or for a sheet.

    >>> names = Names(longest=20)
    >>> names.take("../Skjervøy"), names.take("SKJERVØY")
    ('skjervoy', 'skjervoy_2')
    """

    def __init__(self, longest: int, taken: Iterable[str] = ()) -> None:
        self._longest, self._taken = longest, set(taken)

    def take(self, wanted: str) -> str:
        """The nearest free name."""
        stem = _slug(wanted)
        name, copy = stem[: self._longest], 1
        while name in self._taken or _DEVICES.fullmatch(name):
            copy += 1
            name = f"{stem[: self._longest - len(str(copy)) - 1]}_{copy}"
        self._taken.add(name)
        return name


def _slug(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.lower().translate(_LETTERS))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^a-z0-9-]+", "_", bare).strip("_-") or "unnamed"

"""The one way in which messages list years, hauls and rows, and name a place."""

import re
from collections.abc import Iterable
from typing import Any

from schemas.row_labels import row_name


def listed(items: Iterable[Any], most: int = 20) -> str:
    """The first items, and a count of the rest.

    >>> listed([1, 2, 3], most=2)
    '1, 2 and 1 more'
    """
    every = list(items)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(str, every[:most])) + rest


def as_counted(name: object) -> list[str | int]:
    """A key that sorts names by the values of the numbers in them.

    >>> sorted(["W10", "10", "W2", "9"], key=as_counted)
    ['9', '10', 'W2', 'W10']
    """
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", str(name)))]


def listed_years(years: Iterable[Any]) -> str:
    """Years in order, with each unbroken run given by its ends.

    >>> listed_years([1995, 1990, 1991, 1992])
    '1990-1992, 1995'
    """
    known = set(map(int, years))
    starts = sorted(year for year in known if year - 1 not in known)
    ends = sorted(year for year in known if year + 1 not in known)
    return ", ".join(f"{a}-{b}" if b > a else str(a) for a, b in zip(starts, ends, strict=True))


def listed_rows(labels: Iterable[Any], most: int = 5) -> str:
    """The first few rows of a table.

    >>> listed_rows([4]), listed_rows(range(2, 10))
    ('row 4', 'rows 2, 3, 4, 5, 6 and 3 more')
    """
    rows = list(labels)
    names = [*map(row_name, rows[:most]), *rows[most:]]
    return f"row{'s' * (len(rows) > 1)} {listed(names, most)}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun.

    >>> counted(1, "haul"), counted(1200, "stratum", "strata")
    ('1 haul', '1,200 strata')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def of_species(species: str) -> str:
    """The species in a message, unless the catches name none.

    >>> of_species("cod"), of_species("all")
    (" of 'cod'", '')
    """
    return "" if species == "all" else f" of {species!r}"


def place(year: int | str, species: str, *parts: str) -> str:
    """Where a notice belongs.

    >>> place(2012, "all", "stratum W1-2")
    '2012, stratum W1-2'
    """
    return ", ".join([str(year), *([] if species == "all" else [f"species {species}"]), *parts])

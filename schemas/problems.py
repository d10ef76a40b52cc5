"""Bad input: what is wrong, where, and what to do about it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from schemas.limits import MAX_LISTED_PROBLEMS


@dataclass(frozen=True)
class Problem:
    """One fault in a table or a setting.

    ``source`` is a table's name, a file's name or ``"settings"``. ``row`` is the label of the
    row in its data frame; for a table read from a file, that is its row number in the file.

    >>> print(Problem("Negative catch.", "Correct it.", "catches", 7, "weight_kg", "-3"))
    catches, row 7, column weight_kg, value '-3': Negative catch. Correct it.
    """

    message: str
    remedy: str
    source: str = "settings"
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [self.source]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(self.column if self.row is None else f"column {self.column}")
        if self.value is not None:
            place.append(f"value {self.value!r}")
        return f"{', '.join(place)}: {self.message} {self.remedy}"


class InputError(ValueError):
    """The input cannot be used. ``problems`` lists every fault that was found.

    >>> len(InputError([Problem("No year.", "Add one.", "hauls")]).problems)
    1
    """

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refuse(problems: Iterable[Problem]) -> None:
    """Raise all the problems as one error, if there are any."""
    found = list(problems)
    if found:
        raise InputError(found)


@contextmanager
def collecting(problems: list[Problem]) -> Iterator[None]:
    """Add the block's input problems to a list, so that checking can go on."""
    try:
        yield
    except InputError as error:
        problems.extend(error.problems)


def capped(problems: Iterable[Problem]) -> list[Problem]:
    """The first problems of one kind, and then a count of the rest.

    >>> capped(Problem("Wrong.", "Mend it.", "lengths", row) for row in range(500))[-1].message
    'So too in 400 more places.'
    """
    found = list(problems)
    if (more := len(found) - MAX_LISTED_PROBLEMS) <= 0:
        return found
    rest = Problem(f"So too in {more:,} more places.", "Treat them alike.", found[0].source)
    return [*found[:MAX_LISTED_PROBLEMS], rest]

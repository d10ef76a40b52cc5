"""The base of every settings class, and what is said of a name that is not known."""

from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ConfigDict

from schemas.problems import Problem


class Settings(BaseModel):
    """Frozen settings that refuse unknown names. Each field's description is its manual."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def suggestion(name: str, known: Any) -> str:
    """A remedy for an unknown name: the nearest known one, or else the list."""
    names = sorted(map(str, known))
    nearest = get_close_matches(name, names, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean {nearest[0]!r}?"
    more = ", ..." if len(names) > 20 else ""
    return f"Use one of: {', '.join(names[:20])}{more}." if names else "Remove it."


def unknown_names(
    names: Iterable[Any], known: Collection[Any], message: str, setting: str
) -> Iterator[Problem]:
    """A problem for each name in a setting that is not among those known.

    >>> print(*unknown_names(["cod", "hadock"], ["cod", "haddock"], "Not caught.", "age2.species"))
    settings, age2.species, value 'hadock': Not caught. Did you mean 'haddock'?
    """
    for name in (str(name) for name in names if name not in known):
        yield Problem(message, suggestion(name, known), column=setting, value=name)

"""The base of every settings class."""

from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ConfigDict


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

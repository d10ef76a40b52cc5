"""From the settings' names to each fleet's model. Names are looked up, never evaluated."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import pandas as pd

from assessment.cpue.settings import CpueSettings, FleetSettings
from schemas import Problem
from schemas.settings import suggestion

Term = tuple[str, ...]

COMBINED = "combined"
ONLY_FLEET = "all"
DEFAULT_TERMS = ("month", "vessel", "area")
NOT_FACTORS = ("catch_kg", "effort_h")


def find_column(name: str, logbooks: pd.DataFrame) -> str | None:
    """The factor column of that name, in any case."""
    factors = [str(column) for column in logbooks.columns if column not in NOT_FACTORS]
    alike = (column for column in factors if column.casefold() == name.casefold())
    return name if name in factors else next(alike, None)


def fleet_terms(fleet: str, logbooks: pd.DataFrame, settings: CpueSettings) -> list[Term]:
    """Year, then the fleet's terms in order; an interaction follows the terms that it contains."""
    own = settings.fleets.get(fleet, FleetSettings()).terms
    written = settings.terms if own is None else own
    if written is None:
        written = tuple(name for name in DEFAULT_TERMS if name in logbooks)
    terms: dict[frozenset[str], Term] = {frozenset(["year"]): ("year",)}
    for text in written:
        names = list(dict.fromkeys(find_column(name, logbooks) or name for name in text.split(":")))
        for size in range(1, len(names) + 1):
            for term in combinations(names, size):
                terms.setdefault(frozenset(term), term)
    return list(terms.values())


def factors_of(terms: Sequence[Term]) -> list[str]:
    """The columns that the terms use, each once."""
    return list(dict.fromkeys(name for term in terms for name in term))


def crossed_with_year(terms: Sequence[Term]) -> list[str]:
    """The factors that interact with year."""
    return [name for name in factors_of([t for t in terms if "year" in t]) if name != "year"]


def unknown_columns(logbooks: pd.DataFrame, settings: CpueSettings) -> Iterator[Problem]:
    """Settings that name a column which the logbooks lack."""
    known = [column for column in logbooks.columns if column not in NOT_FACTORS]
    for setting, name in _named_columns(settings):
        if find_column(name, logbooks) is None:
            message = f"The logbooks have no factor {name!r}."
            yield Problem(message, suggestion(name, known), column=f"cpue.{setting}")


def _named_columns(settings: CpueSettings) -> Iterator[tuple[str, str]]:
    lists = {f"fleets.{name}.terms": fleet.terms for name, fleet in settings.fleets.items()}
    for setting, terms in {"terms": settings.terms, **lists}.items():
        yield from ((setting, name) for term in terms or () for name in term.split(":"))
    yield from (("keep", name) for name in settings.keep)
    yield from (("exclude", name) for name in settings.exclude)
    for setting in ("min_years_per_vessel", "min_records_per_vessel"):
        if getattr(settings, setting) > 1:
            yield setting, "vessel"


def unknown_fleets(fleets: Sequence[str], settings: CpueSettings) -> Iterator[Problem]:
    """Settings of fleets that the logbooks lack, and a fleet with the joint index's name."""
    for name in settings.fleets:
        if name not in fleets:
            message = f"The logbooks have no fleet {name!r}."
            yield Problem(message, suggestion(name, fleets), column="cpue.fleets")
    if COMBINED in fleets:
        message = "This name is kept for the index that joins the fleets."
        yield Problem(message, "Rename the fleet.", "logbooks", column="fleet", value=COMBINED)


def weight_problems(fleets: Sequence[str], settings: CpueSettings) -> Iterator[Problem]:
    """Weights that are given for some fleets only, or are all zero."""
    weights = {name: settings.fleets.get(name, FleetSettings()).weight for name in fleets}
    lacking = [name for name, weight in weights.items() if weight is None]
    if 0 < len(lacking) < len(fleets):
        for name in lacking:
            remedy = "Give a weight to every fleet, or to none."
            yield Problem(f"Fleet {name!r} has no weight.", remedy, column="cpue.fleets")
    elif fleets and not lacking and not any(weights.values()):
        yield Problem("All weights are zero.", "Give one above zero.", column="cpue.fleets")

"""From the settings' names to each fleet's model. Names are looked up, never evaluated."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from itertools import combinations

import pandas as pd

from assessment.cpue.measurements import FORMS, Measurement, parse
from assessment.cpue.settings import CpueSettings, FleetSettings
from schemas import Problem
from schemas.settings import suggestion

Term = tuple[str, ...]

COMBINED = "combined"
ONLY_FLEET = "all"
DEFAULT_TERMS = ("month", "vessel", "area")
NOT_FACTORS = ("catch_kg", "effort_h")
NO_TRIPS = 'Add that column, or use cluster = ["vessel"], which also covers a vessel\'s trips.'


def find_column(name: str, logbooks: pd.DataFrame) -> str | None:
    """The factor column of that name, in any case."""
    factors = [str(column) for column in logbooks.columns if column not in NOT_FACTORS]
    alike = (column for column in factors if column.casefold() == name.casefold())
    return name if name in factors else next(alike, None)


def find_measurement(name: str, logbooks: pd.DataFrame) -> Measurement | None:
    """The measurement that a name such as ``spline(depth_m)`` stands for, unless it is a column."""
    if find_column(name, logbooks) or not (written := parse(name)):
        return None
    return replace(written, column=find_column(written.column, logbooks) or written.column)


def fleet_measurements(
    fleet: str, logbooks: pd.DataFrame, settings: CpueSettings
) -> list[Measurement]:
    """The columns that the fleet's terms give a form, be it only ``factor()``."""
    names = [name for text in _written(fleet, logbooks, settings) for name in text.split(":")]
    return [each for name in names if (each := find_measurement(name, logbooks))]


def fleet_cluster(fleet: str, logbooks: pd.DataFrame, settings: CpueSettings) -> list[str] | None:
    """The columns that name the fleet's clusters; None if the settings are silent."""
    own = settings.fleets.get(fleet, FleetSettings()).cluster
    if (written := settings.cluster if own is None else own) is None:
        return None
    return list(dict.fromkeys(find_column(name, logbooks) or name for name in written))


def _written(fleet: str, logbooks: pd.DataFrame, settings: CpueSettings) -> Sequence[str]:
    own = settings.fleets.get(fleet, FleetSettings()).terms
    written = settings.terms if own is None else own
    return [name for name in DEFAULT_TERMS if name in logbooks] if written is None else written


def _standard_name(name: str, logbooks: pd.DataFrame) -> str:
    if measurement := find_measurement(name, logbooks):
        return measurement.column if measurement.form == "factor" else str(measurement)
    return find_column(name, logbooks) or name


def fleet_terms(fleet: str, logbooks: pd.DataFrame, settings: CpueSettings) -> list[Term]:
    """Year, then the fleet's terms in order; an interaction follows the terms that it contains."""
    terms: dict[frozenset[str], Term] = {frozenset(["year"]): ("year",)}
    for text in _written(fleet, logbooks, settings):
        names = list(dict.fromkeys(_standard_name(name, logbooks) for name in text.split(":")))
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
    """Settings that name a column which the logbooks lack, and terms that cannot be read."""
    known = [column for column in logbooks.columns if column not in NOT_FACTORS]
    for setting, name in _named_columns(logbooks, settings):
        if find_column(name, logbooks) is None:
            is_form = setting.endswith("terms") and any(mark in name for mark in "(,")
            remedy = FORMS if is_form else suggestion(name, known)
            if setting.endswith("cluster") and not get_close_matches(name, known, cutoff=0.7):
                remedy = NO_TRIPS if "vessel" in known else suggestion("", known)
            message = f"The logbooks have no factor {name!r}."
            yield Problem(message, remedy, column=f"cpue.{setting}")


def crossed_curves(logbooks: pd.DataFrame, settings: CpueSettings) -> Iterator[Problem]:
    """Interactions with a line or a spline."""
    for setting, term in _listed("terms", settings):
        for name in term.split(":") if ":" in term else ():
            if (measurement := find_measurement(name, logbooks)) and measurement.is_curve:
                remedy = f'Write "classes({measurement.column})" in the interaction.'
                message = f"{measurement} cannot interact with another term."
                yield Problem(message, remedy, column=f"cpue.{setting}", value=term)


def _listed(key: str, settings: CpueSettings) -> Iterator[tuple[str, str]]:
    """Each item of a list that a fleet can have its own of, with the setting's name."""
    lists = {f"fleets.{name}.{key}": getattr(own, key) for name, own in settings.fleets.items()}
    for setting, items in {key: getattr(settings, key), **lists}.items():
        yield from ((setting, item) for item in items or ())


def _named_columns(logbooks: pd.DataFrame, settings: CpueSettings) -> Iterator[tuple[str, str]]:
    for setting, term in _listed("terms", settings):
        for name in term.split(":"):
            measurement = find_measurement(name, logbooks)
            yield setting, measurement.column if measurement else name
    yield from _listed("cluster", settings)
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

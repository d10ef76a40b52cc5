"""What the page shows, and the same as columns of plain values for its script."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from pandalus.figures.maps.frame import Frame
    from pandalus.project.settings import ProjectSettings
    from schemas import Notice, Problem
    from survey.screening import Screening

Columns = dict[str, list[Any]]
DIGITS = 7  # significant ones; enough to place a haul to a metre


@dataclass(frozen=True)
class Contents:
    """``places`` has each haul's file and row. Each problem comes with the haul that it is of."""

    about: ProjectSettings
    found: Screening
    hauls: pd.DataFrame
    places: list[str]
    problems: list[tuple[Problem, str | None]]
    notices: list[Notice]
    strata: pd.DataFrame | None
    polygons: GeoDataFrame | None
    land: GeoDataFrame | None
    plan: pd.DataFrame | None


def page_data(contents: Contents, frame: Frame, strata: list[str]) -> dict[str, Any]:
    """The tables, in which a haul is its place among the hauls, and a species its place too."""
    found, codes = contents.found, _species(contents)
    numbers = pd.Series(range(len(found.tows)), found.tows["haul_id"])
    numbers = numbers[~numbers.index.duplicated() & numbers.index.notna()]

    def numbered(table: pd.DataFrame) -> Columns:
        if "haul_id" in table:
            table = table.assign(haul=table["haul_id"].map(numbers)).drop(columns="haul_id")
        if "species" in table:
            table = table.assign(species=table["species"].map({c: n for n, c in enumerate(codes)}))
        return columns(table)

    def placed(table: pd.DataFrame) -> pd.DataFrame:
        x, y = frame.xy(table["lon"], table["lat"])
        return table.assign(x=x, y=y)

    faults = [(haul, str(problem)) for problem, haul in contents.problems if haul is not None]
    stations = pd.DataFrame() if contents.plan is None else placed(contents.plan)
    return {
        "species": [contents.about.species_names.get(code, code) for code in codes],
        "tows": columns(placed(found.tows).assign(place=contents.places)),
        "record": list(columns(contents.hauls.dropna(axis=1, how="all"), digits=15).items()),
        "catches": numbered(found.catches),
        "totals": numbered(found.totals),
        "heaviest": numbered(found.heaviest),
        "samples": numbered(found.samples),
        "specimens": numbered(found.specimens),
        "notices": numbered(found.haul_notices),
        "faults": numbered(pd.DataFrame(faults, columns=["haul_id", "text"])),
        "stations": columns(stations),
        "strata": strata,
    }


def _species(contents: Contents) -> list[str]:
    """The species that the report leads with, then the others by the weight caught."""
    found = contents.found
    tables = [t for t in (found.catches, found.totals, found.samples, found.specimens) if len(t)]
    known = {code for table in tables for code in table["species"].unique()}
    weight = found.catches.groupby("species")["weight_kg"].sum() if len(found.catches) else {}
    by_weight = sorted(known, key=lambda code: (-weight.get(code, 0), code))
    return list(
        dict.fromkeys([*filter(known.__contains__, contents.about.report_species), *by_weight])
    )


def columns(table: pd.DataFrame, digits: int = DIGITS) -> Columns:
    """A table as lists that JSON can hold, with None for what is missing.

    >>> columns(pd.DataFrame({"kg": [1 / 3, 2.0, None], "name": ["a", None, "c"]}))
    {'kg': [0.3333333, 2, None], 'name': ['a', None, 'c']}
    """
    return {str(name): _plain(values, digits) for name, values in table.items()}


def _plain(values: pd.Series, digits: int) -> list[Any]:
    codes, distinct = pd.factorize(values)
    if pd.api.types.is_bool_dtype(values):
        plain: list[Any] = [int(flag) for flag in distinct]
    elif pd.api.types.is_float_dtype(values):
        plain = [_short(number, digits) for number in distinct.tolist()]
    else:
        plain = [x if isinstance(x, int | float) else str(x) for x in distinct.tolist()]
    return np.array([*plain, None], dtype=object)[codes].tolist()


def _short(number: float, digits: int) -> float | None:
    if not np.isfinite(number):
        return None
    return int(number) if number.is_integer() else float(f"{number:.{digits}g}")

"""What the page shows, and the same as columns of plain values for its script."""

from __future__ import annotations

from dataclasses import dataclass
from math import isfinite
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

    @property
    def filtered(self) -> list[str]:
        """What the settings leave out of the hauls' file, and so of the page."""
        reasons = dict.fromkeys(notice.why for notice in self.notices if notice.kind == "left_out")
        return [why for why in reasons if why.startswith(("[keep.hauls]", "[drop.hauls]"))]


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
        return table.assign(x=np.round(x, 3), y=np.round(y, 3))  # to a metre

    faults = [(haul, str(problem)) for problem, haul in contents.problems if haul is not None]
    stations = pd.DataFrame() if contents.plan is None else placed(contents.plan)
    return {
        "species": [contents.about.species_names.get(code, code) for code in codes],
        "tows": columns(placed(found.tows).assign(place=contents.places)),
        "record": list(columns(contents.hauls.dropna(axis=1, how="all")).items()),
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


def columns(table: pd.DataFrame) -> Columns:
    """A table as lists that JSON can hold, with None for what is missing.

    No number is rounded: rounded again on the page, it could differ from the report's.

    >>> columns(pd.DataFrame({"kg": [0.25, 2.0, None], "name": ["a", None, "c"]}))
    {'kg': [0.25, 2, None], 'name': ['a', None, 'c']}
    """
    return {str(name): _plain(values) for name, values in table.items()}


def _plain(values: pd.Series) -> list[Any]:
    codes, distinct = pd.factorize(values)
    if pd.api.types.is_bool_dtype(values):
        plain: list[Any] = [int(flag) for flag in distinct]
    elif pd.api.types.is_float_dtype(values):
        plain = [
            int(x) if x.is_integer() else x if isfinite(x) else None for x in distinct.tolist()
        ]
    else:
        plain = [x if isinstance(x, int | float) else str(x) for x in distinct.tolist()]
    return np.array([*plain, None], dtype=object)[codes].tolist()

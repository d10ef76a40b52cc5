"""A fleet's model, fitted term by term."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from assessment.cpue import glm
from assessment.cpue.cells import Cells, find_cells
from assessment.cpue.design import Aliasing, Array, Design, encode, find_aliasing
from assessment.cpue.index import LogIndex, log_index
from assessment.cpue.inputs import Fleet
from assessment.cpue.settings import CpueSettings


@dataclass(frozen=True)
class Part:
    """The catch rate's or the presence's model, with its fits from the intercept alone upward.

    ``records`` marks those of the fleet that it is fitted to.
    """

    name: str
    model: glm.Model
    aliasing: Aliasing
    fits: list[glm.Fit]
    records: Array
    clustered: Array | None = None

    @property
    def covariance(self) -> Array:
        """That of the last fit's estimates; clustered, if the fleet's errors are."""
        return self.fits[-1].covariance if self.clustered is None else self.clustered


@dataclass(frozen=True)
class FittedFleet:
    """A fleet's fits, and its index after each term; none if no two years can be compared.

    With clustered errors, ``clusters`` has each year's ``effective`` number, and if it is ``thin``.
    """

    fleet: Fleet
    design: Design
    cells: Cells
    caught: Array
    parts: list[Part]
    steps: list[LogIndex]
    clusters: pd.DataFrame | None = None


def fit_fleet(fleet: Fleet, settings: CpueSettings) -> FittedFleet:
    """Fit the rate to the records with a catch, and the presence to the cells that have any."""
    caught = (fleet.records["catch_kg"] > 0).to_numpy(dtype=bool)
    design, matrix, aliasing, cells = _lay_out(fleet, caught, settings)
    if not len(cells.estimated):
        return FittedFleet(fleet, design, cells, caught, [], [])
    model = _rate_model(fleet, matrix, caught, settings)
    parts = [Part("rate", model, aliasing, _fit_terms(model, aliasing, design), caught)]
    fruitful = (cells.weights > 0).ravel()[cells.of_record]
    if not caught[fruitful].all():
        parts.append(_fit_presence(_rows(matrix, fruitful), caught[fruitful], design, fruitful))
    steps = [
        log_index(cells, matrix, rate, parts[1].fits[step] if parts[1:] else None)
        for step, rate in enumerate(parts[0].fits)
        if step > 0
    ]
    return FittedFleet(fleet, design, cells, caught, parts, steps)


def _lay_out(
    fleet: Fleet, caught: Array, settings: CpueSettings
) -> tuple[Design, sparse.csr_array, Aliasing, Cells]:
    """Code the factors so that their base levels lie in years that can be estimated."""

    def lay_out(design: Design) -> tuple[Design, sparse.csr_array, Aliasing, Cells]:
        matrix = design.matrix()
        aliasing = find_aliasing(_rows(matrix, caught))
        return design, matrix, aliasing, find_cells(design, aliasing, caught, settings)

    design, _, _, cells = first = lay_out(encode(fleet.records, fleet.terms, fleet.curves))
    chosen = caught & np.isin(design.codes["year"], cells.estimated)
    return lay_out(design.based_on(chosen)) if chosen.any() and not chosen.all() else first


def _rows(matrix: sparse.csr_array, chosen: Array) -> sparse.csr_array:
    return matrix if chosen.all() else matrix[chosen]


def _rate_model(
    fleet: Fleet, matrix: sparse.csr_array, caught: Array, settings: CpueSettings
) -> glm.Model:
    catch, effort = (fleet.records[n].to_numpy(float)[caught] for n in ("catch_kg", "effort_h"))
    weights = effort if settings.weight_by_effort else np.ones(len(effort))
    errors: glm.Errors = "gamma" if fleet.family.endswith("gamma") else "lognormal"
    return glm.Model(_rows(matrix, caught), catch / effort, weights, errors)


def _fit_presence(matrix: sparse.csr_array, caught: Array, design: Design, records: Array) -> Part:
    aliasing = find_aliasing(matrix)
    model = glm.Model(matrix, caught.astype(float), np.ones(len(caught)), "binomial")
    model = glm.steadied(model, aliasing.kept)
    return Part("presence", model, aliasing, _fit_terms(model, aliasing, design), records)


def _fit_terms(model: glm.Model, aliasing: Aliasing, design: Design) -> list[glm.Fit]:
    return [
        glm.fit(model, aliasing.kept[aliasing.kept < end], sparse_first=end < design.ends[-1])
        for end in design.ends
    ]

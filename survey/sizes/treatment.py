"""Deciding for each species how it is raised, and which defaults suit it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from schemas import InputError, Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed, of_species, place
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.plausibility import species_left_out
from survey.sizes.raising.factors import Basis
from survey.sizes.raising.length_rows import SEXES, Measured
from survey.sizes.settings import (
    SHRIMP_FISHABLE_MM,
    SHRIMP_SIZED_MM,
    LengthSettings,
    how_to_give_curve,
    how_to_set,
)
from survey.sizes.weight_length.analysis import WeightLength


@dataclass(frozen=True)
class Treatment:
    """How one species is raised, its fishable limit, and the sexes of its modal analysis."""

    basis: Basis
    fishable_mm: float | None
    age2_sexes: tuple[str, ...]


@dataclass
class Decider:
    """Says for each species which defaults apply, and gives notice of each that does not."""

    settings: LengthSettings
    age2: Age2Settings
    median_mm: dict[str, float]
    fit: WeightLength
    notices: list[Notice] = field(default_factory=list)

    def treatments(self, measured: dict[str, list[Measured]]) -> dict[str, Treatment]:
        """The treatment of each species that can be raised; the others get a warning.

        Only a ``raise_by`` that suits no species at all is refused.
        """
        treatments, problems = {}, dict[str, Sequence[Problem]]()
        for code, parts in sorted(measured.items()):
            try:
                basis = self._basis(code, parts)
            except InputError as error:
                problems[code] = error.problems
                continue
            treatments[code] = Treatment(basis, self._fishable(code), self._sexes(code, parts))
            self._lower_bounds(code)
        if self.settings.raise_by and not treatments:
            refuse(problem for found in problems.values() for problem in found)
        self.notices += [species_left_out(code, found) for code, found in problems.items()]
        self._shared_curves(list(treatments))
        return treatments

    def of_year(self, treatment: Treatment | None, rows: Measured | None) -> Treatment | None:
        """A year in which none is sexed has all its animals analysed, whatever the others have."""
        if rows is None or treatment is None or self.age2.sexes:
            return treatment
        if treatment.age2_sexes != ("male",) or (rows.sex != SEXES.index("unsexed")).any():
            return treatment
        topic, where = "Modal analysis of all animals", place(rows.block.year, rows.block.species)
        self.notices.append(Notice("assumed", topic, where, "None is sexed in this year."))
        return replace(treatment, age2_sexes=("unsexed",))

    def _say(self, topic: str, species: str, why: str) -> None:
        where = "lengths" if species == "all" else f"species {species}"
        self.notices.append(Notice("assumed", topic, where, why))

    def _basis(self, species: str, parts: Sequence[Measured]) -> Basis:
        """What raises the samples that have no factor, and stands for the catches with none."""
        curve = (self.fit.curves["species"] == species).any()
        counted = any((part.block.of_hauls("count") > 0).any() for part in parts)
        wanted = self.settings.raise_by
        by_count = counted and wanted != "weight"
        weighed = any((part.block.of_hauls("weight_kg") > 0).any() for part in parts)
        if curve and wanted != "count" and (weighed or not by_count):
            return "weight"
        if not (by_count or any(part.factored for part in parts)):
            raise InputError([self._cannot_raise(species, counted=counted)])
        if not curve:
            why = "Its lengths are raised by count, or by their factors, and have no biomass."
            self._say("No weight-length curve", species, why)
        return "count" if by_count else "weight"

    def _cannot_raise(self, species: str, *, counted: bool) -> Problem:
        if self.settings.raise_by == "count":
            return Problem(
                f"The catches{of_species(species)} have no counts to raise the lengths by.",
                "Add them or a raising_factor, or remove raise_by and give a weight-length curve.",
                column="lengths.raise_by",
            )
        other_ways = "a raising_factor"
        if not counted:
            other_ways += ", or counts in catches"
        if self.settings.raise_by:
            other_ways += ", or remove raise_by" if counted else " with raise_by removed"
        return Problem(
            "There are too few specimens, or none, for a weight-length curve"
            f"{of_species(species)}.",
            f"Give {self.settings.fit.min_specimens} weighed specimens, or "
            f"{how_to_give_curve(species)}, or {other_ways}.",
            "specimens",
        )

    def _shared_curves(self, raised: Sequence[str]) -> None:
        """A published curve that names no species is seldom meant for several."""
        named = {curve.species for curve in self.settings.weight_length}
        sharing = [species for species in raised if species not in named]
        if None in named and len(sharing) > 1:
            why = f"It names no species, so it weighs {listed(sharing)} alike. Set its species."
            topic = "One weight-length curve for several species"
            self.notices.append(Notice("warning", topic, "lengths.weight_length", why))

    def _fishable(self, species: str) -> float | None:
        limit = self.settings.fishable_by_species_mm.get(species, self.settings.fishable_mm)
        if limit is not None:
            return limit
        if self.median_mm[species] < SHRIMP_SIZED_MM:
            self._say("Fishable limit", species, "None is set, so that of shrimp is used: 17 mm.")
            return SHRIMP_FISHABLE_MM
        why = (
            f"Its median length is {self.median_mm[species]:g} mm, so the limit for shrimp is not "
            f"used and it has no fishable biomass. For one, set {how_to_set('fishable', species)}."
        )
        self._say("Fishable limit", species, why)
        return None

    def _sexes(self, species: str, parts: Sequence[Measured]) -> tuple[str, ...]:
        age2 = self.age2
        if not age2.enabled or species not in (age2.species or [species]):
            return ()
        top = max(high for _, high in [age2.mean_range_mm, *age2.mean_range_by_region_mm.values()])
        if not age2.species and self.median_mm[species] >= 3 * top:
            why = (
                f"Its median length is {self.median_mm[species]:g} mm, far above the age-2 range. "
                "For an age-2 index, set [age2] mean_range_mm and species."
            )
            self._say("No modal analysis", species, why)
            return ()
        present = {SEXES[code] for part in parts for code in np.flatnonzero(np.bincount(part.sex))}
        if not age2.sexes and present == {"unsexed"}:
            self._say("Modal analysis of all animals", species, "None is sexed.")
            return ("unsexed",)
        sexes = age2.sexes or ("male",)
        if present.isdisjoint(sexes):
            why = f"None is recorded as {' or '.join(sexes)}. [age2] sexes names those to analyse."
            self._say("No modal analysis", species, why)
            return ()
        return sexes

    def _lower_bounds(self, species: str) -> None:
        if self.settings.recorded_as == "lower_bound" and not self.settings.measured_to_mm:
            why = (
                "Half the step between the recorded lengths is added to each, but no more than "
                f"{self.settings.class_width(species) / 2:g} mm. [lengths] measured_to_mm sets it."
            )
            self._say("Unit of measurement", species, why)

"""Checking the inputs, and deciding what applies to each species, before the long work."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse
from schemas.settings import suggestion
from schemas.wording import of_species, place
from survey.biomass.analysis import SurveyResult
from survey.biomass.design import unknown_column
from survey.settings import TOTAL
from survey.sizes.age2.index import regions_of
from survey.sizes.age2.mixture.fit import impossible_components
from survey.sizes.age2.modal_analysis import settings_for
from survey.sizes.age2.recruitment import earlier_years
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.plausibility import screen_lengths, with_species
from survey.sizes.raising.expansion import Basis
from survey.sizes.raising.extrapolation import extrapolated
from survey.sizes.raising.length_rows import SEXES, Matched, Measured, match_lengths
from survey.sizes.settings import SHRIMP_FISHABLE_MM, SHRIMP_SIZED_MM, LengthSettings
from survey.sizes.weight_length.analysis import WeightLength, fit_weight_length
from survey.sizes.weight_length.curve import PARAMETERS
from survey.uncertainty.blocks import Block, blocks_of


@dataclass(frozen=True)
class Treatment:
    """How one species is raised, its fishable limit, and the sexes of its modal analysis."""

    basis: Basis
    fishable_mm: float | None
    age2_sexes: tuple[str, ...]


@dataclass(frozen=True)
class Job:
    """One year and species. With no lengths, only the distribution's errors are wanted."""

    block: Block
    rows: Measured | None = None
    treatment: Treatment | None = None
    curves: dict[str, dict[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Plan:
    """The jobs, the weight-length curves, and what was assumed in planning."""

    jobs: list[Job]
    weight_length: WeightLength
    notices: list[Notice]


def plan(
    survey: SurveyResult,
    lengths: pd.DataFrame | None,
    specimens: pd.DataFrame | None,
    settings: LengthSettings,
    age2: Age2Settings,
    hauls: pd.DataFrame | None = None,
) -> Plan:
    """Plan the work, or raise InputError with every problem of the tables and settings."""
    blocks, matched, notices = (
        blocks_of(survey.design, survey.strata, survey.densities),
        Matched([], {}, []),
        list[Notice](),
    )
    caught = {block.species for block in blocks}
    problems = list(_unknown_species(caught, settings, age2))
    if lengths is not None:
        problems += _age2_problems(survey.design, blocks, age2) if age2.enabled else []
        with collecting(problems):
            matched = match_lengths(blocks, lengths, settings)
    by_species: dict[str, list[Measured]] = {}
    for rows in matched.measured:
        by_species.setdefault(rows.block.species, []).append(rows)
    with collecting(problems):
        if specimens is not None:
            specimens, adopted = with_species(specimens, "specimens", caught)
            notices += adopted
        years = {code: [rows.block.year for rows in part] for code, part in by_species.items()}
        hauls = survey.hauls if hauls is None else hauls
        fit = fit_weight_length(specimens, settings, hauls=hauls, years=years)
    refuse(problems)
    decider = _Decider(settings, age2, matched.median_mm, fit)
    treatments = decider.treatments(by_species)
    jobs = list(map(decider.of_year, _jobs(blocks, matched.measured, treatments, fit.curves)))
    notices += [*matched.notices, *fit.notices, *decider.notices, *_unmeasured(jobs, treatments)]
    return Plan(jobs, fit, [*notices, *extrapolated(matched.measured, fit)])


def _jobs(
    blocks: Sequence[Block],
    measured: Sequence[Measured],
    treatments: dict[str, Treatment],
    curves: pd.DataFrame,
) -> list[Job]:
    rows = {(part.block.year, part.block.species): part for part in measured}
    parameters: dict[tuple[int, str], dict[str, dict[str, float]]] = {}
    for row in curves.to_dict("records"):
        by_sex = parameters.setdefault((row["year"], row["species"]), {})
        by_sex[row["sex"]] = {name: row[name] for name in PARAMETERS}
    return [
        Job(b, rows.get(key), treatments.get(b.species), parameters.get(key, {}))
        for b in blocks
        if (key := (b.year, b.species))
    ]


def _unmeasured(jobs: Sequence[Job], treatments: Collection[str]) -> Iterator[Notice]:
    for block in (job.block for job in jobs if job.rows is None):
        if block.species in treatments and (block.of_strata("biomass_t") > 0).any():
            why = "Nothing was measured, so this year has no results by size or sex."
            yield Notice("left_out", "Year with no lengths", place(block.year, block.species), why)


@dataclass
class _Decider:
    """Says for each species which defaults apply, and gives notice of each that does not."""

    settings: LengthSettings
    age2: Age2Settings
    median_mm: dict[str, float]
    fit: WeightLength
    notices: list[Notice] = field(default_factory=list)

    def treatments(self, measured: dict[str, list[Measured]]) -> dict[str, Treatment]:
        """The treatment of each species that can be raised. It is refused if none can."""
        treatments, problems = {}, list[Problem]()
        for code, parts in sorted(measured.items()):
            with collecting(problems):
                basis = self._basis(code, parts)
                treatments[code] = Treatment(basis, self._fishable(code), self._sexes(code, parts))
                self._lower_bounds(code)
        if self.settings.raise_by or self.settings.species or not treatments:
            refuse(problems)
        why = [f"{problem.message} {problem.remedy}" for problem in problems]
        self.notices += [Notice("left_out", "Species not raised", "lengths", w) for w in why]
        return treatments

    def of_year(self, job: Job) -> Job:
        """A year in which none is sexed has all its animals analysed, whatever the others have."""
        rows, treatment = job.rows, job.treatment
        if rows is None or treatment is None or self.age2.sexes:
            return job
        if treatment.age2_sexes != ("male",) or (rows.sex != SEXES.index("unsexed")).any():
            return job
        topic, where = "Modal analysis of all animals", place(job.block.year, job.block.species)
        self.notices.append(Notice("assumed", topic, where, "None is sexed in this year."))
        return replace(job, treatment=replace(treatment, age2_sexes=("unsexed",)))

    def _say(self, topic: str, species: str, why: str) -> None:
        where = "lengths" if species == "all" else f"species {species}"
        self.notices.append(Notice("assumed", topic, where, why))

    def _basis(self, species: str, parts: Sequence[Measured]) -> Basis:
        curve = (self.fit.curves["species"] == species).any()
        counted = any((part.block.of_hauls("count") > 0).any() for part in parts)
        wanted = self.settings.raise_by
        if curve and wanted != "count":
            return "weight"
        if counted and wanted != "weight":
            if not curve:
                why = "Its lengths are raised by count, and have no biomass."
                self._say("No weight-length curve", species, why)
            return "count"
        raise_by = "lengths.raise_by"
        if wanted == "count":
            message = f"The catches{of_species(species)} have no counts to raise the lengths by."
            problem = Problem(message, 'Add them, or raise by "weight".', column=raise_by)
        else:
            problem = self._no_curve(species, counted)
        raise InputError([problem])

    def _no_curve(self, species: str, counted: bool) -> Problem:
        return Problem(
            "There are too few specimens, or none, for a weight-length curve"
            f"{of_species(species)}.",
            f"Give {self.settings.fit.min_specimens} specimens, or [lengths] weight_length, "
            f'or {"" if counted else "counts in catches and "}raise_by = "count".',
            "specimens",
        )

    def _fishable(self, species: str) -> float | None:
        limit = self.settings.fishable_by_species_mm.get(species, self.settings.fishable_mm)
        if limit is not None:
            return limit
        if self.median_mm[species] < SHRIMP_SIZED_MM:
            self._say("Fishable limit", species, "None is set, so that of shrimp is used: 17 mm.")
            return SHRIMP_FISHABLE_MM
        why = (
            f"Its median length is {self.median_mm[species]:g} mm, so the limit for shrimp is not "
            "used and it has no fishable biomass. Set [lengths] fishable_mm to get one."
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


def _unknown_species(
    caught: set[str], settings: LengthSettings, age2: Age2Settings
) -> Iterator[Problem]:
    named: dict[str, Collection[str]] = {
        "lengths.species": settings.species,
        "lengths.class_width_by_species_mm": settings.class_width_by_species_mm,
        "lengths.fishable_by_species_mm": settings.fishable_by_species_mm,
        "lengths.weight_length": [c.species for c in settings.weight_length if c.species],
        "age2.species": age2.species,
    }
    for setting, codes in named.items():
        yield from _unknown(codes, caught, "species", setting)


def _unknown(names: Collection, known: Collection, noun: str, setting: str) -> Iterator[Problem]:
    for name in (str(name) for name in names if name not in known):
        message = f"The survey has no such {noun}."
        yield Problem(message, suggestion(name, known), column=setting, value=name)


def _age2_problems(
    design: pd.DataFrame, blocks: Sequence[Block], age2: Age2Settings
) -> list[Problem]:
    columns = {"age2.group_by": age2.group_by, "age2.as_hauls": age2.as_hauls or TOTAL}
    known = [*design, TOTAL]
    problems = [unknown_column(c, known, name) for name, c in columns.items() if c not in known]
    if problems:
        return problems
    places = sorted({(b.year, region) for b in blocks for region in regions_of(b, age2)})
    years, regions = {year for year, _ in places}, {region for _, region in places}
    problems += _unknown(
        age2.mean_range_by_region_mm, regions, "region", "age2.mean_range_by_region_mm"
    )
    for component in age2.component:
        problems += _unknown(component.regions, regions, "region", "age2.component")
        problems += _unknown(component.years, years, "year", "age2.component")
    for year, region in places:
        where = f" in {year}, region {region}"
        if faults := impossible_components(settings_for(age2, year, region), where):
            return problems + faults
    return problems


def check_inputs(
    survey: SurveyResult | None,
    lengths: pd.DataFrame | None = None,
    specimens: pd.DataFrame | None = None,
    settings: LengthSettings | None = None,
    *,
    age2: Age2Settings | None = None,
    hauls: pd.DataFrame | None = None,
    series: pd.DataFrame | None = None,
) -> None:
    """Raise what ``analyse`` and ``recruitment`` would refuse, without their long work.

    With no ``survey``, as when the hauls have faults of their own, it checks what it can.
    """
    settings, age2 = settings or LengthSettings(), age2 or Age2Settings()
    problems: list[Problem] = []
    with collecting(problems):
        earlier_years(series, age2)
    if survey is not None and (lengths is not None or specimens is not None):
        with collecting(problems):
            plan(survey, lengths, specimens, settings, age2, hauls)
    elif lengths is not None:
        limit = settings.max_length_mm
        for species, rows in lengths.groupby("species"):
            problems += screen_lengths(rows["length_mm"], str(species), "lengths", limit)[0]
    refuse(problems)

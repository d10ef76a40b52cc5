"""Checking the inputs, and deciding what applies to each species, before the long work."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from schemas import Notice, Problem
from schemas.problems import collecting, refuse
from schemas.settings import unknown_names
from schemas.wording import listed, place
from survey.biomass.analysis import SurveyResult
from survey.biomass.design import unknown_column
from survey.settings import TOTAL
from survey.sizes.age2.index import regions_of
from survey.sizes.age2.mixture.fit import impossible_components
from survey.sizes.age2.modal_analysis import settings_for
from survey.sizes.age2.recruitment import earlier_years
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.ages.settings import AgeSettings
from survey.sizes.ages.specimens import Aged, aged_fish
from survey.sizes.catch_weights.analysis import Doubts, doubts_of
from survey.sizes.plausibility import screen_lengths, with_species
from survey.sizes.raising.extrapolation import extrapolated
from survey.sizes.raising.length_rows import Matched, Measured, match_lengths
from survey.sizes.settings import LengthSettings
from survey.sizes.treatment import Decider, Treatment
from survey.sizes.weight_length.analysis import WeightLength, curves_by_year, fit_weight_length
from survey.uncertainty.blocks import Block, blocks_of


@dataclass(frozen=True)
class Job:
    """One year and species. With no lengths, only the distribution's errors are wanted."""

    block: Block
    rows: Measured | None = None
    treatment: Treatment | None = None
    curves: dict[str, dict[str, float]] = field(default_factory=dict)
    aged: Aged | None = None


@dataclass(frozen=True)
class Plan:
    """The jobs, the weight-length curves, what was assumed in planning, and what is doubted."""

    jobs: list[Job]
    weight_length: WeightLength
    notices: list[Notice]
    doubts: Doubts

    @property
    def by_count(self) -> set[str]:
        """The species that are raised by count."""
        return {j.block.species for j in self.jobs if j.treatment and j.treatment.basis == "count"}


def plan(
    survey: SurveyResult,
    lengths: pd.DataFrame | None,
    specimens: pd.DataFrame | None,
    settings: LengthSettings,
    age2: Age2Settings,
    hauls: pd.DataFrame | None,
    ages: AgeSettings,
) -> Plan:
    """Plan the work, or raise InputError with every problem of the tables and settings."""
    blocks = [] if lengths is None else blocks_of(survey.design, survey.strata, survey.densities)
    matched, notices = Matched([], {}, []), list[Notice]()
    hauls = survey.hauls if hauls is None else hauls
    caught = set(map(str, survey.strata["species"].unique()))
    problems = list(_unknown_species(caught, settings, age2, ages))
    if ages.group_by not in (known := [*survey.design, TOTAL]):
        problems.append(unknown_column(ages.group_by, known, "ages.group_by"))
    if lengths is not None:
        problems += _age2_problems(survey.design, blocks, age2) if age2.enabled else []
        with collecting(problems):
            matched = match_lengths(blocks, survey.catch_parts, lengths, settings)
    by_species: dict[str, list[Measured]] = {}
    for rows in matched.measured:
        by_species.setdefault(rows.block.species, []).append(rows)
    with collecting(problems):
        if specimens is not None:
            specimens, adopted = with_species(specimens, "specimens", caught)
            notices += adopted
        years = {code: [rows.block.year for rows in by_species.get(code, [])] for code in caught}
        fit = fit_weight_length(specimens, settings, hauls=hauls, years=years)
    refuse(problems)
    if unused := sorted(set(settings.class_width_by_species_mm) - caught):
        why = f"The survey has no species {listed(unused)}, so the width is not used."
        notices.append(
            Notice("left_out", "Setting not used", "lengths.class_width_by_species_mm", why)
        )
    decider = Decider(settings, age2, matched.median_mm, fit)
    treatments = decider.treatments(by_species)
    jobs = _jobs(blocks, matched.measured, treatments, decider)
    raised = [(job.block.year, job.block.species) for job in jobs if job.rows and job.treatment]
    aged, of_ages = aged_fish(specimens, hauls, raised, ages, settings.species)
    jobs = [replace(job, aged=aged.get((job.block.year, job.block.species))) for job in jobs]
    notices += [*matched.notices, *fit.notices, *decider.notices, *_unmeasured(jobs, treatments)]
    notices += [*extrapolated(matched.measured, fit), *of_ages]
    return Plan(jobs, fit, notices, doubts_of(survey, matched.measured, fit, settings))


def plan_once(kept: dict[Any, Any] | None, *arguments: Any) -> Plan:
    """``plan``, unless ``kept`` has the one that was made from these very objects."""
    kept, key = {} if kept is None else kept, tuple(map(id, arguments))
    if key not in kept:
        kept[key] = plan(*arguments), arguments  # held, so that no other object takes their ids
    return kept[key][0]


def _jobs(
    blocks: Sequence[Block],
    measured: Sequence[Measured],
    treatments: dict[str, Treatment],
    decider: Decider,
) -> list[Job]:
    rows = {(part.block.year, part.block.species): part for part in measured}
    curves, jobs = curves_by_year(decider.fit), []
    for block in blocks:
        key = block.year, block.species
        treatment = decider.of_year(treatments.get(block.species), rows.get(key))
        jobs.append(Job(block, rows.get(key), treatment, curves.get(key, {})))
    return jobs


def _unmeasured(jobs: Sequence[Job], treatments: Collection[str]) -> Iterator[Notice]:
    for block in (job.block for job in jobs if job.rows is None):
        if block.species in treatments and (block.of_strata("biomass_t") > 0).any():
            why = "Nothing was measured, so this year has no results by size or sex."
            yield Notice("left_out", "Year with no lengths", place(block.year, block.species), why)


def _unknown_species(
    caught: set[str], settings: LengthSettings, age2: Age2Settings, ages: AgeSettings
) -> Iterator[Problem]:
    named: dict[str, Collection[str]] = {
        "lengths.species": settings.species,
        "lengths.fishable_by_species_mm": settings.fishable_by_species_mm,
        "lengths.max_length_by_species_mm": settings.max_length_by_species_mm,
        "lengths.weight_length": [c.species for c in settings.weight_length if c.species],
        "age2.species": age2.species,
        "ages.plus_group_by_species": ages.plus_group_by_species,
    }
    for setting, codes in named.items():
        yield from _unknown(codes, caught, "species", setting)


def _unknown(names: Collection, known: Collection, noun: str, setting: str) -> Iterator[Problem]:
    return unknown_names(names, known, f"The survey has no such {noun}.", setting)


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
    ages: AgeSettings | None = None,
    _kept: dict[Any, Any] | None = None,
) -> list[Notice]:
    """Raise what ``analyse`` and ``recruitment`` would refuse, without their long work.

    It gives the warnings that are known by then, such as that a species will not be raised.
    With no ``survey``, as when the hauls have faults of their own, it checks what it can.
    Give the same dictionary as ``_kept`` to ``analyse``, with the same unchanged objects as the
    other arguments, and it does not match the samples and fit the weights a second time.
    """
    settings, age2 = settings or LengthSettings(), age2 or Age2Settings()
    problems, notices = list[Problem](), list[Notice]()
    with collecting(problems):
        earlier_years(series, age2)
    if survey is not None:
        with collecting(problems):
            ages = ages or AgeSettings()
            planned = plan_once(_kept, survey, lengths, specimens, settings, age2, hauls, ages)
            notices = planned.doubts.leading(planned.notices)
    elif lengths is not None and lengths["species"].nunique() == 1:
        species = str(lengths["species"].iloc[0])
        limit = settings.max_length(species)
        problems += screen_lengths(lengths["length_mm"], species, "lengths", limit)[0]
    refuse(problems)
    return [notice for notice in notices if notice.kind == "warning"]


def with_doubts(
    survey: SurveyResult,
    lengths: pd.DataFrame | None,
    specimens: pd.DataFrame | None,
    settings: LengthSettings,
    *,
    hauls: pd.DataFrame,
    age2: Age2Settings | None = None,
    ages: AgeSettings | None = None,
    _kept: dict[Any, Any] | None = None,
) -> SurveyResult:
    """The ``survey`` that ``analyse`` would give back, without its long work."""
    age2, ages = age2 or Age2Settings(enabled=False), ages or AgeSettings()
    return plan_once(_kept, survey, lengths, specimens, settings, age2, hauls, ages).doubts.survey

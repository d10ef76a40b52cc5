"""From a survey's estimates and its length samples to all the results by size and sex."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from schemas import Check, Notice
from schemas.wording import place
from survey.biomass.analysis import SurveyResult
from survey.biomass.distribution_errors import errors_by_year
from survey.biomass.distribution_limits import with_index_limits
from survey.biomass.indices import INDEX_COLUMNS, as_the_survey, as_their_groups, mark_relative
from survey.hauls.conversion import length_factors
from survey.settings import SurveySettings
from survey.sizes.age2.analysis import age2_index
from survey.sizes.age2.checks import convergence
from survey.sizes.age2.doubts import with_doubted_age2
from survey.sizes.age2.index import Age2
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.ages import analysis as at_age
from survey.sizes.ages.numbers import AtAge
from survey.sizes.ages.settings import AgeSettings
from survey.sizes.inputs import Job, plan_once
from survey.sizes.limits import with_age_limits, with_size_limits, with_stratum_limits
from survey.sizes.raising.composition import Totals
from survey.sizes.raising.expansion import Raised, numbers_at_length
from survey.sizes.raising.plausibility import raising_notices
from survey.sizes.raising.samples import GearAtLength, tally
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import WeightLength
from survey.uncertainty.bootstrap import draw
from survey.uncertainty.settings import BootstrapSettings

TABLES = (
    "numbers_at_length",
    "frequencies",
    "totals",
    "age2",
    "age2_components",
    "age2_classes",
    "indices",
    "distribution_errors",
)


@dataclass(frozen=True)
class SizeResult:
    """The tables of ``analyse``; one that does not apply is empty. The method pages list them.

    ``survey`` is the one that was given, with a status where the lengths cast doubt on its catches.
    """

    numbers_at_length: pd.DataFrame
    frequencies: pd.DataFrame
    totals: pd.DataFrame
    age2: pd.DataFrame
    age2_components: pd.DataFrame
    age2_classes: pd.DataFrame
    indices: pd.DataFrame
    distribution_errors: pd.DataFrame
    weight_length: WeightLength
    notices: tuple[Notice, ...]
    checks: tuple[Check, ...]
    ages: at_age.Ages = field(default_factory=at_age.Ages)
    survey: SurveyResult | None = None


def analyse(
    survey: SurveyResult,
    lengths: pd.DataFrame | None = None,
    specimens: pd.DataFrame | None = None,
    settings: LengthSettings | None = None,
    *,
    age2: Age2Settings | None = None,
    bootstrap: BootstrapSettings | None = None,
    hauls: pd.DataFrame | None = None,
    progress: Callable[[int, int], None] | None = None,
    ages: AgeSettings | None = None,
    _kept: dict[Any, Any] | None = None,
) -> SizeResult:
    """Raise the length samples, find age 2 and the numbers at age, and bootstrap the errors.

    With no ``lengths`` it gives the errors of the distribution indices alone. ``hauls`` is
    needed only to date specimens from hauls that are not valid.

    >>> import survey
    >>> strata = pd.DataFrame({"stratum": ["A"], "area_km2": [100]})
    >>> hauls = pd.DataFrame({"haul_id": ["1"], "year": 2012, "stratum": "A"})
    >>> catches = pd.DataFrame({"haul_id": ["1"], "weight_kg": [18]})
    >>> estimates = survey.estimate(strata, hauls.assign(swept_area_km2=0.02), catches)
    >>> lengths = pd.DataFrame({"haul_id": "1", "length_mm": [10, 20]})
    >>> settings = LengthSettings(weight_length={"a_mg": 1, "z": 3})
    >>> sizes = analyse(estimates, lengths, settings=settings)
    >>> sizes.numbers_at_length[["length_mm", "number", "biomass_t"]].round()
       length_mm      number  biomass_t
    0       10.0  10000000.0       10.0
    1       20.0  10000000.0       80.0
    """
    from joblib import Parallel, delayed

    settings, age2 = settings or LengthSettings(), age2 or Age2Settings()
    bootstrap, ages = bootstrap or BootstrapSettings(), ages or AgeSettings()
    planned = plan_once(_kept, survey, lengths, specimens, settings, age2, hauls, ages)
    groupings = ["region", *(g for g in survey.groups["grouping"].unique() if g != "depth_band")]
    gear = partial(length_factors, survey.hauls, survey.settings.gear)
    worker = _Worker(survey.settings, settings, age2, bootstrap, groupings, gear, ages)
    pool = Parallel(bootstrap.jobs, prefer="threads", return_as="generator")
    parts, notices, age2_years = defaultdict(list), list(planned.notices), []
    jobs = [job for job in planned.jobs if job.rows is not None and job.treatment is not None]
    years = survey.strata["year"].nunique() if bootstrap.replicates else 0
    for done, errors in enumerate(errors_by_year(survey, bootstrap), 1):
        parts["distribution_errors"].append(errors)
        if progress:
            progress(done, years + len(jobs))
    for done, output in enumerate(pool(delayed(worker)(job) for job in jobs), years + 1):
        notices += output.notices
        age2_years += [output.age2] if output.age2 else []
        for name, frame in output.tables:
            parts[name].append(frame)
        if progress:
            progress(done, years + len(jobs))
    of_age2, said = age2_index(age2_years, age2, survey.settings.interval_level, bootstrap.seed)
    notices += said
    for name, frame in of_age2:
        parts[name].append(frame)
    tables = {name: _joined(parts[name]) for name in TABLES}
    if len(tables["indices"]):
        tables["indices"] = tables["indices"].sort_values(
            ["year", "species", "index"], ignore_index=True
        )
        tables["indices"] = as_the_survey(tables["indices"], survey.biomass, planned.by_count)
    tables |= with_size_limits(tables, survey, age2.group_by)
    tables["totals"] = as_their_groups(tables["totals"], survey.biomass, survey.groups)
    errors = tables["distribution_errors"]
    tables["distribution_errors"] = with_index_limits(
        errors, survey, bootstrap.seed, bootstrap.jobs
    )
    tables = {name: mark_relative(table, survey.hauls) for name, table in tables.items()}
    checks = [
        *planned.weight_length.checks,
        *(convergence(tables["age2"]) if parts["age2"] else []),
    ]
    of_ages = {name: _joined(parts[name]) for name in at_age.TABLES}
    of_ages["ages_totals"] = with_age_limits(of_ages["ages_totals"], survey)
    of_ages["numbers_at_age"] = with_stratum_limits(
        of_ages["numbers_at_age"], of_ages["ages_totals"], survey
    )
    doubts, by_age = planned.doubts, at_age.over_years(of_ages, survey, planned.by_count)
    tables |= {name: doubts.marked(tables[name]) for name in ("totals", "indices")}
    tables["age2"] = with_doubted_age2(tables, age2.group_by)
    return SizeResult(
        **tables,
        weight_length=planned.weight_length,
        notices=tuple(doubts.leading(notices)),
        checks=tuple(checks),
        ages=replace(by_age, totals=doubts.marked(by_age.totals)),
        survey=doubts.survey,
    )


def _joined(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    parts = [part for part in parts if len(part)]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


@dataclass
class _Output:
    tables: list[tuple[str, pd.DataFrame]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    age2: Age2 | None = None


@dataclass(frozen=True)
class _Worker:
    """Does one job. It shares nothing with the others, so it can run in another process."""

    survey: SurveySettings
    lengths: LengthSettings
    age2: Age2Settings
    bootstrap: BootstrapSettings
    groupings: Sequence[str]
    gear: GearAtLength
    ages: AgeSettings

    def __call__(self, job: Job) -> _Output:
        output = _Output()
        if job.rows is None or job.treatment is None:
            return output
        basis, fishable_mm = job.treatment.basis, job.treatment.fishable_mm
        samples, factors, output.notices = tally(
            job.rows, job.curves, fishable_mm, self.lengths, basis, self.gear
        )
        raised = Raised(job.block, samples, basis, factors)
        if raised.factor.any():
            output.notices += raising_notices(raised)
            ages = AtAge(raised, job.aged, self.ages) if job.aged else None
            self._compose(raised, job.treatment.age2_sexes, ages, output)
        else:
            why = f"No measured catch has a {raised.basis}, so there are no results by size or sex."
            where = place(job.block.year, job.block.species)
            output.notices.append(Notice("warning", "Lengths that cannot be raised", where, why))
        return output

    def _compose(
        self, raised: Raised, sexes: tuple[str, ...], ages: AtAge | None, output: _Output
    ) -> None:
        totals, level = Totals(raised, self.groupings), self.survey.interval_level
        age2 = Age2(raised, sexes, self.age2) if sexes else None
        cv, by_count = self.survey.single_haul_cv, raised.basis == "count"
        for draws in draw(raised.block, self.bootstrap, cv, by_count=by_count):
            for statistic in (totals, age2, ages):
                if statistic:
                    statistic.add(draws)
        if ages:
            output.tables += at_age.tables_of_year(ages, level)
            output.notices += ages.notices()
        rows = totals.rows(level)
        indices, notices = totals.indices(rows)
        output.notices += notices
        output.tables += [
            ("numbers_at_length", numbers_at_length(raised)),
            ("totals", pd.DataFrame(rows)),
        ]
        output.tables.append(("frequencies", totals.frequencies()))
        if age2 and self.age2.method == "separate":
            age2.fit_singly()
        output.age2 = age2
        output.tables.append(
            ("indices", pd.DataFrame(sorted(indices), columns=[*INDEX_COLUMNS, "status"]))
        )

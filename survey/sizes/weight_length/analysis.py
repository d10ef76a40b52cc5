"""A weight-length curve for each species, year and sex: published, fitted or borrowed."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np
import pandas as pd

import schemas
from schemas import Check, Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed, listed_rows, place
from survey.sizes.classes import recording_step, shrimp_sized
from survey.sizes.plausibility import screen_lengths, too_long
from survey.sizes.settings import LengthSettings, WeightFitSettings
from survey.sizes.weight_length.curve import (
    PARAMETERS,
    FittedCurve,
    fit_curve,
    outlier_shift,
    robust_scores,
)
from survey.sizes.weight_length.specimens import usable_specimens

SEX_GROUPS = {"male": "male"} | dict.fromkeys(("primiparous", "multiparous", "female"), "female")
Curves = dict[str, dict[str, float]]
"""The parameters of one year's and species' curves, by sex; ``all`` is that of both."""
KEY = ["year", "species", "sex"]
COLUMNS = [
    *KEY,
    *PARAMETERS,
    "n",
    "scatter_cv",
    *(f"se_{name}" for name in PARAMETERS),
    "source",
    "from_year",
    "outlier_shift",
]
MOST_CHECKS = 4
RESIDUALS = [*KEY, "row", "length_mm", "weight_g", "fitted_g", "residual", "outlier", "used"]


@dataclass(frozen=True)
class WeightLength:
    """Curves by year, species and sex; weights at chosen lengths; each specimen's residual."""

    LARGE_SHIFT: ClassVar[float] = 0.03  # of the weight: outliers that move a curve more bend it

    curves: pd.DataFrame
    weights: pd.DataFrame
    residuals: pd.DataFrame
    notices: tuple[Notice, ...] = ()
    checks: tuple[Check, ...] = ()


def fit_weight_length(
    specimens: pd.DataFrame | None,
    settings: LengthSettings | None = None,
    *,
    hauls: pd.DataFrame | None = None,
    years: Mapping[str, Iterable[int]] | None = None,
) -> WeightLength:
    """Give each species a curve in each year that has specimens, or is listed in ``years``.

    ``hauls`` gives the year of specimens that have only a ``haul_id``.

    >>> length = np.arange(8.0, 28.0)
    >>> specimens = pd.DataFrame({"year": 2012, "length_mm": length, "weight_g": length**3 / 2000})
    >>> fit = fit_weight_length(specimens, years={"all": [2013]})
    >>> fit.curves[["year", "z", "source"]].round(2)
       year    z    source
    0  2012  3.0    fitted
    1  2013  3.0  borrowed
    """
    settings = settings or LengthSettings()
    conformed = None if specimens is None else schemas.conform(specimens, "specimens")
    usable, notices = usable_specimens(conformed, hauls, settings)
    groups = {str(code): part for code, part in usable.groupby("species")}
    fitters = [
        _Fitter(code, groups.get(code, usable.iloc[:0]).copy(), settings)
        for code in sorted({*groups, *(years or {})})
    ]
    alone = len(fitters) == 1
    refuse(problem for fitter in fitters for problem in fitter.screen(alone=alone))
    for fitter in fitters:
        fitter.assign((years or {}).get(fitter.species, ()))
    return WeightLength(
        _table([row for f in fitters for row in f.curve_rows()], COLUMNS),
        _table(
            [row for f in fitters for row in f.weight_rows()],
            [*KEY, "length_mm", "weight_g", "se_g"],
        ),
        _residual_table([part for f in fitters for part in f.residuals]),
        tuple(dict.fromkeys([*notices, *(n for f in fitters for n in f.notices)])),
        _checks(fitters),
    )


def curves_by_year(fit: WeightLength) -> dict[Hashable, Curves]:
    """The parameters of each year's and species' curves."""
    curves: dict[Hashable, Curves] = {}
    for row in fit.curves.to_dict("records"):
        by_sex = curves.setdefault((row["year"], row["species"]), {})
        by_sex[row["sex"]] = {name: row[name] for name in PARAMETERS}
    return curves


def _sizes_of(specimens: pd.DataFrame, most: int) -> str:
    pairs = zip(specimens["weight_g"], specimens["length_mm"], strict=True)
    return listed((f"{g:g} g at {mm:g} mm" for g, mm in pairs), most)


@dataclass
class _Fitter:
    """One species' curves. A year of ``None`` stands for all years pooled."""

    species: str
    specimens: pd.DataFrame
    settings: LengthSettings
    notices: list[Notice] = field(default_factory=list)
    residuals: list[pd.DataFrame] = field(default_factory=list)
    fits: dict[tuple[int | None, str], FittedCurve] = field(default_factory=dict)
    used: dict[tuple[int, str], tuple[FittedCurve, str, int | None]] = field(default_factory=dict)

    def screen(self, *, alone: bool) -> list[Problem]:
        """Lengths far too long, which would drag the curve unless outliers are dropped.

        So as not to stop other species, they are problems only if this one is ``alone``.
        """
        if self.specimens.empty or self.settings.fit.drop_outliers:
            return []
        length, limit = self.specimens["length_mm"], self.settings.max_length(self.species)
        problems, notices = screen_lengths(length, self.species, "specimens", limit)
        self.notices += notices
        if alone or not problems:
            return problems
        slips = length > too_long(length.to_numpy(dtype=float), limit)[0]
        where = f"specimens, {listed_rows(sorted(length.index[slips]))}"
        why = f"{problems[0].message} It is left out of the curve. {problems[0].remedy}"
        self.notices.append(Notice("warning", "Specimen too long", where, why))
        self.specimens = self.specimens[~slips].copy()
        return []

    def assign(self, years: Iterable[int]) -> None:
        """Find the curves of these years, and of those with specimens."""
        if self.settings.specimens_recorded_as == "lower_bound" and len(self.specimens):
            step = recording_step(self.specimens["length_mm"])
            self.specimens["length_mm"] += self.settings.unit(self.species, step) / 2
        for year in sorted({*map(int, years), *self.specimens["year"].tolist()}):
            if published := self._published(year):
                self.used[year, "all"] = published, "published", None
                continue
            for sex in ("all", "male", "female") if self.settings.fit.by_sex else ("all",):
                self._assign(year, sex)

    def _published(self, year: int) -> FittedCurve | None:
        matching = [
            curve
            for curve in self.settings.weight_length
            if curve.species in (None, self.species)
            and (curve.first_year or year) <= year <= (curve.last_year or year)
        ]
        matching = [curve for curve in matching if curve.species] or matching
        if len(matching) > 1:
            message = f"{len(matching)} curves apply to {place(year, self.species)}."
            remedy = "Give each its own species, or first_year and last_year."
            refuse([Problem(message, remedy, column="lengths.weight_length")])
        return FittedCurve(matching[0].model_dump(include=set(PARAMETERS))) if matching else None

    def _published_years(self) -> list[int]:
        curves = [c for c in self.settings.weight_length if c.species in (None, self.species)]
        return [year for c in curves for year in (c.first_year, c.last_year) if year]

    def _assign(self, year: int, sex: str) -> None:
        rules = self.settings.fit
        own = year if rules.by_year else None
        if self._enough(own, sex):
            self.used[year, sex] = self._fit(own, sex), "fitted" if own else "pooled", own
            return
        where = place(year, self.species, *([] if sex == "all" else [f"{sex}s"]))
        count = len(self._select(own, sex))
        lack = f"Too few specimens for a curve: {count}, where {rules.min_specimens} are needed"
        lack = f"{lack}, at five lengths or more." if count else "There are no specimens."
        others = sorted(set(self.specimens["year"].tolist()), key=lambda y: (abs(y - year), y))
        for lender in [*(others if rules.by_year and rules.borrow == "nearest" else []), None]:
            if self._enough(lender, sex):
                self.used[year, sex] = self._fit(lender, sex), "borrowed", lender
                taken = f"{lender}, the nearest year with enough," if lender else "all years pooled"
                why = f"{lack} The curve of {taken} is used."
                self.notices.append(Notice("imputed", "Borrowed weight-length curve", where, why))
                return
        lenders = sorted(self._published_years(), key=lambda y: (abs(y - year), y))
        if sex == "all" and lenders and (published := self._published(lenders[0])):
            self.used[year, sex] = published, "borrowed", lenders[0]
            why = f"{lack} The curve published for {lenders[0]}, the nearest year, is used."
            self.notices.append(Notice("imputed", "Borrowed weight-length curve", where, why))
        elif len(self.specimens):
            then = "No curve is fitted." if sex == "all" else "Any curve of both sexes is used."
            self.notices.append(Notice("left_out", "Too few specimens", where, f"{lack} {then}"))

    def _select(self, year: int | None, sex: str) -> pd.DataFrame:
        rows = self.specimens if year is None else self.specimens[self.specimens["year"] == year]
        return rows if sex == "all" else rows[rows["sex"].map(SEX_GROUPS) == sex]

    def _enough(self, year: int | None, sex: str) -> bool:
        length = self._select(year, sex)["length_mm"]
        return len(length) >= self.settings.fit.min_specimens and length.nunique() >= 5

    def _fit(self, year: int | None, sex: str) -> FittedCurve:
        if (year, sex) in self.fits:
            return self.fits[year, sex]
        rules, rows = self._rules(), self._select(year, sex)
        length, weight = rows["length_mm"].to_numpy(float), rows["weight_g"].to_numpy(float)
        shifted = rules.form == "shifted"
        outlier = np.abs(robust_scores(length, weight, rules, shifted=shifted)) > rules.outlier_sd
        used = ~(outlier & rules.drop_outliers)
        fit = fit_curve(length[used], weight[used], rules, shifted=shifted)
        if (outlier & used).any():
            clean = fit_curve(length[~outlier], weight[~outlier], rules, shifted=shifted)
            fit = replace(fit, outlier_shift=outlier_shift(fit, clean, length))
            self._bent(fit, place(year or "all years", self.species), rows[outlier])
        self.fits[year, sex], fitted = fit, fit.weight(length)
        rows = rows.assign(sex=sex, row=rows.index, fitted_g=fitted, residual=weight / fitted - 1)
        if sex == "all":
            self.residuals.append(rows.assign(outlier=outlier, used=used)[RESIDUALS])
        self.notices += [self._outliers(part) for _, part in rows[outlier].groupby("year")]
        return fit

    def _rules(self) -> WeightFitSettings:
        """The settings of the fit, with the form and the scatter that suit the species."""
        given, shrimp = self.settings.fit, shrimp_sized(self.specimens["length_mm"])
        form, scatter = ("shifted", "constant_cv") if shrimp else ("power", "lognormal")
        form, scatter = given.form or form, given.scatter or scatter
        if not shrimp and not (given.form and given.scatter):
            why = f"It is not shrimp-sized, so the {form} curve is fitted with {scatter} scatter."
            where = f"species {self.species}"
            self.notices.append(Notice("assumed", "Form of the weight-length curve", where, why))
        return given.model_copy(update={"form": form, "scatter": scatter})

    def _bent(self, fit: FittedCurve, where: str, rows: pd.DataFrame) -> None:
        if fit.outlier_shift > WeightLength.LARGE_SHIFT:
            s, moves, them = ("", "moves", "it") if len(rows) == 1 else ("s", "move", "them")
            why = (
                f"The specimen{s} in {listed_rows(rows.index, 20)} {moves} its weights by up to "
                f"{fit.outlier_shift:.0%}: {_sizes_of(rows, 3)}. Correct {them}, or set "
                "[lengths.fit] drop_outliers = true."
            )
            self.notices.append(
                Notice("warning", "Outliers bend a weight-length curve", where, why)
            )

    def _outliers(self, rows: pd.DataFrame) -> Notice:
        """One year's outliers. If they bend the curve, that has a warning of its own."""
        when = place(rows["year"].iloc[0], self.species)
        why = f"Far from the curve: {_sizes_of(rows, 10)}."
        topic, where = "Weight-length outlier", f"specimens, {listed_rows(rows.index, 50)} ({when})"
        if self.settings.fit.drop_outliers:
            return Notice("left_out", topic, where, why)
        why += " Outliers are kept; [lengths.fit] drop_outliers = true leaves them out."
        return Notice("assumed", topic, where, why)

    def curve_rows(self) -> list[dict]:
        """A row for each curve in use."""
        return [
            {"year": year, "species": self.species, "sex": sex, "n": fit.n or None}
            | {"scatter_cv": fit.scatter_cv, "source": source, "from_year": lender}
            | {"outlier_shift": fit.outlier_shift}
            | fit.parameters
            | fit.standard_errors()
            for (year, sex), (fit, source, lender) in self.used.items()
        ]

    def weight_rows(self) -> list[tuple]:
        """Each curve's weights at the chosen lengths."""
        at = np.array(self.settings.fit.weights_at_mm or self._round_lengths(), dtype=float)
        return [
            (year, self.species, sex, *values)
            for (year, sex), (fit, _, _) in self.used.items()
            for values in zip(at, fit.weight(at), fit.weight_se(at), strict=True)
        ]

    def _round_lengths(self) -> list[float]:
        length = self.specimens["length_mm"]
        if length.empty or shrimp_sized(length):
            return [10.0, 15.0, 20.0, 25.0]
        return sorted({float(f"{x:.2g}") for x in length.quantile([0.05, 0.35, 0.65, 0.95])})

    def checks(self) -> list[Check]:
        """Whether every fit converged."""
        if not self.fits:
            return []
        name = "Weight-length fits" + ("" if self.species == "all" else f" of {self.species}")
        failed = [f"{y or 'pooled'} ({s})" for (y, s), f in self.fits.items() if not f.converged]
        if not failed:
            return [Check(name, True, f"{len(self.fits)} of {len(self.fits)} converged.")]
        advice = 'Look at the outliers, or set [lengths.fit] form = "power" or by_year = false.'
        return [Check(name, False, f"No convergence in {listed(failed)}.", advice)]


def _checks(fitters: list[_Fitter]) -> tuple[Check, ...]:
    """Each species' check; those of many species are one, if all passed."""
    checks = tuple(check for fitter in fitters for check in fitter.checks())
    if len(checks) <= MOST_CHECKS or not all(check.passed for check in checks):
        return checks
    fits = sum(len(fitter.fits) for fitter in fitters)
    detail = f"{fits} of {fits} converged, for {len(checks)} species."
    return (Check("Weight-length fits", True, detail),)


def _table(rows: list, columns: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=columns).sort_values(KEY, kind="stable", ignore_index=True)
    return frame.astype({name: "Int64" for name in ("n", "from_year") if name in columns})


def _residual_table(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Each specimen once: against its own year's curve if there is one, else the pooled one."""
    if not parts:
        return pd.DataFrame(columns=RESIDUALS)
    whole = pd.concat(sorted(parts, key=len), ignore_index=True)
    once = whole.drop_duplicates([*KEY, "row", "length_mm", "weight_g"])
    return once.sort_values([*KEY, "length_mm", "weight_g"], kind="stable", ignore_index=True)

"""Each haul's share of its year's biomass, and the total and CV without the heaviest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Array, Mask, numbers, ratio
from survey.biomass.analysis import SurveyResult, estimate_strata
from survey.biomass.gaps import fill_gaps
from survey.biomass.sample import Sample
from survey.biomass.stratified import sum_by
from survey.hauls.catches import Parts
from survey.hauls.imputation import RECORDED, RULES, Imputed, impute
from survey.settings import SurveySettings
from survey.uncertainty.intervals import coefficient_of_variation

HEAVIEST = 10  # of each year and species
KEYS = ["year", "species", "haul_id"]
WITHOUT = ["biomass_without_t", "cv_without", "leaves_gap"]


def haul_shares(result: SurveyResult) -> pd.DataFrame:
    """Each catch above zero, with its share of the total: area x density / the stratum's hauls."""
    stratum = ["year", "species", "stratum"]
    caught = result.densities[result.densities["weight_kg"] != 0]
    caught = caught.merge(result.strata[[*stratum, "area_km2", "hauls"]], on=stratum)
    total = result.strata.groupby(["year", "species"], as_index=False)["biomass_t"].sum()
    caught = caught.merge(total, on=["year", "species"])
    tonnes = ratio(caught["area_km2"] * caught["density_t_km2"], caught["hauls"])
    kept = caught[[*KEYS, "weight_kg", "weight_imputed", "density_t_km2"]]
    return kept.assign(share=ratio(tonnes, caught["biomass_t"]))


def heaviest_hauls(
    result: SurveyResult, shares: pd.DataFrame, samples: pd.DataFrame | None
) -> pd.DataFrame:
    """The largest shares of each year and species, each with the estimate made again without it.

    Catches are imputed and gaps filled anew. The other hauls keep their swept areas.
    """
    ordered = shares[shares["share"] > 0].sort_values("share", ascending=False, kind="stable")
    ranked = ordered.assign(rank=ordered.groupby(["year", "species"]).cumcount() + 1)
    heaviest = ranked.loc[ranked["rank"] <= HEAVIEST, [*KEYS, "rank", "share"]]
    heaviest = heaviest.sort_values(["year", "species", "rank"], ignore_index=True)
    sample, without = _sample_behind(result), np.zeros((len(heaviest), len(WITHOUT)))
    for rows, imputing in _independent_sets(heaviest, result):
        species = pd.Index(rows["species"].unique())
        stocks = _Stocks(_of_species(sample, species), result.settings, samples, imputing)
        for _, of_rank in rows.groupby("rank"):
            without[of_rank.index] = stocks.without(of_rank)
    return heaviest.assign(**dict(zip(WITHOUT, without.T, strict=True))).astype({WITHOUT[2]: bool})


def _independent_sets(
    heaviest: pd.DataFrame, result: SurveyResult
) -> Iterator[tuple[pd.DataFrame, bool]]:
    """Stocks that can each lose a haul in one pass, and whether that pass must impute.

    Species never borrow from each other. Years do, where a weight is imputed or a gap is filled.
    """
    stock, settings = ["year", "species"], result.settings
    imputed = result.catch_parts[~result.catch_parts[RULES["weight_kg"]].isin([RECORDED])]
    fillable = result.strata[(result.strata["hauls"] <= 1) & bool(settings.fill)]
    borrowing = pd.concat([imputed[stock], fillable[stock]])
    borrows = pd.MultiIndex.from_frame(heaviest[stock]).isin(pd.MultiIndex.from_frame(borrowing))
    if not borrows.all():
        yield heaviest[~borrows], False
    for _, of_year in heaviest[borrows].groupby("year"):
        yield of_year, settings.unknown_catch == "impute"


def _sample_behind(result: SurveyResult) -> Sample:
    """The hauls and catches of an estimate, with what was imputed unknown again."""
    hauls, table, stratum = result.hauls, result.catch_parts, ["year", "stratum"]
    design = pd.MultiIndex.from_frame(result.design[stratum])
    recorded = {name: table[name].where(table[rule] == RECORDED) for name, rule in RULES.items()}
    column, species = pd.factorize(table["species"])
    haul = pd.Index(hauls["haul_id"]).get_indexer(table["haul_id"])
    coded = dict.fromkeys(["haul_id", "species", "stratum"], "category")  # each pass groups by them
    parts = Parts(table.assign(**recorded).astype(coded), species, haul, column)
    rows = design.get_indexer(pd.MultiIndex.from_frame(hauls[stratum]))
    return Sample(result.design, [], hauls, rows, parts, [])


def _of_species(sample: Sample, species: pd.Index) -> Sample:
    column = species.get_indexer(sample.parts.species)[sample.parts.column]
    return _with_parts(sample, replace(sample.parts, species=species, column=column), column >= 0)


def _with_parts(sample: Sample, parts: Parts, kept: Mask) -> Sample:
    table = parts.table[kept].reset_index(drop=True)
    return replace(sample, parts=Parts(table, parts.species, parts.haul[kept], parts.column[kept]))


@dataclass(frozen=True)
class _Stocks:
    """The survey of some species, to be estimated again."""

    sample: Sample
    settings: SurveySettings
    samples: pd.DataFrame | None
    imputing: bool

    def without(self, gone: pd.DataFrame) -> Array:
        """For each haul of ``gone``: its stock's total and CV, and whether its stratum is a gap."""
        hauls, parts, design = self.sample.hauls, self.sample.parts, self.sample.design
        haul = pd.Index(hauls["haul_id"]).get_indexer(gone["haul_id"])
        column = parts.species.get_indexer(gone["species"])
        absent = np.zeros((len(hauls), len(parts.species)), dtype=bool)
        absent[haul, column] = True
        rest = _with_parts(self.sample, parts, ~absent[parts.haul, parts.column])
        biomass = estimate_strata(rest, self._amounts(rest.parts.table), self.settings, absent)[1][
            0
        ]
        biomass = fill_gaps(biomass, design, self.settings.fill)
        year, years = pd.factorize(design["year"])
        stratum = self.sample.stratum[haul]

        def of_stock(values: NDArray) -> Array:
            return sum_by(values, year, len(years))[year[stratum], column]

        total = of_stock(biomass.total)
        unweighed = (total == 0) & (of_stock(biomass.only_unknown) > 0)
        total[unweighed | (of_stock(~np.isnan(biomass.total)) == 0)] = np.nan
        cv = coefficient_of_variation(total, of_stock(biomass.variance))
        return np.column_stack([total, cv, np.isnan(biomass.total[stratum, column])])

    def _amounts(self, parts: pd.DataFrame) -> dict[str, Imputed]:
        if self.imputing:
            return impute(parts, self.samples)
        return {name: Imputed.recorded(numbers(parts, name)) for name in RULES}

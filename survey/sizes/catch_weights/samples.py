"""A row for each length sample: what it weighs, beside what was recorded of its catch."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from survey.arrays import Array, numbers, ratio
from survey.biomass.analysis import SurveyResult
from survey.sizes.raising.length_rows import SEXES, Measured
from survey.sizes.raising.samples import lattice_of, weigh
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import Curves, WeightLength, curves_by_year


def samples_of(
    survey: SurveyResult,
    measured: Sequence[Measured],
    fit: WeightLength,
    settings: LengthSettings,
) -> pd.DataFrame:
    """The samples of the catches, or sorted parts, with their ``vessel`` if the hauls name any.

    A sample is raised to the count, on which the survey's numbers rest, or else by its factor.
    ``biomass_t`` and ``number`` are what its catch adds to the survey's totals.
    """
    curves = curves_by_year(fit)
    blocks = [
        _sums(rows, curves.get((rows.block.year, rows.block.species), {}), settings)
        for rows in measured
    ]
    table = pd.DataFrame({name: np.concatenate([b[name] for b in blocks]) for name in blocks[0]})
    table = table[table["measured"] > 0]
    table = table.join(survey.densities.drop(columns=["weight_kg", "count"]), on="catch")
    strata = survey.strata[["year", "species", "stratum", "area_km2", "hauls", "number_hauls"]]
    table = table.merge(strata)
    if "vessel" in survey.hauls:
        table = table.merge(survey.hauls[["haul_id", "vessel"]])
    count = table["count"].where((table["count"] > 0) & ~table["count_imputed"])
    factor = (count / table["measured"]).fillna(table["raising_factor"])
    to_count = (count / table["own_number"]).fillna(1)
    area = numbers(table, "area_km2")
    return table.assign(
        raised_by=(count.fillna(table["own_number"]) / table["measured"]).fillna(factor),
        raised_kg=(to_count * table["own_kg"]).fillna(factor * table["sample_kg"]),
        raised_mm3=(to_count * table["own_mm3"]).fillna(factor * table["sample_mm3"]),
        biomass_t=table["weight_kg"] * table["per_km2"] / 1000 * ratio(area, table["hauls"]),
        number=count * table["count_per_km2"] * ratio(area, table["number_hauls"]),
    )


def weighed(samples: pd.DataFrame) -> pd.DataFrame:
    """Those whose catch has a recorded weight; nothing imputed is set against its lengths."""
    return samples[(samples["weight_kg"] > 0) & ~samples["weight_imputed"]]


def _sums(rows: Measured, curves: Curves, settings: LengthSettings) -> dict[str, np.ndarray]:
    """One block's sums by part. ``own`` ones are raised by the rows' own factors."""
    parts, block = rows.parts, rows.block
    kind, kinds = pd.factorize(rows.length * len(SEXES) + rows.sex)
    recorded = rows.lengths_mm[kinds // len(SEXES)]
    length = recorded + lattice_of(recorded, block.species, settings)[2]
    grams = weigh(length, np.array(SEXES)[kinds % len(SEXES)], curves)[0]
    kg = grams / 1000 if curves else grams * np.nan
    own = rows.count * (np.nan if rows.factor is None else rows.factor)

    def by_part(counts: Array, of_kind: Array) -> Array:
        return np.bincount(rows.part, counts * of_kind[kind], len(parts.haul)).astype(float)

    return {
        "catch": block.hauls.index.to_numpy()[parts.haul],
        "part": parts.part,
        "weight_kg": parts.weight_kg,
        "count": parts.number,
        "raising_factor": parts.raising_factor,
        "per_km2": parts.weight_per_km2,
        "count_per_km2": parts.count_per_km2,
        "measured": by_part(rows.count, np.ones(len(kinds))),
        "summed_mm": by_part(rows.count, length),
        "sample_kg": by_part(rows.count, kg),
        "sample_mm3": by_part(rows.count, length**3),
        "own_number": by_part(own, np.ones(len(kinds))),
        "own_kg": by_part(own, kg),
        "own_mm3": by_part(own, length**3),
    }

"""Where the stock lies: the spread, latitude and depth indices."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import unknown_names
from survey.arrays import Array, numbers, ratio
from survey.biomass.design import unknown_column
from survey.biomass.totals import Strata, long_form
from survey.settings import ONE_REGION, SurveySettings


def spread_index(biomass: ArrayLike) -> Array:
    """Simpson's index over the last axis: how many equally rich units the stock amounts to.

    >>> float(spread_index([5, 5, 0]))
    2.0
    """
    return ratio(np.sum(biomass, axis=-1) ** 2, np.sum(np.square(biomass), axis=-1))


def weighted_position(biomass: Array, positions: Array) -> Array:
    """The biomass-weighted mean rank (the latitude index) or mid-point (the depth index)."""
    known = ~np.isnan(positions)
    return ratio(biomass[..., known] @ positions[known], biomass[..., known].sum(axis=-1))


def moving_average(series: Array) -> Array:
    """The centred mean of three successive surveys (the first axis); none at the two ends."""
    smooth = np.full(series.shape, np.nan)
    smooth[1:-1] = (series[:-2] + series[1:-1] + series[2:]) / 3
    return smooth


def indices_of(
    design: pd.DataFrame, settings: SurveySettings
) -> Callable[[ArrayLike], dict[str, Array]]:
    """The function that gives the three indices in one year's design, for any species.

    It takes an array of biomass whose last axis is the strata. Gaps add nothing.
    """
    shares, ranks = _units(design, settings)
    return partial(_indices, shares=shares, ranks=ranks, depths=_midpoints(design, settings))


def distribution_table(strata: Strata, settings: SurveySettings) -> pd.DataFrame:
    """``distribution``: each index with its moving average, and the coverage behind it."""
    design, found = strata.design, strata.biomass
    (shares, ranks), depths = _units(design, settings), _midpoints(design, settings)
    years, area = design["year"].to_numpy(), numbers(design, "area_km2")
    by_year = []
    for rows in (years == year for year in np.unique(years)):
        sampled = (found.hauls[rows] > 0).T * area[rows] / area[rows].sum()
        by_year.append(
            _indices(found.total[rows].T, shares[rows], ranks, depths[rows])
            | {"coverage": sampled.sum(axis=1), "depth_coverage": sampled @ (depths[rows] > 0)}
        )
    columns = {name: np.array([year[name] for year in by_year]) for name in by_year[0]}
    smooth = {f"{n}_smooth": moving_average(x) for n, x in columns.items() if "index" in n}
    return long_form(pd.DataFrame({"year": np.unique(years)}), strata.species, columns | smooth)


def check_units(strata: pd.DataFrame, settings: SurveySettings) -> None:
    """Refuse ranks and mid-points that do not match the strata."""
    if settings.rank_by not in strata:
        refuse([unknown_column(settings.rank_by, list(strata), "survey.rank_by")])
    groups = set(_groups(strata, settings))
    unranked = sorted(groups - set(settings.ranks)) if settings.ranks else []
    message = f"This {settings.rank_by} has no rank."
    refuse(
        [
            *(Problem(message, "Give it one.", column="survey.ranks", value=g) for g in unranked),
            *_unmatched("ranks", settings, groups),
            *_unmatched("depth_midpoints_m", settings, set(strata["depth_band"].dropna())),
        ]
    )


def distribution_notices(strata: pd.DataFrame, settings: SurveySettings) -> Iterator[Notice]:
    """Say which indices lack the settings or the depths that they need."""
    if not settings.ranks:
        unit = "stratum" if (_groups(strata, settings) == ONE_REGION).all() else settings.rank_by
        why = f"There is no latitude index, and the spread index is taken by {unit}."
        yield Notice("assumed", "No ranks set", "survey.ranks", why)
    shallow = strata["stratum"][np.isnan(_midpoints(strata, settings))]
    places = ["all strata"] if len(shallow) == len(strata) else [f"stratum {s}" for s in shallow]
    for where in places:
        yield Notice("left_out", "No depth limits", where, "Left out of the depth index.")


def _indices(biomass: ArrayLike, shares: Array, ranks: Array, depths: Array) -> dict[str, Array]:
    known = np.nan_to_num(np.asarray(biomass, dtype=float))
    by_unit = known @ shares
    return {
        "spread_index": spread_index(by_unit),
        "lat_index": weighted_position(by_unit, ranks),
        "depth_index_m": weighted_position(known, depths),
    }


def _groups(design: pd.DataFrame, settings: SurveySettings) -> pd.Series:
    return design[settings.rank_by].astype("str").fillna("")


def _units(design: pd.DataFrame, settings: SurveySettings) -> tuple[Array, Array]:
    """The share of each stratum that goes to each unit, and the units' ranks."""
    groups = _groups(design, settings)
    if not settings.ranks:
        codes, names = pd.factorize(design["stratum"] if (groups == ONE_REGION).all() else groups)
        return np.eye(len(names))[codes], np.full(len(names), np.nan)
    listed = {group: np.atleast_1d(ranks) for group, ranks in settings.ranks.items()}
    ranks = np.unique(np.concatenate(list(listed.values())))
    codes, names = pd.factorize(groups)
    return np.array([(listed[n][:, None] == ranks).mean(axis=0) for n in names])[codes], ranks


def _midpoints(design: pd.DataFrame, settings: SurveySettings) -> Array:
    middle = (numbers(design, "depth_min_m") + numbers(design, "depth_max_m")) / 2
    chosen = [
        settings.depth_midpoints_m.get(band, np.nan) for band in design["depth_band"].tolist()
    ]
    return np.where(np.isnan(chosen), middle, chosen)


def _unmatched(setting: str, settings: SurveySettings, known: set[str]) -> Iterator[Problem]:
    names = sorted(getattr(settings, setting))
    return unknown_names(names, known, "No stratum belongs to it.", f"survey.{setting}")

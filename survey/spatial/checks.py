"""The passed-or-failed list that ends a species' fit. One failure rejects it."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from schemas import Check
from survey.arrays import Array, ratio
from survey.spatial.stock import Stock

MOST_SHORTFALL = 0.01
VANISHED_SD = 0.05
MOST_RESIDUAL_GAP = 0.1
MESH_FACTOR, MESH_FACTOR_IN_A_YEAR = 1.15, 1.5
STRATIFIED_FACTOR = 1.25

USE_STRATIFIED = "use the stratified estimate."
FINER = "Raise vertices under [spatial], or give a finer mesh"


def convergence(stock: Stock | None) -> Check:
    """Whether the search ended in a minimum."""
    if stock is None:
        detail = "the fit broke down."
    elif np.isinf(stock.shortfall):
        detail = "the search did not end in a minimum."
    else:
        detail = (
            f"the criterion could fall by {stock.shortfall:.1g}; the limit is {MOST_SHORTFALL}."
        )
    advice = (
        'Look for a mistyped catch. Try independent yearly fields, or depth = "quadratic"; '
        f"otherwise {USE_STRATIFIED}"
    )
    return Check(
        "Convergence", stock is not None and stock.shortfall <= MOST_SHORTFALL, detail, advice
    )


def range_against_mesh(parameters: dict[str, float], spacing_km: float) -> Check:
    """Whether the mesh can show patches of the size that was estimated."""
    if max(parameters["sd_yearly"], parameters.get("sd_spatial", 0)) < VANISHED_SD:
        return Check("Range", True, "the fields have vanished, so their range does not matter.")
    range_km = parameters["range_km"]
    detail = f"{range_km:,.1f} km; it must exceed the mesh's spacing of {spacing_km:,.1f} km."
    advice = f"{FINER}. If the range shrinks with it, the patches are too small: {USE_STRATIFIED}"
    return Check("Range", range_km > spacing_km, detail, advice)


def residual_shape(residuals: Array) -> Check:
    """Kolmogorov's distance from the normal. The limit is a size: real surveys all fail a test."""
    count, probabilities = len(residuals), np.sort(ndtr(residuals))
    gap = np.abs(probabilities - (np.arange(count) + 0.5) / count).max() + 0.5 / count
    limit = max(MOST_RESIDUAL_GAP, 1.95 / np.sqrt(count))  # chance passes the second once in 1,000
    detail = f"their distribution is within {gap:.3f} of the normal; the limit is {limit:.3f}."
    advice = (
        "Look for mistyped catches and missing zeros in spatial_residuals.csv. If there are none, "
        f"the catches are not Tweedie: {USE_STRATIFIED}"
    )
    return Check("Residuals", bool(gap <= limit), detail, advice)


def second_mesh(index: pd.DataFrame) -> Check:
    """Whether a coarser mesh gives the same totals, over all years and in each."""
    rows, advice = index[index["biomass_t"] > 0], f"{FINER}. If they still differ, {USE_STRATIFIED}"
    ratios = (rows["second_mesh_t"] / rows["biomass_t"]).set_axis(rows["year"])
    if ratios.empty or not (ratios > 0).all():
        return Check("Second mesh", False, "the two fits could not be compared.", advice)
    overall = rows["second_mesh_t"].sum() / rows["biomass_t"].sum()
    year = np.log(ratios).abs().idxmax()
    detail = (
        f"a coarser one gives {overall:.2f} times the total over all years "
        f"({_limits(MESH_FACTOR)}), and {ratios[year]:.2f} in {year}, the worst year "
        f"({_limits(MESH_FACTOR_IN_A_YEAR)})."
    )
    passed = _within(overall, MESH_FACTOR) and _within(ratios[year], MESH_FACTOR_IN_A_YEAR)
    return Check("Second mesh", passed, detail, advice)


def stratified_ratio(index: pd.DataFrame) -> float:
    """The model's total over the stratified one, over all years, on the ground that was sampled."""
    rows = index.dropna(subset=["model_sampled_t", "stratified_sampled_t"])
    return float(ratio(rows["model_sampled_t"].sum(), rows["stratified_sampled_t"].sum()))


def stratified_agreement(index: pd.DataFrame) -> Check:
    """Whether the model is on the scale of the stratified estimate, which has no bias by design."""
    overall = stratified_ratio(index)
    detail = (
        f"the model gives {overall:.3g} times it over all years ({_limits(STRATIFIED_FACTOR)})."
    )
    advice = (
        "Check the cells' areas and depths. If they are right, the stock is too patchy for this "
        f"model: {USE_STRATIFIED}"
    )
    return Check("Stratified total", _within(overall, STRATIFIED_FACTOR), detail, advice)


def _within(value: float, factor: float) -> bool:
    return bool(1 / factor <= value <= factor)


def _limits(factor: float) -> str:
    return f"limits {1 / factor:.2f} to {factor:.2f}"

"""Residuals that are standard normal if the model is right."""

import numpy as np
from scipy.special import ndtri

from survey.arrays import Array
from survey.spatial.fit import Fit
from survey.spatial.tweedie import probability_up_to

SEED = 1


def quantile_residuals(fit: Fit) -> Array:
    """Randomised quantile residuals, each against one draw of its haul's mean.

    The mode has been pulled towards each catch, and would make the residuals too small.
    """
    model, laplace, random = fit.model, fit.laplace, np.random.default_rng(SEED)
    log_mean = model.offset + model.design @ laplace.coefficients
    log_mean -= model.design[:, model.outer :] @ laplace.shift
    drawn = np.exp(random.normal(log_mean, np.sqrt(laplace.variance)).clip(-100, 100))
    below = probability_up_to(model.catch, drawn, fit.parameters["phi"], fit.parameters["power"])
    below = np.where(model.catch > 0, below, below * random.uniform(size=len(below)))
    return ndtri(below.clip(1e-9, 1 - 1e-9))

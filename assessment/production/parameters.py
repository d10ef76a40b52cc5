"""Which parameters a model has, and the prior of each."""

from collections.abc import Iterator

import numpy as np

from assessment.production.dynamics import SHAPES, bmsy_over_k
from assessment.production.inputs import ModelInputs
from assessment.production.priors import Prior
from assessment.production.settings import IndexSettings, PriorSettings, ProductionSettings
from schemas import Notice, Problem
from schemas.problems import refuse

MOST_P0 = 5.0  # K is 2 Bmsy in the Schaefer model, and 4 Bmsy at m = 0.5


def given_priors(inputs: ModelInputs, settings: ProductionSettings) -> dict[str, Prior | None]:
    """The prior that the settings give each parameter, in the order of the results."""
    stock, predation = settings.priors, settings.predation
    found = {"MSY": stock.MSY} if stock.MSY else {"r": stock.r}
    found |= {"K": stock.K, "P0": stock.P0, "sigma_process": stock.sigma_process}
    if settings.model not in SHAPES:
        found["m"] = stock.m
    for name in inputs.names:
        index = settings.indices.get(name, IndexSettings())
        found |= {f"q_{name}": index.q, f"sigma_{name}": index.sigma}
    if predation:
        found |= {"Omax": predation.Omax, "P50": predation.P50}
        if predation.consumption or predation.error == "dynamics":
            found["sigma_predation"] = predation.sigma
    return found


def choose_priors(inputs: ModelInputs, settings: ProductionSettings) -> dict[str, Prior]:
    """The given priors, and defaults that scale with the catches and the indices."""
    check_priors(inputs, settings)
    given = given_priors(inputs, settings)
    capacity = given["K"] or Prior(median=10 * inputs.yearly("catch").max(), cv=1.5)
    shape = given.get("m") or Prior(median=2.0, cv=0.4, lower=0.5, upper=6)
    peak = bmsy_over_k(SHAPES.get(settings.model) or shape.density().quantile(0.5))
    defaults = {
        "r": Prior(median=0.4, cv=0.7, upper=1.5),
        "K": capacity,
        "P0": Prior(median=round(0.75 / peak, 2), cv=0.3),
        "sigma_process": Prior(median=0.12, cv=0.4),
        "m": shape,
        "Omax": Prior(median=3, cv=0.5),
        "P50": Prior(median=2, cv=1),
        "sigma_predation": Prior(median=0.3, cv=0.5),
    }
    for name in inputs.names:
        q = np.nanmedian(inputs.yearly("index", name)) / capacity.density().quantile(0.5)
        extra = settings.indices.get(name, IndexSettings()).own_cv
        defaults[f"q_{name}"] = Prior(lower=q / 1e4, upper=q * 1e4, log_uniform=True)
        defaults[f"sigma_{name}"] = Prior(median=0.1 if extra else 0.2, cv=0.5)
    return {name: prior or defaults[name] for name, prior in given.items()}


def default_notices(inputs: ModelInputs, settings: ProductionSettings) -> list[Notice]:
    """A notice for each prior that the settings leave open."""
    priors = choose_priors(inputs, settings)
    unset = [name for name, given in given_priors(inputs, settings).items() if given is None]
    return [_default_notice(name, priors[name], inputs.years[0]) for name in unset]


def _default_notice(name: str, prior: Prior, first_year: int) -> Notice:
    why = f"None is set, so it is {prior}."
    if name != "P0":
        return Notice("assumed", "Default prior", name, why)
    why += (
        f" That takes the stock to be lightly fished in {first_year}, and the data seldom correct "
        "it. If it was fished down by then, the advice is too high: set P0 in [assess.priors]."
    )
    return Notice("warning", "Default prior", name, why)


def check_priors(inputs: ModelInputs, settings: ProductionSettings) -> None:
    """Refuse priors that no stock can meet: nearly always a mistake of units."""
    refuse(
        Problem(message, remedy, column=f"assess.priors.{name}")
        for name, message, remedy in _impossible(inputs, settings.priors)
    )


def _impossible(inputs: ModelInputs, priors: PriorSettings) -> Iterator[tuple[str, str, str]]:
    catches, remedy = inputs.yearly("catch"), "Give it in the catch's unit."
    most_k = priors.K.density().quantile(0.9999) if priors.K else np.inf
    if most_k < catches.max():
        year = inputs.years[catches.argmax()]
        below = f"lies below the catch of {year}, {catches.max():g}"
        if most_k > np.median(catches):  # the prior suits most years
            remedy = "Check the digits and the unit of that catch. If it is right, widen the prior."
        yield "K", f"The prior of K ({priors.K}) {below}.", remedy
    elif priors.MSY and priors.MSY.density().quantile(0.0001) > most_k:
        yield "MSY", f"The prior of MSY ({priors.MSY}) lies above that of K ({priors.K}).", remedy
    if priors.P0 and priors.P0.density().quantile(0.0001) > MOST_P0:
        message = f"The prior of P0 ({priors.P0}) lies far above carrying capacity."
        yield "P0", message, "Give it as a multiple of Bmsy: K is 2 in the Schaefer model."

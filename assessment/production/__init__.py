"""The Bayesian surplus-production model (Hvingel 2010; Kingsley 2006), with risk tables."""

from assessment.linking import unit_of
from assessment.production.analysis import ProductionFit, fit
from assessment.production.checks import RESTS_ON_PRIOR
from assessment.production.inputs import ModelInputs, can_fit, model_inputs
from assessment.production.machine import sampler_problems
from assessment.production.projection import Projection, project
from assessment.production.refits import (
    Retrospective,
    Sensitivities,
    check_inputs,
    retrospective,
    sensitivities,
)
from assessment.production.settings import ProductionSettings

__all__ = [
    "RESTS_ON_PRIOR",
    "ModelInputs",
    "ProductionFit",
    "ProductionSettings",
    "Projection",
    "Retrospective",
    "Sensitivities",
    "can_fit",
    "check_inputs",
    "fit",
    "model_inputs",
    "project",
    "retrospective",
    "sampler_problems",
    "sensitivities",
    "unit_of",
]

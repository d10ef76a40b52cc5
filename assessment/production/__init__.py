"""The Bayesian surplus-production model (Hvingel 2010; Kingsley 2006), with risk tables."""

from assessment.production.analysis import ProductionFit, fit
from assessment.production.projection import Projection, project
from assessment.production.refits import Retrospective, Sensitivities, retrospective, sensitivities
from assessment.production.settings import ProductionSettings

# isort: split
# For the application alone, and not promised.
from assessment.linking import unit_of as unit_of
from assessment.production.checks import RESTS_ON_PRIOR as RESTS_ON_PRIOR
from assessment.production.inputs import ModelInputs as ModelInputs
from assessment.production.inputs import can_fit as can_fit
from assessment.production.inputs import model_inputs as model_inputs
from assessment.production.machine import sampler_problems as sampler_problems
from assessment.production.refits import check_inputs as check_inputs

__all__ = [
    "ProductionFit",
    "ProductionSettings",
    "Projection",
    "Retrospective",
    "Sensitivities",
    "fit",
    "project",
    "retrospective",
    "sensitivities",
]

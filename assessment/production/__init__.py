"""The Bayesian surplus-production model (Hvingel 2010; Kingsley 2006), with risk tables."""

from assessment.linking import unit_of
from assessment.production.analysis import ProductionFit, fit
from assessment.production.inputs import can_fit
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
    "ProductionFit",
    "ProductionSettings",
    "Projection",
    "Retrospective",
    "Sensitivities",
    "can_fit",
    "check_inputs",
    "fit",
    "project",
    "retrospective",
    "sensitivities",
    "unit_of",
]

"""The Bayesian surplus-production model (Hvingel 2010; Kingsley 2006), with risk tables."""

from assessment.production.analysis import ProductionFit, fit
from assessment.production.projection import Projection, project
from assessment.production.refits import (
    Retrospective,
    Sensitivities,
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
    "fit",
    "project",
    "retrospective",
    "sensitivities",
]

"""The bioeconomic model of a constant fishery on a varying stock (Christensen 1993)."""

from assessment.economics.analysis import EconomicsResult, simulate
from assessment.economics.growth import GrowthFit, fit_growth
from assessment.economics.inputs import check_inputs
from assessment.economics.settings import EconomicsSettings

__all__ = [
    "EconomicsResult",
    "EconomicsSettings",
    "GrowthFit",
    "check_inputs",
    "fit_growth",
    "simulate",
]

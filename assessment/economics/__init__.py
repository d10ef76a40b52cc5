"""The bioeconomic model of a constant fishery on a varying stock (Christensen 1993)."""

from assessment.economics.analysis import EconomicsResult, simulate
from assessment.economics.growth import GrowthFit, fit_growth
from assessment.economics.settings import EconomicsSettings

# isort: split
# For the application alone, and not promised.
from assessment.economics.inputs import check_inputs as check_inputs

__all__ = ["EconomicsResult", "EconomicsSettings", "GrowthFit", "fit_growth", "simulate"]

"""A TAC from survey biomass, recruitment and past exploitation (Kanneworff and Wieland 2003)."""

from assessment.tac.analysis import TacResult, calculate_tac
from assessment.tac.settings import TacSettings

# isort: split
# For the application alone, and not promised.
from assessment.tac.analysis import check_inputs as check_inputs
from assessment.tac.sources import uses_survey as uses_survey

__all__ = ["TacResult", "TacSettings", "calculate_tac"]

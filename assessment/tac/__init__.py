"""A TAC from survey biomass, recruitment and past exploitation (Kanneworff and Wieland 2003)."""

from assessment.tac.analysis import TacResult, calculate_tac, check_inputs
from assessment.tac.settings import TacSettings
from assessment.tac.sources import uses_survey

__all__ = ["TacResult", "TacSettings", "calculate_tac", "check_inputs", "uses_survey"]

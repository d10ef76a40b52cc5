"""A TAC from survey biomass, recruitment and past exploitation (Kanneworff and Wieland 2003)."""

from assessment.tac.analysis import TacResult, calculate_tac
from assessment.tac.settings import TacSettings

__all__ = ["TacResult", "TacSettings", "calculate_tac"]

"""Commercial catch rates, corrected for who fished where and when."""

from assessment.cpue.analysis import CpueResult, standardise
from assessment.cpue.inputs import check_inputs
from assessment.cpue.settings import CpueSettings, FleetSettings
from assessment.cpue.specification import COMBINED

__all__ = ["COMBINED", "CpueResult", "CpueSettings", "FleetSettings", "check_inputs", "standardise"]

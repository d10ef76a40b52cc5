"""Commercial catch rates, corrected for who fished where and when."""

from assessment.cpue.analysis import CpueResult, standardise
from assessment.cpue.settings import CpueSettings, FleetSettings

# isort: split
# For the application alone, and not promised.
from assessment.cpue.inputs import check_inputs as check_inputs
from assessment.cpue.specification import COMBINED as COMBINED

__all__ = ["CpueResult", "CpueSettings", "FleetSettings", "standardise"]

"""Commercial catch rates, corrected for who fished where and when."""

from assessment.cpue.analysis import CpueResult, standardise
from assessment.cpue.settings import CpueSettings, FleetSettings

__all__ = ["CpueResult", "CpueSettings", "FleetSettings", "standardise"]

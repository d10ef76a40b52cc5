"""From hauls to biomass and distribution.

The subpackages ``sizes`` and ``planning`` name their own public API.
"""

from survey.biomass.analysis import SurveyResult, estimate
from survey.biomass.distribution import spread_index
from survey.hauls.swept_area import wingspread
from survey.settings import Fill, Gear, SurveySettings

__all__ = [
    "Fill",
    "Gear",
    "SurveyResult",
    "SurveySettings",
    "estimate",
    "planning",
    "sizes",
    "spread_index",
    "wingspread",
]

"""From hauls to biomass and distribution.

The subpackages ``sizes`` and ``planning`` name their own public API.
"""

from survey.distribution import spread_index
from survey.estimation import SurveyResult, estimate
from survey.settings import Fill, Gear, SurveySettings
from survey.swept import wingspread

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

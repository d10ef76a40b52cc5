"""From hauls to biomass and distribution.

The subpackages ``sizes``, ``spatial`` and ``planning`` name their own public API.
"""

from schemas.subpackages import on_first_use
from survey.biomass.analysis import SurveyResult, estimate
from survey.biomass.distribution import spread_index
from survey.hauls.swept_area import wingspread
from survey.settings import Fill, Gear, SurveySettings

# isort: split
# For the application alone, and not promised.
from survey.biomass.distribution import moving_average as moving_average
from survey.biomass.inputs import check_inputs as check_inputs
from survey.hauls.gear import choose_gear as choose_gear

__all__ = [
    "Fill",
    "Gear",
    "SurveyResult",
    "SurveySettings",
    "estimate",
    "planning",
    "sizes",
    "spatial",
    "spread_index",
    "wingspread",
]

__getattr__ = on_first_use(__name__, __all__)

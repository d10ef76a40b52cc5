"""From hauls to biomass and distribution.

The subpackages ``sizes``, ``spatial``, ``planning`` and ``screening`` name their own public API.
"""

from importlib import import_module
from types import ModuleType

from survey.biomass.analysis import SurveyResult, estimate
from survey.biomass.distribution import moving_average, spread_index
from survey.biomass.inputs import check_inputs
from survey.hauls.gear import choose_gear
from survey.hauls.swept_area import wingspread
from survey.settings import Fill, Gear, SurveySettings

__all__ = [
    "Fill",
    "Gear",
    "SurveyResult",
    "SurveySettings",
    "check_inputs",
    "choose_gear",
    "estimate",
    "moving_average",
    "planning",
    "screening",
    "sizes",
    "spatial",
    "spread_index",
    "wingspread",
]


def __getattr__(name: str) -> ModuleType:
    """Load a subpackage when it is first used, since each brings heavy libraries with it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")

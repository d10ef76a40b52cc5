"""Next year's stations: how many in each stratum and where, and how the cruise then went."""

from survey.planning.fished import Fished, compare_fished
from survey.planning.plans import Plan, plan_stations
from survey.planning.settings import PlanSettings, TrialSettings
from survey.planning.trials import Trials, try_designs

__all__ = [
    "Fished",
    "Plan",
    "PlanSettings",
    "TrialSettings",
    "Trials",
    "compare_fished",
    "plan_stations",
    "try_designs",
]

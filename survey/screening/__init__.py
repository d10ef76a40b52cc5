"""Looking for slips: the checks of a cruise leader, and the hauls that weigh most."""

from survey.screening.analysis import Screening, screen

__all__ = ["Screening", "screen"]

"""Looking for slips: the checks of a cruise leader, and the hauls that weigh most."""

# For the application alone, and not promised.
from survey.screening.analysis import Screening as Screening
from survey.screening.analysis import screen as screen

__all__: list[str] = []

"""A spatio-temporal index and density maps: a second opinion beside the stratified estimate."""

from survey.spatial.analysis import SpatialResult, analyse
from survey.spatial.settings import SpatialSettings

# isort: split
# For the application alone, and not promised.
from survey.spatial.analysis import check_inputs as check_inputs

__all__ = ["SpatialResult", "SpatialSettings", "analyse"]

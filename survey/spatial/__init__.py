"""A spatio-temporal index and density maps: a second opinion beside the stratified estimate."""

from survey.spatial.analysis import SpatialResult, analyse, check_inputs
from survey.spatial.settings import SpatialSettings

__all__ = ["SpatialResult", "SpatialSettings", "analyse", "check_inputs"]

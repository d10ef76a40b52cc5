"""Size, sex and age: from length samples to age 2 and numbers at age, with bootstrap errors."""

from survey.sizes.age2.mixture.fit import Mixture, fit_mixture
from survey.sizes.age2.recruitment import Recruitment, recruitment
from survey.sizes.age2.settings import Age2Settings, Component, MixtureSettings
from survey.sizes.ages.analysis import Ages
from survey.sizes.ages.settings import AgeSettings
from survey.sizes.analysis import SizeResult, analyse
from survey.sizes.raising.evidence import sample_evidence
from survey.sizes.raising.factors import raising_factor
from survey.sizes.settings import Curve, LengthSettings, WeightFitSettings
from survey.sizes.weight_length.analysis import WeightLength, fit_weight_length
from survey.sizes.weight_length.curve import weight_at_length
from survey.uncertainty.settings import BootstrapSettings

# isort: split
# For the application alone, and not promised.
from survey.sizes.inputs import check_inputs as check_inputs
from survey.sizes.inputs import with_doubts as with_doubts

__all__ = [
    "Age2Settings",
    "AgeSettings",
    "Ages",
    "BootstrapSettings",
    "Component",
    "Curve",
    "LengthSettings",
    "Mixture",
    "MixtureSettings",
    "Recruitment",
    "SizeResult",
    "WeightFitSettings",
    "WeightLength",
    "analyse",
    "fit_mixture",
    "fit_weight_length",
    "raising_factor",
    "recruitment",
    "sample_evidence",
    "weight_at_length",
]

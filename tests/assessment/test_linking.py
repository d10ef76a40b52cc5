import pandas as pd
import pytest

from assessment.linking import continue_history, conversion, scale_notices
from schemas import InputError


def test_units_convert_within_a_dimension_only():
    assert (conversion("a_kg", "b_t"), conversion("a_bn", "b_millions")) == (0.001, 1000)
    with pytest.raises(InputError, match="a_bn is a count"):
        conversion("a_bn", "b_t")


def test_neither_source_fills_the_others_gaps():
    history = pd.Series({2000: 1.0, 2001: None, 2003: 4.0})
    computed = pd.Series({2001: 20.0, 2002: 30.0, 2003: None})
    assert continue_history(history, computed, 2002)["value"].to_dict() == {2000: 1, 2002: 30}


def test_only_a_real_step_between_the_sources_is_flagged():
    history = pd.Series({2000: 100.0})
    counts = [len(scale_notices("x", history, history * k)) for k in (0.8, 0.95, 1.05, 1.2)]
    assert counts == [1, 0, 0, 1]

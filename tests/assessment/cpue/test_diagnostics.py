import numpy as np
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from statsmodels.stats.anova import anova_lm

# The new vessel catches 8 times as much, and has a third and then two thirds of the records.
RECORDS = [(2000, "old", 10)] * 2 + [(2000, "new", 80), (2001, "old", 10)] + [(2001, "new", 80)] * 2


def test_steps_and_influence_by_hand(by_hand, run):
    result = run(by_hand("vessel", RECORDS), base_year=2000)
    assert_allclose(result.steps["index"], [1, 2, 1, 1])
    assert_allclose(result.influence["influence"], [2**-0.5, 2**0.5])


def test_terms_tied_by_an_interaction_share_one_influence(fleet, run):
    terms = run(fleet(), terms=["vessel", "area:month"]).influence["term"].unique()
    assert terms.tolist() == ["vessel", "area + month + area:month"]


def test_the_deviance_table_is_the_sequential_anova(fleet, run):
    data = fleet(records=100)
    formula = "np.log(catch_kg / effort_h) ~ C(year) + C(month) + vessel + area"
    reference = anova_lm(smf.ols(formula, data).fit())[["df", "sum_sq", "PR(>F)"]][:-1]
    ours = run(data).deviance[["df", "deviance", "p_value"]][1:]
    assert_allclose(ours.astype(float), reference)


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_residuals_of_the_right_model_are_standard_normal(fleet, run, family):
    data = fleet(records=4000, sd=0.4 * (family == "lognormal"))
    if family == "gamma":
        data["catch_kg"] *= np.random.RandomState(5).gamma(2, size=len(data))
    result = run(data, family=family)
    middle = result.quantiles.query("-2 < expected < 2")
    assert_allclose(middle["observed"], middle["expected"], atol=0.12)
    assert set(result.residuals.groupby("against")["records"].sum()) == {4000}

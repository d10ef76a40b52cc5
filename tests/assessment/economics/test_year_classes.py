import numpy as np
from pytest import approx
from scipy.optimize import minimize

from assessment.economics.year_classes import fit_strengths, share_misfit


def test_strengths_worked_by_hand_are_found_again(by_hand):
    # Strengths 1.5 and 0.5: small 42 t, of which 21 t are landed; large 14 + 1215/128 t.
    large = 14 + 1215 / 128
    for observed in ({"observed_catch_t": [large, 42]}, {"observed_landings_t": [large, 21]}):
        result = by_hand(observed)
        for column in ("strength", "least", "most"):
            assert result.year_classes[column].tolist() == approx([1.5, 0.5], abs=1e-5)
        assert result.checks[0].passed
        assert "Year classes not determined" not in {n.topic for n in result.notices}


def test_a_year_on_each_class_is_a_year_older(by_hand):
    table = by_hand({"observed_catch_t": [14 + 1215 / 128, 42]}).year_class_fit
    assert table["next_year_t"].tolist() == approx([28 / 3 + 1.5 * 1215 / 64, 28])


def test_sizes_that_no_mix_of_ages_gives_fail_the_check(by_hand):
    result = by_hand({"observed_catch_t": [1, 99]})  # at least a quarter must be large
    assert result.year_class_fit["fitted_t"].tolist() == approx([25, 75])
    assert not result.checks[0].passed


def test_a_general_optimiser_finds_no_lower_value_of_equation_1():
    random = np.random.default_rng(5)
    for _ in range(10):
        mean_catch, observed = random.random((4, 6)) ** 3, random.random(6)

        def misfit(strengths, mean_catch=mean_catch, observed=observed):
            return (share_misfit(strengths @ mean_catch, observed) ** 2).sum()

        general = minimize(misfit, np.ones(4), bounds=[(1e-12, None)] * 4)
        assert misfit(fit_strengths(mean_catch, observed)) <= general.fun + 1e-9


def test_ten_ages_fit_table_2_but_are_not_determined_by_it(davis):
    result = davis()
    fit, ages = result.year_class_fit, result.year_classes.set_index("age")
    assert fit["fitted_t"].tolist() == approx(fit["observed_t"].tolist(), abs=100)
    assert ages.loc[[11, 12], "least"].tolist() == approx([0, 0], abs=1e-6)
    assert {"Year classes not determined", "Group not in the model"} <= {
        notice.topic for notice in result.notices
    }


def test_an_age_that_is_never_landed_keeps_the_mean_strength():
    assert fit_strengths(np.array([[0.0, 0], [2, 2]]), np.array([6.0, 6])) == approx([1, 3])


def test_kilotonnes_for_tonnes_are_pointed_out(by_hand):
    assert "Observed total" in {
        n.topic for n in by_hand({"observed_catch_t": [0.03, 0.03]}).notices
    }


def test_only_one_observation_is_fitted(davis, refusal):
    groups = davis.table("count_groups")
    assert "Both" in refusal(count_groups=groups.assign(observed_catch_t=1))[0].message
    assert "zero" in refusal(count_groups=groups.assign(observed_landings_t=0))[0].message

import pandas as pd
import pytest

from schemas import InputError
from survey.planning import PlanSettings
from survey.planning.history import earlier_densities, learn

DESIGN = pd.DataFrame({"stratum": ["A", "B", "C"], "area_km2": [100.0, 300.0, 50.0]})


@pytest.mark.parametrize(("smoothing", "expected"), [(0, 5), (0.5, (2 / 4 + 8) / 1.25), (1, 8)])
def test_variances_are_smoothed_by_their_age_in_years(densities, smoothing, expected):
    past = densities((2008, "cod", "A", [1, 3]), (2010, "cod", "A", [2, 6]))
    table = learn(past, DESIGN, PlanSettings(smoothing=smoothing)).table
    assert table["variance_t2_km4"][0] == pytest.approx(expected)
    assert table["years"][0] == 2


def test_fallbacks_are_applied_and_stated(densities):
    past = densities((2012, "cod", "A", [2, 6]), (2012, "cod", "B", [0, 0]))
    history = learn(past, DESIGN, PlanSettings())
    assert history.table["basis"].tolist() == ["history", "zero_catches", "no_history"]
    assert history.table["variance_t2_km4"].tolist() == [8, 0, 8 * 100 / 400]
    assert history.table["density_t_km2"].tolist() == [4, 0, 1]
    assert {n.where for n in history.notices} == {f"stratum {s}, species cod" for s in "BC"}


def test_a_species_never_caught_is_left_out(densities):
    past = densities((2012, "cod", "A", [2, 6]), (2012, "ling", "A", [0, 0]))
    history = learn(past, DESIGN[:1], PlanSettings())
    assert history.species == ("cod",)
    assert [(n.kind, n.where) for n in history.notices] == [("left_out", "species ling")]


def test_unknown_catches_and_later_years_are_no_history(densities):
    past = densities((2012, "cod", "A", [2, None, 6]), (2013, "cod", "A", [0, 900]))
    history = learn(earlier_densities(past, 2013), DESIGN[:1], PlanSettings())
    assert history.table["variance_t2_km4"].tolist() == [8]


def test_weights(densities):
    past = densities((2012, "cod", "A", [1, 3]), (2012, "ling", "A", [0, 4]))  # CV² 0.5 and 2

    def weights(**given):
        return learn(past, DESIGN[:1], PlanSettings(species_weights=given)).weights.tolist()

    assert weights() == pytest.approx([0.8, 0.2])
    assert weights(cod=1, ling=3) == [0.25, 0.75]
    assert weights(ling=3) == [0, 1]
    with pytest.raises(InputError, match="Did you mean 'ling'"):
        weights(lnig=1)


@pytest.mark.parametrize("smoothing", [0, 0.3, 1])
def test_an_old_huge_haul_stays_in_the_expected_cv(densities, smoothing):
    past = densities((2000, "cod", "A", [0, 0, 0, 12]), (2012, "cod", "A", [1, 3]))
    history = learn(past, DESIGN[:1], PlanSettings(smoothing=smoothing))
    assert history.relative_variance[0, 0] == pytest.approx((36 + 2) / (3**2 + 2**2))


def test_the_allocation_follows_the_latest_years(densities):
    past = densities((2000, "cod", "A", [0, 0, 0, 12]), (2012, "cod", "A", [1, 3]))
    assert learn(past, DESIGN[:1], PlanSettings(smoothing=1)).cost == pytest.approx([2 / 2**2])


def test_a_stock_that_grows_as_a_whole_keeps_its_expected_cv(densities):
    past = densities((2011, "cod", "A", [1, 3]), (2012, "cod", "A", [100, 300]))
    assert learn(past, DESIGN[:1], PlanSettings()).relative_variance[0, 0] == pytest.approx(0.5)

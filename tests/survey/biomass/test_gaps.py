import pytest

from schemas import InputError
from survey import SurveySettings, estimate


@pytest.fixture
def fill(small_survey, in_years, without_hauls):
    """B has 400 t in 2010 and 1,200 t in 2011, C 250 t and 750 t; neither is sampled in 2012."""
    tables = in_years(small_survey, {2010: 1, 2011: 3, 2012: 1})
    tables = without_hauls(tables, "4-2012", "5-2012", "6-2012")
    return lambda **rule: estimate(**tables, settings=SurveySettings(fill=[rule]))


def test_a_region_takes_the_mean_of_chosen_years_and_says_so(fill):
    result = fill(region="south", from_years=[2010, 2011])
    south, total = result.biomass.query("year == 2012 and region != 'north'").to_dict("records")
    assert (south["biomass_t"], total["biomass_t"]) == pytest.approx((1300, 1700))
    # The sample variance of 650 and 1,950 is 845,000; a forecast from two years has 1.5 times it.
    assert south["variance_t2"] == pytest.approx(1_267_500)
    assert (total["status"], total["surveyed_area_km2"]) == ("filled", 300)
    filled = [notice for notice in result.notices if notice.topic == "Stratum filled"]
    assert [notice.where for notice in filled] == ["2012, stratum B", "2012, stratum C"]
    assert "2010, 2011" in filled[0].why


def test_only_named_gaps_are_filled(fill):
    strata = fill(strata=["A", "B"], from_years=[2011]).strata.query("year == 2012")
    assert strata["status"].tolist() == ["sampled", "filled", "unsampled"]
    assert strata["biomass_t"].tolist()[:2] == pytest.approx([400, 1200])
    assert strata["cv"].tolist()[1] == pytest.approx(0.95)


def test_a_gap_with_nothing_to_average_stays_a_gap(fill):
    result = fill(strata=["B"], from_years=[2012])
    assert result.biomass["status"].iloc[-1] == "gaps"
    assert "Stratum could not be filled" in {notice.topic for notice in result.notices}


def test_a_rule_must_name_what_exists(fill):
    with pytest.raises(InputError) as caught:
        fill(region="suoth", from_years=[1999])
    assert [problem.value for problem in caught.value.problems] == ["suoth", "1999"]

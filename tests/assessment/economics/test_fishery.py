import math

from pytest import approx

YOUNG_T, OLD_T = 112 / 3, 1215 / 64


def test_the_default_form_against_a_case_worked_by_hand(by_hand):
    # Large: 28/3 + 1215/64 = 28.3177083 t. Small: 28 t, of which 14 t are landed.
    # Revenue: 283,177.083 + 28,000. Cost: 31,117.708 + 42,317.708 + 50,000.
    result = by_hand()
    assert result.ages["number"].tolist() == approx([8e6, 1e6])
    assert result.ages["catch_t"].tolist() == approx([YOUNG_T, OLD_T])
    assert result.scenarios.set_index("quantity")["mean"].to_dict() == approx(
        {
            "catch_t": 56.3177083,
            "discards_t": 14,
            "landings_t": 42.3177083,
            "revenue": 311_177.083,
            "cost": 123_435.417,
            "rent": 187_741.667,
        }
    )


def test_the_cv_of_that_case(by_hand):
    # A strength is uniform from 0.5 to 1.5, and 5/8 of the young age's catch is landed.
    landed = [YOUNG_T * 5 / 8, OLD_T]
    expected = math.hypot(*landed) / math.sqrt(12) / sum(landed)
    assert by_hand().scenarios.set_index("quantity")["cv"]["landings_t"] == approx(expected)


def test_the_published_form_takes_each_ages_mortality_off_first(by_hand):
    assert by_hand(form="published").ages["catch_t"].tolist() == approx([YOUNG_T / 8, OLD_T / 16])


def test_effort_and_its_cost_are_in_proportion_to_f(by_hand):
    half = [{"name": "half", "fishing_mortality": 2 * math.log(2)}]
    table = by_hand(scenarios=half, costs={"per_day": 500}).scenarios
    cost = table.query("scenario == 'half' and quantity == 'cost'").iloc[0]
    assert cost[["effort_days", "mean", "sd"]].tolist() == approx([50, 25_000, 0])

import pytest

SLIPS = [
    ("catch_kt", 1e3),
    ("catch_kt", 1e-3),
    ("fishable_kt", 1e3),
    ("fishable_kt", 1e-3),
    ("cv_pct", 0.01),
    ("cv_pct", 100),
    ("end_effect_pct", 0.01),
    ("age2_bn", 1e3),
    ("age2_bn", 1e9),
    ("age3_length_mm", 0.1),
    ("age3_length_mm", 10),
    ("age3_prop_retained", 100),
]


@pytest.mark.parametrize(("column", "factor"), [*SLIPS, ("age2_bn", 1e-3)])
def test_a_column_in_the_wrong_unit_is_refused(refusal, series, column, factor):
    series[column] *= factor
    assert 1 <= len(refusal(series)) <= 3


@pytest.mark.parametrize(("column", "factor"), SLIPS)
def test_a_cell_in_the_wrong_unit_is_refused_at_its_row(refusal, series, column, factor):
    series.loc[2001, column] *= factor
    assert {(p.source, p.row) for p in refusal(series)} == {("series", 2001)}


def test_a_percentage_in_a_column_of_fractions_is_refused(refusal, series):
    assert refusal(series.rename(columns={"cv_pct": "cv"}))[0].column == "cv"


def test_tonnes_throughout_are_refused(refusal, series):
    series[["catch_kt", "fishable_kt"]] *= 1e3
    assert refusal(series, recruitment=False)[0].column == "fishable_kt"


def test_a_weight_in_milligrams_is_refused(refusal, series):
    assert "grams" in refusal(series, weight_length={"a_g": 0.752, "b": 2.9177})[0].remedy


def test_impossible_values_come_together(refusal, series):
    series.loc[1990, ["catch_kt", "fishable_kt", "age2_bn"]] = [-1, 0, -2]
    found = {(p.row, p.column, p.value) for p in refusal(series)}
    assert found == {(1990, "catch_kt", "-1"), (1990, "fishable_kt", "0"), (1990, "age2_bn", "-2")}


def test_a_range_can_be_widened(rule, series):
    series["catch_kt"] *= 10
    tac = rule(series, exploitation_range=(0.01, 10)).tac.set_index("year")
    assert tac.loc[2004, "tac_point"] == pytest.approx(1630, abs=10)


def test_a_failed_year_class_and_a_closed_year_are_pointed_out(rule, series, told):
    series.loc[2003, ["age2_bn", "catch_kt"]] = [0.007, 0]
    result = rule(series)
    assert list(told(result, "Very weak age 2")) == list(told(result, "Zero catch")) == ["2003"]


@pytest.mark.parametrize("catch", [1300, 130_000, 0.13])
def test_the_assumed_catch_is_held_against_the_forecast(refusal, series, catch):
    series.loc[2004, "catch_kt"] = catch
    assert [(p.row, p.column) for p in refusal(series)] == [(2004, "catch_kt")]


def test_a_slipped_digit_is_pointed_out(rule, series, told):
    assert not told(rule(series), "Sudden change")
    series.loc[2003, ["fishable_kt", "catch_kt"]] = [5820, 13.2]
    found = told(rule(series, two_years_ahead=False), "Sudden change")
    assert list(found) == ["fishable biomass, 2003", "catch, 2003"]


def test_failed_year_classes_are_no_slip_of_units(rule, refusal, told, series):
    series.loc[:1997, "age2_bn"] = 0
    assert list(told(rule(series), "Very weak age 2")) == ["1988-1997"]
    series["age2_bn"] *= 1e-3
    assert refusal(series)[0].column == "age2_bn"

import pandas as pd
import pytest
from pytest import approx

SERIES = """year,catch_kt,survey_t,survey_cv,cpue,cod_kt
2001,10,,,1.0,5
2002,0,90000,0.75,0.9,5
2003,30,80000,0.1,,5
2004,,70000,0.1,0.7,5
"""
SETTINGS = """
[assess]
interim_catch = 25
predation = { predator = "cod_kt" }
[assess.indices.survey]
column = "survey_t"
own_cv = true
cv_column = "survey_cv"
time_of_year = 0.6
error_multipliers = { 2004 = 2 }
[assess.indices.cpue]
"""
SE = [0.66805, 0.099751, 0.199503]  # sqrt(ln(1 + cv²)), times the multiplier
NAN = float("nan")


@pytest.fixture
def export(tmp_path, cli):
    def run(program, series=SERIES, settings=SETTINGS):
        (tmp_path / "series.csv").write_text(series)
        (tmp_path / "pandalus.toml").write_text(settings)
        result = cli("export", tmp_path, "--to", program)
        files = (tmp_path / "derived" / "export" / program).glob("*.csv")
        return result, {path.stem: pd.read_csv(path) for path in files}

    return run


def test_jabba_gets_three_tables_of_one_shape(export):
    result, tables = export("jabba")
    assert tables["catch"].to_dict("list") == {
        "year": [2001, 2002, 2003, 2004],
        "catch": [10, 0, 30, 25],
    }
    assert list(tables["cpue"]) == list(tables["se"]) == ["year", "survey", "cpue"]
    assert tables["cpue"]["survey"].tolist() == approx([NAN, 90, 80, 70], nan_ok=True)
    assert tables["se"]["survey"].tolist() == approx([NAN, *SE], rel=1e-4, nan_ok=True)
    assert tables["se"]["cpue"].tolist() == approx([0.1, 0.1, NAN, 0.1], nan_ok=True)
    for words in ("prior on q", "No time of year", "Predation left out", "without errors"):
        assert words in result.output


def test_spict_gets_times_and_errors_with_a_mean_of_one(export):
    result, tables = export("spict")
    assert tables["catch"].to_numpy().tolist() == [[2001, 10], [2002, 0], [2003, 30], [2004, 25]]
    indices = tables["indices"]
    assert indices["timeI"].tolist() == approx([2002.6, 2003.6, 2004.6, 2001, 2002, 2004])
    assert indices["obsI"].tolist() == approx([90, 80, 70, 1, 0.9, 0.7])
    factors = [3 * se / sum(SE) for se in SE]
    assert indices["stdevfacI"].tolist() == approx([*factors, 1, 1, 1], rel=1e-4)
    assert "Zero catch (2002)" in result.output and "Time of year (index cpue)" in result.output


def test_an_error_of_zero_is_refused_for_spict(export):
    result, tables = export("spict", SERIES.replace("0.75", "0"))
    assert (result.exit_code, tables) == (2, {}) and "CV in 2002" in result.output


@pytest.mark.parametrize(("more", "warned"), [("", False), (", log_uniform = true", True)])
def test_a_prior_on_q_like_jabbas_draws_no_warning(export, more, warned):
    settings = f"[assess]\nlast_year = 2003\nindices.cpue.q = {{ lower = 1e-9, upper = 1{more} }}"
    result, _ = export("jabba", settings=settings)
    assert result.exit_code == 0 and ("prior on q" in result.output) == warned


def test_a_project_without_a_survey_is_told_what_numbers_at_age_need(export):
    result, _ = export("lowestoft")
    assert result.exit_code == 2 and "specimens with ages" in result.output

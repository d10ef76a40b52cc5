import shutil

import pandas as pd
import pytest
from pytest import approx

SURVEY_RULE = """
[tac]
survey_biomass = "total_biomass_t"
recruitment = false
exploitation_years = 1
end_effect_pct = 10
"""


@pytest.fixture
def project(examples, tmp_path):
    return shutil.copytree(examples / "west-greenland-tac-2003", tmp_path / "tac")


@pytest.fixture
def surveyed(tiny):
    (tiny / "series.csv").write_text("year,catch_t\n2012,150\n")
    (tiny / "pandalus.toml").write_text(SURVEY_RULE)
    return tiny


def test_the_papers_inputs_need_no_settings(cli, project):
    (project / "pandalus.toml").unlink()
    done = cli("run", project)
    assert done.exit_code == 0, done.output
    tac = pd.read_csv(project / "derived" / "tac.csv")
    assert tac.columns[:3].tolist() == ["year", "tac_point", "tac_lower"]
    assert tac.iloc[-2:, :3].to_numpy().ravel() == approx([2004, 163, 126, 2005, 113, 87], abs=0.5)
    assert "TAC from the survey" in (project / "derived" / "report.html").read_text("utf-8")


def test_a_slip_of_units_is_refused_with_file_row_and_column(cli, project):
    path = project / "series.csv"
    path.write_text(path.read_text().replace("2003,132.0", "2003,132000"))
    for command in ("check", "tac"):
        done = cli(command, project)
        assert done.exit_code == 2
        assert "series.csv, row 17, column catch_kt, value '132000'" in done.output


def test_the_rule_on_the_surveys_own_index(cli, surveyed):
    # 600 t with a variance of 100^2 + 200^2, of which a quarter is caught.
    assert cli("tac", surveyed).exit_code == 2  # the survey has not been run
    assert [cli(step, surveyed).exit_code for step in ("check", "survey", "tac")] == [0, 0, 0]
    row = pd.read_csv(surveyed / "derived" / "tac.csv").iloc[0]
    lower = 0.135 * (1 - 2 * 50_000**0.5 / 600)
    assert row[["year", "tac_point", "tac_lower"]].tolist() == approx([2013, 0.135, lower])


def test_the_end_effect_is_not_taken_off_twice(cli, surveyed):
    (surveyed / "pandalus.toml").write_text(SURVEY_RULE + "[survey]\nend_effect_min = 3\n")
    (surveyed / "hauls.csv").write_text(
        "haul_id,year,stratum,distance_km,wingspread_m,duration_min\n"
        "1,2012,007,1,10,15\n2,2012,007,1,10,15\n3,2012,43E8,1,10,15\n4,2012,43E8,1,10,15\n"
    )
    assert cli("survey", surveyed).exit_code == 0
    done = cli("tac", surveyed)
    assert done.exit_code == 2
    assert "survey.end_effect_min" in done.output

import shutil

import pytest
from pytest import approx

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.sections.tac import sections


@pytest.fixture
def project(examples, tmp_path):
    return shutil.copytree(examples / "west-greenland-tac-2003", tmp_path / "project")


def test_no_results_give_no_section(project):
    assert sections(Results(Project(project))) == []


def test_the_section_shows_the_papers_last_rows(reported, project):
    section, tables = reported("tac", project)
    assert "TAC for 2004 of 163 kt, or 126 kt" in section.summary[0]
    last = tables["tac_steps"].iloc[-1]
    assert (last["Survey year"], last["TAC year"]) == ("2004*", 2005)
    assert last["TAC, lower limit (kt)"] == approx(87, abs=1)
    assert "tac_sensitivity" in tables


def test_one_year_of_a_small_stock_is_shown_in_tonnes(reported, drawn, project):
    (project / "series.csv").write_text("year,catch_t,fishable_t,cv_pct\n2020,50,400,10\n")
    (project / "pandalus.toml").write_text("[tac]\nrecruitment = false\nexploitation_years = 1\n")
    section, tables = reported("tac", project)
    assert "50.0 t, or 40.0 t" in section.summary[0]
    assert list(tables) == ["tac_inputs", "tac_steps"]
    assert drawn(section) == ["tac_against_catch"]


def test_the_summary_owns_up_to_a_failed_forecast(reported, project):
    path = project / "series.csv"
    path.write_text(path.read_text().replace("19.88", "1.0"))
    assert "should not be used" in reported("tac", project)[0].summary[0]

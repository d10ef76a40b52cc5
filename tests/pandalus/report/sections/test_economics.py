import shutil

import pytest
from pytest import approx

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.sections.economics import sections


@pytest.fixture
def project(examples, tmp_path):
    return shutil.copytree(examples / "davis-strait-1993", tmp_path / "project")


def test_no_results_give_no_section(project):
    assert sections(Results(Project(project))) == []


def test_the_section_shows_the_papers_tables_and_figures(reported, drawn, project):
    section, tables = reported("economics", project)
    assert "lands 49.5 kt a year in the long term (CV 12.6%)" in section.summary[0]
    wide_mesh = tables["economics_scenarios"].set_index("Scenario").loc["55 mm mesh"]
    assert wide_mesh["Revenue (million DKK)"] == approx(1611, rel=0.04)
    assert len(drawn(section)) == 5


def test_a_fishery_that_never_pays_is_said_to(reported, project):
    path = project / "pandalus.toml"
    path.write_text(path.read_text().replace("per_day = 50000", "per_day = 5e7"))
    (project / "count_groups.csv").write_text("count_group,price_per_kg\n0-100,30\n100+,5\n")
    (project / "count_key.csv").unlink()
    section, tables = reported("economics", project)
    assert "no rent at any effort" in section.summary[0]
    assert "economics_year_class_fit" not in tables

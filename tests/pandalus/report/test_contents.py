import shutil
from pathlib import Path

import pytest

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Table
from pandalus.report.contents import Contents

STORED = Path(__file__).parents[1] / "data" / "format-1-chain"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Catch rates and an assessment, as release 0.1 stored them."""
    return Results(Project(shutil.copytree(STORED, tmp_path_factory.mktemp("old") / "project")))


def test_the_first_page_has_advice_status_and_survey_and_names_an_older_version(stored):
    contents = Contents(stored)
    first, _ = contents.body()
    assert [point.label for point in first.findings] == ["Advice.", "Status.", "Survey."]
    assert contents.front().made == "Results made by Pandalus 0.1.0."
    assert all(wording[0].label == "Made by Pandalus 0.1.0" for wording in first.cautions)


def test_the_survey_alone_has_nothing_of_the_assessment(stored):
    contents = Contents(stored, ["survey"])
    first, sections = contents.body()
    assert [point.label for point in first.findings] == ["Survey."]
    assert "Bmsy" not in first.figure.caption
    assert not [each for each in sections if each.title == "Stock status"]
    assert set(contents.notices()["step"]) <= {"survey"}


def test_a_step_that_is_shown_keeps_the_warnings_of_those_it_used(stored):
    stored.record("assess")["upstream"].update(stored.record("survey")["files"])
    contents = Contents(stored, ["assess"])
    assert (contents.chosen, contents.steps[0]) == (["assess"], "survey")


def test_a_section_without_results_is_told_or_refused(small_survey):
    (notice,) = Contents(small_survey, ["survey", "assess"]).left_out()
    assert (notice.kind, notice.where) == ("warning", "assess section")
    (problem,) = Contents(small_survey, ["assess"]).problems()
    assert problem.message == "There are no results for assess."


def test_each_species_has_its_sentence_and_a_gap_is_told(surveyed):
    first, _ = Contents(surveyed(species=(("cod", 1), ("ling", 2)))).body()
    assert [point.label for point in first.findings] == ["Ling.", "Cod.", ""]
    assert first.findings[-1].text == "The survey of 2012 had 3 valid hauls."
    cod = first.findings[1].text  # 600 t without stratum C, after 800 t
    assert cod.startswith("Survey biomass in 2012 was 600 t")
    assert "25% lower than in 2011" in cod
    assert cod.endswith("; in 2012, 50.0% of the area has no estimate.")  # 300 of 600 km²
    assert "Stratum not sampled" in [point.label for point in first.cautions[0]]


def test_a_lone_species_is_told_with_the_hauls_behind_it(small_survey):
    (survey,) = Contents(small_survey).body()[0].findings
    assert survey.text.endswith("The survey of 2012 had 3 valid hauls.")


def test_numbered_strata_are_in_the_order_of_their_numbers(surveyed, named):
    strata = "stratum,area_km2\n" + "".join(f"{name},100\n" for name in (10, 2, 1, 9))
    contents = Contents(surveyed({2012: {"1": [10, 30]}}, strata=strata))
    _, sections = contents.body()
    assert list(named(sections, Table)["strata"].frame["Stratum"][:4]) == ["1", "2", "9", "10"]
    assert "Not sampled: 2, 9 and 10." in sections[0].blocks[0].text
    assert "2012, stratum 2, 9, 10" in set(contents.notices()["where"])

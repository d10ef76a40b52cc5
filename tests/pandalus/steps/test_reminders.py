from dataclasses import replace

import pytest

import pandalus
from pandalus.project.outcome import Outcome
from pandalus.project.results import Results
from pandalus.steps import report, survey
from schemas import Check

CHANGED = "haul_id,weight_kg\n1,99\n"


@pytest.fixture
def quick_report(monkeypatch):
    """A report that rests on the results, as a real one does, and draws nothing."""

    def run(project):
        Results(project)
        return Outcome(files={"report.html": b"page", "report.docx": b"text"})

    monkeypatch.setattr(report, "run", run)


def test_run_tells_when_the_page_of_hauls_shows_earlier_data(tiny, cli, quick_report):
    assert cli("explore", tiny).exit_code == 0
    assert "hauls.html" not in cli("run", tiny).output
    (tiny / "catches.csv").write_text(CHANGED)
    told = "Page out of date (hauls.html): Since it was written, the input catches.csv has changed."
    assert told in cli("run", tiny).output


def test_a_single_step_tells_when_it_leaves_the_report_behind(tiny, cli, quick_report):
    cli("run", tiny)
    (tiny / "derived" / "report.docx").write_text("The author has begun on it.")
    assert "report.html" not in cli("survey", tiny).output
    (tiny / "catches.csv").write_text(CHANGED)
    assert "Page out of date (report.html)" in cli("survey", tiny).output


def test_a_refused_report_disowns_the_old_one(tiny, cli):
    cli("survey", tiny)
    (tiny / "derived" / "report.html").write_text("page")
    (tiny / "catches.csv").write_text(CHANGED)
    assert "catches.csv has changed. So is report.html." in cli("report", tiny).output


def test_a_report_of_a_failed_fit_says_so_and_keeps_its_exit_status(
    tiny, cli, quick_report, monkeypatch
):
    run, failed = survey.run, [Check("Mixture fit", False, "No convergence.", "Try again.")]
    monkeypatch.setattr(survey, "run", lambda project: replace(run(project), checks=failed))
    assert cli("survey", tiny).exit_code == 3
    done = cli("report", tiny)
    assert "(survey step): It FAILED 1 check: Mixture fit." in done.output
    assert done.exit_code == 0


def test_an_optional_input_that_has_gone_is_told_once(tiny, cli, quick_report):
    def lose_specimens():
        (tiny / "specimens.csv").write_text("haul_id,length_mm,weight_g\n1,20,5\n")
        assert "Input is gone" not in cli("survey", tiny).output
        (tiny / "specimens.csv").unlink()

    lose_specimens()
    assert "Input is gone (specimens.csv)" in cli("run", tiny).output
    assert "Input is gone" not in cli("run", tiny).output
    lose_specimens()
    with pytest.warns(UserWarning, match="Input is gone"):
        pandalus.run(tiny)

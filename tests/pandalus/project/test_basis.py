"""A step is skipped only if doing it again could give nothing else."""

import shutil

import pytest

import pandalus
from pandalus.project import folder as project_folder
from pandalus.project.outcome import Outcome
from pandalus.steps import chain, report, survey
from schemas import Check, Notice

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def short_report(monkeypatch):
    """A report without figures, which reads a template if the project has one."""

    def run(project):
        template = project.file("house.docx")
        return Outcome(files={"report.html": template.read_bytes() if template.exists() else b"."})

    monkeypatch.setattr(report, "run", run)


def redone(folder):
    steps = chain.run_all(chain.check_all(folder, None, force=False))
    return [done.project.step for done in steps if not done.skipped]


def test_an_unchanged_project_is_skipped_also_when_moved_but_not_when_forced(
    tiny, snapshot, tmp_path
):
    assert redone(tiny) == ["survey", "report"]
    before = snapshot(tiny)
    assert pandalus.run(tiny).skipped == ("survey", "report")
    assert redone(shutil.copytree(tiny, tmp_path / "copy")) == []
    assert pandalus.run(tiny, force=True).skipped == ()
    assert snapshot(tiny) == before


BOTH = ["survey", "report"]
CHANGES = {
    "an input": ("catches.csv", "haul_id,weight_kg\n1,1\n", BOTH),
    "a new input": ("specimens.csv", "haul_id,length_mm,weight_g\n1,20,5\n", BOTH),
    "a file that is warned of": ("hauls_2013.csv", "haul_id,year\n9,2013\n", BOTH),
    "a setting": ("pandalus.toml", "[survey]\nsingle_haul_cv = 0.5\n", BOTH),
    "a filter": ("pandalus.toml", '[drop.hauls]\nhaul_id = ["1"]\n', BOTH),
    "a caveat": ("pandalus.toml", '[project]\ncaveats = ["Ice."]\n', BOTH),
    "the label": ("pandalus.toml", '[project]\nsimulated = "All."\n', BOTH),
    "an edited table": ("derived/biomass.csv", "year\n", ["survey"]),  # it comes back the same
    "a removed table": ("derived/biomass.csv", None, ["survey"]),
    "the title": ("pandalus.toml", '[project]\ntitle = "Cod"\n', ["report"]),
    "a template": ("house.docx", "ours", ["report"]),
    "an edited report": ("derived/report.html", "mine", ["report"]),
    "the notices": ("derived/notices.csv", None, ["report"]),
    "a comment": ("pandalus.toml", "# nothing\n", []),
}


@pytest.mark.parametrize(("name", "text", "expected"), CHANGES.values(), ids=CHANGES)
def test_a_change_redoes_what_rests_on_it(tiny, name, text, expected):
    redone(tiny)
    (tiny / name).write_text(text) if text else (tiny / name).unlink()
    assert redone(tiny) == expected


def test_a_new_match_of_a_pattern_is_read(tiny):
    (tiny / "pandalus.toml").write_text('[files]\ncatches = "catches_*.csv"\n')
    (tiny / "catches.csv").unlink()
    (tiny / "catches_a.csv").write_text("haul_id,weight_kg\n1,10\n2,30\n")
    assert pandalus.run(tiny).table("biomass")["biomass_t"].tolist() == pytest.approx([200])
    (tiny / "catches_b.csv").write_text("haul_id,weight_kg\n3,20\n4,60\n")
    assert pandalus.run(tiny).table("biomass")["biomass_t"].tolist() == pytest.approx([600])


def test_another_program_s_results_are_redone(tiny, monkeypatch):
    redone(tiny)
    monkeypatch.setattr(project_folder, "program_digest", lambda: "a later one")
    assert redone(tiny) == BOTH


def test_a_step_done_alone_counts_unless_it_was_given_options(tiny):
    chain.run_one(tiny, None, "survey", survey.run, survey.check)
    assert redone(tiny) == ["report"]
    chain.run_one(tiny, None, "survey", survey.run, survey.check, {"retro": 3})
    assert redone(tiny)[0] == "survey"


def test_a_later_step_is_redone_only_if_what_it_used_came_out_otherwise(tiny, monkeypatch):
    tac = chain.step_module("tac")
    monkeypatch.setattr(tac, "applies", lambda project: True)
    monkeypatch.setattr(tac, "check", lambda project: None)
    monkeypatch.setattr(tac, "run", lambda project: Outcome({"tac": project.derived("indices")}))
    redone(tiny)
    (tiny / "pandalus.toml").write_text('[project]\ntitle = "Cod"\n[bootstrap]\nseed = 5\n')
    assert redone(tiny) == BOTH
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,1\n")
    assert redone(tiny) == ["survey", "tac", "report"]


def test_a_skipped_step_ends_as_it_did_when_it_was_done(tiny, cli, monkeypatch):
    outcome = Outcome(
        headline=["600 t"],
        checks=[
            Check("A", True, "."),
            Check("R-hat", False, "1.2.", "Wait."),
            Check("C", True, "."),
        ],
        notices=[Notice("warning", "Ice", "NA", "Two lines,\nquoted.")],
    )
    monkeypatch.setattr(survey, "run", lambda project: outcome)
    first, second = cli("run", tiny), cli("run", tiny)
    assert (first.exit_code, second.exit_code) == (3, 3)
    assert second.output.startswith("survey: skipped")
    ending = (
        "survey\n  600 t\n  passed  2 of 3 checks.\nreport\n\nWarnings\n"
        "  warning  Ice (NA): Two lines,\nquoted.\n  FAILED  R-hat: 1.2. Wait. (survey)\n\n"
        f"Report: {tiny / 'derived' / 'report.html'}\n"
    )
    assert [done.output.partition("\n\n")[2] for done in (first, second)] == [ending, ending]
    assert cli("run", tiny, "--force").output.startswith("survey: done")


def test_a_missing_template_is_refused_before_any_step(tiny, cli):
    (tiny / "pandalus.toml").write_text('[report]\ntemplate = "house.docx"\n')
    done = cli("run", tiny)
    assert (done.exit_code, "1 problem found" in done.output) == (2, True)
    assert not (tiny / "derived").exists()


def test_a_step_done_by_a_worker_is_stored_as_if_done_here(
    tiny, examples, snapshot, tmp_path, monkeypatch
):
    lines = (examples / "west-greenland" / "logbooks.csv").read_text("utf-8").splitlines()
    (tiny / "logbooks.csv").write_text("\n".join(lines[:400]), "utf-8")
    here = shutil.copytree(tiny, tmp_path / "here")
    redone(here)
    monkeypatch.setattr(chain, "WORTH_A_WORKER_BYTES", 0)
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    monkeypatch.setattr(chain.step_module("cpue"), "standardise", None)  # only a worker can
    assert redone(tiny) == ["survey", "cpue", "report"]
    assert snapshot(tiny) == snapshot(here)

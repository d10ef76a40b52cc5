import pytest

from pandalus.project import store
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.project.results import Results
from schemas import InputError


@pytest.fixture
def surveyed(tiny, cli):
    """A survey, and a later step that has read its indices."""
    assert cli("survey", tiny).exit_code == 0
    project = Project(tiny, step="tac")
    outcome = Outcome(tables={"tac": project.derived("indices")})
    store.save(project.out, "tac", outcome, project.sources, set())
    return tiny


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def test_current_results_are_given_as_stored(surveyed):
    append(surveyed / "pandalus.toml", '[project]\ntitle = "A new title changes no estimate"')
    results = Results(Project(surveyed))
    assert (results.steps, results.stale) == (("survey", "tac"), {})
    assert results.table("biomass_strata")["stratum"].tolist() == ["007", "43E8"]


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("hauls.csv", "5,2012,007,0.01\n", "hauls.csv has changed"),
        ("lengths.csv", "haul_id,length_mm\n1,20\n", "lengths.csv is new"),
        ("pandalus.toml", "[survey]\nsingle_haul_cv = 0", "[survey] settings have changed"),
        ("pandalus.toml", '[units.catches]\nweight_kg = "t"', "catches.csv has changed"),
        ("derived/biomass.csv", "2013\n", "biomass.csv has been edited"),
    ],
)
def test_a_change_makes_a_step_and_those_after_it_stale(surveyed, name, text, why):
    append(surveyed / name, text)
    results = Results(Project(surveyed))
    assert results.steps == ()
    assert why in results.stale["survey"]
    assert "indices.csv" in results.stale["tac"]
    with pytest.raises(InputError, match="pandalus survey"):
        Project(surveyed).derived("indices")


def test_a_later_step_stays_stale_after_the_survey_is_redone(surveyed, cli):
    append(surveyed / "hauls.csv", "5,2012,007,0.01\n")
    cli("survey", surveyed)
    results = Results(Project(surveyed))
    assert (results.steps, list(results.stale)) == (("survey",), ["tac"])
    assert not results.has("tac")

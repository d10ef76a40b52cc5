import subprocess
import sys

import pytest

import pandalus
from schemas import InputError


def test_run_gives_and_stores_what_the_command_does(tiny, cli, snapshot, tmp_path):
    results = pandalus.run(str(tiny), tmp_path / "python")
    assert results.table("biomass")["biomass_t"].tolist() == pytest.approx([600])
    assert cli("run", tiny).exit_code == 0
    assert snapshot(tmp_path / "python") == snapshot(tiny / "derived")
    assert pandalus.load(tiny).notices.equals(results.notices)


def test_a_problem_names_the_users_file(tiny):
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,-10\n")
    with pytest.raises(InputError, match="catches.csv, row 2"):
        pandalus.run(tiny)


def test_stale_and_unknown_tables_are_refused(tiny, cli):
    cli("survey", tiny)
    with pytest.raises(KeyError, match="Did you mean 'biomass'"):
        pandalus.load(tiny).table("biomas")
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,10\n")
    with pytest.warns(UserWarning, match="out of date"), pytest.raises(KeyError, match="catches"):
        pandalus.load(tiny).table("biomass")


def test_subpackages_load_when_they_are_named():
    code = "import survey, assessment; survey.sizes.analyse; assessment.tac.calculate_tac"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

import json
import subprocess
import sys

import pandas as pd
import pytest

from pandalus.version import __version__


def test_run_writes_tables_and_a_report_and_leaves_the_inputs(tiny, cli, snapshot, tmp_path):
    before, out = snapshot(tiny), tmp_path / "out"
    done = cli("run", tiny, "--out", out)
    assert done.exit_code == 0
    assert "biomass 600.0 t" in done.output
    assert str(out / "report.html") in done.output
    assert pd.read_csv(out / "biomass.csv")["biomass_t"].tolist() == pytest.approx([600])
    manifest = json.loads((out / "run.json").read_text())
    assert (manifest["format_version"], manifest["program_version"]) == (1, __version__)
    assert set(manifest["inputs"]) == {"strata", "hauls", "catches"}
    assert manifest["settings"]["survey"]["single_haul_cv"] == 0.95
    assert snapshot(tiny) == before


def test_the_same_inputs_give_the_same_files(tiny, cli, snapshot, tmp_path):
    for name in "ab":
        cli("survey", tiny, "--out", tmp_path / name)
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b") != {}


@pytest.mark.parametrize("command", ["check", "survey", "run"])
def test_every_problem_is_listed_at_once_and_results_stay(tiny, cli, snapshot, command):
    cli("survey", tiny)
    (tiny / "strata.csv").write_text("stratum,area_km2\n007,0\n43E8,100\n")
    (tiny / "hauls.csv").write_text(
        "haul_id,year,stratum,swept_area_km2,start_lat,start_lon\n"
        "1,2012,007,0.01,95,0\n1,2012,007,0.01,60,0\n3,2012,X,0.01,60,0\n"
    )
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,-10\n9,30\n")
    (tiny / "pandalus.toml").write_text("[survey]\nsingle_haul = 1\n")
    before = snapshot(tiny)
    done = cli(command, tiny)
    assert done.exit_code == 2
    for place in (
        "strata.csv, row 2, column area_km2, value '0'",
        "hauls.csv, row 2, column start_lat, value '95'",
        "hauls.csv, row 3, column haul_id, value '1'",
        "hauls.csv, row 4, column stratum, value 'X'",
        "catches.csv, row 2, column weight_kg, value '-10'",
        "catches.csv, row 3, column haul_id, value '9'",
        "pandalus.toml, survey.single_haul",
    ):
        assert done.output.count(place) == 1
    assert snapshot(tiny) == before


def test_settings_without_their_table_skip_the_step_with_a_warning(tiny, cli):
    (tiny / "pandalus.toml").write_text('[cpue]\nfamily = "lognormal"\n')
    done = cli("check", tiny)
    assert (done.exit_code, "[cpue] has settings but no input table" in done.output) == (0, True)
    assert cli("cpue", tiny).exit_code == 2


def test_a_report_is_refused_when_its_results_are_from_other_inputs(tiny, cli):
    cli("survey", tiny)
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,1\n")
    done = cli("report", tiny)
    assert done.exit_code == 2
    assert "catches.csv has changed" in done.output
    assert not (tiny / "derived" / "report.html").exists()


@pytest.mark.parametrize("command", ["check", "survey", "cpue", "assess", "tac", "report", "run"])
def test_an_empty_or_absent_folder_is_refused(tmp_path, cli, command):
    assert cli(command, tmp_path).exit_code == 2
    assert "no such folder" in cli(command, tmp_path / "absent").output
    assert list(tmp_path.iterdir()) == []


def test_an_output_folder_that_cannot_be_made_is_refused(tiny, cli):
    done = cli("survey", tiny, "--out", tiny / "hauls.csv")
    assert done.exit_code == 2
    assert "hauls.csv" in done.output


def test_a_write_that_the_system_cuts_short_leaves_the_results(tiny, cli, snapshot, examples):
    pytest.importorskip("resource")
    cli("survey", tiny)
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,1\n")
    before = snapshot(tiny / "derived")
    code = (
        "import resource; from pandalus.cli import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500)); main()"
    )
    command = [sys.executable, "-B", "-c", code, "survey", tiny]
    done = subprocess.run(command, capture_output=True, text=True, cwd=examples.parents[1])
    assert (done.returncode, "Earlier results are unchanged" in done.stderr) == (2, True)
    assert snapshot(tiny / "derived") == before


def loaded_modules(root, *words):
    code = (
        "import sys, atexit; atexit.register(lambda: print(*sys.modules)); import pandalus.cli as c"
    )
    command = [sys.executable, "-c", f"{code}; c.main()", *words]
    return set(subprocess.check_output(command, text=True, cwd=root).split())


def test_heavy_libraries_load_only_where_needed(tiny, examples):
    root = examples.parents[1]
    assert not {"pandas", "numpy", "pydantic"} & loaded_modules(root, "--help")
    (tiny / "pandalus.toml").write_bytes((examples / "barents-2010/pandalus.toml").read_bytes())
    assert not {"jax", "matplotlib", "statsmodels"} & loaded_modules(root, "survey", tiny)


def test_version(cli):
    assert cli("--version").output == f"pandalus {__version__}\n"

import shutil

import pandas as pd
import pytest
from pytest import approx


@pytest.fixture
def project(examples, tmp_path):
    return shutil.copytree(examples / "davis-strait-1993", tmp_path / "davis")


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_example_gives_table_7(cli, project):
    done = cli("economics", project)
    assert done.exit_code == 0, done.output
    table = pd.read_csv(project / "derived" / "economics_scenarios.csv")
    base = table.query("scenario == 'base'").set_index("quantity")["mean"]
    assert base["revenue"] == approx(993e6, rel=0.04)
    assert base["cost"] == approx(12_215 * 50_000)


def test_bad_inputs_are_named_together_with_their_places(cli, project):
    replace(project / "count_key.csv", "0.48,0.52", "0.48,0.42")
    replace(project / "pandalus.toml", "24.8, l75_mm = 25.55", "36, l75_mm = 37")
    done = cli("check", project)
    assert done.exit_code == 2
    assert "count_key.csv, row 7: The shares of age 8 add up to 0.9" in done.output
    assert "L50 of the 55 mm mesh is 36 mm" in done.output


def test_zero_effort_is_named(cli, project):
    replace(project / "pandalus.toml", "effort_days = 12215", "effort_days = 0")
    done = cli("economics", project)
    assert done.exit_code == 2
    assert "economics.effort_days" in done.output


def test_a_failed_fit_gives_status_3(cli, project):
    replace(project / "count_groups.csv", "300+,0,1,100", "300+,0,1,10000")
    assert cli("economics", project).exit_code == 3
    assert (project / "derived" / "economics_year_classes.csv").exists()

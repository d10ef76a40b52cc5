import io
import shutil

import pandas as pd
import pytest

HAULS = "haul_id,year,stratum,swept_area_km2\n1,2011,=A,1\n2,2012,=A,1\n3,2012,=A,1\n"
CATCHES = "haul_id,weight_kg\n1,4000\n2,1000\n3,3000\n"


@pytest.fixture(scope="module")
def folders(cli, tmp_path_factory):
    """Two runs: in the second a catch is revised, a year is added and a setting is changed."""
    project = tmp_path_factory.mktemp("compare")
    (project / "strata.csv").write_text("stratum,area_km2\n=A,100\n")
    (project / "hauls.csv").write_text(HAULS)
    (project / "catches.csv").write_text(CATCHES)
    cli("survey", project, "--out", project / "old")
    (project / "hauls.csv").write_text(HAULS + "4,2013,=A,1\n")
    (project / "catches.csv").write_text(CATCHES.replace("3000", "4000"))
    (project / "pandalus.toml").write_text("[survey]\nsingle_haul_cv = 0.5\n")
    cli("survey", project)
    return project / "old", project / "derived"


def snapshot(folders):
    return {path: path.stat().st_mtime_ns for top in folders for path in (top, *top.rglob("*"))}


def test_numbers_and_causes_and_nothing_is_written(cli, folders):
    before, done = snapshot(folders), cli("compare", *folders)
    assert done.exit_code == 0
    assert "2012, all, total: biomass_t 200.0 -> 250.0 (+25.0%)" in done.output
    assert "rows added: 2013, all, total" in done.output
    assert "setting survey.single_haul_cv: 0.95 -> 0.5" in done.output
    assert "input catches.csv: contents differ" in done.output
    assert "input strata.csv" not in done.output
    assert snapshot(folders) == before


def test_the_other_way_round(cli, folders):
    output = cli("compare", *folders[::-1], "--all").output
    assert "biomass_t 250.0 -> 200.0 (-20.0%)" in output
    assert "rows removed: 2013, all, total" in output
    assert " more" not in output


def test_a_project_stands_for_its_results(cli, folders):
    output = cli("compare", folders[1].parent, folders[1]).output
    assert "The same in both." in output
    assert "No number changed" in output


def test_csv(cli, folders):
    table = pd.read_csv(io.StringIO(cli("compare", *folders, "--csv").output), dtype={"row": str})
    row = table.query("table == 'biomass' and column == 'biomass_t'").squeeze()
    assert [float(row[name]) for name in ("old", "new", "change", "relative")] == [
        200,
        250,
        50,
        0.25,
    ]
    assert not table["row"].str.startswith("=").any()


def test_edited_and_missing_tables_are_told(cli, folders, tmp_path):
    copy = shutil.copytree(folders[0], tmp_path / "copy")
    (copy / "gear.csv").unlink()
    (copy / "indices.csv").write_text((copy / "indices.csv").read_text().replace("400.0", "1.0"))
    output = cli("compare", folders[0], copy).output
    assert "new indices.csv: edited or removed" in output
    assert "value 400.0 -> 1.000" in output
    assert "Only in the old folder: gear.csv." in output
    (copy / "indices.csv").write_text("year,value\n2012,much\n")
    assert cli("compare", folders[0], copy).exit_code == 2


def test_folders_without_results(cli, tmp_path):
    done = cli("compare", tmp_path, tmp_path / "absent")
    assert done.exit_code == 2
    assert done.output.count("There are no results here.") == 2
    assert not list(tmp_path.iterdir())

"""Projects as released versions stored them. Never regenerate these: users have their like."""

import shutil
from pathlib import Path

import pytest

import pandalus
from pandalus.project.folder import Project
from pandalus.project.results import Results

DATA = Path(__file__).parent / "data"


def test_stored_results_open_whole_and_can_be_replaced(tmp_path, cli):
    folder = shutil.copytree(DATA / "format-1", tmp_path / "project")
    results = Results(Project(folder))
    assert (results.steps, results.stale) == (("survey",), {})
    tables = {name: results.table(name) for name in results.record("survey")["tables"]}
    assert tables["biomass_strata"]["stratum"].tolist() == ["007", "43E8"]
    assert tables["biomass"]["biomass_t"].tolist() == pytest.approx([600])
    assert cli("survey", folder).exit_code == 0
    assert not list(folder.rglob("*.kept-*"))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_catch_rates_an_assessment_and_a_plan_open_whole_and_are_reported(tmp_path, cli):
    folder = shutil.copytree(DATA / "format-1-chain", tmp_path / "project")
    results = pandalus.load(folder)
    assert results.stale == {}
    stored = {p.stem for p in (folder / "derived").glob("*.csv")} - {"notices"}
    assert stored <= set(results.tables)
    for name in results.tables:
        lines = (folder / "derived" / f"{name}.csv").read_text("utf-8").splitlines()
        assert len(results.table(name)) == len(lines) - 1, name
    index = results.table("cpue").query("fleet == 'combined'")["index"].to_numpy()
    assert index / index[0] == pytest.approx([1, 2, 1.5], rel=0.03)  # as the logbooks were made
    assert results.table("stations")["kind"].ne("extra").sum() == 6
    assert set(results.table("risk")["catch"]) == {60}
    assert cli("report", folder).exit_code == 0
    assert cli("plan", folder, "--year", 2014, "--stations", 6).exit_code == 0
    assert not list(folder.rglob("*.kept-*"))

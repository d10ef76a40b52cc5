"""Projects as released versions stored them. Never regenerate these: users have their like."""

import shutil
from pathlib import Path

import pytest

from pandalus.project.folder import Project
from pandalus.project.results import Results


@pytest.mark.parametrize("stored", sorted((Path(__file__).parent / "data").glob("format-*")))
def test_stored_results_open_whole_and_can_be_replaced(stored, tmp_path, cli):
    folder = shutil.copytree(stored, tmp_path / "project")
    results = Results(Project(folder))
    assert (results.steps, results.stale) == (("survey",), {})
    tables = {name: results.table(name) for name in results.record("survey")["tables"]}
    assert tables["biomass_strata"]["stratum"].tolist() == ["007", "43E8"]
    assert tables["biomass"]["biomass_t"].tolist() == pytest.approx([600])
    assert cli("survey", folder).exit_code == 0
    assert not list(folder.rglob("*.kept-*"))

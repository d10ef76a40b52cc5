import sys

import pytest


@pytest.fixture
def trial(cli, first_survey):
    return lambda *more: cli("try-designs", first_survey, "--year", 2013, "--stations", 6, *more)


def test_a_dask_cluster_gives_the_same_table(trial, tmp_path):
    distributed = pytest.importorskip("distributed")
    here = trial("--replicates", 55, "--jobs", 1, "--out", tmp_path / "here")
    assert "55 simulated surveys of each design" in here.output
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        trial("--replicates", 55, "--dask", cluster.scheduler_address, "--out", tmp_path / "there")
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= 8
    tables = [(tmp_path / name / "design_trials.csv").read_text() for name in ("here", "there")]
    assert tables[0] == tables[1] and tables[0].count("simulated_patchy") == 4


def test_without_dask_the_extra_is_named(trial, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = trial("--dask", "never-contacted")
    assert result.exit_code == 2 and "pandalus[dask]" in result.output


def test_too_many_replicates_are_refused(trial):
    result = trial("--replicates", 10**9)
    assert result.exit_code == 2 and "replicates" in result.output and "100000" in result.output

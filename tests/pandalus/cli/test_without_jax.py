"""As on an Intel Mac, for which there is no JAX."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).parents[3]
COMMANDS = """
import sys
sys.modules.update(dict.fromkeys(["jax", "jaxlib", "numpyro", "arviz"]))
from typer.testing import CliRunner
from pandalus.cli import app
for command in ("assess", "run"):
    done = CliRunner().invoke(app, [command, sys.argv[1]], catch_exceptions=False)
    print(done.exit_code, done.output, end="\\f")
"""


def test_only_the_sampler_is_left_out_and_only_on_intel_macs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needs = [Requirement(line) for line in project["dependencies"]]

    def left_out(system, machine):
        where = {"sys_platform": system, "platform_machine": machine}
        return {need.name for need in needs if need.marker and not need.marker.evaluate(where)}

    assert left_out("darwin", "x86_64") == {"jax", "numpyro"}
    assert left_out("darwin", "arm64") == left_out("linux", "x86_64") == set()


def test_assess_says_why_not_and_run_reports_the_rest_and_the_stored_fit(tmp_path):
    folder = shutil.copytree(ROOT / "tests/pandalus/data/format-1-chain", tmp_path / "project")
    draws = (folder / "derived" / "draws.nc").read_bytes()
    (folder / "logbooks.csv").unlink()
    command = [sys.executable, "-c", COMMANDS, folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assess, run, _ = done.stdout.split("\f")
    assert assess.startswith("2 ") and "no JAX for Intel Macs" in assess
    assert not run.startswith("2 ") and "Step skipped (assess)" in run and "survey" in run
    assert (folder / "derived" / "draws.nc").read_bytes() == draws
    assert "MSY" in (folder / "derived" / "report.html").read_text("utf-8")

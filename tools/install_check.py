"""Install as a user would, outside the checkout, and use what was installed.

With no argument: from a wheel, then from the git repository. With ``floors``: a wheel beside the
lowest versions that ``pyproject.toml`` allows.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCRIPTS = Path("env", "Scripts" if os.name == "nt" else "bin")

# What the example's chain does not reach: the other file formats, importers and models.
TESTS_AT_FLOORS = (
    "tests/schemas/files",
    "tests/pandalus/importing/test_nmd.py",
    "tests/pandalus/test_stored_formats.py",
    "survey/spatial",
    "survey/planning",
)
OTHER_EXAMPLES = ("west-greenland-tac-2003", "davis-strait-1993")


def call(scratch: Path, *command: str | Path) -> None:
    """Run a command in the scratch folder, where the checkout cannot be imported by accident."""
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=scratch, env=clean, check=True)


def build_wheel(scratch: Path) -> Path:
    """The checkout as a wheel."""
    call(scratch, sys.executable, "-m", "build", "--wheel", "--outdir", scratch, ROOT)
    return next(scratch.glob("*.whl"))


def run_example(scratch: Path, source: str) -> None:
    """Copy the main example, and take it to its page of hauls and its report."""
    pandalus = scratch / SCRIPTS / "pandalus"
    call(scratch, pandalus, "init", source, "--example", "west-greenland")
    for command, page in (("explore", "hauls.html"), ("run", "report.html")):
        call(scratch, pandalus, command, source)
        size = (scratch / source / "derived" / page).stat().st_size
        print(f"Installed from {source}, it wrote {page} of {size:,} bytes.", flush=True)


def check_sources(scratch: Path) -> None:
    """Install the pinned versions with pip, from a wheel and from git."""
    venv.create(scratch / "env", with_pip=True)
    pip = [scratch / SCRIPTS / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    for name, source in {"wheel": build_wheel(scratch), "git": f"git+{ROOT.as_uri()}"}.items():
        call(scratch, *pip, "install", "-c", ROOT / "constraints.txt", source)
        run_example(scratch, name)
        call(scratch, *pip, "uninstall", "--yes", "pandalus")


def check_floors(scratch: Path) -> None:
    """Install the lowest version of each direct dependency; run the examples and some tests."""
    venv.create(scratch / "env", symlinks=os.name != "nt")
    python, pandalus = scratch / SCRIPTS / "python", scratch / SCRIPTS / "pandalus"
    install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--python", python]
    # Beside a wheel alone, uv would take its dependencies for indirect ones, and the newest.
    shutil.copy(ROOT / "pyproject.toml", scratch)
    lowest = ["--resolution", "lowest-direct", "-r", "pyproject.toml", "--extra", "coast"]
    call(scratch, *install, *lowest)
    call(scratch, *install, "--no-deps", build_wheel(scratch))
    run_example(scratch, "floors")
    for name in OTHER_EXAMPLES:
        call(scratch, pandalus, "init", name, "--example", name)
        call(scratch, pandalus, "run", name)
    call(scratch, *install, "pytest", "hypothesis")
    call(ROOT, python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *TESTS_AT_FLOORS)


def main() -> None:
    """Do the check that the command line names."""
    checks = {(): check_sources, ("floors",): check_floors}
    if (check := checks.get(tuple(sys.argv[1:]))) is None:
        sys.exit("Usage: python -m tools.install_check [floors]")
    with tempfile.TemporaryDirectory() as name:
        check(Path(name))


if __name__ == "__main__":
    main()

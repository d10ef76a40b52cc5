"""Install as a user would, outside the checkout: from a wheel, then from the git repository."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    """After each install, copy the main example and run it to its report."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        scripts = scratch / "env" / ("Scripts" if os.name == "nt" else "bin")
        pip = [scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]

        def call(*command: str | Path) -> None:
            subprocess.run(command, cwd=scratch, check=True)

        call(sys.executable, "-m", "build", "--wheel", "--outdir", scratch, ROOT)
        venv.create(scratch / "env", with_pip=True)
        sources = {"wheel": next(scratch.glob("*.whl")), "git": f"git+{ROOT.as_uri()}"}
        for demo, source in sources.items():
            call(*pip, "install", "-c", ROOT / "constraints.txt", source)
            call(scripts / "pandalus", "init", demo, "--example", "west-greenland")
            call(scripts / "pandalus", "run", demo)
            size = (scratch / demo / "derived" / "report.html").stat().st_size
            print(f"Installed from {demo}, it wrote a report of {size:,} bytes.")
            call(*pip, "uninstall", "--yes", "pandalus")


if __name__ == "__main__":
    main()

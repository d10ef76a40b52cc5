"""Starting workers before a command has loaded its libraries, so that they load theirs meanwhile.

These are guesses from the sizes and dates of files. A wrong one changes no result.
"""

from contextlib import suppress
from pathlib import Path

from pandalus.workers import WORTH_A_WORKER_BYTES, Workers

TABLES_PER_WORKER = 16
FOR_REPORT = (
    *("pandalus.steps.report", "pandalus.report.writers.html", "pandalus.report.writers.workbook"),
    *("geopandas", "survey.sizes", "assessment.cpue", "assessment.production"),
)
FOR_RUN = ("pandalus.steps.chain", "pandalus.steps.cpue", "pandera.pandas", *FOR_REPORT)


def before_run(others: Workers, folder: Path, out: Path | None, *, force: bool) -> None:
    """Start the first worker if the inputs are large, and newer than the results."""
    with suppress(OSError):
        inputs = [path.stat() for path in folder.iterdir() if path.is_file()]
        manifest = (out or folder / "derived") / "run.json"
        stored = 0 if force or not manifest.exists() else manifest.stat().st_mtime
        is_large = sum(each.st_size for each in inputs) >= WORTH_A_WORKER_BYTES
        if is_large and any(each.st_mtime > stored for each in inputs) and others.count:
            others.load(0, *FOR_RUN)


def before_report(others: Workers, folder: Path, out: Path | None) -> None:
    """Start as many workers as the number of tables calls for, if no figures are kept."""
    out = out or folder / "derived"
    with suppress(OSError):
        tables = 0 if any(out.glob("figures/*")) else len(list(out.glob("*.csv")))
        for worker in range(min(others.count, tables // TABLES_PER_WORKER)):
            others.load(worker, *FOR_REPORT)

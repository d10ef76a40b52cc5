"""Open a written report as its readers do: the HTML in Chromium, the Word file in LibreOffice.

    python benchmarks/report_formats.py OUT [PDF_FOLDER]

OUT is an output folder that holds a report. Give PDF_FOLDER to keep both as PDFs, to look through.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CHROMIUM = (
    "--headless --no-sandbox --disable-gpu --disable-quic --no-first-run --disable-sync "
    "--disable-background-networking --disable-component-update --no-pdf-header-footer "
    "--enable-logging=stderr"
)


def program(*names: str) -> str:
    """The first of these programs that is installed."""
    return next(filter(None, map(shutil.which, names)), None) or sys.exit(f"Install {names[0]}.")


def print_html(page: Path, pdf: Path, scratch: Path) -> tuple[int, int]:
    """Print the page. Gives its console messages and the requests that it made."""
    log = scratch / "network.json"
    options = [
        "--host-resolver-rules=MAP * ~NOTFOUND",  # a request is logged, but goes nowhere
        f"--user-data-dir={scratch / 'chromium'}",
        f"--log-net-log={log}",
        f"--print-to-pdf={pdf}",
    ]
    command = [program("chromium", "google-chrome"), *CHROMIUM.split(), *options, page.as_uri()]
    messages = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    starts = (event.get("params", {}) for event in json.loads(log.read_bytes())["events"])
    by_page = [start for start in starts if start.get("initiator") in ("null", "file://")]
    return messages.count(":CONSOLE"), len(by_page)


def print_word(document: Path, pdf: Path, scratch: Path) -> None:
    """Convert the Word file."""
    profile = f"-env:UserInstallation={(scratch / 'office').as_uri()}"
    options = ["--headless", "--convert-to", "pdf", "--outdir", str(scratch), str(document)]
    subprocess.run([program("soffice"), profile, *options], capture_output=True, check=True)
    shutil.move(scratch / "report.pdf", pdf)


def pages(pdf: Path) -> int:
    """How many pages a PDF from either program has."""
    return len(re.findall(rb"/Type\s*/Page\b", pdf.read_bytes()))


def main(out: str, keep: str = "") -> None:
    """Print the figures beside their targets."""
    with tempfile.TemporaryDirectory() as name:
        folder, scratch, pdfs = Path(out).resolve(), Path(name), Path(keep or name).resolve()
        if not (folder / "report.html").is_file():
            sys.exit(f"There is no report in {folder}.")
        pdfs.mkdir(parents=True, exist_ok=True)
        messages, requests = print_html(folder / "report.html", pdfs / "html.pdf", scratch)
        print(f"HTML: {messages} console messages, {requests} network requests (targets: 0, 0)")
        print_word(folder / "report.docx", pdfs / "word.pdf", scratch)
        print(f"Pages: {pages(pdfs / 'html.pdf')} from HTML, {pages(pdfs / 'word.pdf')} from Word")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)

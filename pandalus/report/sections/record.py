"""Whether the fits passed their checks, and what the results were made from."""

from collections.abc import Sequence

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Block, Listing, Paragraph, Section, Table
from pandalus.report.numbers import listing
from pandalus.version import __version__
from schemas.wording import counted


def failure_warning(results: Results, step: str) -> str:
    """A warning that names the step's failed checks; empty if there are none."""
    failed = [_named(results, check.name) for check in results.checks(step) if not check.passed]
    if not failed:
        return ""
    return (
        f"The {step} step FAILED {counted(len(failed), 'check')}: "
        f"{listing(dict.fromkeys(failed), most=4)}. Do not rely on the results concerned; "
        "the appendix 'Checks' says what to try."
    )


def checks_section(results: Results, steps: Sequence[str]) -> Section:
    """Every check, the failed ones first."""
    checks = [(step, check) for step in steps for check in results.checks(step)]
    if not checks:
        return Section("Checks", [])
    checks.sort(key=lambda pair: pair[1].passed)
    rows = [
        (step, _named(results, check.name), "passed", check.detail)
        if check.passed
        else (step, _named(results, check.name), "FAILED", f"{check.detail} {check.advice}".strip())
        for step, check in checks
    ]
    failed = sum(not check.passed for _, check in checks)
    frame = pd.DataFrame(rows, columns=["Step", "Check", "Result", "Finding"])
    caption = f"Checks of the fits: {len(checks) - failed:,} passed and {failed:,} failed."
    return Section("Checks", [Table("checks", caption, frame, strong=range(failed))])


def _named(results: Results, check: str) -> str:
    """A check's name, with the name for a species' code that ends it."""
    subject, of, code = check.partition(" of ")
    return subject + of + results.about.species_names.get(code, code)


def sources_section(results: Results, steps: Sequence[str]) -> Section:
    """The program's version, the seeds, and the input files with their hashes."""
    text = f"Written by Pandalus {__version__}. The file run.json holds all the settings."
    lines = [_step_line(results, step) for step in steps]
    blocks: list[Block] = [Paragraph(text), Listing("Steps", lines)]
    inputs = (each for step in steps for each in results.record(step)["inputs"].values())
    if files := sorted({f"{each['file']}: {each['sha256']}" for each in inputs if each}):
        blocks.append(Listing("Input files and their SHA-256 hashes", files))
    return Section("What the results were made from", blocks)


def _step_line(results: Results, step: str) -> str:
    record = results.record(step)
    seed = "" if record["seed"] is None else f", seed {record['seed']}"
    files = dict.fromkeys(each["file"] for each in record["inputs"].values() if each)
    read = f"; read {listing(files, most=20)}" if files else ""
    return f"{step}: Pandalus {record['program_version']}{seed}{read}."

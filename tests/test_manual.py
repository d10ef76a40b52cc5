"""The manual is run: each page's commands and snippets, in order, in an empty folder.

A block with ``title="PATH"`` is saved as that file. Commands that install or test the project
are the ones that ``.ci/run`` calls.
"""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from assessment.cpue.cells import ESTIMATED
from pandalus.project.folder import Project
from survey.sizes.age2.estimate import UNIDENTIFIED
from survey.spatial.plausibility import OF_STATUS
from survey.uncertainty.status import OF_THE_SURVEY
from tools import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def run_line(line, cli, monkeypatch):
    match shlex.split(line, comments=True):
        case []:
            pass
        case ["cd", folder]:
            monkeypatch.chdir(folder)
        case ["pandalus", *words]:
            done = cli(*words)
            assert done.exit_code == 0, f"{line}\n{done.output}"
        case ["make", target]:
            assert f"make {target}\n" in (ROOT / ".ci" / "run").read_text()
        case _:
            pytest.fail(f"No test runs this line: {line}")


def check_settings(text, folder):
    folder.mkdir(exist_ok=True)
    (folder / "pandalus.toml").write_text(text, "utf-8")
    assert Project(folder).settings_problems() == []


@each_page
def test_commands_and_snippets_run(page, cli, tmp_path, monkeypatch, request):
    work, names = tmp_path / "work", {}
    work.mkdir()
    if page.name == "mapping.md":
        shutil.copytree(request.getfixturevalue("afsc"), work / "bering-slope")
    monkeypatch.chdir(work)
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(text, "utf-8")
        if language == "sh":
            for line in text.splitlines():
                run_line(line, cli, monkeypatch)
        elif language == "python":
            exec(compile(text, str(page), "exec"), names)
        elif language == "toml":
            check_settings(text, tmp_path / "settings")
        else:
            assert language in ("text", "csv", "math", "r"), f"A block of {language!r} is not run"


@each_page
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)\s]*\)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [p.name for p in PAGES[1:] if f"({p.relative_to(ROOT).as_posix()})" not in readme] == []


def test_the_page_of_statuses_has_those_that_the_libraries_list():
    page = (ROOT / "docs" / "status.md").read_text("utf-8")
    statuses = {*OF_THE_SURVEY, *OF_STATUS, *UNIDENTIFIED, *ESTIMATED}
    assert [status for status in sorted(statuses) if f"`{status}`" not in page] == []


@pytest.mark.parametrize("name", reference.PAGES)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text("utf-8") == reference.PAGES[name](), "Run make docs."


def test_the_benchmarks_that_the_manual_names_still_load(monkeypatch):
    text = (ROOT / "docs" / "validation.md").read_text("utf-8")
    named = set(re.findall(r"python (benchmarks/\S+\.py)", text))
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    assert named
    for script in sorted(named):
        assert callable(runpy.run_path(str(ROOT / script))["main"])

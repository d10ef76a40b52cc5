"""Captions name the interval that the stored limits were made with."""

import shutil
from pathlib import Path

import pytest

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Table
from pandalus.report.sections.survey import sections


def captions(results):
    blocks = [block for section in sections(results) for block in section.blocks]
    return " ".join(block.caption for block in blocks if isinstance(block, Figure | Table))


@pytest.mark.parametrize(
    ("settings", "said", "unsaid"),
    [
        ("", "95% patchy-stock interval", "lognormal"),
        ('[survey]\ninterval = "lognormal"', "95% lognormal interval", "patch"),
    ],
)
def test_captions_follow_the_setting(surveyed, settings, said, unsaid):
    text = captions(surveyed(settings=settings))
    assert said in text
    assert unsaid not in text


def test_results_stored_without_the_setting_are_lognormal(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[2] / "data" / "format-1", tmp_path / "project")
    text = captions(Results(Project(folder)))
    assert "95% lognormal interval" in text
    assert "patch" not in text

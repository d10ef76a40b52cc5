import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

ROOT = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real():
    """A folder of other people's data, which is kept beside the repository and not in it."""

    def folder(name):
        path = ROOT.parent / "shared" / "real" / name
        if not path.is_dir():
            pytest.skip(f"../shared/real/{name} is absent: real data is not in the repository")
        return path

    return folder


@pytest.fixture(scope="session")
def cli():
    """Run the command in this process. A traceback fails the test."""
    from pandalus.cli import app

    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture(scope="session")
def examples():
    return ROOT / "data" / "raw"


@pytest.fixture
def afsc(real, tmp_path):
    """The Bering slope files, unchanged, with the manual's mapping as their settings."""
    folder = tmp_path / "afsc"
    folder.mkdir()
    for path in real("afsc-bering-slope").iterdir():
        shutil.copyfile(path, folder / path.name)
    shutil.copyfile(ROOT / "docs" / "afsc-bering-slope.toml", folder / "pandalus.toml")
    return folder

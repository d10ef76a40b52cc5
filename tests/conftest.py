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


@pytest.fixture
def tiny(tmp_path):
    """A project of two strata and four hauls: 200 t in stratum 007 and 400 t in 43E8."""
    folder = tmp_path / "tiny"
    folder.mkdir()
    files = {
        "strata": "stratum,area_km2\n007,100\n43E8,100\n",
        "hauls": "haul_id,year,stratum,swept_area_km2\n"
        "1,2012,007,0.01\n2,2012,007,0.01\n3,2012,43E8,0.01\n4,2012,43E8,0.01\n",
        "catches": "haul_id,weight_kg\n1,10\n2,30\n3,20\n4,60\n",
    }
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


@pytest.fixture(scope="session")
def snapshot():
    """The content of every file in a folder, but for the store's hidden working files."""

    def contents(folder):
        files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
        return {n: p.read_bytes() for n, p in files.items() if p.is_file() and n[0] != "."}

    return contents

import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

ROOT = Path(__file__).parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Keep compiled samplers out of the cache of whoever runs the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PANDALUS_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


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


@pytest.fixture
def shelf():
    """A simulated survey of three years across 180°, with a grid and its ``truth`` in t/km².

    The second year has twice that density.
    """
    import numpy as np
    import pandas as pd

    random, (north, east) = np.random.default_rng(3), np.mgrid[0:1:10j, 0:1:10j].reshape(2, -1)
    grid = pd.DataFrame({"lat": 52 + north, "lon": (359.2 + 1.6 * east) % 360 - 180})
    grid["area_km2"], grid["depth_m"] = 150.0, 105 + 180 * east + 10 * north
    grid["stratum"] = np.where(east < 0.5, "shallow", "deep")
    truth = np.exp(1.2 * np.sin(4 * north) - east)
    hauls = pd.concat(
        grid.groupby("stratum").sample(25, random_state=random).assign(year=year)
        for year in (2010, 2011, 2012)
    )
    mean_kg = 20 * truth[hauls.index] * np.where(hauls["year"] == 2011, 2, 1)
    hauls = hauls.drop(columns="area_km2").rename(columns={"lat": "start_lat", "lon": "start_lon"})
    hauls = hauls.assign(haul_id=[f"h{n:03}" for n in range(150)], swept_area_km2=0.02)
    caught = random.gamma(random.poisson(mean_kg**0.5), mean_kg**0.5)
    catches = pd.DataFrame({"haul_id": hauls["haul_id"], "species": "cod", "weight_kg": caught})
    strata = pd.DataFrame({"stratum": ["shallow", "deep"], "region": ["West", "East"]})
    strata = strata.assign(area_km2=7500, depth_min_m=[100, 200], depth_max_m=[200, 300])
    tables = {"strata": strata, "hauls": hauls, "catches": catches[caught > 0], "grid": grid}
    return {name: table.reset_index(drop=True) for name, table in tables.items()} | {"truth": truth}

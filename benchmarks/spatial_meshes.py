"""How the mesh moves a patchy stock's total, and how narrowly cod passes the range check.

Needs ../shared/real.
"""

import shutil
import tempfile
from pathlib import Path

from spatial import REAL, tables

import survey
from pandalus.project.folder import Project
from pandalus.steps.survey import estimate
from survey.spatial import SpatialResult, SpatialSettings, analyse

MAPPING = Path(__file__).resolve().parents[1] / "docs" / "afsc-bering-slope.toml"
PERCH = "30060"


def show(name: str, result: SpatialResult) -> None:
    """A line for the fit, with the checks that it failed."""
    fit = result.fits.iloc[0]
    failed = ", ".join(check.name for check in result.checks if not check.passed)
    print(
        f"{name}, {fit['vertices']} vertices: {fit['stratified_ratio']:.2f} times the stratified "
        f"total; range {fit['range_km']:.1f} km, spacing {fit['spacing_km']:.1f} km; "
        f"failed: {failed or 'none'}",
        flush=True,
    )


def perch(folder: Path) -> None:
    """Pacific ocean perch on the Bering slope, from the polygons alone."""
    for path in (REAL / "afsc-bering-slope").iterdir():
        shutil.copyfile(path, folder / path.name)
    shutil.copyfile(MAPPING, folder / "pandalus.toml")
    project = Project(folder)
    for vertices in (120, 250, 380):
        settings = SpatialSettings(species=(PERCH,), vertices=vertices)
        show("perch", analyse(estimate(project), settings, polygons=project.layer("strata")))


def cod() -> None:
    """Pacific cod in Queen Charlotte Sound, on the default mesh."""
    given = tables("pcod-qcs")
    result = survey.estimate(given["strata"], given["hauls"], given["catches"])
    show("cod", analyse(result, grid=given["grid"]))


def main() -> None:
    """Show both stocks."""
    with tempfile.TemporaryDirectory() as scratch:
        perch(Path(scratch))
    cod()


if __name__ == "__main__":
    main()

"""The CVs that a plan expects, against those that simulated surveys reach on the Bering slope.

A stratum's stock is its real hauls of all six years, and a simulated survey draws the planned
number from them, with replacement. The plan is made from the real history, or from histories
that are drawn in the same way, so that it has not seen the whole stock. It needs NOAA's files:
``python benchmarks/planning_promise.py [FOLDER]``.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from pandalus.project.folder import Project
from pandalus.steps.plan.inputs import ground_inputs
from survey.planning import PlanSettings
from survey.planning.allocation import allocate
from survey.planning.history import learn
from survey.planning.precision import expected_cv

ROOT = Path(__file__).parents[1]
STATIONS, SURVEYS, HISTORIES = 200, 4000, 40
NAMES = {"10110": "arrowtooth", "10112": "Kamchatka", "10115": "turbot", "30060": "perch"}


class Slope:
    """The real haul densities, by stratum."""

    def __init__(self, folder: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            for path in folder.iterdir():
                shutil.copyfile(path, Path(scratch, path.name))
            shutil.copyfile(ROOT / "docs/afsc-bering-slope.toml", Path(scratch, "pandalus.toml"))
            inputs = ground_inputs(Project(Path(scratch)), 2018)[0]
        self.strata = inputs["strata"][["stratum", "area_km2"]].astype({"area_km2": float})
        self.area = self.strata["area_km2"].to_numpy()
        self.hauls = inputs["densities"].pivot(
            index=["stratum", "year", "haul_id"], columns="species", values="density_t_km2"
        )[list(NAMES)]
        self.stocks = [self.hauls.loc[name].dropna().to_numpy() for name in self.strata["stratum"]]
        self.rng = np.random.default_rng(1)

    def thinned(self, share: float) -> pd.DataFrame:
        """The real history, with a share of the strata cut to one haul a year."""
        cut = self.strata["stratum"].sample(frac=share, random_state=self.rng)
        hauls = self.hauls.sample(frac=1, random_state=self.rng)
        later = hauls.groupby(["stratum", "year"]).cumcount() > 0
        return hauls[~(later & hauls.index.isin(cut, level="stratum"))]

    def drawn(self, years: int, share: float) -> pd.DataFrame:
        """Simulated surveys of the usual size, with one haul in a share of the strata."""
        cut = set(self.strata["stratum"].sample(frac=share, random_state=self.rng))
        samples = {}
        for name, stock in zip(self.strata["stratum"], self.stocks, strict=True):
            size = 1 if name in cut else max(2, round(len(stock) / 6))
            for year in range(2018 - years, 2018):
                samples[name, year] = pd.DataFrame(
                    self.rng.choice(stock, size), columns=list(NAMES)
                )
        return pd.concat(samples, names=["stratum", "year", "haul_id"])

    def promise(
        self, hauls: pd.DataFrame, *, optimal: bool = True, **settings: float
    ) -> np.ndarray:
        """Each species' planned CV over that of the simulated surveys."""
        long = hauls.rename_axis(columns="species").stack().rename("density_t_km2").reset_index()
        history = learn(long, self.strata, PlanSettings(**settings))
        bounds = np.full(len(self.area), 2), np.full(len(self.area), STATIONS)
        stations = allocate(STATIONS, history.cost * optimal, self.area, *bounds)
        totals = sum(
            area * self.rng.choice(stock, (SURVEYS, size)).mean(axis=1)
            for area, stock, size in zip(self.area, self.stocks, stations, strict=True)
        )
        reached = np.std(totals, axis=0) / np.mean(totals, axis=0)
        return expected_cv(history.relative_variance, stations) / reached


def show(label: str, ratios: list[np.ndarray]) -> None:
    """The median ratio of each species, and the share of plans within a quarter."""
    medians, within = np.median(ratios, axis=0), np.mean(np.abs(np.array(ratios) - 1) <= 0.25, 0)
    cells = [f"{median:.2f} ({share:4.0%})" for median, share in zip(medians, within, strict=True)]
    print(f"{label:<48}", *cells, sep="  ", flush=True)


def main(folder: str = str(ROOT.parent / "shared/real/afsc-bering-slope")) -> None:
    """Print planned over simulated CVs; the target is 0.75 to 1.25."""
    slope, repeats = Slope(Path(folder)), range(HISTORIES)
    print(f"{'Planned CV over simulated (within a quarter)':<48}", *NAMES.values(), sep="   ")
    show("Real history", [slope.promise(slope.hauls)])
    show("Real history, proportional", [slope.promise(slope.hauls, optimal=False)])
    show("Real history, smoothing = 0", [slope.promise(slope.hauls, smoothing=0)])
    for share in (1 / 3, 1):
        ratios = [slope.promise(slope.thinned(share)) for _ in repeats]
        show(f"Real history, one haul in {share:.0%} of strata", ratios)
    for years, share in ((6, 0), (6, 1 / 3), (3, 0), (1, 0)):
        ratios = [slope.promise(slope.drawn(years, share)) for _ in repeats]
        show(f"{years} simulated years, one haul in {share:.0%} of strata", ratios)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Blank a third of the Bering slope's positive weights at random, and compare the totals.

Needs NOAA's files in ../shared/real/afsc-bering-slope. Each repeat is estimated with less and
less evidence, and with the blanked hauls left out. Usage: imputation.py [REPEATS]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import survey
from pandalus.project.folder import Project
from survey import sizes

ROOT = Path(__file__).parents[1]


def bering_slope() -> tuple[tuple[pd.DataFrame, ...], sizes.LengthSettings]:
    """The five tables and the length settings, read through the manual's mapping."""
    with tempfile.TemporaryDirectory() as name:
        for path in (ROOT.parent / "shared" / "real" / "afsc-bering-slope").iterdir():
            shutil.copyfile(path, Path(name, path.name))
        shutil.copyfile(ROOT / "docs" / "afsc-bering-slope.toml", Path(name, "pandalus.toml"))
        project = Project(Path(name))
        tables = project.tables("strata", "hauls", "catches", "lengths", "specimens")
        return tables, project.settings("lengths", sizes.LengthSettings)


def totals(result: survey.SurveyResult) -> pd.DataFrame:
    """Biomass and its variance by species and year."""
    whole = result.biomass[result.biomass["region"] == "total"]
    return whole.set_index(["species", "year"])[["biomass_t", "variance_t2"]]


def main(repeats: int) -> None:
    """Print the mean totals, and the mean variances, over those of the full data."""
    (strata, hauls, catches, lengths, specimens), settings = bering_slope()
    full = totals(survey.estimate(strata, hauls, catches))
    samples = sizes.sample_evidence(
        hauls, catches.assign(weight_kg=np.nan), lengths, specimens, settings
    )
    positive, rng = catches.index[catches["weight_kg"] > 0], np.random.default_rng(1)
    found: dict[str, list[pd.DataFrame]] = {}
    for _ in range(repeats):
        blanked = catches.copy()
        blanked.loc[rng.choice(positive, len(positive) // 3, replace=False), "weight_kg"] = np.nan
        for name, table, evidence, rule in (
            ("lengths and counts", blanked, samples, "impute"),
            ("counts", blanked, None, "impute"),
            ("neither", blanked.drop(columns="count"), None, "impute"),
            ("left out", blanked, None, "leave_out"),
        ):
            chosen = survey.SurveySettings(unknown_catch=rule)
            result = survey.estimate(strata, hauls, table, chosen, evidence=evidence)
            found.setdefault(name, []).append(totals(result))
    for name, parts in found.items():
        print(f"\nEvidence: {name}\n{compared(parts, full).round(3)}")


def compared(repeats: list[pd.DataFrame], full: pd.DataFrame) -> pd.DataFrame:
    """By species: the error of the mean total and of its worst year, and the variance ratio."""
    every = pd.concat(repeats, keys=range(len(repeats)), names=["repeat"])
    mean = every.groupby(["species", "year"]).mean()
    ratios = mean.groupby("species").sum() / full.groupby("species").sum()
    sums = every["biomass_t"].groupby(["species", "repeat"]).sum().groupby("species")
    by_year = 100 * (mean["biomass_t"] / full["biomass_t"] - 1)
    columns = {
        "bias_pct": 100 * (ratios["biomass_t"] - 1),
        "its_se_pct": 100 * sums.sem() / sums.mean(),
        "worst_year_pct": by_year.abs().groupby("species").max(),
        "variance_ratio": ratios["variance_t2"],
    }
    return pd.DataFrame(columns)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)

"""The spatial model beside mgcv's gam with tw(), and its time and memory on a long survey.

Needs Rscript with mgcv, ../shared/real, and Linux or macOS. Our time covers all that ``analyse``
does: both meshes and both fits, the corrected totals with their errors, residuals and checks.
R's covers one gam and its prediction on the grid, with no errors; it is stopped after 45 s.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import pyproj

import survey
from survey.spatial import SpatialSettings, analyse

REAL = Path(__file__).resolve().parents[2] / "shared" / "real"
UTM = {"pcod-qcs": 32609, "yellowfin-35x250": 32602}
R_FITS = """
suppressMessages(library(mgcv))
d <- read.csv(file.path(commandArgs(TRUE)[1], "hauls.csv"))
g <- read.csv(file.path(commandArgs(TRUE)[1], "grid.csv"))
d$year <- factor(d$year)
g$depth_m <- pmin(pmax(g$depth_m, min(d$depth_m)), max(d$depth_m))
lasting <- density_kg_km2 ~ year + s(log(depth_m), k = 8) + s(x_km, y_km, k = 100)
yearly <- update(lasting, ~ . + s(x_km, y_km, by = year, k = 30, id = 1, bs = "ts"))
for (formula in c(yearly, lasting)) {
  total <- NaN
  spent <- system.time(try({
    setTimeLimit(cpu = 45, transient = TRUE)
    fit <- gam(formula, tw(), d, method = "REML")
    total <- sapply(levels(d$year), function(y)
      sum(g$area_km2 * predict(fit, cbind(g, year = y), type = "response")))
  }, silent = TRUE), gcFirst = FALSE)
  setTimeLimit()
  if (anyNA(total) && !grepl("time limit", geterrmessage())) stop(geterrmessage())
  cat(spent[[1]] + spent[[2]], sum(total) / 1000, "\\n")
}
"""


def tables(name: str, years: int = 99) -> dict[str, pd.DataFrame]:
    """A survey's first years, as one stratum whose hauls each swept 1 km²."""
    hauls, grid = (pd.read_csv(REAL / name / f"{table}.csv") for table in ("hauls", "grid"))
    to_degrees = pyproj.Transformer.from_crs(UTM[name], 4326, always_xy=True).transform
    for table in (hauls, grid):
        table["lon"], table["lat"] = to_degrees(1000 * table.pop("x_km"), 1000 * table.pop("y_km"))
    hauls = hauls[hauls["year"].rank(method="dense") <= years].rename_axis("haul_id").reset_index()
    catches = hauls[["haul_id"]].assign(weight_kg=hauls.pop("density_kg_km2"))
    hauls = hauls.rename(columns={"lat": "start_lat", "lon": "start_lon"})
    return {
        "strata": pd.DataFrame({"stratum": ["whole"], "area_km2": grid["area_km2"].sum()}),
        "hauls": hauls.assign(stratum="whole", swept_area_km2=1.0),
        "catches": catches,
        "grid": grid,
    }


def timed(given: dict[str, pd.DataFrame], **settings: str) -> tuple[float, pd.DataFrame]:
    """The CPU seconds of one analysis, and its index."""
    result = survey.estimate(given["strata"], given["hauls"], given["catches"])
    start = time.process_time()
    index = analyse(result, SpatialSettings.model_validate(settings), grid=given["grid"]).index
    return time.process_time() - start, index


def speed(folder: Path) -> None:
    """Cod, beside a gam with the same terms, and one without yearly fields."""
    ours, index = timed(tables("pcod-qcs"))
    print(f"cod: {ours:.1f} s, {index['biomass_t'].sum():,.0f} t, {index['status'].iloc[0]}")
    (folder / "fits.R").write_text(R_FITS)
    command = ["Rscript", folder / "fits.R", REAL / "pcod-qcs"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    for name, line in zip(("the same terms (target 5)", "no yearly fields"), lines, strict=True):
        theirs, total = map(float, line.split())
        ending = f"{total:,.0f} t" if total > 0 else "stopped unfinished"
        print(f"  gam, {name}: {theirs:.1f} s, {theirs / ours:.1f} times ours; {ending}")


def growth(folder: Path) -> None:
    """Yellowfin sole: the time for more and more years."""
    for years, fields in [*((n, "independent") for n in (9, 18, 35)), (35, "ar1")]:
        spent, index = timed(tables("yellowfin-35x250", years), depth="none", yearly_fields=fields)
        status = index["status"].iloc[0]
        print(f"yellowfin, {years} years, {fields}: {spent:.1f} s, {status}")


def memory(folder: Path) -> None:
    """The peak memory of the whole command, as this process's first child."""
    for name, table in tables("yellowfin-35x250").items():
        table.to_csv(folder / f"{name}.csv", index=False)
    command = [sys.executable, "-m", "pandalus", "spatial", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(f"yellowfin, 35 years, the whole command: {gigabytes:.2f} GB (target under 1)")


def main(task: str = "all") -> None:
    """Run ``memory``, ``growth``, ``speed`` or all."""
    for measure in (memory, growth, speed):
        if task in ("all", measure.__name__):
            with tempfile.TemporaryDirectory() as scratch:
                measure(Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])

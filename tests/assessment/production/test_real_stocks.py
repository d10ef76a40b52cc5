"""Two real stocks against other programs' fits of the same model. They skip without the data."""

import tomllib

import pandas as pd
from pytest import approx

from assessment.production import ProductionSettings, fit, project


def fitted(folder, **more):
    given = tomllib.loads((folder / "pandalus.toml").read_text("utf-8"))["assess"] | more
    return fit(pd.read_csv(folder / "series.csv"), ProductionSettings(**given))


def medians(found):
    parameters = found.parameters.set_index("parameter")["median"]
    last = found.trajectory.groupby("quantity")["median"].last()
    return [*parameters[["K", "MSY"]], *last[["b_over_bmsy_start", "b_over_bmsy", "f_over_fmsy"]]]


def reference(path, year):
    table = pd.read_csv(path, index_col="quantity")
    states = [f"b_over_bmsy_start_{year}", f"b_over_bmsy_start_{year + 1}", f"h_over_hmsy_{year}"]
    return table, table.loc[["K", "MSY", *states], "median"].tolist()


def test_albacore_is_as_in_jags_and_gets_the_rules_worked_catches(real):
    sampler = {"chains": 2, "draws": 2000, "warmup": 500, "target_acceptance": 0.9}
    found = fitted(real("albacore"), advice={}, sampler=sampler, projection={"years": 1})
    _, theirs = reference(real("albacore") / "reference_jags.csv", 1989)
    assert medians(found) == approx(theirs, rel=0.03)
    catches = project(found.draws).advice["catch"].head(4).tolist()
    assert catches == approx([10.38, 3.58, 6.15, 8.08], rel=0.03)


def test_swordfish_is_as_in_jabba(real):
    sampler = {"chains": 2, "draws": 1000, "warmup": 500, "target_acceptance": 0.9}
    found = fitted(real("swordfish"), sampler=sampler)
    table, theirs = reference(real("swordfish") / "reference_jabba.csv", 2015)
    assert medians(found) == approx(theirs, rel=0.05)
    overfishing = found.status["p_above_fmsy"].iloc[-1]
    assert overfishing == approx(table.loc["p_h_above_hmsy", "mean"], abs=0.05)
    assert not [notice for notice in found.notices if notice.topic.startswith(("Jump", "Last"))]

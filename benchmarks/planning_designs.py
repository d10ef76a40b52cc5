"""Buffered placing beside plain random placing: on a square, and in simulated surveys."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from pandalus.project.folder import Project
from pandalus.steps.plan.inputs import ground_inputs
from survey.planning import PlanSettings, try_designs
from survey.planning.ground import lay_out

EXAMPLE = Path(__file__).parents[1] / "data" / "raw" / "west-greenland"
SIDE_KM, PLANS = 3.704, 1500


def square() -> None:
    """Ten stations on 20 x 20 cells."""
    row, column = np.divmod(np.arange(400), 20)
    places = {"lat": row * SIDE_KM / 110.574, "lon": column * SIDE_KM / 111.319}
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": [400 * SIDE_KM**2]})
    cells = pd.DataFrame({"stratum": "A", **places})
    placer = lay_out(strata, 2013, PlanSettings(), cells=cells).placer(0.5)
    rng = np.random.default_rng(1)
    buffered = np.array([placer.place(np.array([10]), rng).cells for _ in range(PLANS)])
    plain = np.array([rng.choice(400, 10, replace=False) for _ in range(PLANS)])
    drawn = np.bincount(buffered.ravel(), minlength=400)
    edge = drawn[(row % 19 == 0) | (column % 19 == 0)].mean() / drawn.mean()
    ratio = spacing(placer.points[buffered]) / spacing(placer.points[plain])
    print(f"Edge cells: {edge:.2f} times as often as the average (target: at most 1.15)")
    print(f"Nearest neighbour: {ratio:.2f} times as far as at random (target: at least 1.4)")


def spacing(plans: np.ndarray) -> float:
    """The mean distance from a station to its nearest neighbour."""
    return float(np.mean([KDTree(points).query(points, k=2)[0][:, 1] for points in plans]))


def surveys() -> None:
    """The example's strata, with a surface from its simulated hauls."""
    inputs = ground_inputs(Project(EXAMPLE), 2013)[0]
    settings = PlanSettings(trials={"stock": "hauls", "replicates": 400})
    table = try_designs(year=2013, stations=[250], settings=settings, jobs=1, **inputs).designs
    shown = ["allocation", "placing", "bias", "bias_se", "true_cv", "estimated_cv", "coverage"]
    print("400 simulated surveys of 250 stations on the example:")
    print(table[shown].round(3).to_string(index=False))


def main() -> None:
    """Run both studies."""
    square()
    surveys()


if __name__ == "__main__":
    main()

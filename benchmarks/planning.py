"""Time and memory of the example's plan, and of the same plan on ten times the cells."""

import time
import tracemalloc
from pathlib import Path
from typing import Any

from pandalus.project.folder import Project
from pandalus.steps.plan.inputs import ground_inputs, last_survey
from survey.planning import PlanSettings, plan_stations

EXAMPLE = Path(__file__).parents[1] / "data" / "raw" / "west-greenland"
YEAR, STATIONS = 2013, 250


def measure(inputs: dict[str, Any], cell_nmi: float) -> tuple[int, float, float]:
    """Cells, the least CPU seconds of three plans, and the peak MB of arrays and objects."""
    settings, seconds = PlanSettings(cell_nmi=cell_nmi), []
    for _ in range(3):
        start = time.process_time()
        plan = plan_stations(year=YEAR, stations=STATIONS, settings=settings, **inputs)
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    plan_stations(year=YEAR, stations=STATIONS, settings=settings, **inputs)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return int(plan.allocation["cells"].sum()), min(seconds), peak


def main() -> None:
    """Print the figures beside their targets."""
    project = Project(EXAMPLE)
    inputs = ground_inputs(project, YEAR)[0]
    inputs["previous"] = last_survey(project, YEAR, PlanSettings(fixed_from="hauls"), None)[0]
    small, large = measure(inputs, 2.0), measure(inputs, 2.0 / 10**0.5)
    for cells, seconds, peak in (small, large):
        share = peak / (8 * cells**2 / 1e6)
        print(
            f"{cells:,} cells, {STATIONS} stations: {seconds:.1f} CPU s (target: seconds); "
            f"peak {peak:.0f} MB, {share:.2%} of an all-pairs distance matrix"
        )
    print(f"Ten times the cells: {large[1] / small[1]:.1f} times the time (target: at most 15)")


if __name__ == "__main__":
    main()

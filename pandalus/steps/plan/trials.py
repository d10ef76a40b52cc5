"""``pandalus try-designs``: simulated surveys, on this machine's cores or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from pandalus.progress import progress_bar
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.steps.plan.inputs import ground_inputs, settings_with
from schemas import InputError, Problem
from survey.planning import try_designs

CONNECT_SECONDS = 10


def run(
    project: Project,
    year: int,
    stations: Sequence[int],
    *,
    jobs: int = -1,
    dask: str | None = None,
    **options: Any,
) -> Outcome:
    """A table and a figure of the designs. ``options`` are the seed and settings of the trials."""
    from pandalus.figures import style
    from pandalus.report.cruise.figures import trial_figure

    settings = settings_with(project, **options)
    inputs, notices = ground_inputs(project, year)
    with _workers(dask), progress_bar("Simulated surveys") as progress:
        result = try_designs(
            year=year, stations=stations, settings=settings, jobs=jobs, progress=progress, **inputs
        )
    figure = style.render(lambda: trial_figure(result.designs), stamp="Simulated surveys")
    return Outcome(
        tables={"design_trials": result.designs},
        files={f"design_trials.{kind}": content for kind, content in figure.items()},
        notices=[*(notices if settings.trials.stock == "hauls" else ()), *result.notices],
        headline=_listing(result.designs),
        seed=result.seed,
    )


@contextmanager
def _workers(address: str | None) -> Iterator[None]:
    """Send joblib's work to the Dask scheduler at this address, if one is given."""
    if address is None:
        yield
        return
    from joblib import parallel_config

    with _client(address) as client, parallel_config(backend="dask", client=client):
        yield


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise _refusal("Dask is not installed.", "Install the extra: pandalus[dask].") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        remedy = "Check the address, and that the scheduler is running."
        raise _refusal(f"No Dask scheduler answers at {address} ({error}).", remedy) from None
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        remedy = "Start workers that have this version of Pandalus."
        raise _refusal(f"The Dask cluster at {address} has no workers.", remedy) from None
    return client


def _refusal(message: str, remedy: str) -> InputError:
    return InputError([Problem(message, remedy, "--dask")])


def _listing(designs: pd.DataFrame) -> list[str]:
    first = designs.iloc[0]
    made = pd.isna(first["species"])
    stock = "a patchy stock" if made else f"a surface from the hauls (species {first['species']})"
    rows = [
        f"{row.stations:>8}  {row.allocation:<12}  {row.placing:<8}  {row.bias:>+6.1%}  "
        f"{row.bias_se:>5.1%}  {row.true_cv:>7.1%}  {row.estimated_cv:>12.1%}  {row.coverage:>8.1%}"
        for row in designs.itertuples()
    ]
    return [
        f"{first['replicates']:,} simulated surveys of each design, over {stock}:",
        "stations  allocation    placing     bias   (SE)  true CV  estimated CV  coverage",
        *rows,
        f"Coverage is of a single survey's {100 * first['level']:g}% lognormal interval.",
    ]

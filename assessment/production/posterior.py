"""The draws as they are stored, in ArviZ's layout, and a plain view of them.

Stored draws must open in every later release: add to this layout, and take nothing from it.
"""

import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from assessment.production.dynamics import SHAPES, Stock, bmsy_over_k
from assessment.production.inputs import ModelInputs
from assessment.production.settings import ProductionSettings
from schemas import InputError, Problem

if TYPE_CHECKING:
    from xarray import DataTree

FORMAT = 1
_DRAWS = ("chain", "draw")


class Year(NamedTuple):
    """One year in every draw: P at its start and end, and what was taken."""

    year: int
    start: np.ndarray
    end: np.ndarray
    catch: Any
    predation: Any


def as_tree(
    values: Mapping[str, np.ndarray],
    statistics: Mapping[str, np.ndarray],
    inputs: ModelInputs,
    settings: ProductionSettings,
    fingerprint: str = "",
) -> "DataTree":
    """Label the draws. ``P`` is at the start of each year, and of the year after the last."""
    import xarray as xr

    chains, draws = values["K"].shape
    years = inputs.years
    counts = {"chain": np.arange(chains), "draw": np.arange(draws)}
    extra = {"P": ("start_of_year",), "predation": ("year",)}
    posterior = xr.Dataset(
        {name: (_DRAWS + extra.get(name, ()), array) for name, array in values.items()},
        counts | {"start_of_year": np.append(years, years[-1] + 1), "year": years},
        {"format": FORMAT, "fingerprint": fingerprint, "unit": inputs.unit},
    )
    posterior.attrs["settings"] = settings.model_dump_json()
    yearly = {"catch": inputs.yearly("catch"), "predator": np.nan_to_num(inputs.yearly("predator"))}
    observed = {
        "indices": (("index_name", "year"), inputs.by_index()),
        "consumption": ("year", inputs.yearly("consumption")),
    }
    groups = {
        "posterior": posterior,
        "sample_stats": xr.Dataset({name: (_DRAWS, a) for name, a in statistics.items()}, counts),
        "constant_data": xr.Dataset({k: ("year", a) for k, a in yearly.items()}, {"year": years}),
        "observed_data": xr.Dataset(observed, {"index_name": inputs.names, "year": years}),
    }
    return xr.DataTree.from_dict(groups)


class Posterior:
    """Stored draws as arrays, with the chains one after another along the last axis."""

    def __init__(self, draws: "DataTree") -> None:
        data: Any = draws.get("posterior")
        if data is None or not 0 < data.attrs.get("format", 0) <= FORMAT:
            remedy = "Use the draws of 'pandalus assess', from this release or an earlier one."
            raise InputError([Problem("These draws cannot be read.", remedy, "draws")])
        self.settings = ProductionSettings.model_validate_json(data.attrs["settings"])
        self.doubts: list[str] = json.loads(data.attrs.get("doubts", "[]"))
        self.chains, self.size = data.sizes["chain"], data.sizes["chain"] * data.sizes["draw"]
        self.values = {
            str(name): np.ascontiguousarray(array.to_numpy().reshape(self.size, *array.shape[2:]).T)
            for name, array in data.data_vars.items()
        }
        constants: Any = draws["constant_data"]
        self.years, self.catch, self.predator = (
            constants[name].to_numpy() for name in ("year", "catch", "predator")
        )
        self.states, self.has_predator = self.values["P"], self.settings.predation is not None
        self.stock = stock_of(self.values, self.settings.model)

    def history(self) -> Iterator[Year]:
        """The fitted years."""
        eaten = self.values.get("predation", np.zeros(len(self.years)))
        for t, year in enumerate(self.years):
            yield Year(int(year), self.states[t], self.states[t + 1], self.catch[t], eaten[t])

    def state_seen(self, index: str, year: int) -> np.ndarray:
        """P at an index's time of year: between the year's two ends, on the log scale."""
        t, given = year - self.years[0], self.settings.indices.get(index)
        if given is None or not given.time_of_year:
            return self.states[t]
        return self.states[t] * (self.states[t + 1] / self.states[t]) ** given.time_of_year

    def errors(self, random: np.random.RandomState) -> tuple[np.ndarray, np.ndarray | float]:
        """A new year's process and predation errors, as factors."""
        process = np.exp(self.values["sigma_process"] * random.standard_normal(self.size))
        if self.settings.predation is None or self.settings.predation.error != "dynamics":
            return process, 1.0
        return process, np.exp(self.values["sigma_predation"] * random.standard_normal(self.size))


def stock_of(values: Mapping[str, Any], model: str, xp: Any = np) -> Stock:
    """The constants of the dynamics, from parameters by name. r is m MSY / Bmsy."""
    m = SHAPES.get(model) or values["m"]
    bmsy = values["K"] * (bmsy_over_k(m) if model in SHAPES else bmsy_over_k(m, xp))
    msy = values["MSY"] if "MSY" in values else values["r"] * bmsy / m
    return Stock(msy, bmsy, m, values.get("Omax", 0.0), values.get("P50", 1.0))


def certain_draws(
    last_state: float, settings: ProductionSettings | None = None, **parameters: float
) -> "DataTree":
    """Draws of a stock that is known exactly at the end of 2000, for cases worked by hand."""
    values = {
        k: np.full((2, 500), float(v)) for k, v in ({"sigma_process": 0} | parameters).items()
    }
    values["P"] = np.full((2, 500, 2), float(last_state))
    table = pd.DataFrame({"year": 2000, "kind": ["catch", "index"], "name": "made", "value": 1.0})
    return as_tree(values, {}, ModelInputs(table), settings or ProductionSettings())

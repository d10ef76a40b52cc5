"""Between the user's terms and the sampler's: arrays in, starting points, and named draws out."""

from typing import Any, NamedTuple

import numpy as np

from assessment.production.inputs import ModelInputs
from assessment.production.parameters import choose_priors
from assessment.production.posterior import stock_of
from assessment.production.priors import Density
from assessment.production.settings import ProductionSettings

Arrays = dict[str, np.ndarray]
_STEP = 0.1  # a first guess at a coordinate's standard deviation


class Form(NamedTuple):
    """What has to be compiled. Fits of one form and size share a compilation."""

    model: str
    names: tuple[str, ...]  # of the parameters other than q and Omax
    errors: tuple[str, ...]  # the indices' sigmas, in the order of the data's rows
    own_cv: bool
    predation: str  # where its error lies; empty if there is no predator
    consumption: bool
    timed: bool  # an index sees the stock after 1 January, so the data have one more, empty year


class Data(NamedTuple):
    """The numbers: a column for each year, and a row for each index."""

    priors: dict[str, Density]
    catch: np.ndarray
    log_index: np.ndarray
    seen: np.ndarray
    multiplier: np.ndarray
    own_variance: np.ndarray
    tied: np.ndarray  # from the second year on: whether anything is observed then or later
    predator: np.ndarray
    consumption: np.ndarray
    fed: np.ndarray
    log_omax: np.ndarray  # its prior's centre and spread
    time: np.ndarray  # each index's time of year


class Layout:
    """One fit's form and data. With ``until``, later observations are hidden from it."""

    def __init__(
        self, inputs: ModelInputs, settings: ProductionSettings, until: int | None = None
    ) -> None:
        self.inputs = inputs
        self.priors = {name: p.density() for name, p in choose_priors(inputs, settings).items()}
        counts = np.isfinite(inputs.by_index()).sum(axis=1)
        self.rows = np.argsort(-counts, kind="stable")  # the longest index sets the scale
        self.indices = [inputs.names[row] for row in self.rows]
        self.catchabilities = [f"q_{name}" for name in self.indices]
        self.time = inputs.times[self.rows, None]
        self.form = Form(
            settings.model,
            tuple(name for name in self.priors if name not in (*self.catchabilities, "Omax")),
            tuple(f"sigma_{name}" for name in self.indices),
            bool(inputs.table["cv"].notna().any()),
            settings.predation.error if settings.predation else "",
            bool(settings.predation and settings.predation.consumption),
            bool(self.time.any()),
        )
        groups = {"stock": list(self.form.names), "q": self.catchabilities[:1]}
        groups |= {"q_ratios": self.catchabilities[1:], "Omax": ["Omax"] * bool(settings.predation)}
        self.groups = {group: names for group, names in groups.items() if names}
        self.data = self._data(inputs.years <= (until or inputs.years[-1]))

    def _data(self, known: np.ndarray) -> Data:
        value, cv, multiplier = (
            self._padded(self.inputs.by_index(column)[self.rows])
            for column in ("value", "cv", "multiplier")
        )
        catch, predator, consumption = (
            self._padded(self.inputs.yearly(kind)) for kind in ("catch", "predator", "consumption")
        )
        known = np.append(known, np.zeros(int(self.form.timed), dtype=bool))
        seen, fed = np.isfinite(value) & known, np.isfinite(consumption) & known
        end_seen = np.roll((seen & (self.time > 0)).any(axis=0), 1)
        tied = np.arange(1, len(known)) <= np.flatnonzero(seen.any(axis=0) | end_seen | fed).max()
        omax = self.priors.get("Omax", Density(0.0, 0.0))
        free_first = tied[0] and not (fed[0] and self.form.predation == "dynamics")
        return Data(
            {
                group: Density(*np.array([self.priors[name] for name in names], dtype=float).T)
                for group, names in self.groups.items()
            },
            np.nan_to_num(catch),
            np.log(np.where(seen, value, 1.0)),
            seen,
            np.nan_to_num(multiplier, nan=1.0),
            np.log1p(np.nan_to_num(cv) ** 2),
            tied,
            np.nan_to_num(predator),
            np.where(fed, consumption, 1.0),
            fed,
            np.array([np.log(omax.quantile(0.5)), min(_spread(omax), 0.2) * free_first]),
            self.time,
        )

    def _padded(self, by_year: np.ndarray) -> np.ndarray:
        """With an empty year after the last, if an index may see part of the way to its start."""
        spare = np.full((*by_year.shape[:-1], int(self.form.timed)), np.nan)
        return np.concatenate([by_year, spare], axis=-1)

    def start(self, random: np.random.RandomState) -> Arrays:
        """A scattered starting point near the data: chains from far away get stuck."""
        values = self._plausible_values(random)
        stock = stock_of(values, self.form.model)
        curve, offsets = self._common_curve()
        log_k = np.log(values["K"] / stock.bmsy)  # on the scale of P
        level = curve.max() - log_k + random.uniform(0.1, 0.5)
        level = self._inside(self.catchabilities[0], np.exp(level) / stock.bmsy, 0.001)
        level = np.log(level * stock.bmsy)
        first = np.flatnonzero(self.data.seen.any(axis=0))[0]
        curve[: first + 1] = np.linspace(curve[first], level + np.log(values["P0"]), first + 1)[
            ::-1
        ]
        point = {
            "stock": np.log([values[name] for name in self.form.names]),
            "q": np.array([level]),
            "q_ratios": offsets[1:],
            "Omax": np.zeros(1),
        }
        point = {group: point[group] for group in self.groups}
        point["states"] = (curve[1:] + random.normal(0, 0.03, len(curve) - 1)) * self.data.tied
        if self.form.predation == "dynamics":
            point["predation_errors"] = np.zeros(len(curve))
        return point

    def scales(self, point: Arrays) -> Arrays:
        """First guesses at the coordinates' spreads, which a narrow prior makes small."""
        spreads = {
            group: np.array([min(_spread(self.priors[name]) or _STEP, _STEP) for name in names])
            for group, names in self.groups.items()
        }
        return {name: np.full(a.shape, _STEP) for name, a in point.items()} | spreads

    def _plausible_values(self, random: np.random.RandomState) -> dict[str, float]:
        """Values within the priors at which the stock can bear its catches."""
        values = {n: float(p.quantile(random.uniform(0.3, 0.7))) for n, p in self.priors.items()}
        eaten = self.data.predator.max() * values.get("Omax", 0) / 10
        scatter = np.exp(random.normal(0, 0.2, 3))
        size = max(self.data.catch.max(), eaten / 2)
        values["K"] = self._inside("K", np.clip(values["K"], 10 * size, 40 * size) * scatter[0])
        growth = 0.3 * scatter[1]
        wanted = {"r": growth, "MSY": growth * values["K"] / 4, "P50": 2.0, "m": 2.0}
        wanted["P0"] = float(np.clip(values["P0"], 0.1, 2))
        wanted |= {name: 0.2 * scatter[2] for name in values if name.startswith("sigma_")}
        return values | {n: self._inside(n, v, 0.001) for n, v in wanted.items() if n in values}

    def _inside(self, name: str, value: float, tail: float = 0.05) -> float:
        return float(np.clip(value, *self.priors[name].quantile(np.array([tail, 1 - tail]))))

    def _common_curve(self) -> tuple[np.ndarray, np.ndarray]:
        """The indices' mean course on the first one's log scale, and each one's offset from it."""
        years = np.arange(self.data.seen.shape[1])
        total, count = np.zeros(len(years)), np.zeros(len(years))
        curve, offsets = np.zeros(len(years)), np.zeros(len(self.indices))
        for row, (values, seen) in enumerate(zip(self.data.log_index, self.data.seen, strict=True)):
            if seen.any():
                offsets[row] = (values - curve)[seen].mean() if count.any() else 0
                total, count = total + (values - offsets[row]) * seen, count + seen
                curve = np.interp(years, years[count > 0], total[count > 0] / count[count > 0])
        return curve, offsets

    def named(self, found: dict[str, Any], random: np.random.RandomState) -> Arrays:
        """The draws by name, with the states after the last observation simulated forward."""
        values = dict(zip(self.form.names, np.moveaxis(found["stock"], -1, 0), strict=True))
        values |= dict(zip(self.catchabilities, np.moveaxis(found["q"], -1, 0), strict=True))
        values |= {"Omax": found["Omax"]} if self.form.predation else {}
        stock = stock_of(values, self.form.model)
        p = np.concatenate([found["P"], found["P"][..., -1:]], axis=-1)
        eaten = np.array(found["O"]) if self.form.predation else np.zeros_like(found["P"])
        last = int(self.data.tied.sum())
        for t in range(last, len(self.data.catch)):
            errors = random.standard_normal((2, *stock.bmsy.shape))
            if t > last:
                eaten[..., t] = stock.consumption(p[..., t], self.data.predator[t])
                if self.form.predation == "dynamics":
                    eaten[..., t] *= np.exp(values["sigma_predation"] * errors[1])
            median = stock.next_state(p[..., t], self.data.catch[t] + eaten[..., t])
            p[..., t + 1] = median * np.exp(values["sigma_process"] * errors[0])
        fmsy = stock.msy / stock.bmsy
        derived = {"MSY": stock.msy, "K": values["K"], "r": values.get("r", stock.m * fmsy)}
        derived |= {"Bmsy": stock.bmsy, "Fmsy": fmsy}
        years = len(self.inputs.years)
        states = {"P": p[..., : years + 1]}
        states |= {"predation": eaten[..., :years]} if self.form.predation else {}
        return derived | {name: values[name] for name in self.priors} | states


def _spread(prior: Density) -> float:
    """About one standard deviation of the parameter's logarithm."""
    low, high = np.log(prior.quantile(np.array([0.16, 0.84])))
    return float(high - low) / 2

"""Priors: as users state them, and as the model needs them.

Every parameter is positive and is sampled on the log scale. There all the families on offer share
one form, ``Density``, so that changing a prior changes numbers and needs no new compilation.
"""

import math
import re
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from schemas.settings import Settings

LOG_LIMIT = 60.0  # an open end is closed at exp(60), to keep the arithmetic finite
_PAIR = r"\(([^(),]*),([^(),]*)\)"
_BUGS = re.compile(rf"(dnorm|dlnorm|dunif|dgamma){_PAIR}(?:[TI]{_PAIR})?")
_POWERS = {"value": 1.0, "precision": -2.0}
_FORMS = (
    "Give one of: median and cv; mean and sd; lower and upper alone; fixed; or bugs. "
    "The first two and bugs may also have lower or upper."
)


class Density(NamedTuple):
    """The log density of u, a parameter's logarithm, between ``low`` and ``high``.

    With y = exp(power u), it is
    slope u - rate y - log_precision (u - log_mean)² / 2 - precision (y - mean)² / 2.
    A fixed parameter has ``low`` equal to ``high``.
    """

    low: Any = -LOG_LIMIT
    high: Any = LOG_LIMIT
    power: Any = 1.0
    slope: Any = 0.0
    rate: Any = 0.0
    log_mean: Any = 0.0
    log_precision: Any = 0.0
    mean: Any = 0.0
    precision: Any = 0.0

    def log(self, u: Any, xp: Any = np) -> Any:
        """The log density at u, up to a constant. ``xp`` is NumPy or its JAX twin."""
        y = xp.exp(self.power * u)
        squares = self.log_precision * (u - self.log_mean) ** 2
        return (
            self.slope * u - self.rate * y - (squares + self.precision * (y - self.mean) ** 2) / 2
        )

    def grid(self) -> tuple[np.ndarray, np.ndarray]:
        """Values of u that span the prior, and the density at each, with its peak at 1."""
        u = np.linspace(self.low, self.high, 4001)
        for _ in range(3):
            log = self.log(u)
            held = np.flatnonzero(log >= log.max() - 25)
            u = np.linspace(u[max(held[0] - 1, 0)], u[min(held[-1] + 1, len(u) - 1)], len(u))
        log = self.log(u)
        return u, np.exp(log - log.max())

    def quantile(self, probability: Any) -> Any:
        """Quantiles of the parameter itself."""
        if self.low == self.high:
            return np.exp(self.low) * np.ones_like(probability)
        u, below = self._cumulative()
        return np.exp(np.interp(probability, below, u))

    def below(self, u: Any) -> Any:
        """The probability of a logarithm below u."""
        return np.interp(u, *self._cumulative())

    def _cumulative(self) -> tuple[np.ndarray, np.ndarray]:
        u, height = self.grid()
        below = np.append(0, np.cumsum(height[1:] + height[:-1]))
        return u, below / below[-1]


class Prior(Settings):
    """What is believed of one positive parameter before the data are seen.

    >>> plain, bugs = Prior(median=2500, cv=0.63), Prior(bugs="dlnorm(7.824, 3)")
    >>> [round(float(prior.density().quantile(0.5))) for prior in (plain, bugs)]
    [2500, 2500]
    """

    median: float | None = Field(None, gt=0, description="With cv: a lognormal prior.")
    cv: float | None = Field(None, ge=1e-4, le=1e4, description="The lognormal's CV, a fraction.")
    mean: float | None = Field(None, description="With sd: a normal prior, cut off at zero.")
    sd: float | None = Field(None, gt=0, description="The normal's standard deviation.")
    lower: float | None = Field(
        None, ge=0, description="The least value. With upper alone: a uniform prior."
    )
    upper: float | None = Field(None, gt=0, description="The greatest value.")
    log_uniform: bool = Field(False, description="Make it uniform on the log scale.")
    fixed: float | None = Field(None, gt=0, description="Hold the parameter at this value.")
    bugs: str | None = Field(
        None,
        description="The prior in BUGS form: dnorm or dlnorm(mean, precision), dunif(lower, "
        "upper) or dgamma(shape, rate), which T(lower, upper) or I(lower, upper) may follow.",
    )
    on: Literal["value", "log", "precision"] | None = Field(
        None,
        description="What the BUGS form describes: the value (by default), its logarithm, or the "
        "precision 1 / value². It must be stated for the standard deviation of an error.",
    )

    @model_validator(mode="after")
    def _possible(self) -> Self:
        given = {name for name, value in self if value is not None and value is not False}
        core = given - {"lower", "upper"}
        bounded = {"lower", "upper"} <= given and core <= {"log_uniform"}
        named = core in ({"median", "cv"}, {"mean", "sd"}, {"bugs"}, {"bugs", "on"})
        if not (bounded or named or given == {"fixed"}):
            raise ValueError(f"This is not a prior. {_FORMS}")
        if self.log_uniform and self.lower == 0:
            raise ValueError("A log-uniform prior cannot start at zero. Raise lower.")
        _check_room(self.density(), fixed=self.fixed is not None)
        return self

    def density(self) -> Density:
        """The prior as a density of the parameter's logarithm."""
        if self.fixed is not None:
            return Density(math.log(self.fixed), math.log(self.fixed))
        if self.bugs is not None:
            found = _from_bugs(self.bugs, self.on or "value")
        elif self.median is not None and self.cv is not None:
            found = Density(
                log_mean=math.log(self.median), log_precision=1 / math.log1p(self.cv**2)
            )
        elif self.sd is not None:
            found = Density(slope=1.0, mean=self.mean, precision=self.sd**-2)
        else:
            found = Density(slope=0.0 if self.log_uniform else 1.0)
        return _cut(found, self.lower, self.upper, "value")

    def __str__(self) -> str:
        if self.fixed is not None:
            return f"fixed at {self.fixed:g}"
        if self.bugs is not None:
            text = self.bugs + (f" on the {self.on}" if self.on in ("log", "precision") else "")
        elif self.median is not None and self.cv is not None:
            text = f"lognormal, median {self.median:g}, CV {self.cv:.0%}"
        elif self.sd is not None:
            text = f"normal, mean {self.mean:g}, sd {self.sd:g}"
        else:
            text = "log-uniform" if self.log_uniform else "uniform"
        ends = {"from": self.lower, "up to": self.upper}
        return ", ".join(
            [text, *(f"{word} {end:g}" for word, end in ends.items() if end is not None)]
        )


def _from_bugs(text: str, on: str) -> Density:
    found = _BUGS.fullmatch("".join(text.split()))
    numbers = [_number(part) for part in found.groups()[1:]] if found else [None] * 4
    a, b, lower, upper = numbers
    if found is None or a is None or b is None:
        raise ValueError(f"Cannot read {text!r}. Write it as in 'dlnorm(7.82, 3) T(, 10000)'.")
    return _cut(_family(found[1], a, b, on), lower, upper, on)


def _number(text: str | None) -> float | None:
    try:
        value = float(text) if text else None
    except ValueError:
        value = math.nan
    if value is not None and not abs(value) < 1e25:
        raise ValueError(f"{text!r} is not a usable number. Write plain numbers, not expressions.")
    return value


def _family(name: str, a: float, b: float, on: str) -> Density:
    if name == "dunif" and a < 0 and on != "log":
        raise ValueError('It cannot be negative. Start at 0, or add on = "log" if that is meant.')
    if name == "dunif":
        return _cut(Density(slope=_POWERS.get(on, 0.0)), a, b, on)
    if b <= 0 or (name == "dgamma" and a <= 0):
        raise ValueError("A precision, shape or rate must be above zero. Correct it.")
    if on == "log":
        if name != "dnorm":
            raise ValueError("A logarithm can be negative. Use dnorm or dunif for it.")
        return Density(log_mean=a, log_precision=b)
    power = _POWERS[on]
    if name == "dlnorm":
        return Density(log_mean=a / power, log_precision=b * power**2)
    if name == "dgamma":
        return Density(power=power, slope=a * power, rate=b)
    return Density(power=power, slope=power, mean=a, precision=b)


def _cut(density: Density, lower: float | None, upper: float | None, on: str) -> Density:
    """A density within further bounds, which are on the scale that ``on`` names."""
    low, high = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if on != "log":
        low, high = (math.log(end) if end > 0 else -math.inf for end in (low, high))
    if on == "precision":
        low, high = -high / 2, -low / 2
    return density._replace(low=max(density.low, low), high=min(density.high, high))


def _check_room(density: Density, *, fixed: bool) -> None:
    if fixed:
        return
    if not density.low < density.high:
        raise ValueError("The bounds leave no positive value. Put lower below upper, and above 0.")
    inside = density.log(density.grid()[0]).max()
    whole = density._replace(low=-LOG_LIMIT, high=LOG_LIMIT)
    peaked = density.rate or density.log_precision or density.precision
    negative = density.precision and density.mean * math.sqrt(density.precision) < -5
    if negative or (peaked and inside < whole.log(whole.grid()[0]).max() - 12.5):
        raise ValueError(
            "Nearly all of this prior lies outside its bounds, or below zero. "
            "Check the numbers and their units."
        )

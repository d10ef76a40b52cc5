"""Carrying the draws forward. Every option meets the same random numbers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from assessment.production.plausibility import option_warnings
from assessment.production.posterior import Posterior, Year
from assessment.production.settings import ProductionSettings
from schemas import Notice

# A year's catch, from the count of years before it, B/Bmsy at its start, and the predation.
Fishing = Callable[[int, np.ndarray, Any], Any]


class Future:
    """The years after the fit."""

    def __init__(self, posterior: Posterior, settings: ProductionSettings) -> None:
        self.posterior, self.settings, self.given = posterior, settings, settings.projection
        self.years = self.given.years
        scenario = posterior.predator[-1] if self.given.predator is None else self.given.predator
        self.predator = np.atleast_1d(scenario)
        self._errors = [self.errors(step) for step in range(self.years)]

    def errors(self, step: int) -> tuple[np.ndarray, np.ndarray | float]:
        """One year's process and predation errors, as factors."""
        random = np.random.RandomState([self.settings.seed, 1, step])
        return self.posterior.errors(random)

    def catches(self) -> list[float]:
        """The options: those given, or steps around the latest catch."""
        if self.given.catches is not None:
            return sorted(set(self.given.catches))
        latest = self.posterior.catch[self.posterior.catch > 0][-1]
        return [float(f"{share * latest:.3g}") for share in (0, 0.5, 0.75, 1, 1.25, 1.5)]

    def at_catch(
        self, catch: float | None, years: int, start: float | None = None, *, noisy: bool = True
    ) -> Iterator[Year]:
        """Years at a fixed catch; None is what Fmsy, or Zmsy less the predator's part, yields."""

        def fishing(step: int, state: np.ndarray, eaten: Any) -> Any:
            at_fmsy = catch is None
            return np.maximum(self.posterior.stock.msy * state - eaten, 0) if at_fmsy else catch

        return self.follow(fishing, years, start, noisy=noisy)

    def follow(
        self, fishing: Fishing, years: int, start: float | None = None, *, noisy: bool = True
    ) -> Iterator[Year]:
        """Years in which ``fishing`` sets the catch, from the fit's last state or ``start``."""
        stock, state = self.posterior.stock, self.posterior.states[-1]
        state = state if start is None else np.full_like(state, start)
        for step in range(years):
            process, predation = self._errors_of(step) if noisy else (1.0, 1.0)
            predator = self.predator[min(step, len(self.predator) - 1)]
            eaten = stock.consumption(state, predator) * predation if predator else 0.0
            caught = fishing(step, state, eaten)
            end = stock.next_state(state, caught + eaten) * process
            yield Year(int(self.posterior.years[-1]) + 1 + step, state, end, caught, eaten)
            state = end

    def _errors_of(self, step: int) -> tuple[np.ndarray, np.ndarray | float]:
        return self._errors[step] if step < self.years else self.errors(step)

    def _odd_options(self) -> Iterator[Notice]:
        posterior, advice = self.posterior, self.settings.advice
        catches = list(self.given.catches or ())
        for option in advice.options.values() if advice else ():
            catches += list(np.atleast_1d(option.catch or 0.0))
        stock = np.median(posterior.stock.bmsy * posterior.states[-1])
        return option_warnings(catches, float(stock), float(np.median(posterior.catch)))

    def notices(self) -> Iterator[Notice]:
        """What was assumed for want of a setting, and options that seem to be slips."""
        yield from self._odd_options()
        if self.settings.log_mortality:
            why = (
                "It is the papers' form, -ln(1 - C/B) over MSY/Bmsy, which is above 1 even where "
                'MSY is taken at Bmsy. With mortality = "harvest" it is 1 there.'
            )
            yield Notice("assumed", "Logarithmic F/Fmsy", "mortality", why)
        elif self.settings.mortality_biomass == "end":
            why = "The harvest ratio always divides by the biomass at the year's start."
            yield Notice("warning", "Setting has no effect", "mortality_biomass", why)
        if self.given.catches is None:
            why = "None is set, so they run from 0 to 1.5 times the latest catch."
            yield Notice("assumed", "Catch options", "projection", why)
        if self.posterior.has_predator:
            after = self.posterior.years[-1] + len(self.predator)
            why = f"Its biomass is held at {self.predator[-1]:g} from {after} on."
            yield Notice("assumed", "Future predator", "projection", why)

"""The catch equation, and what the catch is worth."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from assessment.economics.growth import Array, length_at_age, weight_at_length
from assessment.economics.selection import retention_lengths, selection_at_age
from assessment.economics.settings import Costs, EconomicsSettings, Growth

G_PER_T = 1e6
KG_PER_T = 1e3


def mean_numbers(recruits: float, total_mortality: Array, form: str = "cohort") -> Array:
    """Equation 7. The published form takes each age's own mortality off as well.

    >>> mean_numbers(80, np.log([2, 4, 2])).round(9).tolist()
    [80.0, 40.0, 10.0]
    >>> mean_numbers(80, np.log([2, 4, 2]), "published").round(9).tolist()
    [40.0, 10.0, 5.0]
    """
    through_this_age = np.cumsum(total_mortality)
    suffered = through_this_age if form == "published" else through_this_age - total_mortality
    return recruits * np.exp(-suffered)


def catch_at_age(numbers: Array, weight_g: Array, fishing: Array, natural: float) -> Array:
    """Equations 4 and 5, in tonnes. ``fishing`` is F times the selection at age.

    >>> half = np.log(2) / 2
    >>> round(float(catch_at_age(1e6, 8.0, half, half)), 9)
    2.0
    """
    total = fishing + natural
    return numbers * -np.expm1(-total) * fishing / total * weight_g / G_PER_T


def cost_of_catch(revenue: Array, landings_t: Array, costs: Costs) -> Array:
    """The first two terms of equation 17: costs by value and by volume.

    >>> cost_of_catch(1000, 0.1, Costs(share_of_revenue=0.1, per_kg=0.5))
    150.0
    """
    return costs.share_of_revenue * revenue + costs.per_kg * KG_PER_T * landings_t


@dataclass(frozen=True)
class Linear:
    """A yearly total that is ``fixed`` plus each age's part times its year class's strength."""

    by_age: Array
    fixed: float = 0.0

    @property
    def mean(self) -> float:
        """The total when every year class is of mean strength, which is also its expectation."""
        return float(self.by_age.sum() + self.fixed)

    def sd(self, strength_cv: float) -> float:
        """Its standard deviation, with independent year classes."""
        return float(strength_cv * np.linalg.norm(self.by_age))

    def given(self, strengths: Array) -> Array:
        """The total in each simulated year; ``strengths`` is years by ages."""
        return strengths @ self.by_age + self.fixed


@dataclass(frozen=True)
class Fishery:
    """A stock and its market, to be fished at any F with any mesh. ``key`` is ages by groups."""

    settings: EconomicsSettings
    growth: Growth
    ages: Array
    groups: list[str]
    key: Array
    price_per_kg: Array
    discard_fraction: Array
    recruits: float = 1.0
    _selections: dict[float, Array] = field(default_factory=dict, init=False)

    @cached_property
    def weight_g(self) -> Array:
        """Weight at the start of each age."""
        return weight_at_length(length_at_age(self.ages, self.growth), self.settings.weight_length)

    @property
    def present(self) -> tuple[float, float]:
        """The present F and mesh size."""
        return self.settings.fishing_mortality, self.settings.present_mesh_mm

    def effort_days(self, f: float) -> float:
        """Effort, which is in proportion to F."""
        return self.settings.effort_days * f / self.settings.fishing_mortality

    def selection(self, mesh_mm: float) -> Array:
        """The part of F that each age meets."""
        if mesh_mm not in self._selections:
            l50_mm, l75_mm = retention_lengths(mesh_mm, self.settings.selection)
            self._selections[mesh_mm] = selection_at_age(self.ages, l50_mm, l75_mm, self.growth)
        return self._selections[mesh_mm]

    def numbers(self, f: float, mesh_mm: float) -> Array:
        """Mean numbers at age."""
        total = f * self.selection(mesh_mm) + self.settings.natural_mortality
        return mean_numbers(self.recruits, total, self.settings.form)

    def catch(self, f: float, mesh_mm: float) -> Array:
        """The terms of equation 11: mean catch in tonnes, ages by count groups."""
        fishing, natural = f * self.selection(mesh_mm), self.settings.natural_mortality
        at_age = catch_at_age(self.numbers(f, mesh_mm), self.weight_g, fishing, natural)
        return at_age[:, None] * self.key

    def accounts(self, f: float, mesh_mm: float) -> dict[str, Linear]:
        """Equations 12-17 and 2: from the catch to the resource rent."""
        catch, costs = self.catch(f, mesh_mm), self.settings.costs
        landed = catch * (1 - self.discard_fraction)
        landings, revenue = landed.sum(axis=1), KG_PER_T * landed @ self.price_per_kg
        of_catch = cost_of_catch(revenue, landings, costs)
        of_effort = costs.per_day * self.effort_days(f)
        return {
            "catch_t": Linear(catch.sum(axis=1)),
            "discards_t": Linear(catch @ self.discard_fraction),
            "landings_t": Linear(landings),
            "revenue": Linear(revenue),
            "cost": Linear(of_catch, of_effort),
            "rent": Linear(revenue - of_catch, -of_effort),
        }

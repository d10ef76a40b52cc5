"""Catch options: how each sets a year's catch from the draws of the stock at that year's start.

A quota is one number. An option that names a fishing mortality therefore takes a percentile of
the catches that this mortality gives in the draws, and that one catch is taken from every draw.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from assessment.production import rules
from assessment.production.advice_settings import (
    AdviceSettings,
    IcesSettings,
    NafoSettings,
    OptionSettings,
)
from assessment.production.posterior import Posterior


class Opening(NamedTuple):
    """A projected year before its catch is set: B/Bmsy, and what the predator will take."""

    step: int
    state: np.ndarray
    eaten: Any


class Quota(NamedTuple):
    """A year's catch, the reason for it, and the F/Fmsy that was aimed at, if any."""

    catch: float
    basis: str
    aim: float = np.nan


Option = Callable[[Opening], Quota]


def all_options(
    posterior: Posterior, settings: AdviceSettings, catches: Sequence[float]
) -> dict[str, Option]:
    """The rules, the options that every table has, the named ones, and the fixed ``catches``."""
    options: dict[str, Option] = {}
    if "ices" in settings.rules:
        options["ices"] = ices_rule(posterior, settings.ices)
    if "nafo" in settings.rules:
        options |= {
            f"nafo_{line}": nafo_rule(posterior, line, settings.nafo) for line in rules.LEAF
        }
    options["no_fishing"] = fixed_catches([0.0], "No fishing")
    options["fmsy"] = multiple_of_fmsy(posterior, 1.0)
    options["present_f"] = multiple_of_present_f(posterior, 1.0)
    options["present_catch"] = fixed_catches(
        [posterior.catch[-1]], f"The catch of {posterior.years[-1]}"
    )
    options |= {name: _named(posterior, given) for name, given in settings.options.items()}
    for catch in sorted(catches):
        options.setdefault(f"catch_{catch:.10g}", fixed_catches([catch], "A fixed catch"))
    return options


def _named(posterior: Posterior, given: OptionSettings) -> Option:
    if given.fmsy is not None:
        return multiple_of_fmsy(posterior, given.fmsy)
    if given.present_f is not None:
        return multiple_of_present_f(posterior, given.present_f)
    if isinstance(given.catch, tuple):
        return fixed_catches(given.catch, "Catches by year")
    return fixed_catches([given.catch or 0.0], "A fixed catch")


def catch_at(f: float, posterior: Posterior, opening: Opening, percentile: float = 50) -> float:
    """A percentile of the catch at which removals are f x MSY x B/Bmsy."""
    catches = f * posterior.stock.msy * opening.state - opening.eaten
    return max(float(np.percentile(catches, percentile)), 0.0)


def fixed_catches(catches: Sequence[float], basis: str) -> Option:
    """Catches by year. The last is held."""
    return lambda opening: Quota(float(catches[min(opening.step, len(catches) - 1)]), basis)


def multiple_of_fmsy(posterior: Posterior, f: float) -> Option:
    """The median catch at a multiple of Fmsy, or of Zmsy less the predator's part."""
    basis = _multiple(f, _fmsy(posterior))
    return lambda opening: Quota(catch_at(f, posterior, opening), basis, f)


def multiple_of_present_f(posterior: Posterior, multiple: float) -> Option:
    """The median catch at a multiple of the share of the stock that the last catch took."""
    per_biomass = multiple * posterior.catch[-1] / posterior.states[-2]
    basis = _multiple(multiple, f"F of {posterior.years[-1]}")
    return lambda opening: Quota(float(np.median(per_biomass * opening.state)), basis)


def ices_rule(posterior: Posterior, points: IcesSettings) -> Option:
    """A low percentile of the catch at the rule's F."""
    present = posterior.stock.harvest_ratio(posterior.states[-2], 1.0)
    caution = float(np.median(present) / np.percentile(present, points.f_percentile))

    def quota(opening: Opening) -> Quota:
        b = float(np.percentile(opening.state, points.biomass_percentile))
        f = caution * rules.ices(b, points)
        if f == 0:
            return Quota(0.0, "Below Blim: no fishing", f)
        catch = catch_at(f, posterior, opening, points.catch_percentile)
        aim = _multiple(f, _fmsy(posterior))
        return Quota(catch, f"Percentile {points.catch_percentile:g} of the catch at {aim}", f)

    return quota


def nafo_rule(posterior: Posterior, line: str, points: NafoSettings) -> Option:
    """The median catch on a line of the leaf.

    The three lines meet at Ftarget. If the stock is Healthy when advice is given, they are
    replaced by three levels of F, for as long as it stays so.
    """
    starts_healthy = np.median(posterior.states[-1]) >= points.btrigger
    level = rules.nafo_healthy(line, points) if starts_healthy else points.ftarget

    def quota(opening: Opening) -> Quota:
        b = float(np.median(opening.state))
        zone = rules.nafo_zone(b, points)
        f = level if zone == "Healthy" else min(rules.nafo_leaf(b, line, points), level)
        aim = _multiple(f, _fmsy(posterior)) if f else "no fishing"
        return Quota(catch_at(f, posterior, opening), f"{zone} Zone: {aim}", f)

    return quota


def _fmsy(posterior: Posterior) -> str:
    return "Zmsy" if posterior.has_predator else "Fmsy"


def _multiple(multiple: float, of: str) -> str:
    return of if multiple == 1 else f"{multiple:.3g} x {of}"

"""The table of options with their risks, and the rules' lines.

Mortality here is always the harvest ratio, since a rule needs Fmsy to yield MSY at Bmsy.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assessment.production import risk, rules
from assessment.production.advice_settings import AdviceSettings
from assessment.production.future import Future
from assessment.production.options import Opening, Option, Quota, all_options
from assessment.production.posterior import Year
from assessment.production.settings import ProductionSettings
from schemas import Notice

LINE_POINTS = 41  # between Blim and Btrigger


def advice_table(future: Future, settings: AdviceSettings, status: str) -> pd.DataFrame:
    """A row for each year and option. ``status`` says what the fit leaves in doubt."""
    options = all_options(future.posterior, settings, future.given.catches or ())
    rows = [
        {"year": year.year, "option": name, "catch": quota.catch, "basis": quota.basis}
        | {"aim_over_fmsy": quota.aim}
        | _outcome(year, future, settings)
        for name, option in options.items()
        for year, quota in _follow(option, future, settings.years)
    ]
    return (
        pd.DataFrame(rows)
        .sort_values("year", kind="stable", ignore_index=True)
        .assign(status=status)
    )


def _follow(option: Option, future: Future, years: int) -> list[tuple[Year, Quota]]:
    quotas: list[Quota] = []

    def catch(step: int, state: np.ndarray, eaten: np.ndarray | float) -> float:
        quotas.append(option(Opening(step, state, eaten)))
        return quotas[-1].catch

    return list(zip(list(future.follow(catch, years)), quotas, strict=True))


def _outcome(year: Year, future: Future, settings: AdviceSettings) -> dict[str, float]:
    """The medians that a year's catch leads to, its risks, and their largest Monte Carlo error."""
    posterior = future.posterior
    total = posterior.stock.harvest_ratio(year.start, year.catch + year.predation)
    draws = {"b_over_bmsy_start": year.start, "b_over_bmsy_end": year.end}
    draws["f_over_fmsy"] = posterior.stock.harvest_ratio(year.start, year.catch)
    if posterior.has_predator:
        draws["z_over_zmsy"] = total
    mortalities, biomasses = _reference_points(future.settings, settings)
    events = {f"p_above_{name}": total > point for name, point in mortalities.items()}
    events |= {f"p_end_below_{name}": year.end < point for name, point in biomasses.items()}
    events["p_end_grown"] = year.end > posterior.states[-1]
    error = max(risk.monte_carlo_error(event, posterior.chains) for event in events.values())
    medians = {name: float(np.median(values)) for name, values in draws.items()}
    return medians | {name: float(event.mean()) for name, event in events.items()} | {"mcse": error}


def _reference_points(
    model: ProductionSettings, settings: AdviceSettings
) -> tuple[dict[str, float], dict[str, float]]:
    """The mortalities and biomasses that risks are given for: the rules', or else the model's."""
    mortalities, biomasses = {"fmsy": 1.0}, {"bmsy": 1.0}
    for rule in dict.fromkeys(settings.rules):
        points = getattr(settings, rule)
        biomasses |= {f"{rule}_btrigger": points.btrigger, f"{rule}_blim": points.blim}
    if "nafo" in settings.rules:
        mortalities |= {"nafo_flim": settings.nafo.flim, "nafo_ftarget": settings.nafo.ftarget}
    if not settings.rules:
        mortalities["flim"] = model.flim
        biomasses |= {"btrigger": model.btrigger, "blim": model.blim}
    return mortalities, biomasses


def rule_lines(settings: AdviceSettings) -> pd.DataFrame:
    """Each rule's F/Fmsy from no stock up to its Btrigger, beyond which it is level."""
    rows = []
    if "ices" in settings.rules:
        ices = settings.ices
        corners = (0.0, ices.blim * (1 - 1e-9), ices.blim, ices.btrigger)
        rows += [("ices", b, rules.ices(b, ices)) for b in corners]
    if "nafo" in settings.rules:
        nafo = settings.nafo
        steps = (0.0, *np.linspace(nafo.blim, nafo.btrigger, LINE_POINTS))
        rows += [
            (f"nafo_{line}", b, rules.nafo_leaf(b, line, nafo))
            for line in rules.LEAF
            for b in steps
        ]
    return pd.DataFrame(rows, columns=["option", "b_over_bmsy_start", "f_over_fmsy"])


def advice_notices(model: ProductionSettings, settings: AdviceSettings) -> Iterator[Notice]:
    """Where the advice table and the other tables mean different things by one word."""
    if model.log_mortality:
        why = (
            "The advice table gives F/Fmsy as the harvest ratio, which its rules need. The other "
            'tables use the logarithmic form, which is higher. Set mortality = "harvest".'
        )
        yield Notice("warning", "Two forms of F/Fmsy", "advice", why)
    usual = ProductionSettings()
    for rule in dict.fromkeys(settings.rules):
        for point in ("blim", "btrigger"):
            general, own = getattr(model, point), getattr(getattr(settings, rule), point)
            if general not in (getattr(usual, point), own):
                why = (
                    f"{point} is {general:g} in [assess], but this rule uses its own, {own:g}. "
                    f"That is set in [assess.advice.{rule}]."
                )
                yield Notice("warning", "The rule has its own points", rule, why)

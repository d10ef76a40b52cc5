"""The whole rule in one call."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assessment.tac.forecast import Forecast, NoForecastError, forecast
from assessment.tac.gaps import gaps
from assessment.tac.inputs import Inputs
from assessment.tac.plausibility import exploitation_problems, value_notices, value_problems
from assessment.tac.rule import workings
from assessment.tac.settings import TacSettings
from assessment.tac.sources import absent_columns, gather
from schemas import Check, InputError, Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed_years


@dataclass(frozen=True)
class TacResult:
    """The rule's tables, as the method page describes them. TACs are in kt.

    ``regression`` is None where biomass was not forecast from age 2.
    """

    tac: pd.DataFrame
    workings: pd.DataFrame
    sensitivity: pd.DataFrame
    regression: pd.DataFrame | None
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]


def calculate_tac(
    series: pd.DataFrame,
    settings: TacSettings | None = None,
    *,
    indices: pd.DataFrame | None = None,
) -> TacResult:
    """The TAC for the year after each survey, and for two years after the last.

    ``indices`` is the survey's table of that name, for inputs that ``series`` does not give.

    >>> series = pd.DataFrame(
    ...     {"year": [2010, 2011], "catch_kt": [20, 60], "fishable_kt": [100, 200], "cv_pct": 10}
    ... )
    >>> settings = TacSettings(recruitment=False, exploitation_years=2, end_effect_pct=10)
    >>> calculate_tac(series, settings).tac
       year  tac_point  tac_lower unit  years_ahead    status
    0  2012       45.0       36.0   kt            1  complete
    """
    settings = settings or TacSettings()
    inputs = gather(series, settings, indices)
    year = _forecast_year(inputs, settings)
    refuse([*value_problems(inputs, settings), *_latest_problems(inputs, year - 1, settings)])
    values, ahead = inputs.values.loc[: year - 1], _ahead(inputs, year, settings)
    if not ahead.row.empty:
        values = pd.concat([values, ahead.row.to_frame().T]).rename_axis("year")
        refuse(exploitation_problems(inputs, values, settings))
    table = workings(values, settings, year)
    notices = [*inputs.notices, *value_notices(values, settings), *ahead.notices]
    notices += [*_gap_notices(table, year, settings), *_result_notices(inputs, table, year)]
    shown = table.loc[table["fishable_kt"].first_valid_index() :].reset_index()
    shown.insert(1, "basis", np.where(shown["year"] == year, "forecast", "survey"))
    tacs = _tacs(table, year)
    return TacResult(
        tac=tacs.assign(
            status=[_status(inputs, each - 1, year, settings) for each in tacs["year"]]
        ),
        workings=shown,
        sensitivity=_sensitivity(values, year, settings),
        regression=ahead.regression,
        checks=tuple(ahead.checks),
        notices=tuple(notices),
    )


def _forecast_year(inputs: Inputs, settings: TacSettings) -> int:
    last = inputs.values["fishable_kt"].last_valid_index()
    if last is None:
        message, year = "No year has a fishable biomass.", inputs.values.index[-1]
        raise InputError([inputs.problem("fishable_kt", year, message, "Enter them.")])
    year = min(settings.forecast_year or last + 1, last + 1)
    own = ("fishable_kt", last) in inputs.places
    if not (year == last + 1 or (year == last and not own and last - 1 in inputs.values.index)):
        message = f"The last year with a fishable biomass is {last}."
        remedy = f"Remove this setting, to forecast {last + 1}."
        raise InputError([Problem(message, remedy, column="tac.forecast_year", value=str(year))])
    if (settings.forecast_year or year) > year:
        why = f"The last fishable biomass is that of {last}, so {year} is the year to forecast."
        inputs.notices.append(Notice("warning", "Setting not used", "tac.forecast_year", why))
    return int(year)


def _latest_problems(inputs: Inputs, year: int, settings: TacSettings) -> Iterator[Problem]:
    for gap in gaps(inputs.values, year, settings, forecast=False):
        if not gap.tolerated:
            message = f"No TAC for {year + 1}. {gap.message}"
            yield inputs.problem(gap.quantity, gap.year, message, gap.remedy)


def _ahead(inputs: Inputs, year: int, settings: TacSettings) -> Forecast:
    """The forecast; its row is empty if none is wanted, or none can be made."""
    nothing = Forecast(pd.Series(dtype=float))
    can_forecast = settings.recruitment or pd.notna(inputs.values.loc[year, "fishable_kt"])
    if not settings.two_years_ahead:
        return nothing
    try:
        found = forecast(inputs.values, year, settings)
        values = inputs.values.copy()
        values.loc[year] = found.row
        if lacking := [g for g in gaps(values, year, settings, True) if not g.tolerated]:
            raise NoForecastError(" ".join(f"{g.message} {g.remedy}" for g in lacking))
    except NoForecastError as reason:
        topic, where = "No TAC two years ahead", str(year + 1)
        nothing.notices.append(
            Notice("warning" if can_forecast else "left_out", topic, where, str(reason))
        )
        return nothing
    return found


def _tacs(table: pd.DataFrame, forecast_year: int) -> pd.DataFrame:
    known = table.dropna(subset="tac_next_point_kt")
    return pd.DataFrame(
        {
            "year": known.index + 1,
            "tac_point": known["tac_next_point_kt"].to_numpy(),
            "tac_lower": known["tac_next_lower_kt"].to_numpy(),
            "unit": "kt",
            "years_ahead": np.where(known.index == forecast_year, 2, 1),
        }
    )


def _status(inputs: Inputs, year: int, forecast_year: int, settings: TacSettings) -> str:
    """The statuses of the survey values behind the TAC that the row of ``year`` gives."""
    reach = max(settings.exploitation_years, (settings.age2_years + 1) * settings.recruitment)
    first = 0 if year == forecast_year else year - reach + 1  # a forecast draws on all years
    statuses = {status for surveyed, status in inputs.statuses if first <= surveyed <= year}
    return "; ".join(sorted(statuses)) or "complete"


def _sensitivity(values: pd.DataFrame, year: int, settings: TacSettings) -> pd.DataFrame:
    """The TACs at other natural mortalities, and their change as a fraction."""
    base, parts = _tacs(workings(values, settings, year), year), []
    for factor in sorted({1.0, *settings.m_factors}) if settings.recruitment else [1.0]:
        m = factor * settings.natural_mortality
        other = settings.model_copy(update={"natural_mortality": m})
        tacs = _tacs(workings(values, other, year), year)[["year", "tac_point", "tac_lower"]]
        changes = {
            f"change_{name}": tacs[f"tac_{name}"] / base[f"tac_{name}"].where(lambda v: v > 0) - 1
            for name in ("point", "lower")
        }
        parts.append(tacs.assign(m_factor=factor, natural_mortality=m, **changes))
    return pd.concat(parts).set_index(["year", "m_factor"]).sort_index().reset_index()


def _gap_notices(table: pd.DataFrame, year: int, settings: TacSettings) -> Iterator[Notice]:
    start, first = (table[c].first_valid_index() for c in ("fishable_kt", "tac_next_point_kt"))
    if start < first:
        last = [g.message for g in gaps(table, first - 1, settings, False) if not g.tolerated]
        why = f"The inputs are not yet complete. For {first}: {' '.join(last)}"
        yield Notice("left_out", "No TAC", listed_years(range(start + 1, first + 1)), why)
    for row in table.loc[first:].index:
        for gap in gaps(table, row, settings, forecast=row == year):
            if not gap.tolerated:
                topic = "No lower limit" if gap.quantity == "cv" else "No TAC"
                yield Notice("left_out", topic, str(row + 1), gap.message)
            elif pd.notna(table.loc[row, "tac_next_point_kt"]):
                yield Notice("assumed", "Mean of fewer years", f"TAC for {row + 1}", gap.message)


def _result_notices(inputs: Inputs, table: pd.DataFrame, year: int) -> Iterator[Notice]:
    floored = table[(table["tac_next_lower_kt"] == 0) | (table["lower_kt"] == 0)]
    if len(floored := floored.dropna(subset="tac_next_lower_kt")):
        why = "The lower limit of biomass, or the TAC, comes to zero or less, and is held at zero."
        yield Notice("warning", "Held at zero", f"TAC for {listed_years(floored.index + 1)}", why)
    if len(later := inputs.values.loc[table.index[-1] + 1 :].dropna(how="all")):
        why = f"The last survey with a fishable biomass is that of {year - 1}."
        yield Notice("left_out", "Years after the survey", listed_years(later.index), why)


def check_inputs(series: pd.DataFrame, settings: TacSettings, *, surveyed: bool = False) -> None:
    """Raise every problem that shows now. ``surveyed`` says that survey indices are to come."""
    if surveyed:
        refuse(absent_columns(series, settings, surveyed=True))
    else:
        calculate_tac(series, settings)

"""Gathering the inputs from ``series``, the survey's indices and the settings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import schemas
from assessment import linking
from assessment.tac.columns import SPELLINGS, TO_KT, converted, find_columns
from assessment.tac.inputs import WORDS, Inputs
from assessment.tac.settings import TacSettings
from schemas import InputError, Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import listed_years

AGE2, AGE2_LENGTH, TOTAL = "age2_number", "age2_mean_mm", "total_biomass_t"
INDEX_COLUMNS = ("year", "index", "value", "cv")
STATUS_COLUMNS = ("status", "coverage")
MAX_LINK_RATIO = 10


def source_of(series: pd.DataFrame, settings: TacSettings) -> str:
    """Where biomass and age 2 come from."""
    has_biomass = "fishable_kt" in find_columns(series, settings)
    return settings.source or ("series" if has_biomass else "survey")


def gather(series: pd.DataFrame, settings: TacSettings, indices: pd.DataFrame | None) -> Inputs:
    """Every input for every year, with gaps left empty."""
    series = schemas.conform(series, "series")
    columns, source = find_columns(series, settings), source_of(series, settings)
    refuse(absent_columns(series, settings, indices is not None))
    own = _own_indices(indices, settings) if indices is not None and source != "series" else None
    years = [*series["year"], *([] if own is None else own["year"])]
    every_year = pd.RangeIndex(min(years), max(years) + 2, name="year")
    inputs = Inputs(series, converted(series, columns).reindex(every_year), columns)
    if own is not None:
        _use_survey(inputs, own, settings, linked=source == "linked")
    _use_constants(inputs, settings)
    return inputs


def absent_columns(
    series: pd.DataFrame, settings: TacSettings, surveyed: bool
) -> Iterator[Problem]:
    """The inputs that neither ``series``, the survey nor a setting provides."""
    columns, source = find_columns(series, settings), source_of(series, settings)
    own = source != "series" and surveyed
    if series.empty:
        yield Problem("There are no rows.", "Add a row for each year.", "series")
    if settings.source in ("survey", "linked") and not surveyed:
        remedy = "Run the survey first, or take all inputs from series."
        yield Problem("There are no survey indices.", remedy, column="tac.source", value=source)
        own = True
    age3_length = settings.age3_length_mm or (own and settings.age2_growth_mm)
    age3_retained = settings.age3_prop_retained is not None
    other_ways = {
        "catch_kt": (False, ""),
        "fishable_kt": (own and source == "survey", ", or use the survey's own indices"),
        "cv": (own, ""),
        "age2_bn": (own or not settings.recruitment, ", or set recruitment = false"),
        "age3_length_mm": (age3_length or not settings.recruitment, ", or set age3_length_mm"),
        "age3_prop_retained": (
            age3_retained or not settings.recruitment,
            ", or set age3_prop_retained",
        ),
    }
    for quantity, (provided, way) in other_ways.items():
        if quantity not in columns and not provided:
            usual = "cv_pct" if quantity == "cv" else quantity
            remedy = f"Add it, name yours as tac.columns.{SPELLINGS[quantity].setting}{way}."
            message = f"The TAC rule needs the {WORDS[quantity]}."
            yield Problem(message, remedy, "series", column=usual)


def _own_indices(indices: pd.DataFrame, settings: TacSettings) -> pd.DataFrame:
    """One species' rows, once they are found to hold what the rule needs."""
    refuse(
        Problem("This required column is missing.", "Add it.", "indices", column=name)
        for name in INDEX_COLUMNS
        if name not in indices
    )
    species = indices.get("species", pd.Series("all", indices.index)).astype(str)
    chosen = settings.species or (species.iloc[0] if species.nunique() == 1 else "")
    if chosen not in set(species):
        message = "The survey has no such species." if chosen else "The species must be named."
        raise InputError([Problem(message, suggestion(chosen, set(species)), column="tac.species")])
    own = indices[species == chosen].astype({"year": int, "value": float, "cv": float})
    refuse(_index_problems(own, settings))
    return own


def _index_problems(own: pd.DataFrame, settings: TacSettings) -> Iterator[Problem]:
    name, place = settings.survey_biomass, "tac.survey_biomass"
    if linking.unit_of(name) not in TO_KT:
        remedy = f"Name a biomass, such as {TOTAL}."
        yield Problem("This is not a weight.", remedy, column=place, value=name)
    elif name not in set(own["index"]):
        remedy = f"It needs lengths; or name another index, such as {TOTAL}."
        yield Problem("The survey has no such index.", remedy, column=place, value=name)
    if settings.recruitment and AGE2 not in set(own["index"]):
        remedy = "Estimate it, under [age2], or set recruitment = false."
        yield Problem(f"The survey has no index {AGE2}.", remedy, column="tac.recruitment")
    for row in own.index[own.duplicated(["year", "index"])]:
        yield Problem("This index is given twice for the year.", "Remove one.", "indices", row)


def _use_survey(inputs: Inputs, own: pd.DataFrame, settings: TacSettings, linked: bool) -> None:
    value, cv = (own.pivot(index="year", columns="index", values=v) for v in ("value", "cv"))
    first, biomass = int(own["year"].min()), settings.survey_biomass
    names = {"fishable_kt": biomass} | ({"age2_bn": AGE2} if settings.recruitment else {})
    computed = {q: value[name] * linking.conversion(name, q) for q, name in names.items()}
    computed["cv"] = _survey_cv(inputs, value[biomass], cv, biomass)
    for quantity, new in computed.items():
        name, history = names.get(quantity, f"cv of {biomass}"), inputs.values[quantity].copy()
        if linked and quantity != "cv":
            inputs.notices += _link_notices(inputs, quantity, history, new)
        joined = linking.continue_history(history if linked else history[:0], new, first)
        inputs.values[quantity] = joined["value"]
        surveyed = inputs.values.loc[first if linked else None :, quantity]
        inputs.take(quantity, surveyed, "indices", name)
    why = f"The survey's own {' and '.join(names.values())} are used"
    why += ", and those of series before them." if linked else "."
    inputs.notices.append(Notice("assumed", "Survey indices", listed_years(own["year"]), why))
    if settings.recruitment and settings.age2_growth_mm and AGE2_LENGTH in value:
        why = f"The survey's mean length at age 2, plus {settings.age2_growth_mm:g} mm, is used."
        lengths = value[AGE2_LENGTH] + settings.age2_growth_mm
        inputs.fill("age3_length_mm", lengths, "tac.age2_growth_mm", why)
        names["age3_length_mm"] = AGE2_LENGTH
    inputs.notices += _unseen_years(value[biomass], biomass)
    used = own[own["index"].isin(names.values())].reindex(columns=[*INDEX_COLUMNS, *STATUS_COLUMNS])
    short = used[used["status"].notna() & (used["status"] != "complete")]
    inputs.notices += _status_notices(short)
    inputs.statuses |= set(zip(short["year"], short["status"], strict=True))


def _survey_cv(inputs: Inputs, biomass: pd.Series, cv: pd.DataFrame, name: str) -> pd.Series:
    """The index's own CV, or else that of total biomass, which is what the paper uses."""
    found = cv[name].fillna(cv.get(TOTAL, np.nan)).where(biomass.notna())
    if len(borrowed := found.index[found.notna() & cv[name].isna()]):
        why = f"{name} has none, so that of {TOTAL} is used."
        inputs.notices.append(
            Notice("imputed", "No CV of fishable biomass", listed_years(borrowed), why)
        )
    return found


def _link_notices(inputs: Inputs, quantity: str, old: pd.Series, new: pd.Series) -> list[Notice]:
    ratio, years = linking.overlap_ratio(old, new)
    if years and not 1 / MAX_LINK_RATIO < ratio < MAX_LINK_RATIO:
        message = f"In {listed_years(years)} this is {ratio:.3g} times the survey's own index."
        remedy = "Check that the column is in the unit in which its name ends."
        raise InputError([Problem(message, remedy, "series", column=inputs.columns[quantity])])
    if not years and old.notna().any():
        why = "They share no year, so they are taken to be on one scale."
        return [Notice("assumed", "Series and survey linked", WORDS[quantity], why)]
    return linking.scale_notices(WORDS[quantity], old, new)


def _unseen_years(biomass: pd.Series, name: str) -> Iterator[Notice]:
    if len(years := biomass.index[biomass.isna()]):
        why = "The survey has no value of it, so the rule does not see that survey. Enter what is"
        where = f"{name}, {listed_years(years)}"
        yield Notice("warning", "No computed value", where, f"{why} missing, such as the lengths.")


def _status_notices(short: pd.DataFrame) -> Iterator[Notice]:
    for (name, status), rows in short.groupby(["index", "status"]):
        least = rows["coverage"].min()
        cover = f", with as little as {least:.1%} of the area covered" if least < 1 else ""
        why = f"Its status is {status!r}{cover}. The rule takes it as it stands."
        yield Notice(
            "warning", "Survey index not complete", f"{name}, {listed_years(rows['year'])}", why
        )


def _use_constants(inputs: Inputs, settings: TacSettings) -> None:
    if settings.end_effect_pct is not None:
        why = f"{settings.end_effect_pct:g}% is used, from the settings."
        inputs.fill("end_effect", settings.end_effect_pct / 100, "tac.end_effect_pct", why)
    elif "end_effect" not in inputs.columns:
        inputs.fill("end_effect", 0.0, "tac.end_effect_pct", "Biomass is not corrected for it.")
        for column in (c for c in inputs.series.columns if str(c).lower().startswith("end")):
            why = "It is not read as the end effect. If it is, name it as tac.columns.end_effect."
            inputs.notices.append(Notice("warning", "Column not recognised", column, why))
    for name in ("age3_length_mm", "age3_prop_retained"):
        if settings.recruitment and (constant := getattr(settings, name)) is not None:
            inputs.fill(name, constant, f"tac.{name}", f"{constant:g} is used, from the settings.")


def uses_survey(series: pd.DataFrame, settings: TacSettings) -> bool:
    """Whether the rule would take biomass and age 2 from the survey's own indices."""
    return source_of(series, settings) != "series"

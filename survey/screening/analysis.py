"""From the tables, sound or not, to all that helps to find a slip in them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import pandas as pd

from schemas import InputError, Notice
from survey.arrays import numbers, texts
from survey.biomass.analysis import SurveyResult
from survey.screening import influence, weights
from survey.screening.tows import tow_table
from survey.settings import TOTAL, SurveySettings
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import curves_by_year, fit_weight_length
from survey.sizes.weight_length.specimens import years_of


@dataclass(frozen=True)
class Screening:
    """The tables of ``screen``; one that cannot be made is empty.

    ``tows``, ``samples`` and ``specimens`` have a row for each haul, length sample and weighed
    specimen; a doubt in them is a sentence, or empty. ``catches`` are those that are not zero.
    The survey's estimates are needed for ``totals`` by year and species, for the ``heaviest``
    hauls with the total and CV without each, and for ``haul_notices``, those of single hauls.
    """

    tows: pd.DataFrame
    catches: pd.DataFrame = field(default_factory=pd.DataFrame)
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)
    heaviest: pd.DataFrame = field(default_factory=pd.DataFrame)
    samples: pd.DataFrame = field(default_factory=pd.DataFrame)
    specimens: pd.DataFrame = field(default_factory=pd.DataFrame)
    haul_notices: pd.DataFrame = field(default_factory=pd.DataFrame)
    notices: tuple[Notice, ...] = ()


def screen(
    hauls: pd.DataFrame,
    catches: pd.DataFrame | None = None,
    lengths: pd.DataFrame | None = None,
    specimens: pd.DataFrame | None = None,
    *,
    settings: SurveySettings | None = None,
    length_settings: LengthSettings | None = None,
    result: SurveyResult | None = None,
    samples: pd.DataFrame | None = None,
) -> Screening:
    """Mark doubtful tows, samples and specimens, and find the hauls that weigh most.

    The tables have their contracts' columns and types; a cell that could not be read is empty.
    Shares and totals need the ``result`` of ``survey.estimate``, and its evidence as ``samples``.

    >>> import survey
    >>> strata = pd.DataFrame({"stratum": ["A"], "area_km2": [100]})
    >>> hauls = pd.DataFrame({"haul_id": ["1", "2", "3"], "year": 2012, "stratum": "A"})
    >>> catches = pd.DataFrame({"haul_id": ["1", "2", "3"], "weight_kg": [10, 30, 160]})
    >>> result = survey.estimate(strata, hauls.assign(swept_area_km2=0.02), catches)
    >>> found = screen(hauls, catches, result=result)
    >>> found.heaviest[["haul_id", "share", "biomass_without_t", "cv_without"]].head(1)
      haul_id  share  biomass_without_t  cv_without
    0       3    0.8              100.0         0.5
    """
    settings = settings or (result.settings if result else SurveySettings())
    found = Screening(tow_table(hauls, settings))
    if catches is not None:
        catches = _dated(catches, hauls, "all")
        found = replace(found, catches=_recorded_catches(catches))
    found = _with_weights(found, hauls, catches, lengths, specimens, length_settings)
    return found if result is None else _with_estimates(found, result, samples)


def _dated(table: pd.DataFrame, hauls: pd.DataFrame, lone_species: str) -> pd.DataFrame:
    """The rows whose year and species are known. A table that names none is of the lone species."""
    unnamed = "species" not in table or (table["species"] == "all").all()
    dated = table.assign(
        haul_id=texts(table, "haul_id"),
        species=lone_species if unnamed else table["species"],
        sex=texts(table, "sex").fillna("unsexed"),
    )
    of_haul = hauls.assign(year=numbers(hauls, "year"))
    own = dated if "length_mm" in dated and "weight_g" in dated else dated[["haul_id"]]
    dated = dated.assign(year=years_of(own, of_haul))
    return dated.dropna(subset=["year", "species"]).astype({"year": "int64"})


def _recorded_catches(catches: pd.DataFrame) -> pd.DataFrame:
    weighed = catches[influence.KEYS].assign(weight_kg=numbers(catches, "weight_kg"))
    summed = weighed.groupby(influence.KEYS, as_index=False).sum(skipna=False)
    return summed[summed["weight_kg"] != 0]


def _with_weights(
    found: Screening,
    hauls: pd.DataFrame,
    catches: pd.DataFrame | None,
    lengths: pd.DataFrame | None,
    specimens: pd.DataFrame | None,
    settings: LengthSettings | None,
) -> Screening:
    """The curves are fitted without their outliers, so that a slip cannot hide itself."""
    settings = settings or LengthSettings()
    rules = settings.fit.model_copy(update={"drop_outliers": True})
    settings = settings.model_copy(update={"fit": rules, "species": ()})
    caught = [] if catches is None else catches["species"].unique()
    lone, years = caught[0] if len(caught) == 1 else "all", {}
    if lengths is not None:
        lengths = _dated(lengths.assign(count=lengths.get("count", 1.0)), hauls, lone)
        lengths = lengths[(numbers(lengths, "length_mm") > 0) & (numbers(lengths, "count") > 0)]
        years = {str(code): set(of.unique()) for code, of in lengths.groupby("species")["year"]}
    weighed = None if specimens is None else _weighed(_dated(specimens, hauls, lone))
    try:
        numbered = None if weighed is None else weighed.reset_index(drop=True)
        fit = fit_weight_length(numbered, settings, years=years)
    except InputError as error:
        notice = Notice("warning", "No weight-length curves", "specimens", str(error.problems[0]))
        return replace(found, notices=(notice,))
    curves = curves_by_year(fit)
    if weighed is not None:
        table = weights.specimen_table(weighed, fit, curves, rules.outlier_sd)
        found = replace(found, specimens=table)
    if lengths is not None and catches is not None and len(lengths):
        found = replace(found, samples=weights.sample_table(lengths, catches, curves, settings))
    return found


def _weighed(specimens: pd.DataFrame) -> pd.DataFrame | None:
    whole = specimens[(numbers(specimens, "length_mm") > 0) & (numbers(specimens, "weight_g") > 0)]
    return whole[[*influence.KEYS, "sex", "length_mm", "weight_g"]] if len(whole) else None


def _with_estimates(
    found: Screening, result: SurveyResult, samples: pd.DataFrame | None
) -> Screening:
    counted = result.hauls.set_index("haul_id")
    names = found.tows["haul_id"].astype("str")
    tows = found.tows.assign(
        stratum=names.map(counted["stratum"]).fillna(found.tows["stratum"]),
        valid=names.isin(counted.index),
        swept_area_km2=names.map(counted["swept_area_km2"]),
    )
    shares, catches = influence.haul_shares(result), found.catches
    if len(catches):
        shares = pd.concat([shares, catches[~catches["haul_id"].isin(counted.index)]])
    totals = result.biomass[result.biomass["region"] == TOTAL]
    of_hauls, others = _notices_by_haul(result.notices, set(names))
    return replace(
        found,
        tows=tows,
        catches=shares.reset_index(drop=True),
        totals=totals[["year", "species", "biomass_t", "cv", "status"]].reset_index(drop=True),
        heaviest=influence.heaviest_hauls(result, shares, samples),
        haul_notices=of_hauls,
        notices=(*others, *found.notices),
    )


def _notices_by_haul(
    notices: Iterable[Notice], names: set[str]
) -> tuple[pd.DataFrame, list[Notice]]:
    """The notices whose place is one haul, or its catch of one species; and the others."""
    rows, others = [], []
    for notice in notices:
        place = notice.where.removeprefix("haul ")
        haul, _, rest = (place, "", "") if place in names else place.rpartition(", species ")
        if notice.where.startswith("haul ") and haul in names:
            species = rest.partition(", part ")[0] or None
            rows.append((haul, species, notice.kind, notice.topic, notice.why))
        else:
            others.append(notice)
    return pd.DataFrame(rows, columns=["haul_id", "species", "kind", "topic", "why"]), others

"""What the length samples say of catches that were not weighed, or not counted."""

from contextlib import suppress

import numpy as np
import pandas as pd

import schemas
from schemas import InputError
from survey.arrays import Array, numbers, ratio, texts
from survey.sizes.plausibility import with_species
from survey.sizes.raising.coding import coded
from survey.sizes.raising.length_rows import match_units, positions, screen
from survey.sizes.raising.parts import Catches
from survey.sizes.raising.samples import weigh_rows
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import curves_by_year, fit_weight_length

KEYS = ["haul_id", "species"]
COLUMNS = [*KEYS, "part", "measured", "mean_weight_g", "raised_count"]


def sample_evidence(
    hauls: pd.DataFrame,
    catches: pd.DataFrame,
    lengths: pd.DataFrame,
    specimens: pd.DataFrame | None = None,
    settings: LengthSettings | None = None,
) -> pd.DataFrame:
    """The samples of each species that lacks some weight or count, for ``survey.estimate``.

    Each haul, species and part has the number ``measured``, their ``mean_weight_g`` by the
    weight-length curve, and the ``raised_count`` that a raising factor gives. What cannot be had
    is NaN. Lengths that ``analyse`` would refuse or leave out give no rows.

    >>> hauls = pd.DataFrame({"haul_id": ["1"], "year": 2012})
    >>> catches = pd.DataFrame({"haul_id": ["1"], "weight_kg": None, "raising_factor": 5})
    >>> lengths = pd.DataFrame({"haul_id": "1", "length_mm": [10, 20]})
    >>> settings = LengthSettings(weight_length={"a_mg": 1, "z": 3})
    >>> sample_evidence(hauls, catches, lengths, settings=settings)
      haul_id species part  measured  mean_weight_g  raised_count
    0       1     all            2.0            4.5          10.0
    """
    with suppress(InputError):  # the survey and the raising name these faults themselves
        hauls, catches = schemas.conform(hauls, "hauls"), schemas.conform(catches, "catches")
        if len(rows := _rows(hauls, catches, lengths, settings or LengthSettings())):
            grams = _grams(rows, hauls, catches, specimens, settings or LengthSettings())
            return _by_sample(rows, grams)
    return pd.DataFrame(columns=COLUMNS)


def _rows(
    hauls: pd.DataFrame, catches: pd.DataFrame, lengths: pd.DataFrame, settings: LengthSettings
) -> pd.DataFrame:
    """The sound length rows of species with something unknown, with the catch's part and factor."""
    counted = pd.Series(numbers(catches, "count") > 0).groupby(catches["species"].array)
    uncounted = np.isnan(numbers(catches, "count")) & counted.transform("any").to_numpy()
    lacking = catches["species"][catches["weight_kg"].isna() | uncounted]
    wanted = catches.loc[catches["species"].isin(lacking), KEYS].drop_duplicates()
    wanted = wanted.merge(hauls.loc[numbers(hauls, "valid") != 0, ["haul_id", "year"]])
    if wanted.empty:
        return wanted
    columns = coded(lengths, set(catches["species"]))[0]
    haul, species = columns["haul_id"], columns["species"]
    parts = {name: numbers(catches, name) for name in ("count", "raising_factor")}
    units = Catches.of(wanted, catches.assign(part=texts(catches, "part"), **parts))
    catch = positions(wanted, haul.values, species.values)[haul.codes, species.codes]
    measured = (columns["count"].values > 0)[columns["count"].codes] & (catch >= 0)
    unit, mismatched = match_units(columns, np.where(measured, catch, -1), units, lengths.index)
    faulty = {*screen(columns, measured, lengths.index, settings)[1], *dict(mismatched)}
    kept = np.flatnonzero((unit >= 0) & ~species.values.isin(faulty)[species.codes])
    rows = pd.DataFrame({name: c.values[c.codes[kept]] for name, c in columns.items()})
    own, in_catches = numbers(rows, "raising_factor"), units.units.iloc[unit[kept]]
    return rows.assign(
        year=wanted["year"].to_numpy()[catch[kept]],
        part=pd.Series(unit[kept]).map(units.recorded.set_index("unit")["part"]).fillna(""),
        raising_factor=np.where(np.isnan(own), in_catches["raising_factor"], own),
    )


def _grams(
    rows: pd.DataFrame,
    hauls: pd.DataFrame,
    catches: pd.DataFrame,
    specimens: pd.DataFrame | None,
    settings: LengthSettings,
) -> Array:
    """The weight of an animal of each row, by the curve that the raising will use."""
    years = {code: set() for code in catches["species"].unique()} | {
        str(code): set(part) for code, part in rows.groupby("species")["year"]
    }
    curves = {}
    if specimens is not None:
        specimens = with_species(specimens, "specimens", set(catches["species"]))[0]
    with suppress(InputError):
        curves = curves_by_year(fit_weight_length(specimens, settings, hauls=hauls, years=years))
    return weigh_rows(rows, curves, settings)


def _by_sample(rows: pd.DataFrame, grams: Array) -> pd.DataFrame:
    raised = rows["count"] * rows["raising_factor"]
    share = raised.fillna(rows["count"])
    sums = (
        rows.assign(measured=rows["count"], raised_count=raised, share=share, grams=share * grams)
        .groupby([*KEYS, "part"])[["measured", "raised_count", "share", "grams"]]
        .sum(skipna=False)
    )
    return sums.assign(mean_weight_g=ratio(sums["grams"], sums["share"])).reset_index()[COLUMNS]

"""The aged specimens that can make a key, by year and species."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.wording import counted, listed, listed_rows, listed_years, place
from survey.arrays import numbers, texts
from survey.sizes.ages.plausibility import far_off_ages
from survey.sizes.ages.settings import OLDEST, AgeSettings
from survey.sizes.weight_length.analysis import SEX_GROUPS
from survey.sizes.weight_length.specimens import years_of

MOST_UNUSABLE = 0.05
"""Above this share of a year's aged fish, those left out are a warning and not a notice."""


@dataclass(frozen=True)
class Aged:
    """One year's and species' aged fish, and the ages that the species' tables run over.

    ``fish`` has ``haul_id``, ``sex`` (male, female or unsexed), ``length_mm`` and ``age``. The age
    is held at the plus group, and is NaN where the ``recorded_age`` is impossible. It also has each
    fish's ``row`` in the specimens, and whether its age is ``far_off`` for its length.
    """

    fish: pd.DataFrame
    ages: NDArray[np.int64]


def aged_fish(
    specimens: pd.DataFrame | None,
    hauls: pd.DataFrame,
    measured: Collection[tuple[int, str]],
    settings: AgeSettings,
    chosen: Collection[str] = (),
) -> tuple[dict[Hashable, Aged], list[Notice]]:
    """The aged fish of each ``measured`` year and species, for species that have any.

    ``chosen`` limits the species, if it names some.
    """
    if specimens is None or not settings.enabled or np.isnan(numbers(specimens, "age")).all():
        return {}, []
    fish = pd.DataFrame(
        {
            "year": years_of(specimens, hauls),
            "species": specimens["species"],
            "haul_id": texts(specimens, "haul_id"),
            "sex": specimens["sex"].map(SEX_GROUPS).fillna("unsexed"),
            "length_mm": numbers(specimens, "length_mm"),
            "age": numbers(specimens, "age"),
        }
    ).dropna(subset="age")
    fish = fish[fish["species"].isin(chosen or fish["species"])]
    fish = fish.sort_values(list(fish), kind="stable")
    notices = list(_unusable(fish))
    fish = fish.dropna(subset=["year", "length_mm"]).astype({"year": int})
    fish = fish.assign(recorded_age=fish["age"], age=fish["age"].where(_possible(fish["age"])))
    fish = fish.reset_index(names="row")
    aged: dict[Hashable, Aged] = {}
    for species, of_species in fish.groupby("species"):
        years = sorted(year for year, code in measured if code == species)
        notices += _without_lengths(of_species[~of_species["year"].isin(years)])
        used = of_species.assign(far_off=far_off_ages(of_species))[of_species["year"].isin(years)]
        if used["age"].notna().any():
            plus = settings.plus(str(species))
            used = used.assign(age=used["age"].clip(upper=plus))
            ages = np.arange(int(used["age"].min()), int(plus or used["age"].max()) + 1)
            aged |= {(year, species): Aged(used[used["year"] == year], ages) for year in years}
    return aged, notices


def _possible(age: pd.Series) -> pd.Series:
    return age.between(0, OLDEST) & (age % 1 == 0)


def _unusable(fish: pd.DataFrame) -> Iterator[Notice]:
    """Aged fish with no year, no length or an impossible age."""
    if len(undated := fish.index[fish["year"].isna()]):
        why = "They are in no key. Give each its year, or a haul_id that is in hauls."
        yield Notice("warning", "Aged fish with no year", _rows(undated), why)
    for (_, species), of_year in fish.groupby(["year", "species"]):
        impossible = of_year["age"][~_possible(of_year["age"])]
        values = listed((f"{age:g}" for age in sorted(set(impossible))), 5)
        faults = {
            "Impossible age": (
                impossible.index,
                f"Not a whole number of years from 0 to {OLDEST}: {values}. The age is not used. "
                "Correct it, or if it is a code for none, list it under [missing.specimens] age.",
            ),
            "Aged fish with no length": (
                of_year.index[of_year["length_mm"].isna()],
                "A fish with no length has no place in a key.",
            ),
        }
        for topic, (rows, why) in faults.items():
            where = f"{_rows(rows)} ({place(int(of_year['year'].iloc[0]), str(species))})"
            if len(rows) > MOST_UNUSABLE * len(of_year):
                yield Notice("warning", topic, where, why)
            elif len(rows):
                yield Notice("left_out", topic, where, why)


def _rows(labels: pd.Index) -> str:
    return f"specimens, {listed_rows(sorted(labels), 20)}"


def _without_lengths(fish: pd.DataFrame) -> list[Notice]:
    if fish.empty:
        return []
    where = place(listed_years(fish["year"]), fish["species"].iloc[0])
    why = f"There are no numbers at length to give ages to. Unused: {counted(len(fish), 'age')}."
    return [Notice("left_out", "Ages with no lengths", where, why)]

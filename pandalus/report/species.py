"""Which species the report shows in full, and how it names them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from pandalus.project.results import Results

MOST_SHOWN = 6
UNNAMED = "all"


def ranked_species(results: Results) -> list[str]:
    """Every species of the survey, by its mean total biomass over the years, largest first."""
    return by_biomass(results.table("biomass")) if results.has("biomass") else []


def by_biomass(biomass: pd.DataFrame) -> list[str]:
    """The species of a ``biomass`` table, ranked likewise."""
    means = biomass[biomass["region"] == "total"].groupby("species")["biomass_t"].mean()
    return list(means.sort_values(ascending=False, kind="stable").index)


def shown_species(results: Results, among: Iterable[str] | None = None) -> list[str]:
    """The species to show in full: ``[project] report_species``, or else those with most biomass.

    ``among`` holds the species that a section has results for, such as a table's column. One that
    has none leaves its place empty, so that all sections speak of the same species.
    """
    known = set(ranked_species(results) if among is None else among)
    foremost = _in_order(results, known)[:MOST_SHOWN]
    return [
        code for code in dict.fromkeys(results.about.report_species or foremost) if code in known
    ]


def modelled_species(results: Results, fitted: Iterable[str]) -> list[str]:
    """The species to show of a model that the user chose them for, however light they are."""
    known = set(fitted)
    if results.about.report_species:
        return shown_species(results, known)
    return [code for code in _in_order(results, known) if code in known][:MOST_SHOWN]


def _in_order(results: Results, others: set[str]) -> list[str]:
    """The ranked species, and then those that have no stratified biomass."""
    ranked = ranked_species(results)
    return [*ranked, *sorted(others - set(ranked))]


def titled(results: Results, code: str, text: str) -> str:
    """A title or caption that begins with the species' name, if the catches name one.

    ``text`` begins in lower case: "survey biomass" gives "Turbot: survey biomass", or
    "Survey biomass".
    """
    name = results.species_name(code)
    name = f"species {name}" if name.isdecimal() else name
    whole = text if name == UNNAMED else f"{name}: {text}"
    return whole[:1].upper() + whole[1:]

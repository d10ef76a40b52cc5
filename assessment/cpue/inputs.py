"""Each fleet's records and model, checked before anything is fitted."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

import schemas
from assessment.cpue import filters, measured
from assessment.cpue import specification as spec
from assessment.cpue.clusters import Clusters, empty_cells, find_clusters, nothing_to_compare
from assessment.cpue.filters import rows
from assessment.cpue.measurements import Measurement
from assessment.cpue.settings import CpueSettings, FleetSettings
from schemas import Notice, Problem
from schemas.problems import capped, refuse
from schemas.wording import listed

MAX_COEFFICIENTS = 5_000
MAX_YEAR_CELLS = 10_000


@dataclass(frozen=True)
class Fleet:
    """A fleet's filtered records, and the model to fit to them.

    ``curves`` has the df of each line and spline among the terms. ``clusters`` is None where the
    records are taken as independent.
    """

    name: str
    records: pd.DataFrame
    terms: list[spec.Term]
    family: str
    curves: Mapping[str, int]
    clusters: Clusters | None


@dataclass(frozen=True)
class Prepared:
    """The fleets that have records left, and the account of the filters."""

    fleets: list[Fleet]
    filters: pd.DataFrame
    notices: list[Notice]


def prepare(logbooks: pd.DataFrame, settings: CpueSettings) -> Prepared:
    """Split the logbooks into filtered fleets, or raise every problem that needs no fit."""
    logbooks = schemas.conform(logbooks, "logbooks")
    if logbooks.empty:
        refuse([Problem("There are no records.", "Add them, or remove the table.", "logbooks")])
    parts, notices = _split(logbooks)
    unknown = [
        *spec.unknown_columns(logbooks, settings),
        *spec.unknown_fleets(list(parts), settings),
    ]
    refuse([*unknown, *spec.crossed_curves(logbooks, settings)])
    notices += filters.unmatched_values(logbooks, settings)
    notices += _default_terms(logbooks, list(parts), settings)
    sieves = [filters.Sieve(name, records) for name, records in parts.items()]
    fleets = [fleet for sieve in sieves if len((fleet := _sift(sieve, settings)).records)]
    counts = pd.DataFrame([count for sieve in sieves for count in sieve.counts])
    refuse(_problems(fleets, counts, settings))
    notices += [notice for sieve in sieves for notice in sieve.notices]
    return Prepared(fleets, counts, notices)


def _split(logbooks: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], list[Notice]]:
    if "fleet" not in logbooks or logbooks["fleet"].isna().all():
        return {spec.ONLY_FLEET: logbooks}, []
    parts = {str(name): records for name, records in logbooks.groupby("fleet", observed=True)}
    unnamed = logbooks.index[logbooks["fleet"].isna()]
    notice = Notice("left_out", "Logbook filter", rows(unnamed), "The fleet is empty.")
    return parts, [notice] if len(unnamed) else []


def _default_terms(
    logbooks: pd.DataFrame, fleets: list[str], settings: CpueSettings
) -> Iterator[Notice]:
    own = [settings.fleets.get(name, FleetSettings()).terms for name in fleets]
    used = ("year", "fleet", *spec.NOT_FACTORS, *spec.DEFAULT_TERMS)
    unused = [column for column in logbooks.columns if column not in used]
    if settings.terms is not None or None not in own:
        return
    if unused:
        why = f"No terms are set, so the model does not correct for {listed(unused)}."
        yield Notice("assumed", "Default terms", "cpue.terms", why)
    if absent := [name for name in spec.DEFAULT_TERMS if name not in logbooks]:
        why = f"The logbooks lack {listed(absent)}, which the model would otherwise correct for."
        yield Notice(
            "warning" if "vessel" in absent else "assumed", "Default terms", "cpue.terms", why
        )


def _sift(sieve: filters.Sieve, settings: CpueSettings) -> Fleet:
    filters.filter_values(sieve, settings)
    written = spec.fleet_measurements(sieve.fleet, sieve.records, settings)
    forms = {str(each): each for each in written if each.form != "factor"}
    terms = _recorded_terms(sieve, spec.fleet_terms(sieve.fleet, sieve.records, settings), forms)
    forms = {name: each for name, each in forms.items() if (name,) in terms}
    filters.filter_unusable(sieve, list(_columns(terms, forms).values()), settings)
    filters.filter_vessels(sieve, settings)
    if sieve.records.empty:
        why = "No record is left after the filters, so the fleet has no index."
        sieve.notices.append(Notice("warning", "Empty fleet", f"fleet {sieve.fleet}", why))
    records = measured.with_measurements(sieve.records, forms)
    curves = {name: each.df for name, each in forms.items() if each.is_curve}
    family, clusters = _family(sieve, settings), _clusters(sieve, settings)
    fleet = Fleet(sieve.fleet, records, terms, family, curves, clusters)
    if len(records):
        sieve.notices += measured.suspect_values(fleet.name, records, list(forms.values()))
        sieve.notices += _sparse_levels(fleet, [m.column for m in written if m.form == "factor"])
    return fleet


def _columns(terms: list[spec.Term], forms: Mapping[str, Measurement]) -> dict[str, str]:
    """The column of the logbooks behind each name in the terms."""
    return {name: forms[name].column if name in forms else name for name in spec.factors_of(terms)}


def _clusters(sieve: filters.Sieve, settings: CpueSettings) -> Clusters | None:
    columns = spec.fleet_cluster(sieve.fleet, sieve.records, settings)
    if not columns or sieve.records.empty:
        return None
    clusters = find_clusters(sieve.records, columns)
    sieve.notices += empty_cells(sieve.fleet, sieve.records, clusters)
    return clusters


def _recorded_terms(
    sieve: filters.Sieve, terms: list[spec.Term], forms: Mapping[str, Measurement]
) -> list[spec.Term]:
    if sieve.records.empty:
        return terms
    columns = _columns(terms, forms)
    blank = [name for name, column in columns.items() if sieve.records[column].isna().all()]
    for name in map(columns.get, blank):
        why = f"The column {name} is empty throughout, so the fleet's model goes without it."
        sieve.notices.append(Notice("warning", "Term not recorded", f"fleet {sieve.fleet}", why))
    if len(kept := [term for term in terms if set(term).isdisjoint(blank)]) == 1:
        why = "The model has no term but year, so nothing is corrected for."
        sieve.notices.append(Notice("warning", "Not standardised", f"fleet {sieve.fleet}", why))
    return kept


def _family(sieve: filters.Sieve, settings: CpueSettings) -> str:
    chosen = settings.fleets.get(sieve.fleet, FleetSettings()).family or settings.family
    if chosen or not (sieve.records["catch_kg"] == 0).any():
        return chosen or "lognormal"
    why = "Some catches are zero and no family is set, so delta_lognormal is used."
    sieve.notices.append(Notice("assumed", "CPUE family", f"fleet {sieve.fleet}", why))
    return "delta_lognormal"


def _problems(
    fleets: list[Fleet], counts: pd.DataFrame, settings: CpueSettings
) -> Iterator[Problem]:
    if not fleets:
        causes = listed(counts.loc[counts["records_removed"] > 0, "filter"].unique())
        yield Problem(f"No record is left (filters: {causes}).", "Check the filters.", "logbooks")
    yield from spec.weight_problems([fleet.name for fleet in fleets], settings)
    for fleet in fleets:
        yield from _zeros(fleet)
        yield from _too_large(fleet)
        yield from _mixed_species(fleet, settings)
        yield from _areas_without_size(fleet, settings)
        if fleet.clusters:
            cell = ["year", *spec.crossed_with_year(fleet.terms)]
            yield from nothing_to_compare(fleet.name, fleet.records, fleet.clusters, cell)


def _zeros(fleet: Fleet) -> Iterator[Problem]:
    effort, catch = fleet.records["effort_h"], fleet.records["catch_kg"]
    yield from _zero_problems(
        effort.index[effort == 0],
        "effort_h",
        "Zero effort gives no catch rate.",
        "Correct it, or set leave_out_zero_effort = true under [cpue].",
    )
    if not catch.any():
        message = f"Fleet {fleet.name} caught nothing in any record."
        yield Problem(message, "Check the catches, or exclude the fleet.", "logbooks")
    elif not fleet.family.startswith("delta"):
        yield from _zero_problems(
            catch.index[(catch == 0) & (effort > 0)],
            "catch_kg",
            f"The {fleet.family} family cannot take a zero catch.",
            f'Under [cpue], set family = "delta_{fleet.family}" or leave_out_zero_catch = true.',
        )


def _mixed_species(fleet: Fleet, settings: CpueSettings) -> Iterator[Problem]:
    column = spec.find_column("species", fleet.records)
    named = [*spec.factors_of(fleet.terms), *settings.keep]
    if column is None or "species" in map(str.casefold, named):
        return
    if len(found := sorted(map(str, fleet.records[column].dropna().unique()))) > 1:
        yield Problem(
            f"The records are of several species: {listed(found)}.",
            f'Choose under [cpue], like keep = {{ species = "{found[0]}" }}.',
            "logbooks",
            column=column,
        )


def _too_large(fleet: Fleet) -> Iterator[Problem]:
    levels = {name: fleet.records[name].nunique() for name in spec.factors_of(fleet.terms)}
    levels |= {name: df + 1 for name, df in fleet.curves.items()}
    sizes = {":".join(t): math.prod(levels[name] - 1 for name in t) for t in fleet.terms}
    cells = math.prod(levels[name] for name in ["year", *spec.crossed_with_year(fleet.terms)])
    if (total := 1 + sum(sizes.values())) > MAX_COEFFICIENTS:
        yield Problem(
            f"Fleet {fleet.name}'s model has {total:,} coefficients, most of them for "
            f"{max(sizes, key=sizes.__getitem__)}; the limit is {MAX_COEFFICIENTS:,}.",
            'Drop the term or, for a measurement, write it like "spline(depth_m)".',
            column="cpue.terms",
        )
    elif cells > MAX_YEAR_CELLS:
        message = f"Fleet {fleet.name} has {cells:,} year cells; the limit is {MAX_YEAR_CELLS:,}."
        yield Problem(message, "Let fewer factors interact with year.", column="cpue.terms")


def _areas_without_size(fleet: Fleet, settings: CpueSettings) -> Iterator[Problem]:
    if "area" not in spec.crossed_with_year(fleet.terms):
        return
    if lacking := sorted(set(fleet.records["area"].unique()) - set(settings.area_sizes)):
        yield Problem(
            f"Year interacts with area, but these areas have no size: {listed(lacking)}.",
            f'Give each under [cpue.area_sizes], like "{lacking[0]}" = 1200.',
            column="cpue.area_sizes",
        )


def _sparse_levels(fleet: Fleet, codes: list[str]) -> Iterator[Notice]:
    """Measurements taken as factors, unless they are said to be ``codes``, and lone records."""
    for name in (name for name in spec.factors_of(fleet.terms) if name not in fleet.curves):
        column = fleet.records[name]
        if name not in codes and measured.looks_measured(column):
            yield measured.taken_as_levels(fleet.name, column)
        elif len(single := column[~column.duplicated(keep=False)]):
            effect = "The year's index rests on it" if name == "year" else "It informs no year"
            why = (
                f"Fleet {fleet.name} has one record each of {name} {listed(single)}. "
                f"Such a record is kept, and fits its own level exactly. {effect}."
            )
            yield Notice("warning", "Level seen once", rows(single.index), why)


def _zero_problems(labels: pd.Index, column: str, message: str, remedy: str) -> list[Problem]:
    return capped(Problem(message, remedy, "logbooks", label, column, "0") for label in labels)


def check_inputs(logbooks: pd.DataFrame, settings: CpueSettings | None = None) -> None:
    """Raise every problem in the logbooks and their settings that needs no fit."""
    prepare(logbooks, settings or CpueSettings())

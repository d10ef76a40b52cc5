"""The checks of a fleet's fit, and notices of what could not be estimated."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from assessment.cpue.fitting import FittedFleet
from assessment.cpue.index import index_table
from assessment.cpue.joining import Joint
from assessment.cpue.settings import CpueSettings
from assessment.cpue.specification import crossed_with_year
from schemas import Check, Notice
from schemas.wording import counted, listed, listed_years

MAX_CV = 1.0
ENOUGH_CLUSTERS = 8
UNEVEN_FLEETS = 10
MAX_DISAGREEMENT_SD = 0.2


def fit_checks(fitted: FittedFleet) -> Iterator[Check]:
    """Whether the fit converged, and whether the data determine the index."""
    name, residual_df = f"Fleet {fitted.fleet.name}", fitted.parts[0].fits[-1].residual_df
    converged = all(fit.converged for part in fitted.parts for fit in part.fits)
    detail = f"The {fitted.fleet.family} fit {'converged' if converged else 'did not converge'}."
    yield Check(f"{name}, convergence", converged, detail, "Drop terms with few records a level.")
    cv = index_table(fitted.steps[-1], None)["cv"]
    if residual_df == 0 or cv.isna().any():
        detail = f"No CV can be estimated, with {counted(residual_df, 'spare record')}."
    else:
        detail = f"The largest CV is {cv.max():.1%}, in {cv.idxmax()}; the limit is {MAX_CV:.0%}."
    advice = "Use fewer terms, or exclude years with very few records."
    yield Check(f"{name}, precision", bool((cv <= MAX_CV).all()), detail, advice)


def year_notices(fitted: FittedFleet) -> Iterator[Notice]:
    """Why a year has no index, or what was filled in to give it one."""
    cells = fitted.cells
    for position in np.argsort(cells.years):
        where = f"fleet {fitted.fleet.name}, {cells.years[position]}"
        if cells.status[position] == "filled":
            why = f"Filled from the other years and levels: {_empty(fitted, position)}."
            yield Notice("imputed", "Year cell filled", where, why)
        elif cells.status[position] != "ok":
            why = f"The year cannot be estimated: {cause(fitted, position)}"
            yield Notice("warning", "Year without an index", where, why)


def cause(fitted: FittedFleet, position: int) -> str:
    """Why the year at that position cannot be estimated."""
    status = fitted.cells.status[position]
    if status == "no_catch":
        return "all its catches are zero."
    if status == "only_year":
        return "there is no other year to compare it with."
    if status == "empty_cells":
        return (
            f"no records tie it to the other years in {_empty(fitted, position)}. Merge or "
            "exclude those levels, or set fill_empty_cells = true under [cpue]."
        )
    year = fitted.design.codes["year"]
    linked = np.isin(year, np.nonzero(fitted.cells.linked)[0])
    for name, codes in fitted.design.codes.items():
        own, others = codes[fitted.caught & (year == position)], codes[fitted.caught & linked]
        if name != "year" and not np.isin(own, others).any():
            return f"it shares no {name} with {listed(sorted(_linked_years(fitted)))}."
    return "the records cannot tell its effect from those of the other terms."


def _linked_years(fitted: FittedFleet) -> list[int]:
    return fitted.cells.years[fitted.cells.linked.any(axis=1)].tolist()


def _empty(fitted: FittedFleet, position: int) -> str:
    return listed(np.array(fitted.cells.names)[fitted.cells.empty[position]])


def model_notices(fitted: FittedFleet, settings: CpueSettings) -> Iterator[Notice]:
    """What the fleet's model assumes, beyond its settings."""
    where, crossed = f"fleet {fitted.fleet.name}", crossed_with_year(fitted.design.terms)
    if alike := [name for name in crossed if name != "area"]:
        why = f"Year interacts with {listed(alike)}, whose levels count equally in the index."
        yield Notice("assumed", "Equal weights", where, why)
    if settings.area_sizes and "area" not in crossed:
        why = 'area_sizes has no effect, since the terms lack "year:area".'
        yield Notice("warning", "Area sizes unused", where, why)
    elif unfished := sorted(set(settings.area_sizes) - set(fitted.design.levels.get("area", []))):
        why = f"The index does not cover these areas, which have no records: {listed(unfished)}."
        yield Notice("left_out", "Area not fished", where, why)
    if fitted.fleet.family.startswith("delta") and fitted.caught.all():
        why = "No catch is zero, so the chance of a catch is 1 throughout."
        yield Notice("assumed", "CPUE family", where, why)
    if np.isfinite(prior_sd := fitted.parts[-1].model.prior_sd):
        why = (
            "Some levels have no zero catch, or nothing else, so their effects on the chance of a "
            f"catch are not finite. All its logit effects get a normal prior with SD {prior_sd:g}."
        )
        yield Notice("assumed", "Prior on the chance of a catch", where, why)
    if settings.base_year is not None and settings.base_year not in fitted.steps[-1].years:
        why = f"It has no index for {settings.base_year}, so its own is relative to its mean."
        yield Notice("assumed", "Base year", where, why)
    yield from _confounded(fitted, where)
    yield from _tied_knots(fitted, where)
    yield from _few_clusters(fitted, where)


def _tied_knots(fitted: FittedFleet, where: str) -> Iterator[Notice]:
    for name, curve in fitted.design.curves.items():
        if (df := len(curve.knots) - 1) < (asked := fitted.fleet.curves[name]):
            why = f"Many records share a value, so {name} has {df} coefficients, not {asked}."
            yield Notice("assumed" if df else "warning", "Simpler curve", where, why)


def _few_clusters(fitted: FittedFleet, where: str) -> Iterator[Notice]:
    if (years := fitted.clusters) is None:
        return
    if years["thin"].any():
        why = (
            f"In {listed_years(years.index[years['thin']])}, too few clusters by "
            f"{fitted.fleet.clusters} share the records to show their error. The CV is at least "
            "what the correlation within all years' clusters implies."
        )
        yield Notice("warning", "Too few clusters", where, why)
    if (few := ~years["thin"] & (years["effective"].round(9) < ENOUGH_CLUSTERS)).any():
        why = (
            f"In {listed_years(years.index[few])}, the records amount to under {ENOUGH_CLUSTERS} "
            f"equal clusters by {fitted.fleet.clusters}, so the CV is rough and tends to be too "
            "low. The interval is widened for this."
        )
        yield Notice("warning" if few.mean() > 0.5 else "assumed", "Few clusters", where, why)


def _confounded(fitted: FittedFleet, where: str) -> Iterator[Notice]:
    unknown = np.array(fitted.design.labels())[~fitted.parts[0].aliasing.estimable(), 0]
    if len(unknown):
        why = (
            f"The records do not determine {counted(len(unknown), 'coefficient')} of "
            f"{listed(dict.fromkeys(unknown))}. No index that is given depends on how they are set."
        )
        yield Notice("warning", "Confounded terms", where, why)


def joint_notices(
    joint: Joint, fits: Sequence[FittedFleet], weights: Mapping[str, float], settings: CpueSettings
) -> Iterator[Notice]:
    """Fleets that could not be joined, weights that were assumed, and fleets that disagree."""
    for name in [name for name, weight in weights.items() if weight and name not in joint.levels]:
        why = f"It shares no year with {listed(joint.levels)}, so the combined index lacks it."
        yield Notice("warning", "Fleet not joined", f"fleet {name}", why)
    where = f"fleets {listed(joint.levels)}"
    if len(joint.levels) > 1 and all(own.weight is None for own in settings.fleets.values()):
        why = "They count equally. Give each its share of the grounds as weight in [cpue.fleets]."
        sizes = [len(f.caught) / len(f.cells.years) for f in fits if f.fleet.name in joint.levels]
        if uneven := max(sizes) > UNEVEN_FLEETS * min(sizes):
            why += f" One has {max(sizes) / min(sizes):,.0f} times another's records a year."
        yield Notice("warning" if uneven else "assumed", "Equal weights", where, why)
    if joint.disagreement_sd > MAX_DISAGREEMENT_SD:
        why = (
            f"They differ from their common trend with a log SD of {joint.disagreement_sd:.2f}, "
            "so the combined index depends much on their weights. Its CV includes this."
        )
        yield Notice("warning", "Fleets disagree", where, why)

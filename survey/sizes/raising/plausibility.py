"""What the raising borrowed or left out, and samples that do not fit their catches."""

from typing import Any

import numpy as np

from schemas import Notice
from schemas.wording import listed, place
from survey.arrays import Mask
from survey.sizes import classes
from survey.sizes.raising.expansion import MOST_BORROWED, TOTALS, Raised
from survey.sizes.raising.misfits import far_above

COUNT_SLACK, FEW_ANIMALS = 1.25, 10
"""A count that was itself worked out from a subsample can be this far from a factor's."""
MISFACTORED = "Raising factor does not give the catch"


def raising_notices(raised: Raised) -> list[Notice]:
    """What was borrowed or left out, and samples that look to be in the wrong unit."""
    finders = (
        *(_mostly_borrowed, _unmeasured, _unmeasured_parts, _unraised),
        *(_oversized, _misfactored, _dwarfed),
    )
    return [notice for find in finders for notice in find(raised)]


def _mostly_borrowed(raised: Raised) -> list[Notice]:
    block = raised.block
    share = raised.borrowed_share(np.ones(len(block.design), dtype=bool))
    if share <= MOST_BORROWED:
        return []
    unsampled = raised.unsampled[raised.basis]
    order = np.argsort(-unsampled, kind="stable")[: np.count_nonzero(unsampled)]
    why = (
        f"{share:.1%} of the stock is in catches or strata with no length sample, most of it in "
        f"stratum {listed(block.design['stratum'].iloc[order], 3)}. Its sizes and sexes are "
        "taken from other catches, and the CVs do not allow for that. Add any lengths that exist."
    )
    return [Notice("warning", "Lengths mostly borrowed", place(block.year, block.species), why)]


def _unmeasured(raised: Raised) -> list[Notice]:
    block, basis = raised.block, raised.basis
    catch = block.of_hauls("weight_kg" if basis == "weight" else "count")
    totals = block.of_strata(TOTALS[basis])
    sampled = np.bincount(block.stratum_of, raised.factor, len(totals)) > 0
    unmeasured = (catch > 0) & (raised.factor == 0)
    hauls, notices = block.hauls["haul_id"].to_numpy(), []
    strata = block.design["stratum"].tolist()
    for position in np.union1d(block.stratum_of[unmeasured], np.flatnonzero(~sampled)):
        stratum = strata[position]
        where = place(block.year, block.species, f"stratum {stratum}")
        unmeasured_hauls = hauls[unmeasured & (block.stratum_of == position)].tolist()
        if unmeasured_hauls and sampled[position]:
            names = listed(unmeasured_hauls, 30)
            why = f"No lengths from haul {names}: the stratum's distribution is used."
            notices.append(Notice("imputed", "Catch with no length sample", where, why))
        elif totals[position] > 0 and not sampled[position]:
            why = "No length sample: the distribution of the whole survey is used."
            notices.append(Notice("imputed", "Stratum with no length sample", where, why))
        elif np.isnan(totals[position]) and block.of_strata("biomass_t")[position] > 0:
            why = "It has a biomass but no counts, so it has no numbers at length."
            notices.append(Notice("left_out", "Stratum with no counts", where, why))
    return notices


def _unmeasured_parts(raised: Raised) -> list[Notice]:
    factors, parts, hauls = raised.factors, raised.factors.parts, len(raised.block.hauls)
    caught = (parts.weight_kg > 0) | (parts.number > 0)
    as_whole = factors.raised[:hauls] > 0
    by_part = ((raised.factor > 0) & ~as_whole)[parts.haul] & (np.arange(len(caught)) >= hauls)
    unmeasured = by_part & caught & (factors.raised == 0)
    why = (
        "A part of the catch has no lengths, and takes the stratum's distribution. "
        "That misplaces it if the catch was sorted by size or sex."
    )
    return _of_parts(raised, unmeasured, "imputed", "Part with no length sample", why)


def _unraised(raised: Raised) -> list[Notice]:
    factors = raised.factors
    idle = (factors.measured > 0) & (factors.raised == 0)
    why = f"The catch has no {raised.basis} to raise its lengths by, so they are not used."
    return _of_parts(raised, idle, "left_out", "Lengths that cannot be raised", why)


def _oversized(raised: Raised) -> list[Notice]:
    factors, parts = raised.factors, raised.factors.parts
    over = (factors.measured > 1.001 * parts.number) & (raised.basis == "count")
    why = "More were measured than were counted. Check the catch's count."
    over &= (factors.raised > 0) & ~factors.given
    return _of_parts(raised, over, "warning", "Sample larger than catch", why)


def _misfactored(raised: Raised) -> list[Notice]:
    """Given factors that raise the sample to far more or less than its catch."""
    factors, parts = raised.factors, raised.factors.parts
    if not factors.given.any():
        return []
    fewer, more = np.sort([factors.raised, parts.number], axis=0)
    lighter, heavier = np.sort([factors.raised_kg, parts.weight_kg], axis=0)
    by_weight = far_above(heavier, lighter) & (factors.raised_kg > 0)
    wrong = (more > COUNT_SLACK * fewer + FEW_ANIMALS) & (fewer > 0) | by_weight
    wrong |= factors.raised < factors.measured / COUNT_SLACK
    wrong &= factors.given & (factors.raised > 0)
    why = (
        "The sample times its raising factor is far from the catch; the factor is used. Check "
        "that it is the catch over the sample, and that the lengths are not raised already."
    )
    return _of_parts(raised, wrong, "warning", MISFACTORED, why)


def _dwarfed(raised: Raised) -> list[Notice]:
    """Centimetres for millimetres make a sample light, and so its raising factor huge."""
    samples = raised.samples
    upper = classes.lower_bound(samples.class_number + 1, samples.width_mm)
    median = classes.median_length(upper, samples.number.sum(axis=0))
    longest = np.where(samples.number > 0, upper, 0).max(axis=1)
    dwarfed = (longest < median / 5) & (samples.number.sum(axis=1) >= 5) & (raised.factor > 0)
    why = "Even its longest is under a fifth of the year's median length. Check the unit."
    whole_catches = np.pad(dwarfed, (0, len(raised.factors.raised) - len(dwarfed)))
    return _of_parts(raised, whole_catches, "warning", "Sample of very short lengths", why)


def _of_parts(raised: Raised, which: Mask, kind: Any, topic: str, why: str) -> list[Notice]:
    if not which.any():
        return []
    block, parts = raised.block, raised.factors.parts
    hauls = block.hauls["haul_id"].iloc[parts.haul[which]]
    names = [f"{h} (part {p})" if p else h for h, p in zip(hauls, parts.part[which], strict=True)]
    return [Notice(kind, topic, place(block.year, block.species, f"haul {listed(names, 5)}"), why)]

"""What the user is told of the age-2 index: lost regions, and numbers that need a look."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from schemas import Notice
from schemas.wording import counted, listed, listed_years, place
from survey.arrays import ratio
from survey.sizes.age2.estimate import UNIDENTIFIED, WIDEST_CV, Estimate
from survey.sizes.age2.samples import RegionSample
from survey.sizes.age2.settings import Age2Settings, MixtureSettings
from survey.sizes.raising.composition import MOST_UNSEXED

NOTABLE_SHARE = 0.01
"""A gap between index and count of under this share of a region's animals is no cause to warn."""
TO_LOOK_AT = "Age-2 fit to look at"
CAUSES = {
    "none": "no component in the range",
    "ambiguous": "several components in the range",
    "not_converged": "no convergence",
    "too_few": "too few measured",
    "unsexed": "most are unsexed",
}


def of_estimate(estimate: Estimate) -> Iterator[Notice]:
    """Why a region has no age 2 in one year, or what is doubtful about the one that it has."""
    sample = estimate.sample
    where = _place([estimate], f"region {sample.region}")
    if estimate.status in UNIDENTIFIED:
        why = f"{_reason(estimate)} The total leaves this region out, and is marked."
        yield Notice("left_out", "Age 2 not identified", where, why)
    if estimate.status != "ok":
        return
    if estimate.why:
        yield Notice("assumed", "Largest component taken for age 2", where, estimate.why)
    unsexed = [_unsexed(sample)] if sample.unsexed > MOST_UNSEXED else []
    yield from (Notice("warning", TO_LOOK_AT, where, why) for why in [*unsexed, *estimate.doubts])


def _place(estimates: Sequence[Estimate], *parts: str) -> str:
    years = listed_years(estimate.sample.block.year for estimate in estimates)
    return place(years, estimates[0].sample.block.species, *parts)


def _unsexed(sample: RegionSample) -> str:
    return (
        f"{sample.unsexed:.0%} of the animals in the age-2 range are unsexed, and are not "
        'analysed. To count them, add "unsexed" to [age2] sexes, as in ["male", "unsexed"].'
    )


def _reason(estimate: Estimate) -> str:
    sample = estimate.sample
    if estimate.status == "unsexed":
        return _unsexed(sample)
    if estimate.status == "too_few":
        return (
            f"Too little for a fit: {sample.frequency.counts.sum():g} measured. It needs "
            f"{sample.settings.min_measured} in four classes, and for the delta-lognormal "
            "two hauls."
        )
    return estimate.why


def lost_regions(estimates: Sequence[Estimate], settings: Age2Settings) -> Iterator[Notice]:
    """One warning for all the years in which a species' total lacks a region."""
    lost = [estimate for estimate in estimates if estimate.status in UNIDENTIFIED]
    if not lost:
        return
    years = defaultdict(list)
    for estimate in lost:
        years[estimate.sample.region, estimate.status].append(estimate.sample.block.year)
    places = [
        f"{region} ({listed_years(these)}: {CAUSES[status]})"
        for (region, status), these in sorted(years.items())
    ]
    why = (
        f"Age 2 could not be identified in {counted(len({r for r, _ in years}), 'region')}: "
        f"{listed(places, 6)}. The total is too low there, and is marked incomplete."
    )
    if any(estimate.method == "separate" for estimate in lost):
        why += (
            f' Given {settings.min_years} years, [age2] method = "joint" fits them together, and '
            "finds age 2 where one year alone does not show it."
        )
    why += "".join(dict.fromkeys(f" {e.why}" for e in lost if e.method == "joint"))
    yield Notice("warning", "Age-2 total lacks a region", _place(lost), why)


def too_few_years(samples: Sequence[RegionSample], settings: Age2Settings) -> Notice:
    """Say that a region's years are fitted singly, though a joint fit was asked for."""
    years = listed_years(sample.block.year for sample in samples)
    where = place(years, samples[0].block.species, f"region {samples[0].region}")
    why = (
        f"A joint fit needs {settings.min_years} years with enough lengths, and this region has "
        f"{len(samples)}. Each year is fitted singly."
    )
    return Notice("warning", "Too few years for a joint age-2 fit", where, why)


def unused_settings(settings: Age2Settings) -> Iterator[Notice]:
    """Warn of settings that shape the yearly fit alone, when some region was fitted jointly."""
    usual, names = Age2Settings(), [*MixtureSettings.model_fields, "as_hauls", "minor_share"]
    names.remove("max_iterations")
    if unused := [name for name in names if getattr(settings, name) != getattr(usual, name)]:
        why = (
            f"The joint fit does not use {listed(unused)}: its components are always six ages. "
            'Remove them, or set method = "separate" to have them followed.'
        )
        yield Notice("warning", "Settings of the yearly age-2 fit", "[age2]", why)


def far_from_count(estimates: Sequence[Estimate], *, allow_for_others: bool = True) -> bool:
    """Whether these regions' age 2, if fitted jointly, is far from their plain count.

    A count above the index is to be expected as far as other ages usually reach into the range.
    """
    known = [estimate for estimate in estimates if estimate.status == "ok"]
    if all(estimate.method != "joint" for estimate in known):
        return False
    index = sum(estimate.values()[0] for estimate in known)
    others = sum(estimate.others_in_range for estimate in known) if allow_for_others else 0
    count = sum(estimate.sample.in_range() for estimate in known)
    fewer, more = (count, index) if count < index else (index + others, count)
    notable = more - fewer > NOTABLE_SHARE * sum(estimate.sample.total for estimate in known)
    return bool(notable and more > known[0].sample.settings.count_ratio * fewer)


def _against_count(estimates: Sequence[Estimate]) -> str:
    low, high = estimates[0].sample.range_mm
    ratios = [f"{ratio(e.sample.in_range(), e.values()[0], at_zero=inf):.2f}" for e in estimates]
    return (
        f"The plain count of {low:g}-{high:g} mm is {listed(ratios, 8)} times the number at age 2."
    )


def of_joint_fit(estimates: Sequence[Estimate]) -> Iterator[Notice]:
    """The years of one region in which the joint fit may have taken another age for age 2."""
    sample = estimates[0].sample
    region, (low, high) = f"region {sample.region}", sample.range_mm
    apart = [e for e in estimates if far_from_count([e], allow_for_others=False)]
    if far := [estimate for estimate in apart if far_from_count([estimate])]:
        why = (
            f"{_against_count(far)} Other ages at their usual lengths do not explain that. Either "
            "growth was unusual, or the fit has mistaken an age: follow the cohorts in the "
            "report's stacked frequencies."
        )
        yield Notice("warning", "Age 2 differs from the plain count", _place(far, region), why)
    if shared := [estimate for estimate in apart if not far_from_count([estimate])]:
        why = (
            f"{_against_count(shared)} Other ages usually reach that far into the range, so the "
            "index rests on how the fit parts them."
        )
        yield Notice("assumed", "Other ages in the age-2 range", _place(shared, region), why)
    if astray := [e for e in estimates if e.values()[1] < low or e.values()[1] > high]:
        means = listed([f"{estimate.values()[1]:.1f}" for estimate in astray], 8)
        why = f"Its mean is {means} mm, outside {low:g}-{high:g} mm, so it may be another age."
        yield Notice("warning", "Age 2 lies outside its range", _place(astray, region), why)
    if wide := [e for e in estimates if e.values()[2] > WIDEST_CV * e.values()[1]]:
        why = f"Age 2's lengths have a CV above {WIDEST_CV:.0%}, so it may hold more than one age."
        yield Notice("warning", "Age 2 is wide for one age", _place(wide, region), why)

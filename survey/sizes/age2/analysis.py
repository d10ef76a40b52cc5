"""From every year's samples to the tables and notices of the age-2 index."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from schemas import Notice
from survey.biomass.indices import INDEX_COLUMNS
from survey.sizes.age2 import plausibility
from survey.sizes.age2.estimate import Estimate
from survey.sizes.age2.index import Age2
from survey.sizes.age2.joint.estimates import fit_jointly
from survey.sizes.age2.samples import RegionSample
from survey.sizes.age2.settings import Age2Settings


def age2_index(
    years: Sequence[Age2], settings: Age2Settings, level: float, seed: int
) -> tuple[list[tuple[str, pd.DataFrame]], list[Notice]]:
    """Fit what is not yet fitted. Gives pieces of tables under their names, and the notices."""
    notices = list(_fit_regions(years, settings, seed)) if settings.method == "joint" else []
    tables, by_species = [], defaultdict[object, list[Estimate]](list)
    for year in years:
        year.fit_singly()
        by_species[year.key["species"]] += year.regions
        tables += _tables(year, level)
    for estimates in by_species.values():
        notices += plausibility.lost_regions(estimates, settings)
        notices += [notice for one in estimates for notice in plausibility.of_estimate(one)]
    return tables, notices


def _fit_regions(years: Sequence[Age2], settings: Age2Settings, seed: int) -> Iterator[Notice]:
    """Give a joint fit to each species and region that has the years for one."""
    regions: dict[tuple[str, str], dict[Age2, RegionSample]] = defaultdict(dict)
    for year in years:
        for sample in (sample for sample in year.samples if not sample.obstacle):
            regions[sample.block.species, sample.region][year] = sample
    if any(len(by_year) >= settings.min_years for by_year in regions.values()):
        yield from plausibility.unused_settings(settings)
    for (_, region), by_year in sorted(regions.items()):
        samples = list(by_year.values())
        if len(samples) < settings.min_years:
            yield plausibility.too_few_years(samples, settings)
            continue
        estimates = fit_jointly(samples, seed)
        for year, estimate in zip(by_year, estimates, strict=True):
            year.estimates[region] = estimate
        yield from plausibility.of_joint_fit(estimates)


def _tables(year: Age2, level: float) -> list[tuple[str, pd.DataFrame]]:
    table = year.table(level)
    rows = [*([estimate] for estimate in year.regions), year.regions]
    return [
        ("age2", table.assign(far_from_count=[plausibility.far_from_count(row) for row in rows])),
        ("indices", pd.DataFrame(year.indices(table), columns=[*INDEX_COLUMNS, "status"])),
        *(("age2_classes", classes) for classes in year.classes()),
        *(("age2_components", parts) for parts in year.components()),
    ]

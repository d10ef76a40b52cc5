"""The age-2 index of one year and species: the tables of its regions and their total."""

from typing import Any

import numpy as np
import pandas as pd

from survey.arrays import Array, Mask, ratio
from survey.settings import ONE_REGION, TOTAL
from survey.sizes.age2.estimate import UNIDENTIFIED, Estimate
from survey.sizes.age2.modal_analysis import STATISTICS, fit_singly
from survey.sizes.age2.samples import Frequency, RegionSample
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.raising.composition import MOST_UNSEXED
from survey.sizes.raising.expansion import BORROWED, Raised
from survey.uncertainty.blocks import Block
from survey.uncertainty.bootstrap import Draws, errors


def regions_of(block: Block, settings: Age2Settings) -> dict[str, Mask]:
    """The strata of each region of the modal analysis."""
    groups = block.groups(settings.group_by)
    return {ONE_REGION if name == TOTAL else name: group for name, group in groups.items()}


def over_regions(number: Array, mean: Array) -> tuple[Array, Array]:
    """The sum of the known numbers over the last axis, and their mean length.

    >>> [float(x) for x in over_regions(np.array([1, 3, np.nan]), np.array([10, 14, np.nan]))]
    [4.0, 13.0]
    """
    total = np.nansum(number, axis=-1)
    return total, ratio(np.nansum(number * mean, axis=-1), total)


class Age2:
    """One year and species: each region's sample, gathering replicates, and then its estimate."""

    def __init__(self, raised: Raised, sexes: tuple[str, ...], settings: Age2Settings) -> None:
        whole, self.raised = Frequency.of(raised.samples, sexes), raised
        self.samples = [
            RegionSample(raised, whole, name, group, settings)
            for name, group in regions_of(raised.block, settings).items()
        ]
        self.key = {"year": raised.block.year, "species": raised.block.species}
        self.estimates: dict[str, Estimate] = {}

    def add(self, draws: Draws) -> None:
        """Raise a batch of replicates."""
        expansion = self.raised.numbers(draws)
        for sample in self.samples:
            sample.add(draws, expansion)

    def fit_singly(self) -> None:
        """Give the yearly fit to each region that has no estimate yet."""
        for sample in self.samples:
            if sample.region not in self.estimates:
                self.estimates[sample.region] = fit_singly(sample)
            sample.batches.clear()

    @property
    def regions(self) -> list[Estimate]:
        """The estimates, in the order of the regions."""
        return [self.estimates[sample.region] for sample in self.samples]

    def table(self, level: float) -> pd.DataFrame:
        """A row for each region, and the total over those in which age 2 was identified."""
        number, mean, sd = np.array([region.values() for region in self.regions]).T
        analysed = np.array([sample.total for sample in self.samples])
        estimate = self._with_total(np.column_stack([number, mean, analysed]))
        replicates = np.stack([region.replicates() for region in self.regions], axis=1)
        cv, lower, upper = errors(estimate, self._with_total(replicates), level)
        upper[:, 2] = np.minimum(upper[:, 2], 1)
        variance = over_regions(number, sd**2 + (mean - estimate[-1, 1]) ** 2)[1]
        identified = np.where(np.isnan(number), 0, analysed)
        columns = {
            "region": [*(sample.region for sample in self.samples), TOTAL],
            "number": estimate[:, 0],
            "mean_mm": estimate[:, 1],
            "sd_mm": np.append(sd, np.sqrt(variance)),
            "status": [*map(self._region_status, self.regions), self._status()],
        }
        for at, names in enumerate(
            [
                ("cv", "lower", "upper"),
                ("mean_cv", "mean_lower_mm", "mean_upper_mm"),
                ("share_cv", "share_lower", "share_upper"),
            ]
        ):
            columns |= dict(zip(names, (cv[:, at], lower[:, at], upper[:, at]), strict=True))
        analysed = np.append(analysed, analysed.sum())
        columns |= {"share": estimate[:, 2], "analysed_number": analysed}
        columns["identified"] = ratio(np.append(identified, identified.sum()), analysed)
        table = pd.DataFrame(self.key | columns)
        table.loc[table["status"] == "unsampled", "analysed_number"] = np.nan
        table = table.merge(self._fits(), on="region", how="left")
        return table.assign(in_range_number=self._plain_counts(number))

    def _plain_counts(self, number: Array) -> Array:
        """Each region's count within the range. The total is over the regions of the index's."""
        counts = np.array([sample.in_range() for sample in self.samples])
        total = np.nan if self._none_identified() else counts[~np.isnan(number)].sum()
        return np.append(counts, total)

    def _none_identified(self) -> bool:
        return self._status() == "incomplete" and all(r.status != "ok" for r in self.regions)

    def _with_total(self, values: Array) -> Array:
        """Number, mean and share by region and in total, from number, mean and whole number."""
        number, mean, whole = np.moveaxis(values, -1, 0)
        total, total_mean = over_regions(number, mean)
        if self._none_identified():
            total = total * np.nan
        share = ratio(total, np.where(np.isnan(number), 0, whole).sum(axis=-1))
        regions = np.stack([number, mean, ratio(number, whole)], axis=-1)
        last = np.stack([total, total_mean, share], axis=-1)[..., None, :]
        return np.concatenate([regions, last], axis=-2)

    def _region_status(self, region: Estimate) -> str:
        borrowed = self.raised.status(region.sample.group) == BORROWED
        return BORROWED if borrowed and region.status == "ok" else region.status

    def _status(self) -> str:
        if any(region.status in UNIDENTIFIED for region in self.regions):
            return "incomplete"
        if any(sample.unsexed > MOST_UNSEXED for sample in self.samples):
            return "partly_unsexed"
        status = self.raised.status(np.ones(len(self.raised.block.design), dtype=bool))
        return "ok" if status == "complete" else status

    def _fits(self) -> pd.DataFrame:
        rows = [
            {"region": region.sample.region, "measured": region.sample.frequency.counts.sum()}
            | {"components": len(region.components) or None}
            | {name: region.statistics.get(name) for name in STATISTICS}
            | {"method": region.method}
            for region in self.regions
        ]
        kinds = {"components": "Int64", "df": "Int64", "spread": "str", "method": "str"}
        return pd.DataFrame(rows).astype(dict.fromkeys(STATISTICS, float) | kinds)

    def indices(self, table: pd.DataFrame) -> list[tuple]:
        """The total's rows in the survey's indices."""
        total = table.iloc[-1]
        status = "complete" if total["status"] == "ok" else total["status"]
        columns = {
            "age2_number": ["number", "cv", "lower", "upper"],
            "age2_mean_mm": ["mean_mm", "mean_cv", "mean_lower_mm", "mean_upper_mm"],
        }
        return [(*self.key.values(), name, *total[c], status) for name, c in columns.items()]

    def components(self) -> list[pd.DataFrame]:
        """Every fitted component, with its number in the stock."""
        tables = []
        for region in (region for region in self.regions if len(region.components)):
            parts = region.components
            columns = {"component": parts.index + 1, "number": region.sample.total * parts["share"]}
            table = self._keyed(region.sample, columns).join(parts)
            tables.append(table.assign(age2=parts.index == region.age2))
        return tables

    def classes(self) -> list[pd.DataFrame]:
        """The numbers observed and fitted in each class, between true lengths."""
        tables = []
        for region in (region for region in self.regions if region.sample.frequency.counts.any()):
            sample, edges = region.sample, region.sample.frequency.edges
            columns = {"lower_mm": np.append(np.nan, edges), "upper_mm": np.append(edges, np.nan)}
            columns["number"] = sample.total * sample.proportions()
            tables.append(self._keyed(sample, columns | {"fitted": sample.total * region.fitted}))
        return tables

    def _keyed(self, sample: RegionSample, columns: dict[str, Any]) -> pd.DataFrame:
        return pd.DataFrame(self.key | {"region": sample.region} | columns)

"""The age-2 index of one year and species: its regions, their total, and what went wrong."""

from typing import Any

import numpy as np
import pandas as pd

from schemas import Check, Notice
from schemas.wording import place
from survey.arrays import Array, Mask, ratio
from survey.settings import ONE_REGION, TOTAL
from survey.sizes.age2.mixture.fit import ADVICE, Mixture, rivals
from survey.sizes.age2.modal_analysis import Frequency, Modes, age2_components
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.raising.composition import MOST_UNSEXED
from survey.sizes.raising.expansion import Raised
from survey.uncertainty.blocks import Block
from survey.uncertainty.bootstrap import Draws, errors

UNIDENTIFIED = ("none", "ambiguous", "not_converged", "too_few", "unsexed")
POOR_FIT_P = 0.001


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
    """Each region's modal analysis, gathering replicates."""

    def __init__(self, raised: Raised, sexes: tuple[str, ...], settings: Age2Settings) -> None:
        whole, self.raised = Frequency.of(raised.samples, sexes), raised
        self.regions = [
            Modes(raised, whole, name, group, settings)
            for name, group in regions_of(raised.block, settings).items()
        ]
        self.key = {"year": raised.block.year, "species": raised.block.species}
        self.replicates = np.empty((0, len(self.regions), 3))

    def add(self, draws: Draws) -> None:
        """Raise and refit a batch of replicates."""
        expansion = self.raised.numbers(draws)
        batch = np.stack([modes.replicate(draws, expansion) for modes in self.regions], axis=1)
        self.replicates = np.concatenate([self.replicates, batch])

    def table(self, level: float) -> pd.DataFrame:
        """A row for each region, and the total over those in which age 2 was identified."""
        number, mean, sd = np.array([modes.estimate() for modes in self.regions]).T
        analysed = np.array([modes.total for modes in self.regions])
        estimate = self._with_total(np.column_stack([number, mean, analysed]))
        cv, lower, upper = errors(estimate, self._with_total(self.replicates), level)
        upper[:, 2] = np.minimum(upper[:, 2], 1)
        variance = over_regions(number, sd**2 + (mean - estimate[-1, 1]) ** 2)[1]
        identified = np.where(np.isnan(number), 0, analysed)
        columns = {
            "region": [*(modes.region for modes in self.regions), TOTAL],
            "number": estimate[:, 0],
            "mean_mm": estimate[:, 1],
            "sd_mm": np.append(sd, np.sqrt(variance)),
            "status": [*(modes.status for modes in self.regions), self._status()],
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
        return table.merge(self._fits(), on="region", how="left")

    def _with_total(self, values: Array) -> Array:
        """Number, mean and share by region and in total, from number, mean and whole number."""
        number, mean, whole = np.moveaxis(values, -1, 0)
        total, total_mean = over_regions(number, mean)
        if self._status() == "incomplete" and all(m.status != "ok" for m in self.regions):
            total = total * np.nan
        share = ratio(total, np.where(np.isnan(number), 0, whole).sum(axis=-1))
        regions = np.stack([number, mean, ratio(number, whole)], axis=-1)
        last = np.stack([total, total_mean, share], axis=-1)[..., None, :]
        return np.concatenate([regions, last], axis=-2)

    def _status(self) -> str:
        if any(modes.status in UNIDENTIFIED for modes in self.regions):
            return "incomplete"
        if any(modes.unsexed > MOST_UNSEXED for modes in self.regions):
            return "partly_unsexed"
        known = self.regions[0].expansion.known
        status = self.raised.block.status(known, np.ones(len(known), dtype=bool))
        return "ok" if status == "complete" else status

    def _fits(self) -> pd.DataFrame:
        names = ["spread", "effective_n", "deviance", "df", "common_cv_p"]
        rows = [
            {"region": modes.region, "measured": modes.frequency.counts.sum()}
            | {"components": len(modes.mixture.components) if modes.mixture else None}
            | {name: getattr(modes.mixture, name, None) for name in names}
            for modes in self.regions
        ]
        kinds = {"components": "Int64", "df": "Int64", "spread": "str"}
        return pd.DataFrame(rows).astype(dict.fromkeys(names, float) | kinds)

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
        return [
            self._keyed(
                modes, {"component": parts.index + 1, "number": modes.total * parts["share"]}
            )
            .join(parts)
            .assign(age2=parts.index == modes.age2)
            for modes in self.regions
            if modes.mixture and len(parts := modes.mixture.components)
        ]

    def classes(self) -> list[pd.DataFrame]:
        """The numbers observed and fitted in each class, between true lengths."""
        tables = []
        for modes in (modes for modes in self.regions if modes.frequency.counts.any()):
            edges = modes.frequency.edges
            fitted = modes.mixture.fitted.sum(axis=0) * modes.total if modes.mixture else np.nan
            columns = {"lower_mm": np.append(np.nan, edges), "upper_mm": np.append(edges, np.nan)}
            tables.append(
                self._keyed(modes, columns | {"number": modes.observed(), "fitted": fitted})
            )
        return tables

    def _keyed(self, modes: Modes, columns: dict[str, Any]) -> pd.DataFrame:
        return pd.DataFrame(self.key | {"region": modes.region} | columns)

    def notices(self) -> list[Notice]:
        """Regions with no age 2, and fits that need a look."""
        notices = []
        for modes in self.regions:
            where = place(modes.block.year, modes.block.species, f"region {modes.region}")
            if modes.status in UNIDENTIFIED:
                why = f"{_reason(modes)} The total leaves this region out, and is marked."
                notices.append(Notice("left_out", "Age 2 not identified", where, why))
            for why in _doubts(modes, len(self.replicates)):
                notices.append(Notice("warning", "Age-2 fit to look at", where, why))
        return notices


def _unsexed(modes: Modes) -> str:
    return (
        f"{modes.unsexed:.0%} of the animals in the age-2 range are unsexed, and are not analysed. "
        'To count them, add "unsexed" to [age2] sexes, as in ["male", "unsexed"].'
    )


def _reason(modes: Modes) -> str:
    if modes.status == "unsexed":
        return _unsexed(modes)
    if modes.status == "too_few":
        return (
            f"Too little for a fit: {modes.frequency.counts.sum():g} measured. It needs "
            f"{modes.settings.min_measured} in four classes, and for the delta-lognormal two hauls."
        )
    if modes.mixture is None or modes.status == "not_converged":
        return f"The fit did not converge. {ADVICE}"
    low, high = modes.settings.mean_range(modes.region)
    means = ", ".join(f"{mean:.1f}" for mean in modes.mixture.components["mean_mm"])
    return (
        f"{'No' if modes.status == 'none' else 'More than one'} component has its mean in "
        f"{low:g}-{high:g} mm: the means are {means} mm. Set the region's range or the number of "
        "components, or require a component in [[age2.component]]."
    )


def _doubts(modes: Modes, replicates: int) -> list[str]:
    from scipy.special import chdtrc

    mixture, doubts = modes.mixture, []
    if mixture is None or modes.age2 is None:
        return []
    _, mean, sd = modes.estimate()
    if modes.unsexed > MOST_UNSEXED:
        doubts.append(_unsexed(modes))
    if mixture.components.loc[modes.age2, "at_bound"] and not np.isnan(mean):
        doubts.append(f"The mean of age 2 is held at its bound of {mean:g} mm.")
    if sd > 0.2 * mean:
        doubts.append(f"Age 2 has an SD of {sd:.2g} mm, so it may hold more than one age.")
    if mixture.df > 0 and chdtrc(mixture.df, mixture.deviance) < POOR_FIT_P:
        doubts.append(f"It fits poorly: deviance {mixture.deviance:.0f} on {mixture.df} df.")
    if modes.unconverged > 0.05 * replicates:
        doubts.append(
            f"{modes.unconverged} of {replicates} bootstrap refits did not converge, and count "
            "as they stood."
        )
    return doubts + _other_readings(modes, mixture)


def _other_readings(modes: Modes, mixture: Mixture) -> list[str]:
    """The errors are those of the chosen model, so say if another gives a very different share."""
    share, readings = mixture.components.loc[modes.age2, "share"], []
    for parts in rivals(mixture):
        found = age2_components(parts, modes.settings.mean_range(modes.region))
        other = parts.loc[found[0], "share"] if len(found) == 1 else share
        if abs(other - share) > max(0.2 * share, 0.01):
            readings.append(
                f"A fit of {len(parts)} components is nearly as good, and gives age 2 a share of "
                f"{other:.1%}, not {share:.1%}. Set [age2] components if the number is known."
            )
    return readings


def convergence(table: pd.DataFrame) -> list[Check]:
    """One check of all the fits in an ``age2`` table.

    >>> rows = {"year": [2012], "species": "all", "region": "U", "status": "not_converged"}
    >>> convergence(pd.DataFrame(rows | {"components": 3}))[0].detail
    'No convergence in 2012, region U.'
    """
    failed = table[table["status"] == "not_converged"]
    if failed.empty:
        fits = int(table["components"].notna().sum())
        return [Check("Age-2 mixtures", True, f"{fits} of {fits} converged.")] if fits else []
    rows = zip(failed["year"], failed["species"], failed["region"], strict=True)
    places = [place(year, species, f"region {region}") for year, species, region in rows]
    return [Check("Age-2 mixtures", False, f"No convergence in {'; '.join(places)}.", ADVICE)]

"""From the length samples to the doubts about their catches, and the marks that follow."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from schemas import Notice
from schemas.wording import place
from survey.biomass.analysis import SurveyResult
from survey.biomass.doubtful_catches import STATUSES, STOCK, mark_doubtful
from survey.biomass.wrong_units import WRONG_UNIT
from survey.settings import TOTAL
from survey.sizes.catch_weights.plausibility import misfit_notices, vessel_notices, year_warning
from survey.sizes.catch_weights.samples import samples_of, weighed
from survey.sizes.catch_weights.unmeasured import odd_mean_weights
from survey.sizes.catch_weights.vessels import odd_vessels, vessels_stakes
from survey.sizes.catch_weights.years import odd_years
from survey.sizes.raising.length_rows import Measured
from survey.sizes.raising.misfits import misfits
from survey.sizes.raising.plausibility import MISFACTORED
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import WeightLength
from survey.uncertainty.status import DOUBTFUL_CATCHES, DOUBTFUL_SIZES, OF_THE_SURVEY

UNMEASURED_SHARE = 0.2  # of a total; a haul of young looks the same, so less is not mentioned
GIVE_WAY = (
    *(*OF_THE_SURVEY, "relative", "borrowed_lengths", "partly_unsexed"),
    *("partly_unaged", "borrowed_ages", "far_off_ages"),
)
Stocks = dict[tuple[int, str], str]


@dataclass(frozen=True)
class Doubts:
    """The survey with its doubtful sums marked, and the suspect of each odd year and species."""

    survey: SurveyResult
    notices: list[Notice] = field(default_factory=list)
    suspects: Stocks = field(default_factory=dict)

    def marked(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table by size or age, marked where its sizes or either of its totals are in doubt."""
        sums = _doubtful_sums(self.survey)
        of_sizes = [key for key, name in self.suspects.items() if name in ("lengths", "specimens")]
        if table.empty or (sums.empty and not of_sizes):
            return table
        keys = table if "grouping" in table else table.assign(grouping=TOTAL, region=TOTAL)
        rows, status = pd.MultiIndex.from_frame(keys[sums.names]), table["status"]
        gives_way = status.isin(GIVE_WAY) & (status != "unrecorded")
        status = status.mask(gives_way & rows.droplevel([2, 3]).isin(of_sizes), DOUBTFUL_SIZES)
        return table.assign(status=status.mask(gives_way & rows.isin(sums), DOUBTFUL_CATCHES))

    def leading(self, notices: Iterable[Notice]) -> list[Notice]:
        """Its own notices, then these, less the warnings that a year's wrong unit brings on.

        Their remedies would mislead, and any that are sound return once the unit is mended.
        """
        kept = list(notices)
        for stock, suspect in self.suspects.items():
            here = re.compile(rf"(^|\(){re.escape(place(*stock))}($|[,)])")
            kept = [
                notice
                for notice in kept
                if notice.kind != "warning"
                or (suspect != "lengths" and notice.topic != MISFACTORED)
                or not here.search(notice.where)
            ]
        return [*self.notices, *kept]


def doubts_of(
    survey: SurveyResult, measured: Sequence[Measured], fit: WeightLength, settings: LengthSettings
) -> Doubts:
    """Set the catches against their samples: by vessel, by year, and the rest one by one."""
    totals = survey.biomass[survey.biomass["region"] == TOTAL].set_index(STOCK)[list(STATUSES)]
    warned = {notice.where for notice in survey.notices if notice.topic == WRONG_UNIT}
    suspects = {stock: "weights" for stock in totals.index if place(*stock) in warned}
    notices, at_stake, singles, sampled = list[Notice](), [], [], pd.Series()
    of_vessels: Stocks = {}
    if measured and len(samples := samples_of(survey, measured, fit, settings)):
        sampled = weighed(samples)["catch"]
        vessels = odd_vessels(samples.drop(index=_of_stocks(samples, suspects).index))
        if len(vessels):
            at_stake.append(stakes := vessels_stakes(survey, vessels, samples["catch"]))
            notices += vessel_notices(stakes, totals)
            short = vessels[vessels["suspect"] == "lengths"].set_index(STOCK)
            of_vessels = dict.fromkeys(short.index, "lengths")
            samples = samples[~samples["catch"].isin(stakes["catch"])]
            sampled = pd.concat([sampled, stakes["catch"]])
        if len(samples := weighed(samples)):
            years = odd_years(samples, fit.residuals.groupby("species")["length_mm"].median())
            years = years[~years.index.isin(list(suspects))].join(totals)
            notices += map(year_warning, years.reset_index().to_dict("records"))
            at_stake += _years_stakes(survey.strata, years["suspect"])
            suspects |= years["suspect"].to_dict()
            singles = [_with_changes(misfits(samples))]
    unmeasured = _with_changes(odd_mean_weights(survey, sampled))
    of_stock = unmeasured[STOCK].join(totals, on=STOCK)[totals.columns]
    shares = unmeasured[totals.columns].abs() / of_stock
    singles.append(unmeasured[(shares > UNMEASURED_SHARE).any(axis=1)].assign(measured=0.0))
    odd = pd.concat(singles, ignore_index=True)
    odd = odd.drop(index=_of_stocks(odd, suspects).index)
    marks = mark_doubtful(vars(survey), pd.concat([odd, *at_stake]))
    notices += misfit_notices(odd, totals)
    return Doubts(replace(survey, **marks), notices, suspects | of_vessels)


def _years_stakes(strata: pd.DataFrame, suspects: pd.Series) -> list[pd.DataFrame]:
    """The strata of the odd years. Wrong counts reach only the biomass that was imputed."""
    counts = _of_stocks(strata, suspects.index[suspects == "counts"])
    return [
        _of_stocks(strata, suspects.index[suspects.isin(["weights", "either"])]),
        counts.assign(biomass_t=counts["biomass_t"] * counts["imputed_share"]),
    ]


def _of_stocks(table: pd.DataFrame, stocks: Iterable) -> pd.DataFrame:
    if not (stocks := list(stocks)):
        return table.iloc[:0]
    return table[pd.MultiIndex.from_frame(table[STOCK]).isin(stocks)]


def _with_changes(odd: pd.DataFrame) -> pd.DataFrame:
    """What each would add to the biomass if its weight is the slip, or the number if its count."""
    times = odd["weight_kg"] / odd["expected_kg"]
    number = odd["number"].mask(odd["at_least"]) * (times - 1)
    return odd.assign(biomass_t=odd["biomass_t"] * (1 / times - 1), number=number)


def _doubtful_sums(survey: SurveyResult) -> pd.MultiIndex:
    """The years, species, groupings and regions whose biomass or number is doubtful."""
    regions, groups = (
        table[(table[list(STATUSES.values())] == DOUBTFUL_CATCHES).any(axis=1)]
        for table in (survey.biomass, survey.groups)
    )
    regions = regions.assign(grouping=regions["region"].where(regions["region"] == TOTAL, "region"))
    sums = pd.concat([regions, groups.rename(columns={"group": "region"})])
    return pd.MultiIndex.from_frame(sums[[*STOCK, "grouping", "region"]])

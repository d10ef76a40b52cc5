"""The status of the sums that rest on hauls, swept areas or strata's areas that are in doubt."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from survey.arrays import Array
from survey.biomass.doubtful_catches import mark_doubtful
from survey.biomass.sample import Sample
from survey.biomass.stratified import sum_by
from survey.hauls.stakes import Stake
from survey.uncertainty.status import DOUBTFUL_HAULS


def mark_doubtful_hauls(
    tables: Mapping[str, pd.DataFrame],
    sample: Sample,
    stakes: Sequence[Stake],
    amounts: Mapping[str, Array],
) -> dict:
    """The survey's tables that have a status, marked where the ``stakes`` could move a sum much.

    ``amounts`` has the ``biomass_t`` and ``number`` that each haul adds, as hauls by species.
    """
    design, species = sample.design, sample.parts.species
    at_stake = {}
    for name, added in amounts.items():
        moved = np.zeros((len(design), len(species)))
        for stake in stakes:
            columns = np.arange(len(species)) if stake.columns is None else stake.columns
            own = np.nan_to_num(added[np.ix_(stake.rows, columns)])
            change = own * (np.reshape(stake.factors, (-1, 1)) - 1)
            moved[:, columns] += np.abs(sum_by(change, sample.stratum[stake.rows], len(design)))
        at_stake[name] = moved.ravel()
    strata = design[["year", "stratum"]].merge(species.to_frame(name="species"), how="cross")
    return mark_doubtful(tables, strata.assign(**at_stake), DOUBTFUL_HAULS)

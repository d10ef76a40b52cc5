"""Catches from NMD catch samples: a row for each sorted part, with its raising factor."""

import pandas as pd

from pandalus.importing.nmd.notices import Teller
from schemas.findings import Findings
from schemas.wording import listed

ROUND = "1"  # the product type of whole animals
_CATCH = ["haul_id", "species"]


def parts(samples: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """The samples of living things, each with its ``species`` and a ``part`` of its own."""
    tell = Teller(samples, "sample", found)
    coded = samples.dropna(subset=["catchcategory", "aphia"]).groupby("aphia")["catchcategory"]
    by_aphia = samples["aphia"].map(coded.first()[coded.nunique() == 1]).astype("str")
    species = samples["catchcategory"].fillna(by_aphia).fillna("aphia " + samples["aphia"])
    species = species.fillna(samples["commonname"].where(samples["foreignobject"].isna()))
    why = "With no catchcategory, the species is known by its aphia code or its name"
    tell(samples["catchcategory"].isna() & species.notna(), "assumed", "No catchcategory", why)
    why = "The sample names no species, as for litter"
    tell(species.isna(), "left_out", "No species", why)
    for aphia, codes in coded.unique()[coded.nunique() > 1].items():
        why = f"{listed(codes)} are one species (aphia {aphia}), and are estimated apart."
        found.notice("warning", "One species under several codes", why)
    named = samples.assign(species=species)[species.notna()]
    return named.assign(part=_part_names(named, found))


def catches(parts: pd.DataFrame, measured: pd.Series, found: Findings) -> pd.DataFrame:
    """The ``catches`` table, given the number of usable lengths by sample.

    NMD's catchweight and catchcount are already those of the whole part, so its own
    raisingfactor, which tells how they were reached, is not applied again.
    """
    tell = Teller(parts, "sample", found)
    measured = measured.reindex(parts.index)
    factor = _raising_factors(parts, measured, tell)
    uncounted = ~(parts["catchcount"] > 0) & factor.notna()
    why = "With no catchcount, the number is that of the raised length sample"
    tell(uncounted, "imputed", "Count from the sample", why)
    count = parts["catchcount"].mask(uncounted, measured * factor)
    is_caught = (count > 0) | (parts["catchweight"] > 0) | (measured > 0)
    zeros = is_caught & ((count == 0) | (parts["catchweight"] == 0))
    why = "Something was caught, so a weight or count of 0 is left unknown"
    tell(zeros, "assumed", "Zero weight or count", why)
    weight = round_weights(parts["catchweight"], parts["catchproducttype"], tell)
    return parts[[*_CATCH, "part"]].assign(
        weight_kg=weight.mask(is_caught & (weight == 0)),
        count=count.mask(is_caught & (count == 0)),
        raising_factor=factor,
    )


def round_weights(weights: pd.Series, product_types: pd.Series, tell: Teller) -> pd.Series:
    """The weights, but for those of gutted or otherwise processed animals."""
    why = "The weight has no product type, and is taken as that of whole animals"
    tell(weights.notna() & product_types.isna(), "assumed", "No product type", why)
    processed = weights.notna() & (product_types.fillna(ROUND) != ROUND)
    why = "The weight is not of whole animals (product type 1), and is left unknown"
    tell(processed, "warning", "Not a round weight", why)
    return weights.mask(processed)


def _part_names(samples: pd.DataFrame, found: Findings) -> pd.Series:
    numbers = samples["catchpartnumber"].fillna("1")
    earlier = samples.groupby([*_CATCH, numbers]).cumcount()
    why = (
        "Samples of one catch have the same part number. They are added as separate parts; "
        "if they are of the same animals, delete one from catches.csv and lengths.csv"
    )
    Teller(samples, "sample", found)(earlier > 0, "warning", "Part number repeated", why)
    return numbers.mask(earlier > 0, numbers + "_" + (earlier + 1).astype("str"))


def _raising_factors(parts: pd.DataFrame, measured: pd.Series, tell: Teller) -> pd.Series:
    """catchweight / lengthsampleweight, as in StoX; failing that, catchcount / number measured."""
    amounts = parts[["catchweight", "lengthsampleweight", "catchcount", "lengthsamplecount"]]
    weight, sample_weight, count, sample_count = (amounts[n].where(amounts[n] > 0) for n in amounts)
    alike = parts["catchproducttype"].fillna(ROUND) == parts["sampleproducttype"].fillna(ROUND)
    by_weight = (weight / sample_weight).where(alike & (measured > 0))
    why = (
        "The number of lengths is not lengthsamplecount. Those that are there are taken "
        "to stand for the whole sample"
    )
    differs = by_weight.notna() & sample_count.notna() & (sample_count != measured)
    tell(differs, "assumed", "Sample not all listed", why)
    by_weight *= sample_count.fillna(measured) / measured
    by_count = count / measured
    why = "With no sample weight to compare with the catch's, lengths are raised to catchcount"
    tell(by_weight.isna() & by_count.notna(), "assumed", "Raised by count", why)
    why = "catchcount differs by over 10% from the lengths raised by weight. Both are kept"
    tell((by_weight * measured - count).abs() > 0.1 * count + 1, "warning", "Totals disagree", why)
    return by_weight.fillna(by_count)

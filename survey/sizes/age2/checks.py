"""What the age-2 fits pass or fail."""

import pandas as pd

from schemas import Check
from schemas.wording import place
from survey.sizes.age2.joint.fit import JOINT_ADVICE
from survey.sizes.age2.mixture.fit import ADVICE


def convergence(table: pd.DataFrame) -> list[Check]:
    """One check of all the fits in an ``age2`` table.

    >>> rows = {"year": [2012], "species": "all", "region": "U", "status": "not_converged"}
    >>> convergence(pd.DataFrame(rows | {"components": 3, "method": "separate"}))[0].detail
    'No convergence in 2012, region U.'
    """
    failed = table[table["status"] == "not_converged"]
    if failed.empty:
        fits = int(table["components"].notna().sum())
        return [Check("Age-2 mixtures", True, f"{fits} of {fits} converged.")] if fits else []
    rows = zip(failed["year"], failed["species"], failed["region"], strict=True)
    places = [place(year, species, f"region {region}") for year, species, region in rows]
    advice = JOINT_ADVICE if (failed["method"] == "joint").any() else ADVICE
    return [Check("Age-2 mixtures", False, f"No convergence in {'; '.join(places)}.", advice)]

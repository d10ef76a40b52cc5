import numpy as np
import pandas as pd
import pytest

import survey
from survey.screening import screen


def heaviest(strata, hauls, catches, **settings):
    result = survey.estimate(strata, hauls, catches, survey.SurveySettings(**settings))
    return screen(hauls, catches, result=result).heaviest


def test_shares_and_totals_worked_by_hand():
    """A: densities 1, 2 and 9 t/km² on 100 km² give 400 t. B: 2 t/km² on 50 km² gives 100 t."""
    strata = pd.DataFrame({"stratum": ["A", "B"], "area_km2": [100, 50]})
    hauls = pd.DataFrame({"haul_id": [*"1234"], "year": 2012, "stratum": [*"AAAB"]})
    catches = pd.DataFrame({"haul_id": [*"1234"], "weight_kg": [10, 20, 90, 20]})
    found = heaviest(strata, hauls.assign(swept_area_km2=0.01), catches, single_haul_cv=0.5)
    found = found.set_index("haul_id")
    assert found["share"].to_dict() == pytest.approx({"3": 0.6, "4": 0.2, "2": 2 / 15, "1": 1 / 15})
    assert found.loc["3", "biomass_without_t"] == pytest.approx(150 + 100)
    assert found.loc["3", "cv_without"] == pytest.approx(np.hypot(50, 50) / 250)
    assert found.loc["4", "biomass_without_t"] == pytest.approx(400)
    assert found.index[found["leaves_gap"]].tolist() == ["4"]


@pytest.mark.parametrize("unknown_catch", ["impute", "leave_out"])
def test_it_equals_estimating_again_with_imputed_catches_and_filled_strata(unknown_catch):
    random = np.random.default_rng(1)
    strata = pd.DataFrame({"stratum": [*"ABC"], "area_km2": [100, 300, 200]})
    layout = {2010: "AAABBCC", 2011: "AAABBBC", 2012: "AAAABB"}
    hauls = pd.DataFrame(
        [(y, s) for y, of in layout.items() for s in of], None, ["year", "stratum"]
    )
    hauls = hauls.assign(haul_id=hauls.index.astype(str), swept_area_km2=0.02)
    catches = pd.concat(
        [hauls[["haul_id"]].assign(species=name) for name in ("cod", "ling")], ignore_index=True
    )
    catches["weight_kg"] = random.lognormal(3, 1, len(catches))
    catches.loc[[0, 14, 28], "weight_kg"] = np.nan
    settings = {"unknown_catch": unknown_catch}
    settings["fill"] = [{"strata": ["C"], "from_years": [2010, 2011]}]
    found = heaviest(strata, hauls, catches.drop(index=22), **settings).query("rank <= 2")
    assert len(found) == 12
    for haul, rows in found.groupby("haul_id"):
        again = survey.estimate(
            strata,
            hauls.assign(valid=hauls["haul_id"] != haul),
            catches.drop(index=22),
            survey.SurveySettings(**settings),
        )
        both = rows.merge(again.biomass, on=["year", "species"])
        assert both["biomass_without_t"].tolist() == pytest.approx(both["biomass_t"].tolist())
        assert both["cv_without"].tolist() == pytest.approx(both["cv"].tolist())

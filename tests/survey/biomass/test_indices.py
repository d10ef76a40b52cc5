import pandas as pd

import survey


def statuses(strata, settings=None):
    hauls = pd.DataFrame({"haul_id": ["1", "2"], "year": 2012, "stratum": "A", "distance_km": 1.0})
    catches = pd.DataFrame({"haul_id": ["1", "2"], "weight_kg": [10, 20]})
    lengths = pd.DataFrame({"haul_id": ["1", "2"], "length_mm": [20, 22]})
    result = survey.estimate(pd.DataFrame(strata), hauls, catches, settings)
    curve = survey.sizes.LengthSettings(weight_length={"a_mg": 1, "z": 3})
    indices = pd.concat(
        [result.indices, survey.sizes.analyse(result, lengths, None, curve).indices]
    )
    return indices.set_index("index")["status"][["total_biomass_t", "fishable_biomass_t"]].tolist()


def test_a_notebook_gets_the_marks_of_a_placeholder_wingspread():
    gear = survey.Gear(placeholder_wingspread_m=20)
    strata = {"stratum": ["A"], "area_km2": 100}
    assert statuses(strata, survey.SurveySettings(gear=[gear])) == ["relative", "relative"]


def test_a_notebook_gets_the_marks_of_gaps():
    strata = {"stratum": ["A", "B"], "area_km2": 100}
    settings = survey.SurveySettings(gear=[survey.Gear(wingspread_m=20)])
    assert statuses(strata, settings) == ["gaps", "gaps"]


def test_sums_by_size_are_marked_where_their_area_changed():
    strata = pd.DataFrame({"stratum": ["A", "B"], "region": ["a", "b"], "area_km2": 100})
    strata["first_year"] = [2010, 2012]
    hauls = pd.DataFrame({"year": [2010, 2011, 2012, 2012], "stratum": list("AAAB")})
    hauls = hauls.assign(haul_id=list("1234"), swept_area_km2=0.02)
    result = survey.estimate(strata, hauls, hauls[["haul_id"]].assign(weight_kg=10))
    curve = survey.sizes.LengthSettings(weight_length={"a_mg": 1, "z": 3})
    totals = survey.sizes.analyse(
        result, hauls[["haul_id"]].assign(length_mm=20), None, curve
    ).totals
    status = totals.query("part == 'all'").set_index(["region", "year"])["status"]
    assert status["total"].tolist() == ["complete", "complete", "area_changed"]
    assert set(status["a"]) == {"complete"}

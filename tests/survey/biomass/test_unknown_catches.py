import numpy as np
import pandas as pd
import pytest
from pytest import approx

from survey import SurveySettings, estimate
from survey.uncertainty.blocks import blocks_of
from survey.uncertainty.bootstrap import draw
from survey.uncertainty.settings import BootstrapSettings

NA = np.nan


def one_stratum(weights, counts=NA, **settings):
    """An area of 1,000 km² and hauls of 1 km², so that the biomass in t is the mean catch in kg."""
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": 1000})
    hauls = pd.DataFrame({"haul_id": range(len(weights)), "year": 2024, "stratum": "A"})
    catches = hauls[["haul_id"]].assign(weight_kg=weights, count=counts)
    return estimate(strata, hauls.assign(swept_area_km2=1), catches, SurveySettings(**settings))


def warnings(result):
    return {notice.topic for notice in result.notices if notice.kind == "warning"}


def test_means_of_donors_give_the_variance_of_the_donors_alone():
    """The mean of 10, 20 and 60 has a variance of 700 / 3, whatever is imputed from it."""
    total = one_stratum([10, 20, 60, NA, NA, NA]).biomass.squeeze()
    assert total[["biomass_t", "imputed_share"]].tolist() == approx([30, 0.5])
    # 1400 / (5 x 6) among the six values, and 700 (2 x 3 + 3² / 3) / 6² for imputing.
    assert total["variance_t2"] == approx(1400 / 30 + 175)
    assert total["variance_t2"] == approx(700 / 3, rel=0.06)


def test_one_donor_does_not_give_a_variance_of_zero():
    assert one_stratum([10, NA, NA, NA]).biomass["cv"].item() > 0.9


@pytest.mark.parametrize("column", ["biomass_t", "number"])
def test_the_bootstrap_has_the_variance_of_the_formula(column):
    result = one_stratum([10, 20, 60, NA, NA, NA, 0], [5, 30, 40, NA, NA, NA, 0])
    [block] = blocks_of(result.design, result.strata, result.densities)
    batches = draw(block, BootstrapSettings(replicates=5000), 0.95)
    totals = np.concatenate([draws.totals(column) for draws in batches])
    variance = result.strata["variance_t2" if column == "biomass_t" else "number_variance"].item()
    assert totals.var() == approx(variance, rel=0.1)
    assert totals.mean() == approx(result.strata[column].item(), rel=0.02)


def test_a_large_imputed_share_has_a_status_and_a_warning_and_a_small_one_a_notice():
    large, small = one_stratum([10, 10, 10, NA]), one_stratum([10] * 9 + [NA])
    assert large.indices[["status", "imputed_share"]].values.tolist() == [["imputed", approx(0.25)]]
    assert warnings(large) == {"Much of the biomass is imputed"}
    assert (small.indices["status"].item(), warnings(small)) == ("complete", set())
    assert [n.kind for n in small.notices if n.topic == "Catch not weighed"] == ["imputed"]


def test_biomass_and_numbers_each_have_their_own_status():
    assert one_stratum([10, 10], [5, NA]).indices["status"].tolist() == ["complete", "imputed"]


def test_leaving_out_warns_only_where_it_bites():
    bitten = one_stratum([10, NA, 0, 0], unknown_catch="leave_out")
    total = bitten.biomass.squeeze()
    assert total[["biomass_t", "left_out_change"]].tolist() == approx([10 / 3, -1 / 3])
    assert (total["status"], warnings(bitten)) == ("catches_left_out", {"Unknown catches left out"})
    no_zeros = one_stratum([10, NA, 30], unknown_catch="leave_out")
    assert (no_zeros.biomass["status"].item(), warnings(no_zeros)) == ("complete", set())


def test_indices_by_size_inherit_the_status_and_share(analyse, small_survey, lengths):
    """Haul 2's 400 animals of 0.1 kg make 200 t, and haul 5's 150 of 0.4 kg 300 t, of 950 t."""
    small_survey["catches"].loc[[1, 3], "weight_kg"] = NA
    lengths = pd.concat([lengths, lengths[-1:].assign(haul_id="6")])
    lengths["length_mm"] = lengths["haul_id"].map({"1": 46, "2": 46, "4": 74, "6": 136})  # as heavy
    found = analyse(small_survey, lengths, age2={"enabled": False})
    assert set(found.indices["status"]) == {"imputed"}
    assert found.indices["imputed_share"].tolist() == approx([500 / 950] * len(found.indices))


def test_a_year_of_another_area_is_not_complete(small_survey, in_years, without_hauls):
    tables = without_hauls(in_years(small_survey, {2010: 1, 2011: 1, 2012: 1}), "6-2012")
    tables["strata"] = tables["strata"].assign(last_year=[None, None, 2011])
    result = estimate(**tables)
    biomass = result.indices.query("index == 'total_biomass_t'")
    assert biomass["status"].tolist() == ["complete", "complete", "area_changed"]
    assert set(result.biomass.query("region == 'north'")["status"]) == {"complete"}

import numpy as np
import pandas as pd
import pytest

from schemas import InputError
from survey.sizes import LengthSettings, fit_weight_length


def specimens(year, a_mg=0.6, n=60, **more):
    length = np.linspace(8, 28, n)
    scatter = 1 + 0.03 * np.resize([1, -1], n)
    weight = a_mg / 1000 * length**3 * scatter
    return pd.DataFrame({"year": year, "length_mm": length, "weight_g": weight, **more})


def fit(*tables, years=None, **rules):
    settings = LengthSettings(fit={"form": "power"} | rules)
    return fit_weight_length(pd.concat(tables, ignore_index=True), settings, years=years)


def test_a_year_with_too_few_borrows_from_the_nearest_and_the_earlier_of_two():
    tables = specimens(2008, 0.5), specimens(2012, 0.7), specimens(2011, n=3)
    found = fit(*tables, years={"all": [2010]})
    assert found.curves["from_year"].tolist() == [2008, 2008, 2012, 2012]
    assert found.curves["a_mg"].tolist() == pytest.approx([0.5, 0.5, 0.7, 0.7], rel=0.02)
    assert [notice.where for notice in found.notices] == ["2010", "2011"]
    assert "Too few specimens for a curve: 3" in found.notices[1].why


@pytest.mark.parametrize("rules", [{"borrow": "pooled"}, {"by_year": False}])
def test_the_pooled_curve_has_the_mean_weight(rules):
    found = fit(specimens(2008, 0.5), specimens(2012, 0.7), years={"all": [2010]}, **rules)
    assert found.curves.set_index("year").loc[2010, "a_mg"] == pytest.approx(0.6, rel=0.02)
    assert len(found.residuals) == 120


def test_sexes_get_their_own_curves():
    tables = specimens(2012, 0.5, sex="male"), specimens(2012, 0.7, sex="multiparous")
    curves = fit(*tables, by_sex=True).curves.set_index("sex")["a_mg"]
    assert curves.to_dict() == pytest.approx({"all": 0.6, "male": 0.5, "female": 0.7}, rel=0.02)


@pytest.mark.parametrize(("drop", "n", "kind"), [(False, 60, "assumed"), (True, 59, "left_out")])
def test_outliers_are_listed_and_dropped_only_when_asked(drop, n, kind):
    table = specimens(2012)
    table.loc[7, "weight_g"] *= 10
    found = fit(table, drop_outliers=drop)
    assert found.curves["n"].tolist() == [n]
    assert found.residuals.query("outlier")["row"].tolist() == [7]
    assert (found.notices[-1].kind, found.notices[-1].where) == (kind, "specimens, row 7 (2012)")
    warned = [x.why[:27] for x in found.notices if x.kind == "warning"]
    assert warned == ["The specimen in row 7 moves"] * (not drop)


def test_a_length_ten_times_too_large_is_refused():
    table = specimens(2012)
    table.loc[30, "length_mm"] *= 10
    with pytest.raises(InputError, match="specimens, row 30, column length_mm"):
        fit(table)


def test_published_curves_come_first_and_lend_to_other_years():
    curves = [{"a_mg": 1, "z": 3, "last_year": 2000}, {"a_mg": 2, "z": 3, "first_year": 2005}]
    settings = LengthSettings(weight_length=curves)
    found = fit_weight_length(None, settings, years={"all": [1999, 2004, 2012]}).curves
    assert found["a_mg"].tolist() == [1, 2, 2]
    assert found["source"].tolist() == ["published", "borrowed", "published"]


def test_two_published_curves_for_one_year_are_refused():
    settings = LengthSettings(weight_length=[{"a_mg": 1, "z": 3}, {"a_mg": 2, "z": 3}])
    with pytest.raises(InputError, match="2 curves apply to 2012"):
        fit_weight_length(specimens(2012), settings)


def test_a_specimen_of_no_year_is_refused():
    with pytest.raises(InputError, match="row 0.*year is unknown"):
        fit_weight_length(specimens(2012).drop(columns="year").assign(haul_id="7"))


def test_weights_that_do_not_follow_length_fail_the_check():
    (check,) = fit(specimens(2012).assign(weight_g=np.linspace(5, 4, 60))).checks
    assert not check.passed
    assert "2012" in check.detail


@pytest.mark.parametrize("scatter", ["lognormal", "constant_sd"])
def test_the_fits_of_r(real, scatter):
    """By species: lm(log(WEIGHT) ~ log(LENGTH)), and nls(WEIGHT ~ a * LENGTH^b)."""
    folder = real("afsc-bering-slope")
    names = {"SPECIES_CODE": "species", "LENGTH": "length_mm", "WEIGHT": "weight_g"}
    table = pd.read_csv(folder / "specimen.csv", dtype={"SPECIES_CODE": str})[list(names)]
    found = fit(table.rename(columns=names).assign(year=2016), scatter=scatter).curves
    r = pd.read_csv(folder / "reference_r_weight_length.csv")
    assert found["n"].tolist() == r["n"].tolist()
    if scatter == "lognormal":
        found = found.assign(log_a=np.log(found.a_mg / 1000), se_log_a=found.se_a_mg / found.a_mg)
        ours = found[["log_a", "z", "se_log_a", "se_z", "scatter_cv"]].to_numpy()
        assert ours == pytest.approx(r[["log_a", "b", "se_log_a", "se_b", "sigma"]].to_numpy())
    else:
        assert found["z"].tolist() == pytest.approx(r["nls_b"].tolist(), rel=1e-5)
        assert found["a_mg"].tolist() == pytest.approx((1000 * r["nls_a"]).tolist(), rel=1e-4)

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

SIZES = {"terms": ["year:area"], "area_sizes": {"A": 3, "B": 1}, "base_year": 2000}
CELLS = [(2000, "A", 10), (2000, "B", 20), (2001, "A", 30), (2001, "B", 10)]


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
@pytest.mark.parametrize("year", [2000, 2002, 2004])
def test_a_year_that_shares_no_vessel_has_no_index(fleet, run, year, family):
    data = fleet()
    data.loc[data["year"] == year, "vessel"] = "a" + data["vessel"]
    result = run(data, family=family)
    lone, others = (result.index.query(f"year {sign} {year}") for sign in ("==", "!="))
    assert lone[["index", "cv"]].isna().all(axis=None)
    assert set(lone["status"]) == {"not_linked"}
    without = run(data[data["year"] != year], family=family).index
    assert_allclose(others["index"], without["index"], rtol=0.01)
    effects = result.coefficients.query("term == 'year'").set_index("level")["estimate"]
    assert effects.index[effects.isna()].tolist() == [str(year)]
    assert any(str(year) in n.where and "shares no vessel" in n.why for n in result.notices)


def test_of_two_unlinked_runs_of_years_the_longer_is_kept(fleet, combined):
    data = fleet()
    data.loc[data["year"] > 2002, "vessel"] += "x"
    assert combined(data)["status"].tolist() == ["ok"] * 3 + ["not_linked"] * 2


def test_a_factor_nested_in_vessel_changes_no_year(fleet, run):
    data = fleet().assign(size=lambda t: np.where(t["vessel"] > "v03", "large", "small"))
    nested, plain = run(data, terms=["size", "vessel"]), run(data, terms=["vessel"])
    assert_allclose(nested.index[["index", "cv"]], plain.index[["index", "cv"]])
    assert nested.deviance["df"].tolist()[1:] == [4, 1, 6]
    assert "Confounded terms" in {notice.topic for notice in nested.notices}


def test_areas_count_by_size_not_by_records(by_hand, combined):
    index = combined(by_hand("area", CELLS + CELLS[3:] * 5), **SIZES)
    assert index["index"][2001] == pytest.approx((3 * 30 + 10) / (3 * 10 + 20))


def test_areas_are_compared_over_the_months_they_share(by_hand, combined):
    rows = [(year, area, 1, catch) for year, area, catch in CELLS]
    rows += [(year, area, 2, catch * (4 if area == "A" else 1)) for year, area, catch in CELLS]
    settings = SIZES | {"terms": ["year:area", "area:month"]}
    index = combined(by_hand("area month", [*rows, (2000, "B", 3, 999)]), **settings)
    assert index["index"][2001] == pytest.approx((3 * 60 + 10) / (3 * 20 + 20))


@pytest.mark.parametrize(
    ("fished", "total"), [("A", 3 * 5 + 5 * (2 / 3) ** 0.5), ("B", 15 * 1.5**0.5 + 5)]
)
def test_an_unfished_area_is_a_gap_unless_it_is_filled(by_hand, run, combined, fished, total):
    data = by_hand("area", (CELLS + [(2002, fished, 5)]) * 2)
    assert combined(data, **SIZES)["status"].tolist() == ["ok", "ok", "empty_cells"]
    # B is 2 and 1/3 times A in the two full years: a geometric mean of sqrt(2/3).
    result = run(data, fill_empty_cells=True, **SIZES)
    assert result.index["index"].iloc[-1] == pytest.approx(total / 50)
    assert result.index["status"].iloc[-1] == "filled"
    assert [n.where for n in result.notices if n.kind == "imputed"] == ["fleet all, 2002"]


def test_an_area_fished_in_vain_counts_as_zero(by_hand, combined):
    index = combined(by_hand("area", (CELLS + [(2002, "A", 5), (2002, "B", 0)]) * 2), **SIZES)
    assert index["index"][2002] == pytest.approx(15 / 50, rel=1e-5)


def test_a_year_with_only_zeros_has_no_index(fleet, combined):
    data = fleet()
    index = combined(data.assign(catch_kg=data["catch_kg"] * (data["year"] > 2000)))
    assert index["status"].tolist() == ["no_catch"] + ["ok"] * 4
    assert pd.isna(index["index"][2000])
    assert_allclose(index["index"][1:], combined(data.query("year > 2000"))["index"], rtol=1e-4)

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

PRINTED = pd.read_csv(Path(__file__).parent / "data" / "tables7to9_results.csv")
UNIFORM = list(PRINTED[PRINTED["recruitment"] == "uniform"].itertuples())


@pytest.fixture(scope="module")
def published(davis):
    return davis()


@pytest.mark.parametrize("row", UNIFORM, ids=lambda row: f"{row.spread}-{row.mesh_mm}-{row.f}")
def test_the_uniform_rows_of_tables_7_to_9(published, row):
    case = f"spread == {row.spread} and mesh_mm == {row.mesh_mm} and fishing_mortality == {row.f}"
    found = published.scenarios.query(case).set_index("quantity")
    assert found.loc["landings_t", "mean"] / 1e3 == approx(row.landings_kt, rel=0.04)
    assert found.loc["revenue", "mean"] / 1e6 == approx(row.revenue_mdkk, rel=0.04)
    assert found.loc["discards_t", "mean"] / 1e3 == approx(row.discard_kt, abs=1.5)
    assert 100 * found.loc["landings_t", "cv"] == approx(row.landings_cv_pct, abs=1)
    assert 100 * found.loc["revenue", "cv"] == approx(row.revenue_cv_pct, abs=1)


def test_the_best_efforts_are_those_of_figures_9_and_10(published):
    days = published.optima.set_index(["mesh_mm", "objective"])["effort_days"]
    assert days[43, "revenue"] == approx(7000, rel=0.1)
    assert days[43, "rent"] < days[43, "revenue"]
    assert days[55, "revenue"] == approx(12000, rel=0.1)
    assert 7000 < days[55, "rent"] < 8000


def test_count_groups_add_up_to_the_totals(published):
    totals = published.scenarios.pivot(index="scenario", columns="quantity", values="mean")
    names = ["catch_t", "discards_t", "landings_t", "revenue"]
    sums = published.count_groups.groupby("scenario")[names].sum()
    assert sums.to_numpy() == approx(totals[names].to_numpy())


def test_the_order_of_rows_and_columns_changes_nothing(davis, published):
    groups, key = davis.table("count_groups")[::-1], davis.table("count_key").iloc[::-1, ::-1]
    found = davis(count_groups=groups, count_key=key)
    pd.testing.assert_frame_equal(found.scenarios, published.scenarios)


def test_the_published_form_says_so(published):
    assert "Published form" in {notice.topic for notice in published.notices}

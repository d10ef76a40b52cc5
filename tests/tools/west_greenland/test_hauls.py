import pandas as pd
import pytest
import shapely

from tools.west_greenland import EXAMPLE, hauls, polygons, published


@pytest.fixture(scope="module")
def table():
    return pd.read_csv(EXAMPLE / "hauls.csv")


def test_the_example_holds_what_the_generator_gives(table):
    again = hauls.simulate(polygons.read())
    pd.testing.assert_frame_equal(again, table, rtol=0, atol=2e-5)


def test_each_year_has_its_published_number_of_valid_hauls(table):
    counts = published("table4_cv_pct").set_index("year").loc[2005:, "hauls"]
    assert table.groupby("year")["valid"].sum().to_dict() == counts.to_dict()


def test_hauls_lie_in_their_strata_and_depth_bands(table):
    shapes = table["stratum"].map(polygons.read())
    for end in ("start", "end"):
        assert shapely.contains_xy(shapes, table[f"{end}_lon"], table[f"{end}_lat"]).all()
    banded = table.merge(published("table2_strata"))
    assert banded["depth_m"].between(banded["depth_min_m"], banded["depth_max_m"]).all()


def test_about_half_of_the_stations_are_fished_again(table):
    stations = table.groupby("year")["station"].agg(set)
    for year in range(2005, 2012):
        assert 0.4 < len(stations[year] & stations[year + 1]) / len(stations[year]) < 0.6

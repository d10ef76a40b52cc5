import pandas as pd
import pytest

from tools.west_greenland import EXAMPLE, tables


@pytest.mark.parametrize("name", ["strata", "series"])
def test_the_example_holds_what_the_generator_gives(name):
    pd.testing.assert_frame_equal(getattr(tables, name)(), pd.read_csv(EXAMPLE / f"{name}.csv"))


def test_the_strata_add_up_to_the_published_area():
    strata = tables.strata()
    assert len(strata) == 58
    assert strata["area_km2"].sum() == pytest.approx(136_003, abs=3)  # each area is rounded


def test_predation_is_moved_to_its_true_years():
    predation = tables.series().set_index("year")["predation_kt"].dropna()
    assert predation.to_dict() == {1989: 84.8, 1990: 8.5, 1991: 1.0, 1992: 2.3}

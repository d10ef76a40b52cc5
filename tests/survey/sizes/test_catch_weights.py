"""A simulated survey to work by hand: an animal of 100 mm weighs 1 kg, and one of 200 mm 8 kg.

Each year has ten hauls of 0.01 km² in 100 km², so a kilogram caught is a tonne of stock. Nine
catches are of 10 animals and 45 kg, and the first is of 100 and 450 kg: 855 t in all. Two animals
are measured from each.
"""

import numpy as np
import pandas as pd
import pytest

import survey
from survey import sizes
from survey.screening import screen

POUND = 2.20462
DOUBTFUL = "doubtful_catches"


class Survey:
    def __init__(self, years=(2010, 2011, 2012)):
        rows = [(f"{year}-{n}", year) for year in years for n in range(10)]
        self.hauls = pd.DataFrame(rows, columns=["haul_id", "year"])
        self.hauls = self.hauls.assign(stratum="A", swept_area_km2=0.01)
        names = self.hauls[["haul_id"]]
        count = np.where(names["haul_id"].str.endswith("-0"), 100.0, 10.0)
        self.catches = names.assign(weight_kg=4.5 * count, count=count)
        self.lengths = names.merge(pd.DataFrame({"length_mm": [100.0, 200.0]}), how="cross")
        self.lengths = self.lengths.assign(sex="female", count=1)
        self.specimens, self.settings = None, {"weight_length": {"a_mg": 1, "z": 3}}

    def slip(self, table, column, hauls, times):
        table = getattr(self, table)
        table.loc[table["haul_id"].str.startswith(hauls), column] *= times
        return self

    def with_specimens(self):
        length = pd.DataFrame({"length_mm": np.linspace(90, 210, 25)})
        self.specimens = self.hauls[::10][["haul_id"]].merge(length, how="cross")
        self.specimens["weight_g"] = self.specimens["length_mm"] ** 3 / 1000
        self.settings = {}
        return self

    def estimate(self):
        strata = pd.DataFrame({"stratum": ["A", "B"], "area_km2": 100.0, "region": ["N", "S"]})
        return survey.estimate(strata[strata["stratum"].isin(self.hauls["stratum"])], *self.both)

    @property
    def both(self):
        return self.hauls, self.catches

    def analyse(self):
        return sizes.analyse(
            self.estimate(),
            self.lengths,
            self.specimens,
            sizes.LengthSettings(**self.settings),
            age2=sizes.Age2Settings(enabled=False),
            bootstrap=sizes.BootstrapSettings(replicates=0, jobs=1),
        )


def warnings(found):
    said = [*found.survey.notices, *found.notices]
    return [notice for notice in said if notice.kind == "warning"]


def marked(indices, name, status=DOUBTFUL):
    return indices["year"][(indices["index"] == name) & (indices["status"] == status)].tolist()


def test_a_year_of_young_is_not_doubted():
    young = Survey().slip("lengths", "length_mm", "2012", 1 / 6)
    found = young.slip("catches", "count", "2012", 216).analyse()
    assert warnings(found) == []
    assert set(found.survey.indices["status"]) == set(found.indices["status"]) == {"complete"}


@pytest.mark.parametrize(("unit", "times"), [("pounds", POUND), ("grams", 1000), ("tonnes", 0.001)])
@pytest.mark.parametrize("years", [(2012,), (2010, 2011, 2012)])
def test_a_year_in_another_unit(unit, times, years):
    found = Survey(years).slip("catches", "weight_kg", "2012", times).analyse()
    (warning,) = warnings(found)
    assert warning.where == "2012"
    assert f"as if in {unit}. Converted, the biomass would be 855 t" in warning.why
    assert marked(found.survey.indices, "total_biomass_t") == [2012]
    assert marked(found.indices, "female_biomass_t") == [2012]
    assert found.survey.biomass["biomass_t"].iloc[-1] == pytest.approx(855 * times)


def test_grams_show_with_neither_lengths_nor_counts():
    slipped = Survey().slip("catches", "weight_kg", "2010", 1000)
    del slipped.catches["count"]
    assert marked(slipped.estimate().indices, "total_biomass_t") == [2010]


def test_of_two_years_either_may_be_wrong():
    result = Survey((2011, 2012)).slip("catches", "weight_kg", "2011", 1000).estimate()
    assert "Those of 2011 are 1,000 times those of 2012" in str(result.notices)
    assert marked(result.indices, "total_biomass_t") == [2011, 2012]


@pytest.mark.parametrize("curve", ["none", "in pounds too"])
def test_other_years_show_pounds_where_no_curve_does(curve):
    slipped = Survey().slip("catches", "weight_kg", "2012", POUND)
    slipped.settings = {}
    if curve != "none":
        slipped.with_specimens().slip("specimens", "weight_g", "2012", POUND)
    (warning,) = warnings(slipped.analyse())
    assert "2.2 times what their lengths give in other years, as if in pounds" in warning.why


@pytest.mark.parametrize(("hauls", "warned"), [("2012", ["2012"]), ("20", [])])
def test_with_no_counts_the_short_samples_speak_if_other_years_agree(hauls, warned):
    """Five catches a year are of 9 kg, and all measured; of the others, 20 animals are."""
    tables = Survey()
    short = tables.catches.index % 10 >= 5
    tables.catches = tables.catches[["haul_id"]].assign(weight_kg=np.where(short, 9.0, 500.0))
    tables.lengths["count"] = np.repeat(np.where(short, 1, 10), 2)
    found = tables.slip("catches", "weight_kg", hauls, 2).analyse()
    assert [warning.where for warning in warnings(found)] == warned


@pytest.mark.parametrize(
    ("column", "times", "said"),
    [
        ("weight_kg", 0.1, ["decimal point", "about 855 t, not 450 t"]),
        ("weight_kg", 0.02, ["only the sample was weighed", "about 855 t, not 414 t"]),
        ("count", 10, ["the number would be 0.174 times"]),  # 190 of 1,090
    ],
)
def test_a_slip_in_the_largest_catch(column, times, said):
    slipped = Survey().slip("catches", column, "2012-0", times)
    found = slipped.analyse()
    (warning,) = warnings(found)
    assert warning.where == "2012, haul 2012-0"
    assert all(words in warning.why for words in said)
    index = "total_number" if column == "count" else "total_biomass_t"
    assert marked(found.survey.indices, index) == [2012]
    settings = sizes.LengthSettings(**slipped.settings)
    assert warning in sizes.check_inputs(slipped.estimate(), slipped.lengths, None, settings)
    samples = screen(*slipped.both, slipped.lengths, length_settings=settings).samples
    assert samples["haul_id"][samples["doubt"] != ""].tolist() == ["2012-0"]


@pytest.mark.parametrize("lacking", ["curve", "lengths"])
def test_such_a_slip_shows_against_the_years_other_catches(lacking):
    slipped = Survey().slip("catches", "weight_kg", "2012-0", 0.1)
    slipped.settings = {}
    if lacking == "lengths":
        slipped.lengths = None
    (warning,) = warnings(slipped.analyse())
    assert "about 855 t, not 450 t" in warning.why


def test_a_small_slip_is_a_notice_and_marks_only_its_region():
    """Haul 9 makes 1 t for 3 t in 100 km² of its own; the other stratum has 900 t."""
    slipped = Survey((2012,)).slip("catches", "weight_kg", "2012-9", 1 / 3)
    slipped.hauls.loc[9, ["stratum", "swept_area_km2"]] = "B", 1.5
    found = slipped.analyse()
    (notice,) = (notice for notice in found.notices if "does not fit" in notice.topic)
    assert (notice.kind, "about 903 t, not 901 t" in notice.why) == ("assumed", True)
    assert found.survey.biomass["status"].tolist() == ["complete", DOUBTFUL, "complete"]
    assert set(found.totals["region"][found.totals["status"] == DOUBTFUL]) == {"S"}


def test_an_imputed_weight_is_not_doubted():
    unweighed = Survey().slip("lengths", "length_mm", "2012-0", 0.5)
    found = unweighed.slip("catches", "weight_kg", "2012-0", np.nan).analyse()
    assert marked(found.survey.indices, "total_biomass_t", "imputed") == [2012]


@pytest.mark.parametrize("specimens_too", [False, True])
def test_lengths_in_centimetres_get_one_warning_which_names_them(specimens_too):
    slipped = Survey().with_specimens().slip("lengths", "length_mm", "2012", 0.1)
    found = slipped.slip("specimens", "length_mm", "2012", 0.1 if specimens_too else 1).analyse()
    (warning,) = warnings(found)
    assert "about 15 mm" in warning.why
    assert "as if in centimetres" in warning.why
    assert marked(found.indices, "female_number", "doubtful_sizes") == [2012]
    assert set(found.survey.indices["status"]) == {"complete"}


def test_specimens_in_kilograms_are_not_blamed_on_the_catches():
    found = Survey().with_specimens().slip("specimens", "weight_g", "2012", 0.001).analyse()
    (warning,) = warnings(found)
    assert "as if the specimens were in kg" in warning.why
    assert set(found.survey.indices["status"]) == {"complete"}

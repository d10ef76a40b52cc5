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

    def measured_whole(self):
        """The last four catches of a year are their samples: 2 animals, 9 kg. That leaves 711 t."""
        self.catches.loc[self.catches.index % 10 >= 6, ["weight_kg", "count"]] = 9.0, 2.0
        return self

    def in_one_year(self):
        """Each year's hauls become a vessel's, so a kilogram is a third of a tonne."""
        self.hauls = self.hauls.assign(vessel="V" + self.hauls["year"].astype(str), year=2020)
        return self

    def estimate(self):
        strata = pd.DataFrame({"stratum": ["A", "B"], "area_km2": 100.0, "region": ["N", "S"]})
        strata, evidence = strata[strata["stratum"].isin(self.hauls["stratum"])], None
        if "vessel" in self.hauls:
            settings = sizes.LengthSettings(**self.settings)
            evidence = sizes.sample_evidence(*self.both, self.lengths, settings=settings)
        return survey.estimate(strata, *self.both, evidence=evidence)

    @property
    def both(self):
        return self.hauls, self.catches

    def analyse(
        self,
    ):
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
    assert f"as if in {unit}" in warning.why and "855 t, not" in warning.why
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
    assert "2.2 times what their lengths give in other years" in warning.why
    assert "as if in pounds" in warning.why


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


def test_a_heavy_slip_shows_without_lengths_where_the_young_widen_the_spread():
    """The others' animals are of 0.1 to 4.5 kg, and 1 kg is the median; these are of 45 kg."""
    tables = Survey((2012,))
    tables.lengths = None
    tables.catches["weight_kg"] = [450, 1, 2, 3, 5, 10, 10, 20, 40, 45]
    assert marked(tables.analyse().survey.indices, "total_biomass_t") == []
    found = tables.slip("catches", "weight_kg", "2012-0", 10).analyse()
    assert marked(found.survey.indices, "total_biomass_t") == [2012]
    assert "about 236 t, not 4,636 t" in found.notices[0].why
    tables.catches.loc[0, ["weight_kg", "count"]] = 45, 1
    assert marked(tables.analyse().survey.indices, "total_biomass_t") == []


@pytest.mark.parametrize("times", [2, 1 / POUND])
def test_catches_measured_whole_show_that_the_counts_are_at_fault(times):
    found = Survey().measured_whole().slip("catches", "count", "2012", times).analyse()
    (warning,) = warnings(found)
    assert warning.topic == "A year's counts look wrong"
    assert f"the number would be {1 / times:.3g} times" in warning.why
    assert "biomass" not in warning.why
    assert marked(found.survey.indices, "total_number") == [2012]
    assert marked(found.survey.indices, "total_biomass_t") == []


def test_or_that_the_weights_are():
    found = Survey().measured_whole().slip("catches", "weight_kg", "2012", POUND).analyse()
    (warning,) = warnings(found)
    assert warning.topic == "A year's catch weights look wrong"
    assert "as if in pounds. Converted, the biomass would be 711 t" in warning.why


def test_with_only_subsamples_either_may_be():
    (warning,) = warnings(Survey().slip("catches", "count", "2012", 2).analyse())
    assert "cannot tell which" in warning.why
    assert "1,710 t, not 855 t" in warning.why and "0.5 times what is given" in warning.why


@pytest.mark.parametrize("curve", [True, False])
def test_one_vessel_in_pounds_is_named(curve):
    slipped = Survey().measured_whole().in_one_year().slip("catches", "weight_kg", "2011", POUND)
    slipped.settings = slipped.settings if curve else {}
    found = slipped.analyse()
    (warning,) = warnings(found)
    assert warning.where == "2020, vessel V2011"
    assert "as if in pounds, the biomass would be about 711 t, not 996 t" in warning.why
    assert marked(found.survey.indices, "total_biomass_t") == [2020]


@pytest.mark.parametrize(("weights", "doubted"), [(np.nan, [2020]), (1, [])])
def test_one_vessel_in_centimetres_spoils_the_biomass_only_if_it_did_not_weigh(weights, doubted):
    slipped = Survey().in_one_year().slip("lengths", "length_mm", "2011", 0.1)
    found = slipped.slip("catches", "weight_kg", "2011", weights).analyse()
    (warning,) = (notice for notice in found.notices if notice.kind == "warning")
    assert warning.where == "2020, vessel V2011" and "centimetres" in warning.why
    assert ("biomass is then too low" in warning.why) == bool(doubted)
    assert marked(found.survey.indices, "total_biomass_t") == doubted
    assert set(found.totals["status"]) == {DOUBTFUL if doubted else "doubtful_sizes"}


def test_a_vessel_among_young_is_not_doubted():
    young = Survey().in_one_year().slip("lengths", "length_mm", "2011", 1 / 6)
    found = young.slip("catches", "count", "2011", 216).analyse()
    assert not [notice for notice in found.notices if "vessel's" in notice.topic]
    assert set(found.indices["status"]) == {"complete"}

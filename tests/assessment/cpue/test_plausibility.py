import pandas as pd
import pytest

from schemas import InputError


def in_last_year(table, column, values):
    return table.assign(**{column: table[column].mask(table["year"] == 2004, values)})


SLIPS = {
    "Jump in CPUE": lambda t: in_last_year(t, "catch_kg", t["catch_kg"] / 1000),
    "Year mostly lost": lambda t: in_last_year(t, "vessel", None),
    "Repeated records": lambda t: pd.concat([t, t[t["year"] == 2004]], ignore_index=True),
}


def warnings(result):
    return {notice.topic: notice for notice in result.notices if notice.kind == "warning"}


@pytest.mark.parametrize("topic", SLIPS)
def test_a_slip_in_one_year_names_that_year(fleet, run, topic):
    found = warnings(run(SLIPS[topic](fleet())))
    assert {name: notice.where for name, notice in found.items()} == {topic: "fleet all, 2004"}


@pytest.mark.parametrize(
    ("weighted", "topic"), [(False, "Outlying catch rates"), (True, "Very large effort")]
)
def test_a_missing_value_code_is_named(fleet, run, weighted, topic):
    data = fleet()
    data.loc[17, "effort_h"] = 9999
    assert warnings(run(data, weight_by_effort=weighted))[topic].where == "logbooks, row 17"


def test_levels_spelt_alike_and_uneven_fleets(fleet, run):
    data = fleet().assign(fleet=["small"] * 40 + ["large"] * 560)
    data.loc[500:, "area"] = data["area"].str.lower()
    found = warnings(run(data, terms=["area"]))
    assert "A and a, B and b" in found["Levels spelt alike"].why
    assert "14 times" in found["Equal weights"].why


def test_species_are_not_pooled_unasked(fleet, run):
    data = fleet().assign(species=["cod", "shrimp"] * 300)
    with pytest.raises(InputError, match="several species: cod, shrimp"):
        run(data)
    assert run(data, keep={"species": "cod"}).fleets["records"].tolist() == [300]

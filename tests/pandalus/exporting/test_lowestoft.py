import pandas as pd
import pytest

from pandalus.exporting.lowestoft import lowestoft
from schemas import InputError

TOTALS = pd.DataFrame(
    [
        (2001, 1, False, 2500.0, "complete"),
        (2001, 2, True, 1.5e12, "complete"),
        (2002, None, False, 9000.0, "no_ages"),
        (2004, 1, False, 0.0, "partly_unaged"),
        (2004, 2, True, 750.0, "partly_unaged"),
        (2004, None, False, 250.0, "partly_unaged"),
    ],
    columns=["year", "age", "plus_group", "number", "status"],
).assign(species="cod")


def test_the_file_has_every_year_and_what_it_cannot_say_is_a_warning():
    outcome = lowestoft(TOTALS, (0.5, 0.75), simulated=True)
    assert outcome.files["survey.dat"].decode().splitlines() == [
        "Simulated survey numbers at age, in thousands; the last age is a plus group",
        *("101", "survey", "2001 2004", "1 1 0.5 0.75", "1 2"),
        *("1 2.5 1500000000", "1 -1 -1", "1 -1 -1", "1 0 0.75"),
    ]
    warnings = {n.topic: n for n in outcome.notices if n.kind == "warning"}
    assert warnings["Years without ages"].where.startswith("2002-2003")
    assert "25.0%" in warnings["Animals without an age"].why
    assert "partly_unaged" in warnings["Numbers from incomplete data"].why


def test_each_species_with_ages_has_its_own_file():
    others = [TOTALS.assign(species=code) for code in ("Cod", "../21720")]
    unaged = TOTALS.assign(species="hake", age=float("nan"))
    outcome = lowestoft(pd.concat([TOTALS, *others, unaged], ignore_index=True), (0, 1))
    assert list(outcome.files) == ["survey_cod_1.dat", "survey_cod_2.dat", "survey__21720_3.dat"]
    with pytest.raises(InputError, match="No species has numbers at age"):
        lowestoft(unaged, (0, 1))


def test_a_survey_without_ages_is_refused(tiny, cli):
    assert "has not been made" in cli("export", tiny, "--to", "lowestoft").output
    cli("survey", tiny)
    result = cli("export", tiny, "--to", "lowestoft")
    assert result.exit_code == 2 and "specimens with ages" in result.output


def test_a_survey_from_its_hauls_to_the_file(tmp_path, cli):
    """Each haul has 100 animals on a thousandth of the area, and each length is one age."""
    dates = ["2021-07-02", "2021-10-01", "2022-07-02", "2022-10-01"]  # days 183 and 274
    hauls = pd.DataFrame({"haul_id": list("abcd"), "date": dates})
    sizes = pd.DataFrame({"length_mm": [100, 200], "count": [80, 20], "age": [1, 2]})
    sampled = hauls[["haul_id"]].merge(sizes, how="cross")
    tables = {
        "strata": pd.DataFrame({"stratum": ["A"], "area_km2": 100}),
        "hauls": hauls.assign(stratum="A", swept_area_km2=0.1),
        "catches": hauls[["haul_id"]].assign(weight_kg=2.4, number=100),
        "lengths": sampled.drop(columns="age"),
        "specimens": sampled.drop(columns="count"),
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    settings = "[bootstrap]\nreplicates = 0\n[lengths]\nweight_length = { a_mg = 0.01, z = 3 }"
    (tmp_path / "pandalus.toml").write_text(settings)
    assert cli("survey", tmp_path).exit_code == 0
    assert cli("export", tmp_path, "--to", "lowestoft").exit_code == 0
    lines = (tmp_path / "derived/export/lowestoft/survey.dat").read_text().splitlines()
    assert lines[3:] == ["2021 2022", "1 1 0.5 0.749", "1 2", "1 80 20", "1 80 20"]


def test_years_between_surveys_are_only_noted():
    notices = lowestoft(TOTALS[TOTALS["year"] != 2002], (0, 1)).notices
    assert [n.kind for n in notices if n.topic == "Years without ages"] == ["left_out"]

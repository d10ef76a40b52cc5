"""Invented surveys, from their hauls to what the production model and the TAC rule make of them."""

import pandas as pd
from pytest import approx

CATCHES = {"year": range(2011, 2021), "catch_kt": 20}
TAC = "[tac]\nrecruitment = false\ntwo_years_ahead = false\n"


def surveyed(folder, cli, tonnages, series, settings, strata=None, **tables):
    """Two hauls in each (year, stratum) of ``tonnages``, which has its biomass in kt."""
    hauls = pd.DataFrame(
        {"haul_id": f"{year}{stratum}{n}", "year": year, "stratum": stratum, "weight_kg": kt * k}
        for (year, stratum), kt in tonnages.items()
        for n, k in enumerate((4.5, 5.5))
    )
    tables |= {
        "hauls": hauls.drop(columns="weight_kg").assign(swept_area_km2=0.05),
        "catches": hauls[["haul_id", "weight_kg"]],
        "strata": {"stratum": ["A"], "area_km2": 10_000} | (strata or {}),
        "series": series,
    }
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    (folder / "pandalus.toml").write_text(f"[bootstrap]\nreplicates = 0\n{settings}")
    assert cli("survey", folder).exit_code == 0
    return cli("export", folder, "--to", "jabba").output  # which prints what the model would see


def test_a_history_with_the_survey_indexs_name_is_converted(tmp_path, cli):
    series = CATCHES | {"total_biomass_t": [400e3] * 7 + [200e3, None, None]}
    index = 'column = "total_biomass_t"\nsurvey = "total_biomass_t"\nrescale = true'
    tonnages = {(2018, "A"): 100, (2019, "A"): 90, (2020, "A"): 80}
    surveyed(tmp_path, cli, tonnages, series, f"[assess.indices.survey]\n{index}")
    seen = pd.read_csv(tmp_path / "derived/export/jabba/cpue.csv")["survey"]
    assert seen.tolist() == approx([400] * 7 + [200, 180, 160])


def test_a_last_survey_without_lengths_is_not_passed_over_in_silence(tmp_path, cli):
    lengths = [
        {"haul_id": f"{year}A{n}", "length_mm": length, "count": count}
        for year in range(2011, 2020)
        for n in (0, 1)
        for length, count in ((14, 20), (20, 80))
    ]
    settings = (
        "[lengths]\nweight_length = { a_mg = 0.75, z = 2.92 }\nfishable_mm = 17\n"
        f'[age2]\nenabled = false\n[assess.indices.survey]\nsurvey = "fishable_biomass_t"\n{TAC}'
    )
    tonnages = {(year, "A"): 100 if year < 2020 else 20 for year in CATCHES["year"]}
    printed = surveyed(tmp_path, cli, tonnages, CATCHES, settings, lengths=lengths)
    assert "warning  No computed value (index survey): The survey of 2020" in printed
    assert "warning  No computed value (fishable_biomass_t, 2020)" in cli("tac", tmp_path).output


def test_a_survey_whose_area_doubles_is_marked_in_both_models(tmp_path, cli):
    tonnages = {(year, "A"): 100 for year in CATCHES["year"]}
    tonnages |= {(year, "B"): 100 for year in (2018, 2019, 2020)}
    strata = {"stratum": ["A", "B"], "first_year": [2011, 2018]}
    index = 'survey_biomass = "total_biomass_t"\n[assess.indices.x]\nsurvey = "total_biomass_t"'
    printed = surveyed(tmp_path, cli, tonnages, CATCHES, TAC + index, strata)
    assert "warning  Index from incomplete data" in printed
    assert "warning  Survey index not complete" in cli("tac", tmp_path).output
    assert pd.read_csv(tmp_path / "derived/tac.csv")["status"].iloc[-1] != "complete"

"""Invented surveys as institutes keep them, from the files to totals worked out by hand.

Unless a test says otherwise, stratum A has 1,000 km² and catches of 10 and 30 kg, and B has
500 km² and 50 and 150 kg. Each haul sweeps 0.05 km², so the total is 400 + 1,000 = 1,400 t.
"""

import pandas as pd
import pytest

from pandalus.steps import chain, survey
from schemas import InputError

WEIGHTS = (10, 30, 50, 150)


def hauls(headers="year,swept_area_km2", cells="2024,0.05", first=1):
    rows = (f"{n},{stratum},{cells}\n" for n, stratum in enumerate("AABB", first))
    return f"haul_id,stratum,{headers}\n" + "".join(rows)


def catches(times=1, first=1):
    rows = (f"{n},cod,{kg * times}\n" for n, kg in enumerate(WEIGHTS, first))
    return "haul_id,species,weight_kg\n" + "".join(rows)


def more(table):
    return table.partition("\n")[2]


@pytest.fixture
def run(tmp_path):
    """The survey's outcome for some files; None removes one of the usual ones."""

    def outcome(settings="", **files):
        usual = {
            "strata": "stratum,area_km2\nA,1000\nB,500\n",
            "hauls": hauls(),
            "catches": catches(),
        }
        for name, text in (usual | files).items():
            if text is not None:
                (tmp_path / f"{name}.csv").write_text(text)
        (tmp_path / "pandalus.toml").write_text(f"bootstrap.replicates = 0\n{settings}")
        return chain.run_one(tmp_path, None, "survey", survey.run, survey.check).outcome

    return outcome


def totals(outcome, column="biomass_t"):
    return outcome.tables["biomass"].query("region == 'total'")[column].tolist()


def advice(outcome):
    return " ".join(notice.why for notice in outcome.notices if notice.kind == "warning")


def test_a_sheet_with_a_column_for_each_species(run):
    sheet = "haul_id,cod,haddock\n1,10,5\n2,,3\n3,50,\n4,,2\n"
    assert 'wide = "species"' in advice(run('columns.catches.weight_kg = "cod"', catches=sheet))
    done = run('formats.catches = { wide = "species", blank = "zero" }', catches=sheet)
    assert (totals(done), advice(done)) == (pytest.approx([350, 90]), "")


def test_a_catch_of_another_cruise(run):
    files = {
        "hauls": hauls("year,swept_area_km2,cruise", "2024,0.05,S24"),
        "catches": "cruise,haul_id,weight_kg\nS24,1,10\nS24,2,30\nS24,3,50\nF24,4,150\n",
    }
    with pytest.raises(InputError, match=r"row 5.*Not the cruise of its haul.*\[keep.catches\]"):
        run(**files)
    assert totals(run('keep.catches.cruise = ["S24"]', **files)) == pytest.approx([650])
    files["hauls"] += "4,B,2024,0.05,F24\n"
    joined = "".join(f'columns.{table}.haul_id = ["cruise", "haul_id"]\n' for table in files)
    assert totals(run(joined, **files)) == pytest.approx([400 + 500 * 200 / 3 / 50])


@pytest.mark.parametrize(
    ("settings", "headers", "cells"),
    [
        ('columns.hauls.year = "date"', "date,swept_area_km2", "2024-07-11,0.05"),
        ('units.hauls.wingspread_m = "dm"', "year,distance_km,wingspread_m", "2024,2.5,200"),
        (
            'formats.hauls.positions = "ddmm"',  # 1.345' of latitude is 2.500 km at 68°N
            "year,duration_min,start_lat,start_lon,end_lat,end_lon,wingspread_m",
            "2024,30,6810.00,-5310.00,6811.345,-5310.00,20",
        ),
    ],
)
def test_other_forms_of_the_hauls(run, settings, headers, cells):
    assert totals(run(settings, hauls=hauls(headers, cells))) == pytest.approx([1400], rel=1e-3)


def test_minutes_typed_as_decimals(run):
    """Tows of 1.5' are 2.788 km: 1,000 x 50 / (2.788 x 0.02) kg."""
    starts = [(n, 68.02 + 0.025 * n, -53.55 + 0.027 * n) for n in range(20)]
    rows = (f"{n},2024,A,30,20,{y:.3f},{x:.3f},{y + 0.015:.3f},{x:.3f}\n" for n, y, x in starts)
    headers = "haul_id,year,stratum,duration_min,wingspread_m,start_lat,start_lon,end_lat,end_lon\n"
    files = {
        "strata": "stratum,area_km2\nA,1000\n",
        "hauls": headers + "".join(rows),
        "catches": "haul_id,weight_kg\n" + "".join(f"{n},50\n" for n in range(20)),
    }
    assert 'positions = "dd.mm"' in advice(run(**files))
    assert totals(run('formats.hauls.positions = "dd.mm"', **files)) == pytest.approx(
        [897], abs=0.5
    )
    assert advice(run('formats.hauls.positions = "degrees"', **files)) == ""


def test_times_show_a_mistyped_position(run):
    headers = "year,start_time,end_time,start_lat,start_lon,end_lon,wingspread_m,end_lat"
    text = hauls(headers, "2024,10:00,10:30,60,1,1,20,60.02244").removesuffix("2244\n") + "6244\n"
    assert totals(run(hauls=text)) == pytest.approx([1400], rel=1e-3)


def test_a_file_for_each_year(run):
    files = {"hauls_2024": hauls(), "hauls_2025": hauls(cells="2025,0.05", first=5)}
    files |= {"catches_2024": catches(), "catches_2025": catches(2, 5)}
    settings = 'files.hauls = ["hauls_2024.csv", "hauls_2025.csv"]\nfiles.catches = "catches_*.csv"'
    assert totals(run(settings, hauls=None, catches=None, **files)) == pytest.approx([1400, 2800])


def test_hauls_and_catches_in_one_table(run):
    rows = [f"{n},2024,{'AABB'[n]},0.05,cod,{kg}\n" for n, kg in enumerate(WEIGHTS)]
    text = "haul_id,year,stratum,swept_area_km2,species,weight_kg\n" + "".join(rows)
    files = {"hauls": text + "3,2024,B,0.05,haddock,5\n", "catches": None}
    with pytest.raises(InputError, match='catches = "hauls.csv"'):
        run(**files)
    assert totals(run('files.catches = "hauls.csv"', **files)) == pytest.approx([1400, 25])


def test_two_seasons(run):
    headers = "year,swept_area_km2,season"
    files = {
        "hauls": hauls(headers, "2024,0.05,spring") + more(hauls(headers, "2024,0.05,fall", 5)),
        "catches": catches() + more(catches(0.1, 5)),
    }
    assert "[keep.hauls]" in advice(run(**files))
    for section, tonnes in (("keep", 1400), ("drop", 140)):
        done = run(f'{section}.hauls.season = ["spring"]', **files)
        assert (totals(done), advice(done)) == (pytest.approx([tonnes]), "")


def test_a_haul_outside_the_strata(run):
    files = {"hauls": hauls("year,swept_area_km2,valid", "2024,0.05,yes") + "9,Z,2024,0.05,no\n"}
    files["catches"] = catches() + "9,cod,999\n"
    assert totals(run(**files)) == pytest.approx([1400])
    files["hauls"] = files["hauls"].replace(",no", ",yes")
    for settings in ('survey.outside = "leave_out"', 'drop.hauls.stratum = ["Z"]'):
        assert totals(run(settings, **files)) == pytest.approx([1400])


def test_numbers_at_length_under_another_header(run):
    """100 fish in one of two hauls are a million, and they divide 90 to 10."""
    files = {
        "strata": "stratum,area_km2\nA,1000\n",
        "hauls": "haul_id,year,stratum,swept_area_km2\n1,2024,A,0.05\n2,2024,A,0.05\n",
        "catches": "haul_id,weight_kg,count\n1,30,100\n",
        "lengths": "haul_id,length_mm,number_at_length\n1,200,90\n1,600,10\n",
    }
    settings = 'lengths = { raise_by = "count", class_width_mm = 10 }\nage2.enabled = false\n'
    assert 'count = "number_at_length"' in advice(run(settings, **files))
    done = run(settings + 'columns.lengths.count = "number_at_length"', **files)
    numbers = done.tables["numbers_at_length"].query("number > 0")["number"]
    assert numbers.tolist() == pytest.approx([900_000, 100_000])


def test_a_subsamples_factor_under_another_header(run):
    """20 small fish stand for 50 each and 20 large for themselves, in one of two hauls."""
    files = {
        "strata": "stratum,area_km2\nA,1000\n",
        "hauls": "haul_id,year,stratum,swept_area_km2\n1,2024,A,0.05\n2,2024,A,0.05\n",
        "catches": "haul_id,weight_kg,count\n1,123.2,1020\n",
        "lengths": "haul_id,SubFactor,length_mm,count\n1,50,200,20\n1,1,600,20\n",
    }
    settings = 'lengths = { raise_by = "count", class_width_mm = 10 }\nage2.enabled = false\n'
    assert 'raising_factor = "SubFactor"' in advice(run(settings, **files))
    done = run(settings + 'columns.lengths.raising_factor = "SubFactor"', **files)
    numbers = done.tables["numbers_at_length"].query("number > 0")["number"]
    assert numbers.tolist() == pytest.approx([10_000_000, 200_000])


def test_a_code_of_zero_keeps_the_empty_hauls(run):
    """Four hauls of 20 fish, one of them not counted, and four empty ones: 1,000 x 10 / 0.05."""
    amounts = ["20,20"] * 3 + ["20,0"] + ["0,0"] * 4
    done = run(
        "missing.catches = [0]",
        strata="stratum,area_km2\nA,1000\n",
        hauls=(hauls() + more(hauls(first=5))).replace("B", "A"),
        catches="haul_id,weight_kg,count\n"
        + "".join(f"{n},{a}\n" for n, a in enumerate(amounts, 1)),
    )
    assert totals(done) + totals(done, "number") == pytest.approx([200, 200_000])


def test_a_cruise_code_is_no_year(run):
    with pytest.raises(InputError, match="far in the future"):
        run('columns.hauls.year = "cruise"', hauls=hauls("cruise,swept_area_km2", "2407,0.05"))


def test_check_shows_the_columns_and_another_kind_of_grid_stops_nothing(cli, tiny):
    (tiny / "grid.csv").write_text("x,y\n1,2\n")
    pd.read_csv(tiny / "catches.csv").set_axis(["haul_id", "KG"], axis=1).assign(note="a").to_csv(
        tiny / "catches.csv", index=False
    )
    (tiny / "pandalus.toml").write_text('columns.catches.weight_kg = "KG"')
    done = cli("check", tiny)
    assert done.exit_code == 0
    assert "(catches.csv)\n  used     haul_id, KG as weight_kg\n  not used note\n" in done.output
    assert "File not read (grid.csv)" in done.output


def test_check_says_that_a_species_will_not_be_raised(cli, tiny):
    (tiny / "lengths.csv").write_text("haul_id,length_mm\n1,18\n3,21\n")
    done = cli("check", tiny)
    assert (done.exit_code, done.output.count("Species not raised")) == (0, 1)


def test_the_bering_slope_draws_no_warning_from_the_reader(cli, afsc):
    done = cli("check", afsc)
    warned = [line for line in done.output.splitlines() if line.startswith("  warning  ")]
    topics = {line.removeprefix("  warning  ").partition(" (")[0] for line in warned}
    assert done.exit_code == 0
    assert topics <= {"Stratum not sampled", "One haul dominates"}  # the estimator's own

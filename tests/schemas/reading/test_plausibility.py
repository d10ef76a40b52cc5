import numpy as np
import pytest

HAULS = "haul_id,year,{}\n1,2024,1\n2,2024,2\n"
LENGTHS = "haul_id,length_mm,{}\n1,200,90\n1,600,10\n"
COUNTED = "haul_id,length_mm,count,{}\n1,200,1,90\n1,600,1,10\n"


@pytest.mark.parametrize(
    ("table", "text", "column"),
    [("hauls", HAULS, name) for name in ("Season", "Quarter", "samplequality", "PERFORMANCE")]
    + [
        ("lengths", LENGTHS, name)
        for name in ("n_fish", "no", "Antal", "HLNoAtLngt", "n_at_length")
    ]
    + [("lengths", COUNTED, name) for name in ("SubFactor", "sampling fraction", "size_category")],
)
def test_an_unused_column_that_may_matter_is_named_until_it_is_ignored(
    project, warned, table, text, column
):
    [(_, where)] = warned(project(**{table: text.format(column)}), table)
    assert where == f"{table}.csv, column {column}"
    assert warned(project(f'columns.{table}."{column}" = []'), table) == []


@pytest.mark.parametrize(
    ("table", "text"),
    [("hauls", HAULS.format(name)) for name in ("station", "cruise", "net_height")]
    + [("lengths", LENGTHS.format(name)) for name in ("weight_g", "age", "fish_id", "maturity")]
    + [
        ("hauls", "haul_id,year,season,quality\n1,2023,spring,1\n2,2024,fall,1\n"),
        ("hauls", "haul_id,year,valid,performance\n1,2024,yes,0\n2,2024,yes,1.1\n"),
        ("strata", "stratum,lat,lon\nA,60,1\n"),
    ],
)
def test_other_unused_columns_draw_no_warning(project, warned, table, text):
    assert warned(project(**{table: text}), table) == []


@pytest.mark.parametrize(("lat", "lon"), [((68, 70), (50, 51)), ((68.1, 68.3), (50.1, 50.3))])
def test_decimal_degrees_are_not_taken_for_minutes(project, warned, lat, lon):
    draw = np.random.default_rng(1).uniform
    rows = "".join(f"{n},2024,{draw(*lat):.4f},{draw(*lon):.4f}\n" for n in range(60))
    assert warned(project(hauls="haul_id,year,start_lat,start_lon\n" + rows), "hauls") == []


def test_files_lying_unread(project, warned, tmp_path):
    (tmp_path / "Length.txt").write_text("x")
    text = "haul_id,year\n1,2024\n"
    inputs = project(hauls=text, hauls_2025=text, hauls_old=text, species="x", length_at_age="x")
    assert not inputs.has("lengths")
    assert not inputs.has("specimens")
    assert [where for _, where in warned(inputs, "hauls")] == ["hauls_2025.csv", "Length.txt"]


def test_a_season_that_differs_only_between_files(project, warned):
    header = "haul_id,year,season,duration\n"
    files = {"hauls_a": f"{header}1,2024,spring,30\n", "hauls_b": f"{header}2,2024,fall,30\n"}
    assert warned(project('files.hauls = "hauls_*.csv"', **files), "hauls") == [
        ("Column not recognised", "hauls_*.csv, column duration"),
        ("Column not used", "hauls_*.csv, column season"),
    ]

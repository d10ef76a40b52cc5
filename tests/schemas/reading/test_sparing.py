import pandas as pd
import pytest

from schemas import conform

HAULS = "haul_id,year,stratum,valid,depth_m,start_lat\n1,2024,A,yes,100,60\n"


@pytest.mark.parametrize(
    "row", ["2,2024,Z,no,-1,9999", "2,,A,no,deep,60", "2,24,01-Feb,no,,", "2,2407,a,no,#REF!,x"]
)
def test_an_invalid_haul_and_its_rows_are_never_refused(project, row):
    inputs = project(
        strata="stratum,area_km2\nA,10\n",
        hauls=f"{HAULS}{row}\n,2024,A,no,,\n",
        catches="haul_id,year,species,weight_kg\n1,2024,cod,5\n2,1999,cod,-3\n2,,cod,1\n2,,cod,1\n2,,Cod,1\n",
        lengths="haul_id,sex,length_mm,count\n1,M,20,1\n2,X,,1\n2,M,0,\n",
    )
    _, hauls, catches, lengths = inputs.tables("strata", "hauls", "catches", "lengths")
    assert conform(hauls, "hauls").query("valid")["haul_id"].tolist() == ["1"]
    assert conform(catches, "catches").query("haul_id == '1'")["weight_kg"].tolist() == [5]
    assert conform(lengths, "lengths")["length_mm"].tolist() == [20]
    assert "Faults in invalid hauls" in {notice.topic for notice in inputs.notices()}


def test_the_spelling_in_an_invalid_haul_is_not_the_usual_one(project):
    catches = "haul_id,species,weight_kg\n2,COD,1\n1,cod,5\n"
    inputs = project(hauls=HAULS + "2,2024,A,no,,\n", catches=catches)
    assert inputs.table("catches")["species"].tolist() == ["cod"]


def test_the_same_faults_in_a_valid_haul_are_refused(read, refused):
    assert len(refused(read, hauls=HAULS + "2,2024,A,,-1,9999\n")) == 2


def test_a_failed_tow_may_have_the_name_of_its_repeat(project, warned):
    inputs = project(hauls="haul_id,year,valid,depth_m\n1,2024,no,5\n1,2024,yes,7\n")
    assert warned(inputs, "hauls") == [("Two hauls of one name", "hauls.csv")]
    assert inputs.table("hauls")["depth_m"].tolist() == [7]


@pytest.mark.parametrize(
    ("table", "text", "column"),
    [
        ("specimens", "year,length_mm,weight_g,age\n2024,20,5,10+\n", "age"),
        ("hauls", "haul_id,year,speed_kn\n1,2024,2.5-3\n", "speed_kn"),
        ("strata", "stratum,lat_min\nA,6830\n", "lat_min"),
        ("lengths", "haul_id,length_mm,count,raising_factor\n1,20,1,0\n", "raising_factor"),
    ],
)
def test_other_content_in_an_optional_column_costs_only_its_cells(
    project, warned, refused, table, text, column
):
    inputs = project(**{table: text})
    assert warned(inputs, table) == [("Cells not used", f"{table}.csv, column {column}")]
    assert inputs.table(table)[column].isna().tolist() == [True]
    assert refused(project(f'columns.{table}.{column} = "{column}"').table, table)[0].row == 2


def test_limits_that_place_the_hauls_must_be_readable(read, refused):
    [problem] = refused(read, 'survey.place_by = "limits"', strata="stratum,lat_min\nA,6830\n")
    assert problem.column == "lat_min"


def test_a_plus_group_is_read_as_the_warning_advises(read):
    text = "year,length_mm,age\n2024,20,10+\n"
    assert read('codes.specimens.age = { "10+" = 10 }', specimens=text)["age"].tolist() == [10]


def test_a_part_called_total_is_refused_only_beside_other_parts(read, refused):
    text = "haul_id,part,weight_kg\n1,Total,5\n"
    assert len(read(catches=text)) == 1
    assert "count twice" in refused(read, catches=text + "1,small,2\n")[0].message


def test_two_columns_called_date_do_not_stop_a_table_with_a_year(read):
    assert len(read(hauls="haul_id,year,date,Date\n1,2024,a,b\n")) == 1


def test_python_is_warned_of_a_cell_that_is_not_used():
    frame = pd.DataFrame({"year": 2024, "length_mm": 20, "weight_g": 5, "age": ["3", "10+"]})
    with pytest.warns(UserWarning, match=r"10\+"):
        assert conform(frame, "specimens")["age"].fillna(-1).tolist() == [3, -1]

import pandas as pd
import pytest

from schemas import conform


@pytest.mark.parametrize(
    "date",
    ["2024-07-11", "11/07/2024", "07/25/2024", "11.7.2024", "20240711", "11-Jul-2024"]
    + ["July 11, 2024", "11. maj 2024", "2024-07-11T23:30:00+02:00", "7/11/2024 1:05 PM"],
)
@pytest.mark.parametrize("settings", ["", 'columns.hauls.year = "date"'])
def test_a_date_gives_the_year(read, date, settings):
    assert read(settings, hauls=f'haul_id,date\n1,"{date}"\n')["year"].tolist() == [2024]


@pytest.mark.parametrize("date", ["11/07/24", "45484", "31/02/2024", "summer"])
def test_a_date_that_must_give_the_year_and_cannot_is_refused(read, refused, date):
    [problem] = refused(read, hauls=f"haul_id,date\n1,{date}\n")
    assert (problem.row, problem.column, "date_format" in problem.remedy) == (2, "date", True)


def test_the_form_of_a_date_can_be_stated(read):
    hauls = read('formats.hauls.date_format = "%y/%m/%d"', hauls="haul_id,date\n1,11/07/24\n")
    assert hauls["year"].tolist() == [2011]


@pytest.mark.parametrize(
    ("rows", "topics"),
    [
        ("1,2024,mid-July\n2,2024,", []),
        ("1,2024,2024-12-28\n2,2024,2025-01-03", []),
        ("1,2024,07/01/2024\n2,2024,07/08/2024", []),
        ("1,2024,2014-07-01\n2,2024,2024-07-01", []),  # the survey warns of it
        ("1,,2024-12-28\n2,,2025-01-03", ["Survey over New Year"]),
        ("1,,2024-03-20\n2,,2024-10-20", ["Seasons pooled"]),
    ],
)
def test_dates_draw_a_warning_only_where_they_bear_on_a_result(project, warned, rows, topics):
    inputs = project(hauls=f"haul_id,year,date\n{rows}\n")
    assert [topic for topic, _ in warned(inputs, "hauls")] == topics


@pytest.mark.parametrize(
    ("times", "style"),
    [
        ("10:00,10:30", None),
        ("23:50,00:20", None),
        ("2345,15", None),
        ("11:45 AM,12:15 PM", None),
        ("01/02/2024 23:45:30,02/02/2024 00:15:30", None),
        ("9.5,10.2", "hh.mm"),
        ("9.75,10.25", "hours"),
    ],
)
def test_times_give_the_duration(read, times, style):
    settings = f'formats.hauls.times = "{style}"' if style else ""
    hauls = read(settings, hauls=f"haul_id,year,start_time,end_time\n1,2024,{times}\n")
    assert hauls["duration_min"].tolist() == [30]


@pytest.mark.parametrize(
    "times", ["10:30,10:00", "10.00,10.30", "2024-07-01 10:00,2024-07-03 10:30"]
)
def test_times_that_are_in_doubt_give_a_warning_and_no_duration(project, warned, times):
    inputs = project(hauls=f"haul_id,year,start_time,end_time\n1,2024,{times}\n")
    assert [topic for topic, _ in warned(inputs, "hauls")] == ["Cells not used"]
    assert "duration_min" not in inputs.table("hauls")


def test_a_stated_duration_stands(read):
    text = (
        "haul_id,year,duration_min,start_time,end_time\n1,2024,0.25,1:00,2:00\n2,2024,,1:00,2:00\n"
    )
    assert read('units.hauls.duration_min = "h"', hauls=text)["duration_min"].tolist() == [15, 60]


def test_a_frame_made_in_python_gets_its_year_and_duration_too():
    start = pd.to_datetime(["2024-07-11 23:45", "2024-07-12 00:00"])
    frame = pd.DataFrame({"haul_id": [1, 2], "date": start, "start_time": start})
    hauls = conform(frame.assign(end_time=start + pd.Timedelta(minutes=15)), "hauls")
    assert hauls[["year", "duration_min"]].to_numpy().tolist() == [[2024, 15]] * 2


@pytest.mark.parametrize("column", ["date", "start_time"])
def test_a_date_of_another_year_that_only_its_stated_form_shows(project, warned, column):
    hauls = f"haul_id,year,{column}\n1,2024,01/07/14 10:00\n2,2024,02/07/24 10:00\n"
    inputs = project('formats.hauls.date_format = "%d/%m/%y"', hauls=hauls)
    assert [topic for topic, _ in warned(inputs, "hauls")] == ["Date and year disagree"]

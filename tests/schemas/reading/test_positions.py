import math

import pytest

from schemas.reading.positions import degrees


@pytest.mark.parametrize(
    "text", ["68°34.5'N", "68°34,5' n", "N68 34.5", "68º34.5′", "68:34:30", "68° 34' 30'' N"]
)
def test_spellings_of_one_latitude(text):
    assert degrees(text, "latitude") == pytest.approx(68 + 34.5 / 60, abs=1e-12)


@pytest.mark.parametrize("text", ["68°60'N", "68°34.5'W", "-68°34.5'S", "68.5°30'", "68°10'75\""])
def test_impossible_latitudes(text):
    assert math.isnan(degrees(text, "latitude"))


def test_longitudes_to_360_are_refused_until_the_settings_say_so(read, refused):
    text = "haul_id,year,start_lon\na,2012,185.5\nb,2012,179\n"
    [problem] = refused(read, hauls=text)
    assert 'longitude = "0-360"' in problem.remedy
    frame = read('formats.hauls.longitude = "0-360"', hauls=text)
    assert frame["start_lon"].tolist() == [-174.5, 179]


def test_west_can_be_positive_and_a_letter_still_decides(read):
    text = "haul_id,year,start_lon\na,2012,53.25\nb,2012,53 15\nc,2012,53°15'W\nd,2012,2.5E\n"
    frame = read('formats.hauls.longitude = "west"', hauls=text)
    assert frame["start_lon"].tolist() == [-53.25, -53.25, -53.25, 2.5]


@pytest.mark.parametrize(
    ("form", "cells"),
    [("ddmm", "6834.5,-0030"), ("ddmm", "6834.5N,30W"), ("dd.mm", "68.345,-0.3")]
    + [("dd.mm", "68°34.5'N,-0 30")],
)
def test_minutes_packed_into_the_number(read, form, cells):
    text = f"haul_id,year,start_lat,start_lon\n1,2024,{cells}\n"
    hauls = read(f'formats.hauls.positions = "{form}"', hauls=text)
    assert hauls.loc[2, ["start_lat", "start_lon"]].tolist() == pytest.approx([68.575, -0.5])


def test_sixty_packed_minutes_are_refused(read, refused):
    text = "haul_id,year,start_lat\n1,2024,68.60\n"
    [problem] = refused(read, 'formats.hauls.positions = "dd.mm"', hauls=text)
    assert "60 minutes" in problem.message


def test_degrees_and_minutes_in_two_columns(read, refused):
    settings = 'columns.hauls.start_lon = ["deg", "min"]'
    text = "haul_id;year;deg;min\n1;2024;-53;7,5\n2;2024;-0;30\n3;2024;0;-30\n4;2024;;\n"
    longitudes = read(settings, hauls=text)["start_lon"].fillna(99)
    assert longitudes.tolist() == [-53.125, -0.5, -0.5, 99]
    faults = refused(read, settings, hauls=text + "5;2024;53;\n6;2024;53;61\n")
    assert [problem.row for problem in faults] == [6, 7]

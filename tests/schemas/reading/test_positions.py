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

import re
from html import unescape

import pytest

from pandalus.report.cruise.pages import degrees_minutes, station_list, summary


@pytest.mark.parametrize(
    ("degrees", "hemispheres", "text"),
    [(-0.5, "NS", "00°30.00'S"), (5.0125, "EW", "005°00.75'E"), (-179.999999, "EW", "180°00.00'W")],
)
def test_degrees_and_minutes(degrees, hemispheres, text):
    assert degrees_minutes(degrees, hemispheres) == text


def test_the_list_gives_every_position(cruise):
    found = re.findall(r"(\d+)°([\d.]+)'([NSEW])", unescape(station_list(cruise).decode()))
    read = [(int(d) + float(m) / 60) * (-1 if side in "SW" else 1) for d, m, side in found]
    expected = cruise.stations[["lat", "lon"]].to_numpy().ravel().tolist()
    assert read == pytest.approx(expected, abs=0.005 / 60)


@pytest.mark.parametrize("page", [station_list, summary])
def test_text_stays_text_and_the_caution_is_shown(cruise, awkward, page):
    html = page(cruise).decode()
    assert "<b>Rå" not in html and "\x07" not in html
    assert awkward[:-1] in unescape(html) and "NOT FOR NAVIGATION" in html
    assert not re.search(r'(src|href)="(?!data:)', html)

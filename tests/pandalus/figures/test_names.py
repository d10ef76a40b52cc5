import re

import pytest

from pandalus.figures.names import Names, printable


@pytest.mark.parametrize(
    "wanted",
    ["../../up", "C:\\x", "/", "", "..", "CON", "nul", "a[1]:*?'", "鱈", "x" * 500, "a\0b"],
)
def test_names_are_plain_short_and_distinct(wanted):
    names = Names(31)
    given = [names.take(wanted) for _ in range(12)]
    assert len(set(given)) == 12
    assert all(re.fullmatch(r"[a-z0-9_-]{1,31}", name) for name in given)
    assert not {"con", "nul"} & set(given)


def test_letters_keep_their_sound():
    assert Names(31).take("Julianehåb Skjervøy") == "julianehab_skjervoy"


def test_printable_keeps_all_that_xml_can_hold():
    assert printable("å\t<鱈>\n\x00\x1b\ud800\uffff") == "å\t<鱈>\n    "

import pytest


def test_windows_1252_is_assumed_aloud(project):
    inputs = project(strata="stratum\nJulianehåb\n".encode("cp1252"))
    inputs.table("strata")
    [notice] = inputs.notices()
    assert "'Julianehåb'" in notice.why
    assert "[formats.strata]" in notice.why


def test_another_script_is_refused_until_its_encoding_is_stated(read, refused):
    data = "stratum\nМурман\n".encode("cp1251")
    [problem] = refused(read, strata=data)
    assert (problem.row, "encoding under [formats.strata]" in problem.remedy) == (2, True)
    assert read('formats.strata.encoding = "cp1251"', strata=data)["stratum"].item() == "Мурман"


@pytest.mark.parametrize(
    "data",
    ["stratum\nå\n".encode() + "ø\n".encode("cp1252"), "stratum\nA\n".encode("utf-16")[:-1]],
)
def test_mixed_or_cut_text_is_refused(read, refused, data):
    assert "encoding" in refused(read, strata=data)[0].remedy


def test_a_letter_and_its_ring_are_one_letter(read):
    assert read(strata="stratum\nha\u030ab\n")["stratum"].item() == "håb"

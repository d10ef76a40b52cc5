import pandas as pd

from pandalus.report.mentions import Mentions
from pandalus.report.sections.notices import notices_section

COLUMNS = ["step", "kind", "topic", "where", "why"]


def test_thousands_take_a_few_lines_and_warnings_come_first():
    rows = [("survey", "imputed", "No doorspread", f"haul {n}", "The mean.") for n in range(5000)]
    rows += [("cpue", "left_out", "No effort", f"row {n}", f"Reason {n}.") for n in range(2000)]
    rows += [("tac", "warning", "Short series", "", "Four years.")]
    opening, warning, left_out, imputed = notices_section(
        pd.DataFrame(rows, None, COLUMNS), Mentions({})
    ).blocks
    assert "7,001 notices (warning: 1; left out: 2,000; imputed: 5,000)" in opening.text
    assert warning.points == ["Four years."]
    assert left_out.points[0] == "row 0: Reason 0."
    assert left_out.points[3:] == ["And 1,997 more."]
    assert imputed.title == "No doorspread (imputed; 5,000 notices from survey)"
    assert imputed.points[0].endswith("haul 5; and 4,994 more: The mean.")


def test_none():
    (block,) = notices_section(pd.DataFrame(columns=COLUMNS), Mentions({})).blocks
    assert block.text == "Nothing was imputed, left out or assumed."


def test_the_foremost_species_comes_first_under_its_name():
    rows = [("survey", "warning", "Imputed", f"2012, species {n}", f"{n}0% is.") for n in "987654"]
    species = Mentions({"4": "cod"} | {code: code for code in "56789"})
    _, listed = notices_section(pd.DataFrame(rows, None, COLUMNS), species).blocks
    assert listed.points[:2] == ["2012, cod: 40% is.", "2012, species 5: 50% is."]

import pandas as pd

from pandalus.report.sections.notices import notices_section

COLUMNS = ["step", "kind", "topic", "where", "why"]


def test_thousands_take_a_few_lines_and_warnings_come_first():
    rows = [("survey", "imputed", "No doorspread", f"haul {n}", "The mean.") for n in range(5000)]
    rows += [("cpue", "left_out", "No effort", f"row {n}", f"Reason {n}.") for n in range(2000)]
    rows += [("tac", "warning", "Short series", "", "Four years.")]
    opening, warning, left_out, imputed = notices_section(pd.DataFrame(rows, None, COLUMNS)).blocks
    assert "7,001 notices (warning: 1; left out: 2,000; imputed: 5,000)" in opening.text
    assert warning.points == ["Four years."]
    assert left_out.points[0] == "row 0: Reason 0."
    assert left_out.points[3:] == ["And 1,997 more."]
    assert imputed.title == "No doorspread (imputed; 5,000 notices from survey)"
    assert imputed.points[0].endswith("haul 5; and 4,994 more: The mean.")


def test_none():
    (block,) = notices_section(pd.DataFrame(columns=COLUMNS)).blocks
    assert block.text == "Nothing was imputed, left out or assumed."

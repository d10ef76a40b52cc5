import pandas as pd

from pandalus.report.appendices import arrange
from pandalus.report.blocks import Figure, Heading, Paragraph, Section, Table


def test_diagnostics_and_long_tables_move_and_nothing_is_lost():
    short, long = (pd.DataFrame({"n": range(rows)}) for rows in (3, 26))
    blocks = [
        Paragraph("Text."),
        Table("stock_status", "", short),
        Table("catch_risks", "", long),
        Table("any_other", "", long),
        Figure("model_traces", "", None),
    ]
    records = [Section("Checks", []), Section("Notices", [Paragraph("None.")])]
    main, details, diagnostics, notices = arrange([Section("Status", blocks)], records)
    pointer = "Further tables and figures: Appendix A. Diagnostics: Appendix B."
    assert main.blocks == [blocks[0], Paragraph(pointer, aside=True), blocks[1], blocks[2]]
    assert details.blocks == [Heading("Status"), blocks[3]]
    assert diagnostics.blocks == [Heading("Status"), blocks[4]]
    assert [each.letter for each in (main, details, diagnostics, notices)] == ["", "A", "B", "C"]

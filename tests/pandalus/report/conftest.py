import numpy as np
import pandas as pd
import pytest

from pandalus.report import style
from pandalus.report.blocks import Figure, Headline, Listing, Paragraph, Section, Table
from pandalus.report.document import Front, lay_out

AWKWARD = "=1+1 <script>alert(1)</script> \"&' $x_{$ --> \x00\x0b 鱈"


def awkward_figure():
    figure, (axes,) = style.panels(height=1.5)
    axes.bar([AWKWARD], [1])
    axes.set_title(AWKWARD)
    return figure


@pytest.fixture(scope="session")
def awkward_document():
    """A document with markup, a formula and control characters wherever text can go."""
    frame = pd.DataFrame(
        {
            "Year": [2011, 2012, 2013],
            AWKWARD: [AWKWARD, "007", "<r><t>&</r>"],
            "Biomass (t)": [1234.56789, np.nan, np.inf],
        }
    )
    table = Table("a/b:" + "x" * 40, AWKWARD, frame, {"Biomass (t)": 1}, {(0, 2): "*"}, [2])
    figure = Figure("../../outside", AWKWARD, awkward_figure)
    first = [Paragraph(AWKWARD), table, figure, Listing(AWKWARD, [AWKWARD])]
    second = [table, figure, Table("contents", "Empty.", frame.iloc[:0])]
    sections = [
        Section(AWKWARD, first, [AWKWARD], [Headline(AWKWARD, AWKWARD, AWKWARD)]),
        Section("Nothing to show", []),
        Section("Second", second),
    ]
    return lay_out(Front(AWKWARD, AWKWARD, 2012, AWKWARD, AWKWARD, [AWKWARD]), sections)

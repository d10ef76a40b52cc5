import numpy as np
import pandas as pd
import pytest

from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.results import Results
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


# Each haul sweeps 1 km², so a stratum's biomass (t) is its area times its mean catch / 1000.
STRATA = """stratum,area_km2,region,zone,depth_min_m,depth_max_m
A,100,North,inshore,100,200
B,200,North,offshore,200,400
C,300,South,offshore,200,400
"""
CATCHES_KG = {
    2009: {"A": [1000, 3000], "B": [500, 1500], "C": [1000, 1000]},  # 200 + 200 + 300 t
    2010: {"A": [2000, 4000], "B": [1000, 1000], "C": [0, 2000]},  # 300 + 200 + 300 t
    2011: {"A": [4000, 4000], "B": [1000, 3000], "C": [0, 0]},  # 400 + 400 + 0 t
    2012: {"A": [1000, 3000], "B": [2000]},  # 200 + 400 t, and a gap
}


@pytest.fixture(scope="session")
def surveyed(cli, tmp_path_factory):
    """The results of a small survey. ``species`` gives each one's multiple of the catches."""

    def results(catches=CATCHES_KG, species=(("all", 1),), strata=STRATA, settings="", bare=False):
        folder = tmp_path_factory.mktemp("survey")
        rows = [(y, s, kg) for y, by in catches.items() for s, kgs in by.items() for kg in kgs]
        hauls = pd.DataFrame(rows, columns=["year", "stratum", "kg"]).rename_axis("haul_id")
        place = np.arange(len(hauls)) / 100
        if not bare:
            hauls = hauls.assign(start_lat=60 + place, start_lon=-50 + place)
            hauls["bottom_temp_c"] = hauls["stratum"].map({"A": 1, "B": 4}).fillna(2)
        hauls.drop(columns="kg").assign(swept_area_km2=1).to_csv(folder / "hauls.csv")
        caught = [pd.DataFrame({"species": s, "weight_kg": hauls["kg"] * x}) for s, x in species]
        pd.concat(caught).to_csv(folder / "catches.csv")
        (folder / "strata.csv").write_text(strata, encoding="utf-8")
        (folder / "pandalus.toml").write_text(settings, encoding="utf-8")
        done = cli("survey", folder)
        assert done.exit_code == 0, done.output
        return Results(Project(folder))

    return results


@pytest.fixture(scope="session")
def small_survey(surveyed):
    return surveyed()


@pytest.fixture(scope="session")
def named():
    """The tables or the figures of some sections, by name."""
    return lambda sections, kind: {
        block.name: block for each in sections for block in each.blocks if isinstance(block, kind)
    }

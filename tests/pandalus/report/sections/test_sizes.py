import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Table
from pandalus.report.sections.sizes import sections

SETTINGS = """
[bootstrap]
replicates = 10
[age2]
spread = "common_cv"
max_components = 2
lags = [1]
parent_lag = 1
"""


@pytest.fixture(scope="module")
def report(cli, tmp_path_factory):
    """Two regions of 100 km² with 1 and 2 t/km², times the year's count from one.

    Half of the males are of age 2, but in the places ``without`` it.
    """

    def make(years, without=(), measured=True, method="separate"):
        folder, hauls, samples = tmp_path_factory.mktemp("sizes"), [], []
        length = np.arange(8, 26, 0.5)
        young, old = (np.rint(200 * norm.pdf(length, mean, mean / 12)) for mean in (12, 20))
        for year, region, n in np.ndindex(years, 2, 2):
            place, haul = (2008 + year, "NS"[region]), f"{year}-{region}-{n}"
            hauls.append((haul, *place, 1.0, 1000 * (year + 1) * (region + 1)))
            rows = {
                "haul_id": haul,
                "length_mm": length,
                "count": old + young * (place not in without),
            }
            samples.append(pd.DataFrame(rows).assign(sex="male"))
            samples.append(pd.DataFrame(rows).assign(sex="female", count=old))
        hauls = pd.DataFrame(
            hauls, columns=["haul_id", "year", "stratum", "swept_area_km2", "weight_kg"]
        )
        tables = {"hauls": hauls.iloc[:, :4], "catches": hauls[["haul_id", "weight_kg"]]}
        if measured:
            tables["lengths"] = pd.concat(samples)
            weights = {"year": 2008, "length_mm": length, "weight_g": length**3 / 1000}
            tables["specimens"] = pd.DataFrame(weights)
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        (folder / "strata.csv").write_text("stratum,area_km2,region\nN,100,N\nS,100,S\n")
        (folder / "pandalus.toml").write_text(f'{SETTINGS}method = "{method}"')
        assert cli("survey", folder).exit_code == 0
        return sections(Results(Project(folder)))

    return make


def of_kind(found, kind):
    return {b.name: b for section in found for b in section.blocks if isinstance(b, kind)}


def test_the_papers_tables_and_figures_are_there(report):
    found = report(5)
    tables, figures = of_kind(found, Table), of_kind(found, Figure)
    assert tables["biomass_by_sex"].frame["Total (t)"].tolist() == pytest.approx(
        [300, 600, 900, 1200, 1500]
    )
    assert tables["age2_length"].frame["Total"].tolist() == pytest.approx([12] * 5, abs=0.01)
    assert {"numbers_by_sex", "fishable_biomass", "age2_numbers", "recruitment"} <= set(tables)
    assert {"length_distribution", "mean_weight", "age2_mixtures_1", "length_frequencies"} <= set(
        figures
    )
    assert {"age2_index", "age2_and_females", "recruitment_regressions"} <= set(figures)
    assert all("25% higher than in 2011" in text for section in found for text in section.summary)
    for figure in figures.values():
        assert style.render(figure.draw, ["png"])["png"].startswith(b"\x89PNG")


def test_a_total_that_lacks_a_region_is_marked_and_not_compared(report):
    found = report(2, without=[(2009, "S")])
    table = of_kind(found, Table)["age2_numbers"]
    assert table.marks == {(1, 3): "§"}
    assert "not identified in region S" in found[1].summary[0]
    assert "than in 2008" not in found[1].summary[0]
    assert "missing" in found[1].headlines[0].note


def test_the_joint_fit_is_stacked_by_year_and_stands_beside_the_plain_count(report):
    """Of age 2, at 12 mm with an SD of 1, 97.6% lie within 10-15 mm."""
    found = report(3, method="joint")
    table = of_kind(found, Table)["age2_numbers"].frame
    assert (table["Plain count"] / table["Total"]).tolist() == pytest.approx([0.976] * 3, abs=0.02)
    panels = of_kind(found, Figure)["age2_cohorts_1"].draw().axes
    assert [axes.get_title() for axes in panels] == ["N", "S"]
    assert [label.get_text() for label in panels[0].get_yticklabels()] == ["2008", "2009", "2010"]


def test_no_lengths_give_no_sections(report):
    assert report(1, measured=False) == []

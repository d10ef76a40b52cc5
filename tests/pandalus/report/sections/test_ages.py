"""An invented stock in which each cohort halves from year to year, so ages foretell exactly."""

import pandas as pd
import pytest

from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Table
from pandalus.report.sections.sizes import ages
from pandalus.report.sections.survey.stock import Stock

RECRUITS = {2017: 40, 2018: 8, 2019: 16, 2020: 80, 2021: 24, 2022: 48, 2023: 32}


@pytest.fixture(scope="module")
def section(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ages")
    rows = [
        (year, 100 * age, RECRUITS[year - age + 1] / 2 ** (age - 1), age)
        for year in range(2019, 2024)
        for age in (1, 2, 3)
    ]
    fish = pd.DataFrame(rows, columns=["haul_id", "length_mm", "count", "age"])
    catches = fish.groupby("haul_id", as_index=False)["count"].sum().assign(weight_kg=10)
    hauls = catches[["haul_id"]].assign(year=catches["haul_id"], stratum="A", swept_area_km2=0.1)
    tables = {
        "strata": pd.DataFrame({"stratum": ["A"], "area_km2": 100}),
        "hauls": hauls,
        "catches": catches,
        "lengths": fish.drop(columns="age"),
        "specimens": fish.drop(columns="count").query("haul_id < 2023"),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "pandalus.toml").write_text("[ages]\nplus_group = 3\n[bootstrap]\nreplicates = 0\n")
    assert cli("survey", folder).exit_code == 0
    return ages.section(Stock(Results(Project(folder)), "all"), alone=True)


def test_the_table_has_the_aged_years_alone(section):
    table = next(block for block in section.blocks if isinstance(block, Table))
    assert list(table.frame) == ["Age", "2019", "2020", "2021", "2022"]
    assert table.frame["Age"].tolist() == ["1", "2", "3+", "Total"]
    assert table.frame["2019"].tolist() == pytest.approx([16, 4, 10, 30])
    assert "No fish was aged in 2023." in section.blocks[0].text
    assert section.summary[0].startswith("In 2022 the most numerous age was 1, with 48.0 thousand")


def test_the_figures(section):
    bubbles, cohorts = (block for block in section.blocks if isinstance(block, Figure))
    areas = bubbles.draw().axes[0].collections[0].get_sizes()
    assert areas[:3] / areas[0] == pytest.approx([1, 4 / 16, 10 / 16])
    assert [axes.get_title() for axes in cohorts.draw().axes] == ["Age 1 to 2: r = 1.00"]
    assert style.render(cohorts.draw, ["png"])["png"].startswith(b"\x89PNG")


def test_one_survey_has_bars_and_its_tables_tell_of_its_gap(cli, tmp_path):
    files = {
        "strata": "stratum,area_km2\nA,100\nB,100\n",
        "hauls": "haul_id,year,stratum,swept_area_km2\n1,2020,A,0.1\n",
        "catches": "haul_id,weight_kg,count\n1,10,40\n",
        "lengths": "haul_id,length_mm,count\n1,100,30\n1,200,10\n",
        "specimens": "haul_id,length_mm,age\n1,100,1\n1,200,2\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert cli("survey", tmp_path).exit_code == 0
    found = ages.section(Stock(Results(Project(tmp_path)), "all"), alone=True)
    opening, warning, figure, numbers, latest, _ = found.blocks
    gap = "In 2020 part of the area has no estimate."
    assert (warning.text, "no estimate" in opening.text) == (gap, False)
    assert all(text.endswith(gap) for text in (numbers.caption, latest.caption, *found.summary))
    heights = [bar.get_height() for bar in figure.draw().axes[0].patches]
    assert heights == pytest.approx([30, 10])  # thousands: each fish stands for 100 / 0.1

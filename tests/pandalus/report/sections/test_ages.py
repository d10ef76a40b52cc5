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

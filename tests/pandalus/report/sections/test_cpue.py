import pytest

from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Paragraph, Table
from pandalus.report.sections.cpue import sections

# Each fleet's rate halves from year to year. Vessel z fishes alone in 1999.
RATES = [(2000, "01", 80), (2001, "01", 40), (2001, "$b$", 8), (2002, "$b$", 4)]
ROWS = [
    f"{year},{fleet},{vessel},{rate * luck},1"
    for year, fleet, rate in RATES
    for vessel, luck in (("x", 1), ("x", 2), ("y", 3))
] + ["1999,01,z,5,1"] * 2


@pytest.fixture(scope="module")
def section(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cpue")
    (folder / "logbooks.csv").write_text("\n".join(["year,fleet,vessel,catch_kg,effort_h", *ROWS]))
    (folder / "pandalus.toml").write_text("[cpue]\nbase_year = 2000\npart_years = [2002]\n")
    assert cli("cpue", folder).exit_code == 0
    return sections(Results(Project(folder)))[0]


def test_without_results_there_is_no_section(tmp_path):
    assert sections(Results(Project(tmp_path))) == []


def test_the_summary_comes_from_the_combined_index(section):
    assert "(2000 = 1) in 2002 was 0.250" in section.summary[0]
    assert "50% lower than in 2001" in section.summary[0]
    assert "only part of the year" in section.summary[0]


def test_a_year_without_an_index_is_explained_and_a_part_year_marked(section):
    warnings = [b.text for b in section.blocks if isinstance(b, Paragraph) and b.warning]
    assert [text.split(":")[0] for text in warnings] == [
        "The index of fleet 01 cannot be estimated for 1999"
    ]
    table = next(block for block in section.blocks if isinstance(block, Table))
    assert table.frame["Index"].isna().tolist() == [True, False, False, False]
    assert table.marks == {(3, 1): "*"}


def test_each_kind_of_figure_is_drawn(section):
    figures = [block for block in section.blocks if isinstance(block, Figure)]
    assert len({figure.name for figure in figures}) == 5
    for figure, label in zip(figures, ("Fleet $b$", "+ vessel", "Normal quantile"), strict=False):
        assert label.encode() in style.render(figure.draw, ["svg"])["svg"]


def test_captions_say_what_the_errors_assume_and_a_curve_is_drawn(cli, section, tmp_path):
    rows = [f"{2000 + n % 2},t{n // 4},{100 + 7 * n},{50 + n * n % 17},1" for n in range(40)]
    (tmp_path / "logbooks.csv").write_text("\n".join(["year,trip,depth,catch_kg,effort_h", *rows]))
    (tmp_path / "pandalus.toml").write_text('[cpue]\nterms = ["s(depth)"]\ncluster = ["trip"]\n')
    assert cli("cpue", tmp_path).exit_code == 0
    blocks = sections(Results(Project(tmp_path)))[0].blocks
    tables = {block.name: block for block in blocks if isinstance(block, Table)}
    figures = {block.name: block for block in blocks if isinstance(block, Figure)}
    assert "clustered by trip" in tables["cpue_index"].caption
    assert "clustered by trip" in figures["cpue_index"].caption
    assert tables["cpue_fleets"].frame["Clusters"].tolist() == [10]
    assert "p" not in tables["cpue_deviance"].frame
    assert b"depth" in style.render(figures["cpue_effects_1"].draw, ["svg"])["svg"]
    assert "as independent" in next(b for b in section.blocks if isinstance(b, Table)).caption

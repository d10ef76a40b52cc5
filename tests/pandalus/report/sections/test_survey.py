"""The survey's sections, against the survey worked by hand in conftest.py."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pandalus.figures import style
from pandalus.report.blocks import Figure, Table
from pandalus.report.sections.survey import plots, sections


@pytest.fixture(scope="module")
def found(small_survey):
    return sections(small_survey)


@pytest.fixture(scope="module")
def tables(found, named):
    return named(found, Table)


def draw_all(figures):
    """Draw and lay out each figure; give how many there were."""
    return len([style.render(figure.draw, formats=()) for figure in figures.values()])


def test_summary_and_headline(found):
    # The variance in 2012 is 100² + (0.95 x 400)², so the CV is 392.9 / 600.
    summary = " ".join(text for section in found for text in section.summary)
    assert "3 valid hauls in 2 of its 3 strata, covering 50.0% of 600 km²" in summary
    assert "Survey biomass in 2012 was 600 t (CV 65.5%), 25% lower than in 2011 (800 t)" in summary
    assert "below the median of 2009–2011 (800 t)" in summary
    assert "The depth index in 2012 was 250 m, up from 225 m in 2011." in summary
    assert [headline.value for headline in found[1].headlines] == ["600 t"]


def test_stratum_table_has_sums_and_a_gap(tables):
    table = tables["strata"]
    labels = ["A", "B", "Region North", "C", "Region South", "Whole survey"]
    assert list(table.frame["Stratum"]) == labels
    expected = [200, 400, 600, np.nan, np.nan, 600]
    assert list(table.frame["Biomass (t)"]) == approx(expected, nan_ok=True)
    assert sorted(table.strong) == [2, 4, 5]
    assert table.marks == {(5, 4): "†", (1, 6): "‡"}


def test_a_gap_is_empty_and_a_zero_is_zero(tables):
    frame = tables["biomass_region"].frame
    assert list(frame["South"]) == approx([300, 300, 0, np.nan], nan_ok=True)
    assert list(frame["Total"]) == approx([700, 800, 800, 600])
    assert tables["biomass_region"].marks == {(3, 3): "†"}


def test_cv_density_groups_depths_and_temperature(tables):
    assert tables["cv_region"].frame["South"][1] == approx(100)
    assert tables["density_region"].frame["Total"][3] == approx(600 / 300)
    assert list(tables["biomass_zone"].frame["inshore"]) == approx([200, 300, 400, 200])
    assert tables["depth_shares"].frame["100-200"][2] == approx(50)
    assert tables["temperature"].frame["Temperature (°C)"][0] == approx(1500 / 600)
    assert list(tables["coverage"].frame["Coverage (%)"]) == approx([100, 100, 100, 50])


def test_every_figure_can_be_drawn(found, named):
    assert draw_all(named(found, Figure)) == 9


def test_the_series_figure_shows_the_estimates_and_opens_the_gap_year(found, named):
    axes = named(found, Figure)["biomass"].draw().axes[0]
    line, _, opened = axes.lines
    assert list(line.get_ydata()) == approx([700, 800, 800, 600])
    assert (list(opened.get_xdata()), opened.get_markerfacecolor()) == ([2012], "white")


def test_filled_values_are_marked(surveyed, named):
    found = sections(surveyed(settings='[[survey.fill]]\nregion = "South"\nfrom_years = [2009]'))
    table = named(found, Table)["biomass_region"]
    assert table.frame["Total"][3] == approx(900)
    assert table.marks == {(3, 2): "*", (3, 3): "*"}
    assert "Filled in" in table.caption
    assert "includes strata filled in" in found[1].summary[0]


def test_one_year_has_no_series(surveyed, named):
    found = sections(surveyed({2012: {"A": [1, 2], "B": [3, 4], "C": [0, 0]}}))
    assert "no earlier estimate" in found[1].summary[0]
    assert draw_all(named(found, Figure)) == 4


def test_only_the_required_columns(surveyed, named):
    results = surveyed({2012: {"A": [1000, 3000]}}, strata="stratum,area_km2\nA,100\n", bare=True)
    tables = named(sections(results), Table)
    assert list(tables) == ["coverage", "gear", "biomass", "strata"]
    assert list(tables["strata"].frame["Biomass (t)"]) == approx([200, 200])


def test_many_species_get_an_overview(surveyed, named):
    found = sections(surveyed(species=[(f"s{n}", n) for n in range(8)]))
    overview = named(found, Table)["all_species"].frame
    assert list(overview["Biomass 2012 (t)"]) == approx([600 * n for n in range(7, -1, -1)])
    assert list(overview["Change (%)"]) == approx([-25] * 7 + [np.nan], nan_ok=True)
    shown = [section.title[:2] for section in found if section.title.endswith("survey biomass")]
    assert shown == ["S7", "S6", "S5", "S4", "S3", "S2"]


def test_a_chosen_species_that_was_never_caught(surveyed, named):
    settings = '[project]\nreport_species = ["none"]\nspecies_names = { none = "Sleeper shark" }'
    found = sections(surveyed(species=[("none", 0), ("cod", 1)], settings=settings))
    assert found[2].summary[0].startswith("Sleeper shark: survey biomass in 2012 was 0 t, the same")
    assert list(named(found, Figure)) == ["temperature"]


def test_many_regions_with_awkward_names(surveyed, named):
    regions = ["All others", "Year", "_x", "$\\frac{$", "x" * 200, *"abcdefghij"]
    strata = "stratum,area_km2,region\n" + "".join(f"{n},10,{r}\n" for n, r in enumerate(regions))
    catches = {year: {str(n): [20 - n, 30] for n in range(15)} for year in (2011, 2012)}
    found = sections(surveyed(catches, strata=strata, bare=True))
    figures = named(found, Figure)
    assert named(found, Table)["biomass_region"].frame.shape == (2, 17)
    assert "Only the 12 with most biomass" in figures["biomass_by_region"].caption
    assert draw_all({"shares": figures["region_shares"]}) == 1


def test_a_survey_held_every_second_year_is_ticked_on_such_years():
    _, (axes,) = style.panels()
    plots.years_on(axes, pd.Index([2002, 2004, 2008, 2010, 2012, 2016]), ticks=6)
    assert list(axes.get_xticks()) == [2004, 2008, 2012, 2016]

"""The two examples against their paper and against JAGS."""

import numpy as np
import pytest
from pytest import approx

from assessment.production import fit, project


@pytest.fixture(scope="module")
def barents(example):
    found = fit(*example("barents-2010"))
    return found, project(found.draws)


@pytest.fixture(scope="module")
def greenland(example):
    series, settings = example("west-greenland-2006")
    shorter = settings.sampler.model_copy(update={"draws": 3000})  # half, to save time
    found = fit(series, settings.model_copy(update={"sampler": shorter}))
    return found, project(found.draws)


@pytest.mark.parametrize("name", ["barents", "greenland"])
def test_the_examples_pass_their_checks(name, request):
    found, _ = request.getfixturevalue(name)
    assert [str(check) for check in found.checks if not check.passed] == []
    assert found.convergence["rhat"].max() <= 1.01
    assert found.draws["sample_stats"]["diverging"].mean() < 0.005


def test_barents_parameters_are_table_5(barents, expected):
    paper = expected("barents_table5").set_index("parameter")[["q25", "median", "q75"]]
    ours = barents[0].parameters.set_index("parameter").loc[paper.index, paper.columns]
    assert ours.loc[["MSY", "K"]].to_numpy() == approx(paper.loc[["MSY", "K"]].to_numpy(), rel=0.05)
    assert ours.to_numpy() == approx(paper.to_numpy(), rel=0.06)  # some are printed to one figure


def test_barents_risks_are_table_6(barents, expected):
    paper = expected("barents_table6")
    ours = np.vstack(
        [
            table.filter(regex="^p_")[
                ["p_below_blim", "p_below_bmsy", "p_above_fmsy", "p_above_flim"]
            ]
            for table in (barents[0].status.tail(2), barents[1].risk.query("year == 2011"))
        ]
    )
    assert 100 * ours == approx(paper.iloc[:, 2:6].to_numpy(), abs=0.7)


@pytest.mark.parametrize(
    ("quantity", "column", "scale", "tolerance"),
    [
        ("b_over_bmsy", "b_over_bmsy", 1, 0.02),
        ("f_over_fmsy", "f_over_fmsy", 1, 0.01),
        ("productivity", "productivity_pct", 100, 3),
    ],
)
def test_barents_projected_medians_are_table_6(
    barents, expected, quantity, column, scale, tolerance
):
    paper = expected("barents_table6").query("year == 2011")[column].to_numpy()
    ours = barents[1].trajectories.query("year == 2011 and quantity == @quantity")["median"]
    assert scale * ours.to_numpy() == approx(paper, abs=tolerance)


@pytest.mark.parametrize("index", ["cpue", "survey1", "survey2"])
def test_barents_residuals_are_table_4(barents, expected, index):
    paper = expected("barents_table4").dropna(subset=f"{index}_p")
    ours = barents[0].residuals.loc[lambda table: table["index"] == index]
    assert ours["year"].tolist() == paper["year"].tolist()
    assert ours["residual_pct"].to_numpy() == approx(paper[f"{index}_residual_pct"], abs=0.6)
    assert ours["p_value"].to_numpy() == approx(paper[f"{index}_p"], abs=0.015)


def test_barents_yields_are_table_7(barents, expected):
    paper = expected("barents_table7").query("year > 2011")  # its 2011 repeats 2012
    ours = barents[1].yield_at_fmsy.query("year > 2011")
    columns = ["mean", "q10", "q25", "median", "q75", "q90"]
    assert ours[columns].to_numpy() == approx(paper[columns].to_numpy(), rel=0.05)


def test_barents_advice_is_the_papers(barents):
    future = barents[1]
    assert future.long_run[["year", "q10"]].iloc[0].tolist() == approx([2170, 0.524], abs=0.02)
    safe = future.largest_catch.query("year == 2011 and criterion == 'above_fmsy'")
    assert safe["catch"].tolist() == approx([68, 100], rel=0.06)


def test_greenland_medians_are_those_of_jags(greenland, expected):
    names = {"qs": "q_survey", "qc": "q_cpue", "sdC": "sigma_cpue", "sdS": "sigma_survey"}
    names |= {"sdO": "sigma_predation", "P1": "P0", "precP": "sigma_process"}
    jags = expected("greenland_jags_params").set_index("param")["median"].rename(names)
    jags["sigma_process"] **= -0.5
    ours = greenland[0].parameters.set_index("parameter")["median"]
    assert ours[jags.index[:-1]].to_numpy() == approx(jags.to_numpy()[:-1], rel=0.1)


@pytest.mark.parametrize(("theirs", "quantity"), [("P", "b_over_bmsy_start"), ("O", "predation")])
def test_greenland_years_are_those_of_jags(greenland, expected, theirs, quantity):
    jags = expected("greenland_jags_states").query("quantity == @theirs")
    ours = greenland[0].trajectory.query("quantity == @quantity")
    assert ours["median"].to_numpy() == approx(jags["median"].to_numpy(), rel=0.1)


@pytest.mark.parametrize(
    ("theirs", "column"),
    [
        ("risk_P<1_end_pct", "p_below_bmsy"),
        ("risk_P<0.3_end_pct", "p_below_blim"),
        ("risk_Z>1_pct", "p_above_fmsy"),
    ],
)
def test_greenland_risks_are_those_of_jags(greenland, expected, theirs, column):
    jags = expected("greenland_jags_risk").query("quantity == @theirs and case != '2006'")
    cases = [(int(case[:4]), float(case[-3:])) for case in jags["case"]]
    ours = greenland[1].risk.set_index(["year", "catch"]).loc[cases, column]
    assert len(cases) == 15
    assert 100 * ours.to_numpy() == approx(jags["obtained"].to_numpy(), abs=3)


def test_greenland_cpo_and_p_values_are_near_table_2(greenland, expected):
    paper = expected("greenland_table2")
    ours = greenland[0].residuals.loc[lambda table: table["index"] == "cpue"]
    assert 100 * ours["p_extreme"].to_numpy() == approx(paper["cpue_p_extreme_pct"], abs=4)
    assert np.median(ours["cpo"].to_numpy() / paper["cpue_cpo"]) == approx(1, abs=0.1)


def test_only_greenlands_k_is_flagged_at_a_bound(barents, greenland):
    flagged = [
        [notice.where for notice in found.notices if notice.topic == "Posterior at a bound"]
        for found, _ in (barents, greenland)
    ]
    assert flagged == [[], ["K"]]

import shutil

import pandas as pd
import pytest

from assessment.production.simulated_stock import SERIES
from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Table
from pandalus.report.sections.assess import sections

SETTINGS = """
[assess]
sampler = { draws = 1500 }
advice = { options = { lower = { catch = [60, 50] } } }
sensitivities = { "high start" = { priors = { P0 = { median = 2, cv = 0.1 } } } }
"""


def make(folder, settings="", series=SERIES):
    folder.mkdir(exist_ok=True)
    series.to_csv(folder / "series.csv", index=False)
    (folder / "pandalus.toml").write_text(settings)
    return folder


@pytest.fixture(scope="module")
def assessed(tmp_path_factory, cli):
    folder = make(tmp_path_factory.mktemp("stock"), SETTINGS)
    return folder, cli("assess", folder, "--retro", 2)


def test_the_promised_tables_are_written(assessed):
    folder, result = assessed
    assert result.exit_code == 0, result.output
    assert "  passed  " in result.output and "Mohn's rho" in result.output
    promised = {
        "parameters": "parameter mean sd q25 median q75 ess rhat",
        "trajectory": "year quantity q05 q25 median q75 q95",
        "risk": "year catch p_below_bmsy p_below_btrigger p_below_blim p_above_fmsy",
    }
    for name, columns in promised.items():
        assert set(columns.split()) <= set(pd.read_csv(folder / "derived" / f"{name}.csv"))
    inputs = pd.read_csv(folder / "derived" / "assess_inputs.csv")
    assert inputs["value"].tolist() == [*SERIES["catch_t"], *SERIES["cpue"]]


def test_the_report_says_what_the_tables_hold(assessed):
    results = Results(Project(assessed[0]))
    found = sections(results)
    blocks = [block for section in found for block in section.blocks]
    latest = results.table("trajectory").query("quantity == 'b_over_bmsy'")["median"].iloc[-1]
    assert f"end of 2015, biomass was {latest:.2f} times Bmsy" in found[0].summary[0]
    figures = {b.name: style.render(b.draw, ["svg"]) for b in blocks if isinstance(b, Figure)}
    assert {"kobe", "retrospective", "sensitivity_runs", "priors_posteriors"} <= set(figures)
    risks = next(b.frame for b in blocks if isinstance(b, Table) and b.name == "catch_risks")
    with_trigger = (
        b for b in blocks if isinstance(b, Table) and "B < Btrigger" in str(list(b.frame))
    )
    assert all("Btrigger is 0." in table.caption for table in with_trigger)
    assert risks["F > Fmsy (%)"].iloc[-1] == 100 * results.table("risk")["p_above_fmsy"].iloc[-1]


def test_advice_is_stored_printed_and_reported(assessed):
    results = Results(Project(assessed[0]))
    advice = results.table("advice").set_index(["option", "year"])["catch"]
    assert advice["lower"].to_dict() == {2016: 60, 2017: 50, 2018: 50}
    assert f"Advice for 2016, ices: {advice['ices', 2016]:.0f} t." in assessed[1].output
    assert "Indices: cpue." in assessed[1].output and "Default prior (P0)" in assessed[1].output
    (section,) = (each for each in sections(results) if each.title == "Advice")
    assert f"{advice['nafo_midrib', 2016]:.0f} t" in section.summary[0]
    tables = {block.name: block for block in section.blocks if isinstance(block, Table)}
    assert "Btrigger is 0.75 Bmsy" in tables["advice_nafo_risks"].caption
    assert "Btrigger is 0.5 Bmsy" in tables["advice_ices_risks"].caption
    assert "0.75 Bmsy in the NAFO framework, but 0.5 Bmsy in the other" in section.blocks[0].text
    assert "in the ICES rule, but" not in section.blocks[0].text


def test_advice_that_rests_on_a_prior_says_so_wherever_it_stands(cli, tmp_path):
    settings = "[assess]\nsampler = { draws = 200 }\ninterim_catch = 60\nadvice = {}"
    flat = SERIES.assign(catch_t=[60] * 14 + [None], cpue=[1, 1.3, 0.9, 0.8, 1.1] * 3)
    folder = make(tmp_path / "flat", settings, flat)
    result = cli("assess", folder)
    assert result.exit_code == 3 and "FAILED  Stock size" in result.output
    assert "2015 is an interim year" in result.output
    assert result.output.count("It rests on the prior of K.") == 5  # the largest, and four rules'
    found = sections(Results(Project(folder)))
    assert all("rests on the prior of K" in section.summary[0] for section in found[1:3])


def test_new_catch_options_need_no_refit(assessed, cli, tmp_path):
    folder = shutil.copytree(assessed[0], tmp_path / "again")
    make(folder, "[assess]\nsampler = { draws = 1500 }\nprojection = { catches = [77] }")
    assert "stored draws are used again" in cli("assess", folder).output
    assert pd.read_csv(folder / "derived" / "risk.csv")["catch"].unique().tolist() == [77]
    old, new = (f / "derived" / "parameters.csv" for f in (assessed[0], folder))
    assert old.read_bytes() == new.read_bytes()


def test_a_failed_fit_exits_3_and_is_marked(cli, tmp_path):
    folder = make(tmp_path / "short", "[assess]\nsampler = { draws = 50 }")
    result = cli("assess", folder)
    assert result.exit_code == 3 and "FAILED  Effective sample size" in result.output
    assert "failed its checks" in sections(Results(Project(folder)))[0].summary[0]


@pytest.mark.parametrize(
    ("settings", "series", "words"),
    [
        ("", SERIES.drop(4), "series.csv, catch_t: No catch in 2005"),
        ("", SERIES.replace(0.75, 0), "series.csv, row 10, column cpue"),
        ("[assess.priors]\nK = { lower = 9, upper = 2 }", SERIES, "assess.priors.K"),
        ("[assess.indices.x]\nfleet = 'combined'", SERIES, "computed from logbooks"),
        ("[assess.indices.x]\nspatial = true", SERIES, "a section [spatial]"),
        ("[assess]\ninterim_catch = 60", SERIES, "2015, has a catch in series already"),
        ("[assess.sensitivities.x]\npriors.K.fixed = 1", SERIES, "In sensitivity 'x': The prior"),
        ("[assess.sensitivities.x]\nwithout = ['cpue']", SERIES, "Name them in [assess] first"),
    ],
)
@pytest.mark.parametrize("command", ["check", "assess"])
def test_bad_input_is_refused_before_sampling(cli, tmp_path, command, settings, series, words):
    result = cli(command, make(tmp_path / "bad", settings, series))
    assert result.exit_code == 2 and words in result.output


def test_the_survey_feeds_the_model(cli, tmp_path):
    settings = "[assess.sampler]\ndraws = 1500\n[assess.indices.cpue]\ncolumn = 'old_kt'\n"
    history = SERIES.rename(columns={"cpue": "old_kt"})
    history.loc[14, "old_kt"] = None
    folder = make(tmp_path / "chain", settings + "survey = 'total_biomass_t'", history)
    (folder / "strata.csv").write_text("stratum,area_km2\nA,100\n")
    (folder / "hauls.csv").write_text(
        "haul_id,year,stratum,swept_area_km2\n1,2015,A,1\n2,2015,A,1\n"
    )
    (folder / "catches.csv").write_text("haul_id,weight_kg\n1,12000\n2,14000\n")
    assert "has not been made" in cli("assess", folder).output
    assert [cli(step, folder).exit_code for step in ("survey", "assess")] == [0, 0]
    used = pd.read_csv(folder / "derived" / "assess_inputs.csv")["value"].tail(2)
    assert used.tolist() == pytest.approx([1150, 1300])  # 13 t per km² over 100 km²

import shutil

import numpy as np
import pandas as pd

from tools.west_greenland import logbooks

LOGBOOKS = """year,vessel,catch_kg,effort_h
2000,007,100,1
2000,7,400,2
2001,007,50,1
2001,7,100,1
2002,new,70,1
2002,new,90,1
"""


def test_logbooks_alone_are_a_project(cli, tmp_path):
    (tmp_path / "logbooks.csv").write_text(LOGBOOKS)
    result = cli("cpue", tmp_path)
    assert result.exit_code == 0
    assert "2002 cannot be estimated" in result.output
    index = pd.read_csv(tmp_path / "derived" / "cpue.csv")
    assert index["fleet"].tolist() == ["all"] * 3 + ["combined"] * 3
    np.testing.assert_allclose(index["index"], [4 / 3, 2 / 3, np.nan] * 2)
    assert "shares no vessel" in (tmp_path / "derived" / "notices.csv").read_text()


def test_zero_effort_is_named_in_the_users_own_terms(cli, tmp_path):
    text = LOGBOOKS.replace("effort_h", "Hours").replace("400,2", "400,0")
    (tmp_path / "logbooks.csv").write_text(text)
    (tmp_path / "pandalus.toml").write_text('[columns.logbooks]\neffort_h = "Hours"\n')
    for command in ("check", "cpue"):
        result = cli(command, tmp_path)
        assert result.exit_code == 2
        assert "logbooks.csv, row 3, column Hours" in " ".join(result.output.split())


def test_the_example_follows_the_series_it_was_simulated_from(cli, examples, tmp_path):
    for name in ("logbooks.csv", "pandalus.toml"):
        shutil.copy(examples / "west-greenland" / name, tmp_path)
    assert cli("cpue", tmp_path).exit_code == 0
    index = pd.read_csv(tmp_path / "derived" / "cpue.csv").query("fleet == 'combined'")
    errors = np.log(index.set_index("year")[["index", "nominal"]].div(logbooks.stock(), axis=0))
    assert errors["index"].std(skipna=False) < 0.06 < 0.12 < errors["nominal"].std()
    assert index.loc[index["part_year"], "year"].tolist() == [2012]
    assert "Records are clustered" not in (tmp_path / "derived" / "notices.csv").read_text()


def test_a_depth_with_decimal_commas_and_a_missing_code(cli, tmp_path):
    # The rate doubles with each 100 m, and halves from 2000 to 2001.
    rows = ["2000;100,5;10", "2000;200,5;20", "2001;200,5;10", "2001;300,5;20", "2001;n.k.;99"]
    text = "\n".join(["year;depth;catch_kg;effort_h", *(f"{row};1" for row in rows)])
    (tmp_path / "logbooks.csv").write_text(text)
    settings = '[cpue]\nterms = ["linear(depth)"]\nbase_year = 2000\n'
    (tmp_path / "pandalus.toml").write_text(settings)
    assert "row 6, column depth" in " ".join(cli("cpue", tmp_path).output.split())
    (tmp_path / "pandalus.toml").write_text(settings + '[missing.logbooks]\ndepth = ["n.k."]\n')
    assert cli("cpue", tmp_path).exit_code == 0
    np.testing.assert_allclose(pd.read_csv(tmp_path / "derived/cpue.csv")["index"], [1, 0.5] * 2)


def test_the_generator_makes_the_examples_logbooks(examples):
    stored = pd.read_csv(examples / "west-greenland" / "logbooks.csv")
    pd.testing.assert_frame_equal(stored, logbooks.logbooks(), check_dtype=False)

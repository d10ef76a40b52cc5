import re

import pytest

from pandalus.project.folder import Project
from pandalus.project.starter import examples


@pytest.mark.parametrize("name", list(examples()))
def test_each_example_is_copied_and_passes_its_check(name, cli, tmp_path):
    assert cli("init", tmp_path / "demo", "--example", name).exit_code == 0
    assert (tmp_path / "demo" / "README.md").exists()
    assert sum(path.stat().st_size for path in (tmp_path / "demo").iterdir()) < 5e6
    done = cli("check", tmp_path / "demo")
    assert done.exit_code == 0, done.output


def test_the_starter_asks_for_data_and_its_commented_settings_are_real(cli, tmp_path):
    assert cli("init", tmp_path).exit_code == 0
    assert "no rows" in cli("check", tmp_path).output
    path = tmp_path / "pandalus.toml"
    path.write_text(re.sub(r"^# (?=\[|\w+ = )", "", path.read_text("utf-8"), flags=re.M), "utf-8")
    assert Project(tmp_path).settings_problems() == []
    assert Project(tmp_path).has_section("cpue")


def test_init_overwrites_nothing(tiny, cli, snapshot):
    before = snapshot(tiny)
    assert cli("init", tiny).exit_code == 2
    assert snapshot(tiny) == before


def test_an_unknown_example_gets_a_suggestion(cli, tmp_path):
    assert "Did you mean 'barents-2010'" in cli("init", tmp_path, "--example", "barents").output

import pytest

from pandalus.project.folder import Project
from schemas import InputError


def problems(folder, text):
    (folder / "pandalus.toml").write_text(text)
    return [str(problem) for problem in Project(folder).settings_problems()]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[survey]\nsingle_hual_cv = 1", "Did you mean 'single_haul_cv'"),
        (
            "[[survey.gear]]\nbridel_m = 1",
            "survey.gear[1].bridel_m: Unknown setting. Did you mean 'bridle_m'",
        ),
        ("[suvrey]", "Did you mean 'survey'"),
        ("single_haul_cv = 1", "It belongs under [survey]"),
        ("[survey]\nsingle_haul_cv = -1", "survey.single_haul_cv, value '-1'"),
        ("[survey]\nspeed_range_kmh = [6, 3]", "[lowest, highest]"),
        ("[survey.gear]\nname = 'x'", "[[double brackets]]"),
        ("[[survey.fill]]\nregion = 'x'", "survey.fill[1].from_years: This setting is needed"),
    ],
)
def test_a_faulty_setting_is_named_with_its_remedy(tmp_path, text, words):
    [problem] = problems(tmp_path, text)
    assert words in problem


def test_all_faults_are_listed(tmp_path):
    assert len(problems(tmp_path, "[project]\ntitel = 1\n[survey]\na = 1\nb = 2")) == 3


def test_broken_toml_names_the_line(tmp_path):
    with pytest.raises(InputError, match="line 2"):
        problems(tmp_path, "[survey]\nsingle_haul_cv = 0,95")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_as_notepad_saves_them(tmp_path, encoding):
    (tmp_path / "pandalus.toml").write_text('[project]\ntitle = "Skjervøy"', encoding=encoding)
    assert Project(tmp_path).about.title == "Skjervøy"

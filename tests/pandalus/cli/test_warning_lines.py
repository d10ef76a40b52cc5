"""Nine invented species. In each, one of forty hauls gives nearly all of the biomass."""

import pytest

import pandalus


@pytest.fixture
def patchy(tmp_path):
    hauls = "".join(f"{haul},2012,A,0.01\n" for haul in range(40))
    catches = "".join(
        f"{haul},{code},{code * (1000 if haul == code else 1)}\n"
        for haul in range(40)
        for code in range(1, 10)
    )
    (tmp_path / "strata.csv").write_text("stratum,area_km2\nA,100\n")
    (tmp_path / "hauls.csv").write_text(f"haul_id,year,stratum,swept_area_km2\n{hauls}")
    (tmp_path / "catches.csv").write_text(f"haul_id,species,weight_kg\n{catches}")
    (tmp_path / "pandalus.toml").write_text(
        '[project.species_names]\n9 = "cod"\n6 = "ling"\n1 = "eel"\n[bootstrap]\nreplicates = 0\n'
    )
    return tmp_path


def dominated(done):
    lead = "  warning  One haul dominates"
    return [line.removeprefix(lead) for line in done.output.splitlines() if line.startswith(lead)]


def test_the_main_species_come_first_by_name_and_lesser_ones_are_only_named(patchy, cli):
    first, _, _, rest, lesser = dominated(cli("survey", patchy))
    assert first == " (haul 9, cod): It gives 96% of the biomass of 2012."  # 1000 of 1039
    assert rest == ": Besides these, in 3 more cases (ling, 5, 4)."
    assert lesser == ": species 3, 2, eel."


def test_check_gives_the_warnings_on_biomass(patchy, cli):
    done = cli("check", patchy)
    assert dominated(done)[0].startswith(" (haul 9, cod)")
    assert "No problems found, but see the warnings." in done.output


def test_results_in_python_say_what_they_hold(patchy, cli):
    cli("survey", patchy)
    with pytest.warns(UserWarning, match="One haul dominates"):
        assert "9 warnings, 0 failed checks" in repr(pandalus.load(patchy))

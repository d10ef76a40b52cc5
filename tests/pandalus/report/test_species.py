import pytest

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.sections import sizes
from pandalus.report.sections.record import checks_section
from pandalus.report.sections.survey.overview import overview_section
from pandalus.report.species import modelled_species


@pytest.fixture(scope="module")
def seven_species(cli, tmp_path_factory):
    """Species 7 is the heaviest. Only it and the lightest, 1, were measured."""
    folder, hauls = tmp_path_factory.mktemp("seven"), "ab"
    fish = [(code, mm) for code in (1, 7) for mm in range(200, 500, 5)]
    files = {
        "strata.csv": ["stratum,area_km2", "A,100"],
        "hauls.csv": ["haul_id,year,stratum,swept_area_km2", *(f"{h},2012,A,1" for h in hauls)],
        "catches.csv": ["haul_id,species,weight_kg"]
        + [f"{haul},{code},{100 * code}" for haul in hauls for code in range(1, 8)],
        "lengths.csv": ["haul_id,species,length_mm,count"]
        + [f"{haul},{code},{mm},1" for haul in hauls for code, mm in fish],
        "specimens.csv": ["year,species,length_mm,weight_g"]
        + [f"2012,{code},{mm},{mm**3 / 1e5:.0f}" for code, mm in fish],
        "pandalus.toml": ["[project.species_names]", '1 = "Eel"', '7 = "Cod"'],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    done = cli("survey", folder)
    assert done.exit_code == 0, done.output
    return Results(Project(folder))


def test_a_seventh_species_gets_no_section_on_sizes_and_the_reader_is_told(seven_species):
    assert [section.title for section in sizes.sections(seven_species)] == ["Cod: size and sex"]
    assert "also hold the sizes of Eel" in overview_section(seven_species).summary[0]


def test_a_species_that_was_chosen_for_a_model_is_shown_however_light(seven_species):
    assert modelled_species(seven_species, ["1"]) == ["1"]


def test_checks_name_their_species(seven_species):
    names = checks_section(seven_species, ["survey"]).blocks[0].frame["Check"]
    assert {"Weight-length fits of Cod", "Weight-length fits of Eel"} <= set(names)

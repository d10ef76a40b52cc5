import pandas as pd
import pytest

QUICK = "\n[bootstrap]\nreplicates = 0\n"


def read(folder, name):
    return pd.read_csv(folder / f"{name}.csv", dtype={"species": str, "stratum": str})


@pytest.fixture
def project(tmp_path):
    """Two hauls of 1 and 3 t/km² in 100 km², with shrimps of 1 and 8 g."""
    files = {
        "strata.csv": "stratum,area_km2\nA,100\n",
        "hauls.csv": "haul_id,year,stratum,swept_area_km2\n1,2012,A,0.01\n2,2012,A,0.01\n",
        "catches.csv": "haul_id,weight_kg\n1,10\n2,30\n",
        "lengths.csv": "haul_id,sex,length_mm\n1,male,10\n2,female,20\n",
        "pandalus.toml": "[lengths]\nweight_length = { a_mg = 1, z = 3 }\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_tiny_project_runs_and_marks_its_age_2(cli, project):
    result = cli("survey", project)
    indices = read(project / "derived", "indices").set_index("index")
    assert result.exit_code == 0
    assert "fishable 150.0 t" in result.output
    assert indices.loc["female_biomass_t", ["value", "cv"]].tolist() == pytest.approx(
        [150, 1], rel=0.01
    )
    assert indices.loc["age2_number", "status"] == "incomplete"


@pytest.mark.parametrize("command", ["check", "survey"])
def test_bad_lengths_are_named_by_file_and_row(cli, project, command):
    (project / "catches.csv").write_text("haul_id,weight_kg\n1,10\n")
    (project / "lengths.csv").write_text("haul_id,length_mm\n1,17\n1,18\n1,183\n2,20\n")
    result = cli(command, project)
    assert result.exit_code == 2
    assert "lengths.csv, row 4, column length_mm" in result.output
    assert "lengths.csv, row 5, column haul_id" in result.output


def test_a_fit_that_does_not_converge_gives_status_3_and_keeps_the_rest(cli, project):
    rows = "".join(f"1,male,{length},{40 if length < 12 else 2}\n" for length in range(9, 26))
    (project / "lengths.csv").write_text("haul_id,sex,length_mm,count\n" + rows)
    with (project / "pandalus.toml").open("a") as file:
        file.write("[age2]\nmax_iterations = 1\n")
    assert cli("survey", project).exit_code == 3
    assert read(project / "derived", "age2")["status"].tolist() == ["not_converged", "incomplete"]
    assert read(project / "derived", "numbers_at_length")["biomass_t"].sum() == pytest.approx(200)


def test_noaas_numbers_at_length_within_one_fish(cli, afsc):
    with (afsc / "pandalus.toml").open("a") as file:
        file.write(QUICK)
    assert cli("survey", afsc).exit_code == 0
    ours = read(afsc / "derived", "numbers_at_length")
    noaa = pd.read_csv(
        afsc / "reference_agency_sizecomp.csv", dtype={"stratum": str, "species_code": str}
    )
    noaa = noaa[noaa["stratum"].isin(ours["stratum"]) & (noaa["length"] > 0)].assign(
        species=noaa["species_code"],
        length_mm=noaa["length"].astype(float),
        sex=noaa["sex"].map({1: "male", 2: "female", 3: "unsexed"}),
    )
    measured = ours.merge(noaa[["year", "species", "stratum"]].drop_duplicates())
    both = measured.merge(noaa, how="outer")
    assert len(both) == len(measured) == len(noaa) == 12_942
    assert (both["number"] - both["population_count"]).abs().max() < 0.501

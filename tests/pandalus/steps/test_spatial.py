import geopandas
import pandas as pd
import pytest

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Figure
from pandalus.report.sections.spatial import sections
from pandalus.steps.chain import check_all
from pandalus.steps.survey import estimate


@pytest.fixture
def project(shelf, tmp_path):
    for name in ("strata", "hauls", "catches", "grid"):
        shelf[name].to_csv(tmp_path / f"{name}.csv", index=False)
    settings = '[project]\nsimulated = "All of it."\n[spatial]\nvertices = 70\n'
    (tmp_path / "pandalus.toml").write_text(settings)
    return tmp_path


def test_only_a_section_switches_the_step_on(project, cli):
    assert "would do: survey, spatial." in cli("check", project).output
    (project / "pandalus.toml").write_text("")
    assert "would do: survey." in cli("check", project).output


def test_it_shares_the_surveys_estimates_but_only_of_the_same_catches(project, shelf):
    ours, theirs = check_all(project, None).steps
    assert estimate(theirs) is estimate(ours)
    doubled = shelf["catches"].assign(weight_kg=2 * shelf["catches"]["weight_kg"])
    doubled.to_csv(project / "catches.csv", index=False)
    later = Project(project, None, "spatial")
    later.common = ours.common
    before = estimate(ours).biomass["biomass_t"].to_numpy()
    assert estimate(later).biomass["biomass_t"].to_numpy() == pytest.approx(2 * before)


def test_the_gis_file_and_the_report(project, cli):
    done = cli("spatial", project)
    assert done.exit_code == 0, done.output
    index = pd.read_csv(project / "derived/spatial_index.csv")
    assert list(index)[:5] == ["year", "species", "biomass_t", "cv", "status"]
    layer = geopandas.read_file(project / "derived/spatial_density.geojson")
    assert (
        layer.crs == 4326 and len(layer) == 100 and layer.geometry.x.abs().between(179, 180).all()
    )
    assert layer["area_km2"] @ layer["t_km2_2011"] == pytest.approx(index["biomass_t"][1])
    assert "Simulated data" in (project / "derived/spatial_density.geojson").read_text()

    assert cli("report", project).exit_code == 0
    figures = {path.stem for path in (project / "derived/figures").glob("*.png")}
    assert figures - {"first_page"} == {
        "spatial_index_cod",
        "spatial_density_cod",
        "spatial_depth_cod",
    }
    assert "They leave out the choice of mesh" in (project / "derived/report.html").read_text(
        "utf-8"
    )


def test_a_rejected_fit_exits_3_and_cannot_be_assessed(project, shelf, cli):
    shelf["grid"].assign(area_km2=300).to_csv(project / "grid.csv", index=False)
    (project / "series.csv").write_text("year,catch_t\n2010,900\n2011,900\n2012,900\n")
    with (project / "pandalus.toml").open("a") as settings:
        settings.write("[assess.indices.model]\nspatial = true\n")
    done = cli("spatial", project)
    assert done.exit_code == 3 and "the model is REJECTED" in done.output
    refused = cli("assess", project)
    assert refused.exit_code == 2 and "rejected" in refused.output
    [section] = sections(Results(Project(project)))
    assert "its index is rejected" in section.summary[0]
    assert [b.name for b in section.blocks if isinstance(b, Figure)] == ["spatial_index_cod"]


def test_names_and_a_marked_year_reach_the_reader(project, shelf, cli):
    shelf["catches"].query("haul_id < 'h100'").to_csv(project / "catches.csv", index=False)
    with (project / "pandalus.toml").open("a") as settings:
        settings.write('[project.species_names]\ncod = "Simulated cod"\n')
    assert cli("spatial", project).exit_code == 0
    assert "Second mesh of Simulated cod" in (project / "derived/run.json").read_text("utf-8")
    layer = geopandas.read_file(project / "derived/spatial_density.geojson")
    assert set(layer["status_2012"]) == {"unrecorded"} and "status_2011" not in layer
    [section] = sections(Results(Project(project)))
    assert "The status of 2012 is 'unrecorded'." in section.summary[0]


def test_half_a_mesh_is_refused(project, cli):
    (project / "mesh_vertices.csv").write_text("vertex,lat,lon\n1,50,170\n")
    done = cli("spatial", project)
    assert done.exit_code == 2 and "mesh_triangles" in done.output


def test_the_bering_slope_from_polygons_alone(afsc, cli):
    with (afsc / "pandalus.toml").open("a") as settings:
        settings.write("\n[spatial]\njobs = 1\n")
    assert cli("spatial", afsc).exit_code == 3
    index = pd.read_csv(afsc / "derived/spatial_index.csv")
    flatfish = index[index["species"] != 30060]
    totals = flatfish.groupby("species")[["biomass_t", "stratified_t"]].sum()
    assert (totals["biomass_t"] / totals["stratified_t"]).tolist() == pytest.approx(
        [1] * 3, abs=0.1
    )
    agency = pd.read_csv(afsc / "reference_agency_turbot_total.csv")["biomass"].sum()
    assert totals.loc[10115, "biomass_t"] == pytest.approx(agency, rel=0.1)
    assert set(flatfish["status"]) == {"complete"}
    assert set(index.query("species == 30060")["status"]) == {"rejected"}

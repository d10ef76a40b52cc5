"""Pacific cod in Queen Charlotte Sound, against sdmTMB's printed fits and a model in TMB."""

import numpy as np
import pandas as pd
import pyproj
import pytest

import survey
from survey.spatial import analyse
from survey.spatial.fields import Prior
from survey.spatial.fit import fit_model
from survey.spatial.likelihood import Model
from survey.spatial.mesh import Mesh

UTM = "EPSG:32609"


@pytest.fixture
def cod(real):
    return lambda name: pd.read_csv(real("pcod-qcs") / f"{name}.csv")


def fitted(cod, mesh, first_year, **settings):
    hauls, grid = cod("hauls").query(f"year >= {first_year}"), cod("grid")
    degrees = pyproj.Transformer.from_crs(UTM, 4326).transform
    grid["lat"], grid["lon"] = degrees(1000 * grid.pop("x_km"), 1000 * grid.pop("y_km"))
    hauls = hauls.rename(columns={"lat": "start_lat", "lon": "start_lon"})
    hauls = hauls.assign(haul_id=hauls.index, stratum="A", swept_area_km2=1.0)
    catches = hauls[["haul_id"]].assign(weight_kg=hauls.pop("density_kg_km2"))
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": grid["area_km2"].sum()})
    given = cod(f"mesh_{mesh}_vertices"), cod(f"mesh_{mesh}_triangles")
    result = survey.estimate(strata, hauls, catches)
    return analyse(result, {"crs": UTM, **settings}, grid=grid, mesh=given)


def printed(table, model):
    values = table[table["model"] == model].set_index("quantity")["value"]
    return values.rename({"p": "power"})


def test_sdmtmb_model_a(cod):
    ours = fitted(cod, "sdmtmb", 2011, criterion="ml", depth="none").fits.iloc[0]
    theirs = printed(cod("reference_sdmtmb_fits"), "A")
    assert ours["criterion"] == pytest.approx(theirs["criterion"], abs=0.001)
    names = ["range_km", "sd_spatial", "sd_yearly", "phi", "power"]
    assert ours[names].tolist() == pytest.approx(theirs[names].tolist(), abs=0.015)


def test_sdmtmb_model_b_with_ar1_fields_and_a_smooth(cod):
    hauls, vertices = cod("hauls").query("year >= 2011"), cod("mesh_sdmtmb_vertices")
    mesh = Mesh(vertices[["x_km", "y_km"]].to_numpy(), cod("mesh_sdmtmb_triangles").to_numpy() - 1)
    years, year = np.unique(hauls["year"], return_inverse=True)
    prior = Prior(mesh, years, smooth=8, lasting=False, ar1=True)
    effects = np.column_stack([np.ones(len(hauls)), cod("depth_basis_2011")])
    design = prior.design(effects, mesh.interpolation(hauls[["x_km", "y_km"]].to_numpy()), year)
    catch = hauls["density_kg_km2"].to_numpy()
    fit = fit_model(Model(catch, 0 * catch, design, 2, prior, maximised=True), errors=False)
    theirs = printed(cod("reference_sdmtmb_fits"), "B")
    assert fit.laplace.criterion == pytest.approx(theirs["criterion"], abs=0.001)
    assert fit.parameters["rho"] == pytest.approx(theirs["rho"], abs=0.005)


def test_tmb_totals_and_errors(cod):
    result = fitted(cod, "tmb", 2003, depth="quadratic")
    ours, theirs = result.index, cod("reference_tmb_index").query("model == 'iid_reml'")
    np.testing.assert_allclose(1000 * ours["biomass_t"], theirs["corrected_kg"], rtol=1e-3)
    np.testing.assert_allclose(1000 * ours["uncorrected_t"], theirs["plug_in_kg"], rtol=1e-3)
    np.testing.assert_allclose(ours["se_log"], theirs["se_log"], rtol=1e-2)
    criterion = printed(cod("reference_tmb_fits"), "iid_reml")["criterion"]
    assert result.fits["criterion"].item() == pytest.approx(criterion, abs=0.01)
    assert set(ours["status"]) == {"complete"}

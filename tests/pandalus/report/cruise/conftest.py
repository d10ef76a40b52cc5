import geopandas
import pandas as pd
import pytest
from shapely import box

from pandalus.report.cruise.cruise import Cruise
from survey.planning import plan_stations


@pytest.fixture(scope="session")
def awkward():
    """A name that means something in XML, HTML and matplotlib, and that XML cannot hold."""
    return '_<b>Rå & "$\\x$"</b>\x07'


@pytest.fixture(scope="session")
def cruise(awkward):
    """Five stations and one extra across 180°, on schematic polygons."""
    strata = pd.DataFrame({"stratum": [awkward]})
    polygons = geopandas.GeoDataFrame(strata, geometry=[box(179.5, -45, 180.5, -44.5)], crs=4326)
    past = strata.loc[[0, 0]].assign(year=2012, species=awkward, density_t_km2=[1, 3])
    plan = plan_stations(strata, 2013, 5, polygons=polygons, densities=past)
    return Cruise(plan, survey=awkward, schematic=True, layers={"strata": polygons})

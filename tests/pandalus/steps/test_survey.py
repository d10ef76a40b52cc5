import geopandas as gpd
import pandas as pd
import pytest
from shapely import Polygon, box

from pandalus.project.folder import Project
from pandalus.project.results import Results

PLACED = (
    "haul_id,year,stratum,swept_area_km2,start_lat,start_lon\n"
    "1,2012,007,0.01,0.5,0.5\n2,2012,007,0.01,0.5,1.5\n"
    "3,2012,43E8,0.01,0.5,1.5\n4,2012,43E8,0.01,0.5,1.5\n"
)


def derived(project, name):
    return pd.read_csv(project / "derived" / f"{name}.csv", dtype={"haul_id": str, "stratum": str})


def write_polygons(project, first=None, **columns):
    shapes = [first or box(0, 0, 1, 1), box(1, 0, 1.5, 1), box(1.5, 0, 2, 1)]
    layer = gpd.GeoDataFrame({"stratum": ["007", "43E8", "43E8"], **columns}, geometry=shapes)
    layer.set_crs(4326).to_file(project / "strata.geojson")


def test_polygons_alone_give_the_strata(tiny, cli):
    (tiny / "strata.csv").unlink()
    write_polygons(tiny, region=["west", "east", "east"], area_km2=[1, 1, 1])
    assert cli("survey", tiny).exit_code == 0
    # A degree square on the equator is 12,308 km²; the densities are 2 and 4 t/km².
    found = derived(tiny, "biomass").set_index("region")["biomass_t"].to_dict()
    assert found == pytest.approx({"west": 24616, "east": 49232, "total": 73848}, rel=1e-4)
    assert "No table of strata" in set(derived(tiny, "notices")["topic"])
    write_polygons(tiny, region=["west", "east", "north"])
    assert "strata.geojson has changed" in Project(tiny).why_stale("survey")
    assert "strata.geojson, row 3, column stratum" in cli("check", tiny).output


def test_a_haul_outside_its_polygon_keeps_its_stratum_with_a_notice(tiny, cli):
    (tiny / "hauls.csv").write_text(PLACED)
    write_polygons(tiny)
    assert "biomass 600.0 t" in cli("survey", tiny).output
    notices = derived(tiny, "notices")
    assert notices["where"][notices["topic"].str.contains("outside")].tolist() == ["haul 2"]


def test_broken_polygons_that_no_estimate_needs_only_draw_a_warning(tiny, cli):
    (tiny / "hauls.csv").write_text(PLACED)
    write_polygons(tiny, Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]))
    done = cli("survey", tiny)
    assert (done.exit_code, "Polygons cannot be used" in done.output) == (0, True)


def test_bad_cells_do_not_hide_faults_of_other_kinds(tiny, cli):
    (tiny / "strata.csv").write_text("stratum,area_km2\n007,100\n43E8,\n")
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,-1\n")
    (tiny / "hauls.csv").write_text(
        "haul_id,year,stratum,distance_km,wingspread_m\n"
        "1,2012,007,,20\n2,2012,007,x,20\n3,,007,1,20\n4,2012,007,1,20\n"
    )
    lines = cli("check", tiny).output.splitlines()
    assert sorted(", ".join(line.split(", ")[:2]) for line in lines[:-1]) == [
        *("catches.csv, row 2", "hauls.csv, row 2", "hauls.csv, row 3", "hauls.csv, row 4"),
        "strata.csv, row 3",
    ]


def test_a_bad_mapping_does_not_hide_other_bad_settings(tiny, cli):
    (tiny / "pandalus.toml").write_text('[files]\nhaul = "x.csv"\n[survey]\nsingle_haul = 1\n')
    output = cli("check", tiny).output
    assert "Did you mean 'hauls'?\n" in output
    assert "survey.single_haul" in output


def test_a_workbook_is_pointed_out_and_then_read_by_its_sheets(tiny, cli):
    names = ("strata", "hauls", "catches")
    with pd.ExcelWriter(tiny / "cruise.xlsx") as book:
        for name in names:
            table = pd.read_csv(tiny / f"{name}.csv", dtype={"stratum": str})
            table.to_excel(book, sheet_name=name.title(), index=False)
            (tiny / f"{name}.csv").unlink()
    assert 'set hauls = "cruise.xlsx" under [files]' in cli("survey", tiny).output
    (tiny / "pandalus.toml").write_text("".join(f'files.{n} = "cruise.xlsx"\n' for n in names))
    assert "biomass 600.0 t" in cli("survey", tiny).output


def test_tables_are_sorted_by_their_leading_columns(tiny, cli):
    (tiny / "strata.csv").write_text("stratum,area_km2,region\n007,100,west\n43E8,100,east\n")
    (tiny / "hauls.csv").write_text(
        "haul_id,year,stratum,swept_area_km2\n4,2011,007,1\n2,2012,43E8,1\n3,2012,007,1\n1,2012,007,1\n"
    )
    cli("survey", tiny)
    assert derived(tiny, "biomass")["region"].tolist() == ["east", "total", "west"] * 2
    assert derived(tiny, "swept_area")["haul_id"].tolist() == list("1234")
    assert derived(tiny, "haul_densities")["haul_id"].tolist() == list("4132")


def test_a_placeholder_wingspread_marks_its_years_until_it_is_replaced(tiny, cli):
    (tiny / "hauls.csv").write_text(
        "haul_id,year,stratum,distance_km,wingspread_m\n"
        "1,2011,007,1,10\n2,2011,43E8,1,\n3,2012,007,1,\n4,2012,43E8,1,\n"
    )
    settings = "[[survey.gear]]\nplaceholder_wingspread_m = 20\n"
    (tiny / "pandalus.toml").write_text(settings)
    assert "RELATIVE INDEX ONLY" in cli("survey", tiny).output
    assert derived(tiny, "biomass")["relative_only"].tolist() == [False, True]
    assert derived(tiny, "indices")["status"].tolist() == ["complete", "relative"]
    [caveat] = Results(Project(tiny)).caveats
    assert caveat.startswith("Relative index only (2012)")
    (tiny / "pandalus.toml").write_text(settings + "wingspread_m = 10\n")
    output = cli("survey", tiny).output
    assert ("RELATIVE" in output, "biomass 800.0 t" in output) == (False, True)
    assert Results(Project(tiny)).caveats == []


def test_hours_read_as_minutes_draw_a_warning(tiny, cli):
    rows = "".join(f"{n},2012,007,2.5,16,0.5\n" for n in range(1, 5))
    header = "haul_id,year,stratum,distance_km,wingspread_m,duration_min\n"
    (tiny / "hauls.csv").write_text(header + rows)
    assert "Odd tow speeds (2012)" in cli("survey", tiny).output


def test_results_stay_current_when_the_project_is_moved(tiny, cli, tmp_path):
    cli("survey", tiny)
    assert Results(Project(tiny.rename(tmp_path / "moved"))).steps == ("survey",)

"""Small invented projects as users keep them, and the remedies that the messages offer."""

import json

import pandas as pd
import pytest
from pytest import approx

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.report.blocks import Table
from pandalus.report.contents import Contents
from pandalus.report.sections.survey import sections

STRATA = "stratum,area_km2\nA,1000\nB,500\n"
ONE_STRATUM = "stratum,area_km2\nA,1000\n"
CATCHES = "haul_id,species,weight_kg,count\n1,cod,10,10\n2,cod,30,30\n3,cod,50,50\n4,cod,150,150\n"


def hauls(header, *rows):
    return f"haul_id,{header}\n" + "".join(f"{n},{row}\n" for n, row in enumerate(rows, 1))


def plain(*strata):
    return hauls("year,stratum,swept_area_km2", *(f"2024,{name},0.05" for name in strata))


def boxes(**corners):
    """GeoJSON of rectangles, each given as x0, y0, x1, y1."""
    features = [
        {
            "type": "Feature",
            "properties": {"stratum": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[a, b], [c, b], [c, d], [a, d], [a, b]]],
            },
        }
        for name, (a, b, c, d) in corners.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.fixture
def survey(tmp_path, cli):
    """Write or replace files and run the step. Gives what it printed, and the indices if it ran."""

    def run(settings="", polygons=None, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        if polygons:
            (tmp_path / "strata.geojson").write_text(polygons)
        (tmp_path / "pandalus.toml").write_text(f"{settings}\n[bootstrap]\nreplicates = 0\n")
        done = cli("survey", tmp_path)
        assert done.exit_code in (0, 2)
        indices = None if done.exit_code else pd.read_csv(tmp_path / "derived" / "indices.csv")
        return " ".join(done.output.split()), indices

    return run


def tonnes(indices):
    return indices.query("index == 'total_biomass_t'")["value"].tolist()


UNWEIGHED = "haul_id,species,weight_kg,count\n1,cod,20,20\n2,cod,,20\n3,cod,,20\n4,cod,,20\n"


def test_unweighed_catches(survey):
    """Four of eight hauls caught 20 fish of 1 kg: 1000 km² x (80 kg / 8) / 0.05 km² is 200 t."""
    tables = {"strata": ONE_STRATUM, "hauls": plain(*"A" * 8), "catches": UNWEIGHED}
    said, indices = survey('[survey]\nunknown_catch = "leave_out"', **tables)
    assert '60% lower than with unknown_catch = "impute"' in said
    assert (tonnes(indices), indices["status"][0]) == (approx([80]), "catches_left_out")
    said, indices = survey('[survey]\nunknown_catch = "impute"')
    assert "75% of it is from catches that were not weighed" in said
    assert "blank" not in said  # they were counted, so an empty weight is no zero
    assert indices[["value", "status"]].values.tolist() == [
        [approx(200), "imputed"],
        [approx(2e5), "complete"],
    ]
    indices = survey(catches=UNWEIGHED.replace("20,20", ",20"))[1]
    assert pd.isna(indices["value"][0])


def test_the_report_marks_what_is_imputed(survey, tmp_path):
    survey(strata=ONE_STRATUM, hauls=plain(*"A" * 8), catches=UNWEIGHED)
    results = Results(Project(tmp_path))
    _, section, *_ = sections(results)
    cautions = Contents(results).body()[0].cautions[0]
    assert any("Much of the biomass is imputed" in point.label for point in cautions)
    series, strata = [block for block in section.blocks if isinstance(block, Table)][:2]
    assert (series.marks, series.frame["Imputed (%)"].item()) == ({(0, 1): "◊"}, approx(75))
    assert strata.marks == {(0, 4): "◊", (1, 4): "◊"}
    assert "75% imputed" in section.headlines[0].note


def test_lengths_weigh_a_catch_before_the_mean_weight_does(survey):
    """By the cube law a fish of 200 mm weighs 80 g, so 3 x 20 of them add 4.8 kg to the 20."""
    lengths = "haul_id,species,length_mm\n2,cod,200\n3,cod,200\n4,cod,200\n"
    tables = {"strata": ONE_STRATUM, "hauls": plain(*"A" * 8), "catches": UNWEIGHED}
    curve = "[lengths]\nweight_length = {a_mg = 0.01, z = 3}"
    assert tonnes(survey(curve, **tables, lengths=lengths)[1]) == approx([62])


def test_a_trace_of_females_is_not_printed_as_zero(survey):
    """A gram in 0.05 km² is 20 kg in 1,000."""
    tables = {"hauls": plain("A"), "catches": hauls("weight_kg", 0.001)}
    curve, lengths = "[lengths]\nweight_length = {a_mg = 1, z = 3}", hauls("sex,length_mm", "F,10")
    said, _ = survey(
        f"{curve}\n[age2]\nenabled = false", strata=ONE_STRATUM, lengths=lengths, **tables
    )
    assert "females 20.0 kg" in said


def test_blanks_that_mean_zero(survey):
    catches = "haul_id,weight_kg\n1,10\n2,\n3,50\n4,\n"
    said, _ = survey(strata=STRATA, hauls=plain(*"AABB"), catches=catches)
    assert 'blank = "zero" under [formats.catches]' in said
    assert tonnes(survey('[formats.catches]\nblank = "zero"')[1]) == approx([350])


@pytest.mark.parametrize(("column", "row"), [("count", "20,0"), ("weight_kg", "0,20")])
def test_a_zero_that_means_unknown(survey, column, row):
    catches = hauls("weight_kg,count", *["20,20"] * 3, row, *["0,0"] * 4)
    said, indices = survey(strata=ONE_STRATUM, hauls=plain(*"A" * 8), catches=catches)
    assert "25% lower" in said
    assert f"say so under [missing.catches]: {column} = [0]" in said
    assert sorted(indices["status"]) == ["catches_left_out", "complete"]
    assert survey(f"[missing.catches]\n{column} = [0]")[1]["value"].tolist() == approx([200, 2e5])


def test_zero_is_not_offered_for_blanks_in_a_list_of_catches(survey):
    """Only hauls with a catch have a row, so each of the two caught 10 kg: 1000 x 5 / 0.05 kg."""
    catches = "haul_id,weight_kg\n1,10\n2,\n"
    said, indices = survey(strata=ONE_STRATUM, hauls=plain(*"AAAA"), catches=catches)
    assert ("blank =" in said, tonnes(indices)) == (False, approx([100]))


def test_a_year_whose_catches_are_missing(survey, tmp_path):
    rows = [f"{year},{s},0.05" for year in (2024, 2025) for s in "AABB"]
    table = hauls("year,stratum,swept_area_km2", *rows)
    said, indices = survey(strata=STRATA, hauls=table, catches=CATCHES)
    assert "No catches recorded (2025)" in said
    assert indices["status"].tolist() == ["complete"] * 2 + ["unrecorded"] * 2
    section = sections(Results(Project(tmp_path)))[1]
    assert "missing from the records" in section.headlines[0].note
    assert "In 2025 catches seem to be missing" in section.summary[0]
    assert tonnes(survey("[drop.hauls]\nyear = [2025]")[1]) == approx([1400])
    indices = survey(catches=f"{CATCHES}5,cod,0,0\n")[1]
    assert (tonnes(indices), set(indices["status"])) == (approx([1400, 0]), {"complete"})


def test_a_stratum_with_no_weighed_catch_was_still_surveyed(survey, tmp_path):
    catches = "haul_id,weight_kg\n1,10\n2,30\n3,\n"
    said, indices = survey(strata=STRATA, hauls=plain(*"AABB"), catches=catches)
    assert "100.0% of the area surveyed, not weighed in 33.3% of the area" in said
    assert (tonnes(indices), indices["status"][0]) == (approx([400]), "gaps")
    _, biomass, *others = sections(Results(Project(tmp_path)))
    assert "caught but not weighed are left out" in biomass.summary[0]
    assert biomass.headlines[0].note.endswith("not weighed in 33.3% of the area")
    blocks = [block for section in (biomass, *others) for block in section.blocks]
    text = " ".join(getattr(block, "caption", "") + getattr(block, "text", "") for block in blocks)
    assert ("not surveyed" in text, "covered" in text) == (False, False)


def test_the_remedies_of_a_fill(survey):
    """B is missed in 2025, and takes its 1,000 t of 2024 beside A's 400 t."""
    rows = [*(f"2024,{s},0.05" for s in "AABB"), "2025,A,0.05", "2025,A,0.05"]
    tables = {"strata": STRATA, "hauls": hauls("year,stratum,swept_area_km2", *rows)}
    rule = '[[survey.fill]]\nstrata = ["{}"]\nfrom_years = [{}]'
    catches = f"{CATCHES}5,cod,10,10\n6,cod,30,30\n"
    said, _ = survey(rule.format("C", 2014), **tables, catches=catches)
    assert "no such stratum. Use one of: A, B" in said
    assert "no such year. Did you mean '2024'?" in said
    said, indices = survey(rule.format("B", 2025))
    assert ("could not be filled" in said, tonnes(indices)) == (True, approx([1400, 400]))
    indices = survey(rule.format("B", 2024))[1]
    assert (tonnes(indices), indices["status"].iloc[-1]) == (approx([1400, 1400]), "filled")


def test_the_remedies_of_an_end_effect(survey):
    """Three minutes more than 30 make each tow a tenth longer."""
    header, rows = "year,stratum,distance_km,wingspread_m", [f"2024,{s},2.5,20" for s in "AABB"]
    setting = "[survey]\nend_effect_min = 3"
    said, _ = survey(setting, strata=STRATA, hauls=hauls(header, *rows), catches=CATCHES)
    assert "Give the duration, or remove survey.end_effect_min" in said
    assert tonnes(survey()[1]) == approx([1400])
    timed = hauls(f"{header},duration_min", *(f"{row},30" for row in rows))
    assert tonnes(survey(setting, hauls=timed)[1]) == approx([1400 / 1.1])


def test_the_remedies_of_ranks(survey, tmp_path):
    """400 t at rank 1 and 1,000 t at rank 2."""
    strata = "stratum,area_km2,region\nA,1000,south\nB,500,north\n"
    ranks = "[survey.ranks]\nsouth = 1\n{} = 2"
    said, _ = survey(ranks.format("nort"), strata=strata, hauls=plain(*"AABB"), catches=CATCHES)
    assert "'north': This region has no rank. Give it one." in said
    assert "Did you mean 'north'?" in said
    survey(ranks.format("north"))
    distribution = pd.read_csv(tmp_path / "derived" / "distribution.csv")
    assert distribution["lat_index"].tolist() == approx([2400 / 1400])


def test_a_tow_length_from_speed_and_duration(survey):
    """30 minutes at 2.7 knots are 2.5002 km."""
    header, rows = "year,stratum,duration_min,wingspread_m", [f"2024,{s},30,20" for s in "AABB"]
    said, _ = survey(strata=STRATA, hauls=hauls(header, *rows), catches=CATCHES)
    assert "Give distance_km, speed_kn or the positions" in said
    said, indices = survey(hauls=hauls(f"{header},speed_kn", *(f"{row},2.7" for row in rows)))
    assert tonnes(indices) == approx([1400 * 2.5 / 2.5002])
    assert " warning " not in said
    said, _ = survey(hauls=hauls(f"{header},speed_kn", *(f"{row},4" for row in rows)))
    assert "set survey.speed_range_kmh" in said
    said, indices = survey("[survey]\nspeed_range_kmh = [6, 9]")
    assert (tonnes(indices), " warning " in said) == (approx([1400 * 2.5 / 3.704]), False)


def test_a_change_of_gear(survey):
    """The new gear takes twice the weight and three times the number."""
    rows = [f"{year},{s},0.05" for year in ("2024,old", "2025,new") for s in "AABB"]
    catches = CATCHES + "5,cod,20,30\n6,cod,60,90\n7,cod,100,150\n8,cod,300,450\n"
    table = hauls("year,gear,stratum,swept_area_km2", *rows)
    assert (
        "Change of gear with no conversion"
        in survey(strata=STRATA, hauls=table, catches=catches)[0]
    )
    said, indices = survey(
        '[[survey.gear]]\nname = "old"\nconversion_factor = 1\n'
        f'[[survey.gear]]\nname = "new"\nconversion_factor = 0.5\ncount_factor = {1 / 3}'
    )
    assert (indices["value"].tolist(), " warning " in said) == (approx([1400, 1.4e6] * 2), False)


def test_a_gear_outside_its_years(survey):
    table = hauls(
        "year,gear,stratum,swept_area_km2", *(f"{y},Alfredo,A,0.05" for y in (2004, 2005))
    )
    entry = '[[survey.gear]]\nname = "Alfredo"\n'
    first = f"{entry}last_year = 2004\nconversion_factor = 1.5\n"
    said, _ = survey(first, strata=ONE_STRATUM, hauls=table, catches=hauls("weight_kg", 50, 50))
    assert "Add an entry of this name for 2005" in said
    assert tonnes(survey(f"{first}{entry}first_year = 2005")[1]) == approx([1500, 1000])


def test_a_haul_in_no_stratum(survey):
    rows = [*(f"2024,{s},0.05,yes" for s in "AABB"), "2024,X,0.05,yes"]
    table = hauls("year,stratum,swept_area_km2,valid", *rows)
    said, _ = survey(strata=STRATA, hauls=table, catches=f"{CATCHES}5,cod,5,5\n")
    assert 'not valid, or set outside = "leave_out"' in said
    assert tonnes(survey('[survey]\noutside = "leave_out"')[1]) == approx([1400])
    assert tonnes(survey(hauls=table.replace("X,0.05,yes", "X,0.05,no"))[1]) == approx([1400])


def test_a_haul_in_no_polygon(survey):
    rows = (
        f"2024,{lat},{lon},0.05"
        for lat, lon in [(60.1, 0.5)] * 2 + [(60.1, 1.5)] * 2 + [(61.5, 0.5)]
    )
    tables = {"strata": STRATA, "catches": f"{CATCHES}5,cod,9,9\n"}
    table = hauls("year,start_lat,start_lon,swept_area_km2", *rows)
    said, _ = survey("", boxes(A=(0, 60, 1, 60.5), B=(1, 60, 2, 60.5)), hauls=table, **tables)
    assert 'not valid, or set outside = "leave_out"' in said
    assert tonnes(survey('[survey]\noutside = "leave_out"')[1]) == approx([1400])


def test_hauls_with_neither_stratum_nor_polygons(survey):
    strata = "stratum,area_km2,depth_min_m,depth_max_m\nA,1000,0,200\nB,500,200,400\n"
    table = hauls("year,depth_m,swept_area_km2", *(f"2024,{m},0.05" for m in (50, 199, 200, 300)))
    assert 'place_by = "limits"' in survey(strata=strata, hauls=table, catches=CATCHES)[0]
    assert tonnes(survey('[survey]\nplace_by = "limits"')[1]) == approx([1400])


def test_polygons_written_latitude_first(survey):
    """The box from 68 to 69° N and 53 to 54° W has 4,564 km², and the mean is 0.95 t/km²."""
    table = hauls(
        "year,stratum,start_lat,start_lon,swept_area_km2", *["2020,A,68.1,-53.1,0.05"] * 2
    )
    said, _ = survey(
        "", boxes(A=(68, -54, 69, -53)), hauls=table, catches=hauls("weight_kg", 40, 55)
    )
    assert "latitude and longitude were swapped" in said
    assert tonnes(survey("", boxes(A=(-54, 68, -53, 69)))[1]) == approx([4336], abs=1)


def test_west_longitudes_without_their_sign(survey):
    table = hauls("year,start_lat,start_lon,swept_area_km2", *["2020,68.1,53.1,0.05"] * 2)
    polygons = boxes(A=(-54, 68, -53, 69))
    said, _ = survey("", polygons, hauls=table, catches=hauls("weight_kg", 40, 55))
    assert 'set longitude = "west" under [formats.hauls]' in said
    assert tonnes(survey('[formats.hauls]\nlongitude = "west"')[1]) == approx([4336], abs=1)


def test_two_spellings_of_a_species(survey):
    catches = CATCHES.replace("4,cod", "4,Cod")
    literal = '[formats.catches]\nliteral = ["species"]'
    said, _ = survey(literal, strata=STRATA, hauls=plain(*"AABB"), catches=catches)
    assert "[codes.catches]" in said
    assert tonnes(survey('[codes.catches]\nspecies = {Cod = "cod"}')[1]) == approx([1400])


def test_units_that_the_warnings_point_to(survey):
    strata, table = "stratum,area_km2\nA,1e9\nB,5e8\n", plain(*"AABB").replace("0.05", "5")
    said, _ = survey(strata=strata, hauls=table, catches=CATCHES)
    assert "[units.hauls]" in said
    assert "[units.strata]" in said
    said, indices = survey('[units.hauls]\nswept_area_km2 = "ha"\n[units.strata]\narea_km2 = "m2"')
    assert (tonnes(indices), " warning " in said) == (approx([1400]), False)


@pytest.mark.parametrize(
    ("column", "cell", "entry"),
    [
        ("doorspread_m", 50, "trawl_length_m = 40\nbridle_m = 60"),
        ("depth_m", 50, "wingspread_m = 20"),
    ],
)
def test_a_wingspread_from_the_gear(survey, column, cell, entry):
    table = hauls(f"year,stratum,distance_km,{column}", *(f"2024,{s},2.5,{cell}" for s in "AABB"))
    assert "[[survey.gear]]" in survey(strata=STRATA, hauls=table, catches=CATCHES)[0]
    assert tonnes(survey(f"[[survey.gear]]\n{entry}")[1]) == approx([1400])


def test_fewer_species_at_a_time(survey, monkeypatch):
    monkeypatch.setattr("survey.hauls.catches.MAX_HAULS_TIMES_SPECIES", 4)
    said, _ = survey(strata=STRATA, hauls=plain(*"AABB"), catches=f"{CATCHES}1,ling,1,1\n")
    assert "species = [...] under [keep.catches]" in said
    assert tonnes(survey('[keep.catches]\nspecies = ["cod"]')[1]) == approx([1400])

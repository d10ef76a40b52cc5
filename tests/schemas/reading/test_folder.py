import hashlib
import json
import tomllib

import pandas as pd

from schemas import Inputs, InputSettings, Problem

CATCHES = "haul_id,weight_kg\na,1\n"


def test_all_problems_of_all_tables_come_at_once(project, refused):
    inputs = project(
        'columns.hauls.haul_id = "ID"',
        strata="stratum,area_km2\nA,0\n007,x\n",
        hauls="ID,year,stratum,start_lat\n1,2012,A,95\n1,2012,7,60\n",
        catches="haul_id,weight_kg\n1,-3\n9,1\n1,2\n",
    )
    problems = refused(inputs.tables, "strata", "hauls", "catches", "lengths")
    assert [(p.source, p.row, p.column, p.value) for p in problems] == [
        ("strata.csv", 2, "area_km2", "0"),
        ("strata.csv", 3, "area_km2", "x"),
        ("hauls.csv", 2, "start_lat", "95"),
        ("hauls.csv", 3, "ID", "1"),
        ("hauls.csv", 3, "stratum", "7"),
        ("catches.csv", 2, "weight_kg", "-3"),
        ("catches.csv", 3, "haul_id", "9"),
        ("catches.csv", 4, "haul_id", "1"),
        ("lengths.csv", None, None, None),
    ]
    assert "'007'" in problems[4].remedy


def test_a_table_that_cannot_be_read_does_not_make_every_reference_unknown(project, refused):
    inputs = project(hauls="year\n2012\n", catches=CATCHES)
    assert [p.source for p in refused(inputs.tables, "hauls", "catches")] == ["hauls.csv"]


def test_files_are_found_by_name_or_by_setting(project, tmp_path):
    (tmp_path / "Catches.CSV").write_text(CATCHES)
    inputs = project('files.hauls = "data\\\\haul.csv"')
    assert [inputs.has(name) for name in ("catches", "hauls", "strata")] == [True, True, False]
    assert inputs.path("hauls") == tmp_path / "data" / "haul.csv"


def test_of_two_files_the_csv_is_read_with_a_warning(project, tmp_path):
    pd.DataFrame({"haul_id": ["b"], "weight_kg": [2]}).to_excel(tmp_path / "catches.xlsx")
    inputs = project(catches=CATCHES)
    assert inputs.table("catches")["haul_id"].item() == "a"
    [notice] = inputs.notices()
    assert (notice.kind, "catches.xlsx" in notice.why) == ("warning", True)


def test_changing_a_frame_does_not_change_the_next(project):
    inputs = project(catches=CATCHES)
    frame = inputs.table("catches")
    frame.loc[2, "weight_kg"] = 5
    assert inputs.table("catches")["weight_kg"].item() == 1


def test_the_fingerprint_follows_the_file_and_its_own_settings(project):
    plain = project(catches=CATCHES).fingerprint("catches")
    assert plain["sha256"] == hashlib.sha256(CATCHES.encode()).hexdigest()
    assert project("missing.hauls = [-9]").fingerprint("catches") == plain
    for setting in ("missing.all = [-9]", 'formats.all.decimal = ","', 'units.catches.x_kg = "t"'):
        changed = project(setting).fingerprint("catches")
        assert json.loads(json.dumps(changed)) == changed != plain


def test_a_further_file_is_read_and_its_problems_are_located(project, refused):
    inputs = project('columns.catches.weight_kg = "W"', old="haul_id,W\na,-1\n")
    [problem] = refused(inputs.read, "old.csv", "catches")
    assert (problem.source, problem.column) == ("old.csv", "W")
    later = inputs.locate(Problem("Odd.", "Look.", "catches", 2, "weight_kg"))
    assert (later.source, later.column, inputs.locate(later)) == ("old.csv", "W", later)


def test_the_bering_slope_files_are_read_unchanged(afsc):
    given = tomllib.loads((afsc / "pandalus.toml").read_text())
    settings = InputSettings(**{k: v for k, v in given.items() if k in InputSettings.model_fields})
    inputs = Inputs(afsc, settings)
    strata, hauls, catches, lengths, _ = inputs.tables(
        "strata", "hauls", "catches", "lengths", "specimens"
    )
    theirs = pd.read_csv(afsc / "catch.csv")
    assert (len(strata), len(hauls), len(inputs.layer("strata"))) == (30, 1136, 60)
    assert hauls.loc[2, ["haul_id", "duration_min"]].tolist() == ["-4466", 32.64]
    assert catches["count"].isna().tolist() == (theirs["NUMBER_FISH"] == 0).tolist()
    assert set(lengths["sex"]) == {"male", "female", "unsexed"}
    assert inputs.notices() == ()


def test_the_norwegian_logbook_is_read_unchanged(real):
    settings = InputSettings(
        files={"logbooks": "logbook.csv"},
        columns={"logbooks": {"catch_kg": "weight", "effort_h": "fishTime"}},
        units={"logbooks": {"effort_h": "min"}},
    )
    frame = Inputs(real("norway-ers-redfish-logbook"), settings).table("logbooks")
    assert (len(frame), (frame["effort_h"] == 0).sum()) == (11_076, 2)
    assert frame.loc[2, ["month", "effort_h", "gear"]].tolist() == [1, 4.25, "Bunntrål"]

# ruff: noqa: E501
import csv
import tomllib
import zipfile
from math import atanh, pi, radians, sin

import pandas as pd
import pytest

from pandalus.importing import datras
from pandalus.importing.project import write_project
from schemas import InputError, Inputs, limits

# An invented file. Haul 1 is raw and subsampled, 2 is per hour, 3 is empty, 4 had no oxygen.
KEY = "Quarter,Country,Ship,Gear,StNo,HaulNo,Year"
HH = f"""RecordType,{KEY},Stratum,HaulDur,ShootLat,ShootLong,StatRec,HaulVal,DataType,Distance,WingSpread
HH,1,DK,26D4,GOV,007,1,2020,-9,30,57.1,-9.0000,43E8,V,R,4000,20
HH,1,DK,26D4,GOV,008,2,2020,-9,20,-9,-9,43E8,V,C,2000,-9
HH,1,DK,26D4,GOV,-9,3,2020,-9,30,57.3,2.5,43E8,V,R,3000,20
HH,3,DK,26D4,GOV,010,4,2020,-9,0,57.4,2.5,43E8,N,C,-9,-9
"""
HL = f"""RecordType,{KEY},SpecCode,SpecVal,Sex,TotalNo,CatIdentifier,SubFactor,CatCatchWgt,LngtCode,LngtClass,HLNoAtLngt,Valid_Aphia
HL,1,DK,26D4,GOV,007,1,2020,164712,1,-9,50,1,10,5000,1,20,2,126436
HL,1,DK,26D4,GOV,007,1,2020,164712,1,-9,50,1,10,5000,1,21,3,126436
HL,1,DK,26D4,GOV,007,1,2020,164712,1,-9,1,2,-9,3000,1,70,1,126436
HL,1,DK,26D4,GOV,008,2,2020,126436,1,F,6,1,1,1200,.,205,6,126436
HL,1,DK,26D4,GOV,008,2,2020,126436,1,M,6,1,1,1200,.,215,6,126436
HL,1,DK,26D4,GOV,008,2,2020,107649,4,-9,30,1,1,-9,-9,-9,-9,107649
HL,1,DK,26D4,GOV,007,1,2020,107649,0,-9,7,1,1,50,.,22,7,107649
HL,3,DK,26D4,GOV,010,4,2020,-9,-9,-9,-9,-9,-9,-9,-9,-9,-9,-9
"""
CA = f"""RecordType,{KEY},SpecCode,LngtCode,LngtClas,Sex,IndWgt,Valid_Aphia
CA,1,DK,26D4,GOV,007,1,2020,164712,1,70,F,3000,126436
CA,1,DK,26D4,GOV,099,9,2020,164712,1,20,M,80,126436
CA,1,DK,26D4,GOV,007,1,2020,164712,1,21,M,-9,126436
"""
ONE, TWO = "2020:1:DK:26D4:GOV:007:1", "2020:1:DK:26D4:GOV:008:2"
NEW_NAMES = {
    "RecordType": "RecordHeader",
    "Ship": "Platform",
    "StNo": "StationName",
    "HaulNo": "HaulNumber",
    "HaulDur": "HaulDuration",
    "HaulVal": "HaulValidity",
    "StatRec": "StatisticalRectangle",
    "SpecCode": "SpeciesCode",
    "SubFactor": "SubsamplingFactor",
    "CatCatchWgt": "SpeciesCategoryWeight",
    "HLNoAtLngt": "NumberAtLength",
    "IndWgt": "IndividualWeight",
    "Valid_Aphia": "ValidAphiaID",
}


@pytest.fixture
def file(tmp_path):
    def write(text=HH + HL + CA, encoding="utf-8"):
        (tmp_path / "exchange.csv").write_bytes(text.encode(encoding))
        return tmp_path / "exchange.csv"

    return write


def rows(frame, *columns):
    return frame[list(columns)].astype(object).fillna("").to_numpy().tolist()


def test_catches_worked_by_hand(file):
    catches = datras.convert(file()).tables["catches"]
    assert rows(catches, "haul_id", "species", "weight_kg", "count") == [
        [ONE, "107649", "", ""],  # an invalid record is unknown, not zero
        [ONE, "126436", 5 + 3, (2 + 3) * 10 + 1],
        [TWO, "107649", "", pytest.approx(30 * 20 / 60)],
        [TWO, "126436", pytest.approx(1.2 * 20 / 60), pytest.approx(12 * 20 / 60)],
    ]


def test_lengths_are_raised_and_in_millimetres(file):
    tables = datras.convert(file()).tables
    assert rows(tables["lengths"], "sex", "length_mm", "count") == [
        ["unsexed", 200, 20],
        ["unsexed", 210, 30],
        ["unsexed", 700, 1],
        ["female", 205, 2],
        ["male", 215, 2],
    ]
    assert rows(tables["specimens"], "haul_id", "length_mm") == [[ONE, 700], ["", 200]]


def test_hauls_keep_nine_degrees_west_and_their_rectangle(file):
    hauls = datras.convert(file()).tables["hauls"]
    assert hauls["vessel"].equals(hauls["ship"])
    assert rows(hauls, "stratum", "start_lon", "distance_km", "valid") == [
        ["43E8", -9, 4, True],
        ["43E8", "", 2, True],
        ["43E8", 2.5, 3, True],
        ["43E8", 2.5, "", False],
    ]


def test_each_assumption_is_told(file):
    assert {notice.topic for notice in datras.convert(file()).notices} == {
        "Species have no names",
        *("Hauls not valid", "No oxygen", "No SubFactor", "Invalid species record", "Strata"),
        *(
            "Repeated weight",
            "Not weighed or aged",
            "Specimens without a haul",
            "Areas include land",
        ),
    }


def test_spelling_order_and_form_change_nothing(file):
    expected = datras.convert(file()).tables
    text = (CA + "\n" + HL + HH).replace("126436", "126436.0").replace("107649,0,", "107649,0.0,")
    for old, new in NEW_NAMES.items():
        text = text.replace(old, new)
    found = datras.convert(file(text.replace(",", ";").replace("\n", "\r\n"), "utf-16")).tables
    for name, table in expected.items():
        assert found[name].to_csv(index=False) == table.to_csv(index=False)


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        (HH, None, "no HL records"),
        ("haul_id,year\n1,2020\n", None, "no HH records"),
        (HH + HH.splitlines()[1] + "\n" + HL, 6, "second HH record"),
        (HH + HL.replace("010,4", "011,4"), 14, "no HH record"),
        (HH + HL.replace("1,70,1,", "7,70,1,"), 9, "length code"),
        (HH + HL.replace("1,70,1,", "1,70,x,"), 9, "Not a number"),
        (HH + HL.replace(",107649\n", ",107.649\n"), 12, "species code"),
        (HH + HL[:-9], 14, "fewer cells"),
        (HH + HL.replace("HLNoAtLngt", "N"), 6, "HLNoAtLngt or NumberAtLength"),
        (HH.replace("43E8", "4.30E+09") + HL, 2, "Excel"),
    ],
)
def test_bad_files_are_refused_at_their_line(file, text, row, words):
    with pytest.raises(InputError) as caught:
        datras.convert(file(text))
    assert (caught.value.problems[0].row, words in caught.value.problems[0].message) == (row, True)


def test_a_missing_wingspread_is_a_loud_placeholder_unless_given(file):
    path = file(HH.replace(",20\n", ",-9\n") + HL)
    assert "Wingspread is a placeholder" in {n.topic for n in datras.convert(path).notices}
    gears = tomllib.loads(datras.convert(path).settings)["survey"]["gear"]
    assert gears == [{"name": "GOV", "placeholder_wingspread_m": 20}]
    settings = tomllib.loads(datras.convert(path, wingspread_m=18.5).settings)
    assert settings["survey"]["gear"] == [{"name": "GOV", "wingspread_m": 18.5}]


def test_nothing_is_overwritten(file, cli, tmp_path):
    (tmp_path / "lengths.csv").write_text("mine")
    result = cli("import", "datras", file(), tmp_path)
    assert (result.exit_code, "already there" in result.output) == (2, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["exchange.csv", "lengths.csv"]
    assert (tmp_path / "lengths.csv").read_text() == "mine"


def supply_strata(folder):
    template = pd.read_csv(folder / "strata_template.csv", dtype=str)
    template.assign(area_km2=1000).to_csv(folder / "strata.csv", index=False)
    settings = (folder / "pandalus.toml").read_text()
    quick = settings.replace("[lengths]", '[lengths]\nspecies = ["126436"]')
    (folder / "pandalus.toml").write_text(f"{quick}[bootstrap]\nreplicates = 0\n")


@pytest.mark.parametrize(
    ("options", "hauls"), [(["--valid", "V,N"], 4), (["--valid=V,N", "--quarter=1"], 3)]
)
def test_the_project_gives_the_biomass_worked_by_hand(file, cli, tmp_path, options, hauls):
    assert cli("import", "datras", file(), tmp_path / "p", *options).exit_code == 0
    supply_strata(tmp_path / "p")
    result = cli("survey", tmp_path / "p")
    assert result.exit_code == 0, result.output
    biomass = pd.read_csv(tmp_path / "p/derived/biomass.csv")
    cod = biomass.query("species == 126436 and region == 'total'")["biomass_t"].item()
    assert cod == pytest.approx((8 / 0.08 + 0.4 / 0.04) / hauls)  # kg per km2, over 1000 km2


def categories(data_type, *parts):
    """One haul, whose parts are CatIdentifier, SubFactor, SubWgt, CatCatchWgt and a length row."""
    hh = "\n".join(HH.splitlines()[:2]).replace(",V,R,", f",V,{data_type},")
    fields = "CatIdentifier,SubFactor,SubWgt,CatCatchWgt,LngtCode,LngtClass,HLNoAtLngt"
    lines = [f"HL,1,DK,26D4,GOV,007,1,2020,126437,{part}" for part in parts]
    return "\n".join([hh, f"RecordType,{KEY},SpecCode,{fields}", *lines, ""])


@pytest.mark.parametrize(
    ("data_type", "second_g", "kg"), [("P", 200000, 202), ("P", -9, 202), ("R", 200000, 402)]
)
def test_a_category_weighs_once_however_many_pseudocategories_it_has(file, data_type, second_g, kg):
    parts = "11,4,50000,200000,1,20,100", f"12,4,50000,{second_g},1,37,80", "21,1,2000,2000,1,60,1"
    catches = datras.convert(file(categories(data_type, *parts))).tables["catches"]
    assert rows(catches, "weight_kg", "count") == [[kg, 400 + 320 + 1]]


def test_two_categories_of_equal_weight_both_count(file):
    text = categories("P", "11,1,900,900,1,20,10", "21,1,900,900,1,45,1")
    assert rows(datras.convert(file(text)).tables["catches"], "weight_kg") == [[1.8]]


def test_a_plus_group_is_caught_but_has_no_length(file):
    text = categories("R", "11,4,50000,200000,1,20,100", "21,1,2000,2000,9,60,1")
    imported = datras.convert(file(text))
    assert rows(imported.tables["catches"], "weight_kg", "count") == [[202, 401]]
    assert rows(imported.tables["lengths"], "length_mm", "count") == [[200, 400]]
    assert "Length plus group" in {notice.topic for notice in imported.notices}


def test_a_ship_that_reports_kilograms_has_unknown_weights(file):
    hh, hl = [HH.splitlines()[0]], categories("R").splitlines()[2:]
    for ship, weight in (("GRAM", 3000), ("KILO", 3)):  # ten fish of 30 cm weigh about 3 kg
        for haul in range(5):
            key = f"1,DK,{ship},GOV,1,{haul},2020"
            hh.append(f"HH,{key},-9,30,57.1,-1.5,43E8,V,R,4000,20")
            hl.append(f"HL,{key},126437,1,1,-9,{weight},1,30,10")
    imported = datras.convert(file("\n".join(hh + hl)))
    assert rows(imported.tables["catches"], "weight_kg", "count") == [[3, 10]] * 5 + [["", 10]] * 5
    assert "ship KILO" in tomllib.loads(imported.settings)["project"]["caveats"][0]


def caveats(imported, topic):
    every = tomllib.loads(imported.settings)["project"]["caveats"]
    return [caveat for caveat in every if caveat.startswith(topic)]


def test_warnings_on_single_records_are_caveats_and_many_are_counted(tmp_path):
    text = HH + HL.replace("-9,50,1,10", "-9,500,1,10")
    saved(tmp_path, **{f"y{year}": text.replace("2020", str(year)) for year in range(2001, 2006)})
    told = caveats(datras.convert(*sorted(tmp_path.glob("y*.csv"))), "Totals disagree")
    assert told[0].startswith("Totals disagree (y2001.csv). ") and told[0].endswith("(row 7).")
    assert told[3:] == ["Totals disagree: 2 more in import_notices.csv."]


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("SpecCodeType", "T", "TSN code"),
        ("SpecCodeType", "W", "WoRMS"),
        ("SpecCodeType,ValidAphiaID", "T,126436", "WoRMS"),
        ("SpecCodeType", "-9", "unknown list"),
    ],
)
def test_the_list_of_the_species_codes_is_named(file, header, cell, words):
    hl = f"""RecordType,{KEY},SpecCode,SubFactor,CatCatchWgt,LngtCode,LngtClass,HLNoAtLngt,{header}
HL,1,DK,26D4,GOV,007,1,2020,164712,1,80,1,20,1,{cell}
"""
    imported = datras.convert(file(HH + hl))
    [caveat] = caveats(imported, "Species have no names")
    assert words in caveat and imported.settings.count(words) == 2


def test_ages_count_once_for_each_animal_and_names_are_kept(file):
    ca = f"""RecordType,{KEY},SpecCode,LngtCode,LngtClass,AgeRings,CANoAtLngt,IndWgt,ScientificName_WoRMS
CA,1,DK,26D4,GOV,007,1,2020,126436,1,20,1,3,80,Gadus morhua
CA,1,DK,26D4,GOV,007,1,2020,126436,1,9,0,1,-9,Gadus morhua
CA,1,DK,26D4,GOV,007,1,2020,126436,1,70,-9,2,3000,Gadus morhua
"""
    imported = datras.convert(file(HH + HL + ca))
    assert rows(imported.tables["specimens"], "length_mm", "age", "weight_g") == [
        *([200, 1, 80], [200, 1, ""], [200, 1, ""], [90, 0, ""], [700, "", 3000])
    ]
    settings = tomllib.loads(imported.settings)
    assert settings["project"]["species_names"] == {"126436": "Gadus morhua"}
    assert "1 of 2 species" in caveats(imported, "Species have no names")[0]
    assert settings["age2"]["method"] == "joint"


def saved(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in texts]


def zipped(folder, texts):
    with zipfile.ZipFile(folder / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return folder / "download.zip"


def as_r_saves(text):
    lines = text.replace(",-9,", ",NA,").splitlines()
    return "".join(f'"{number or ""}",{line}\n' for number, line in enumerate(lines))


@pytest.mark.parametrize(
    "files",
    [
        lambda folder: saved(folder, CA=CA, HL=HL, HH=HH),
        lambda folder: saved(folder, HH=as_r_saves(HH), HL=as_r_saves(HL), CA=as_r_saves(CA)),
        lambda folder: [zipped(folder, {"Data.csv": HH + HL + CA, "Terms.pdf": b"%PDF\0\xff"})],
        lambda folder: [zipped(folder, {"HH.txt": HH, "a/HL.csv": HL}), *saved(folder, CA=CA)],
    ],
)
def test_zips_and_separate_files_give_the_same_tables(file, cli, tmp_path, files):
    result = cli("import", "datras", *files(tmp_path), tmp_path / "p")
    assert result.exit_code == 0, result.output
    for name, table in datras.convert(file()).tables.items():
        assert (tmp_path / f"p/{name}.csv").read_text() == table.to_csv(index=False)


def test_faults_and_notices_name_their_own_file_and_line(tmp_path):
    notices = datras.convert(*saved(tmp_path, HH=HH, HL=HL)).notices
    told = [(n.where, n.why) for n in notices if n.topic == "No SubFactor"]
    assert told == [("HL.csv", "Taken as 1 (row 4).")]
    with pytest.raises(InputError, match="HL.csv, row 4, column LngtCode"):
        datras.convert(*saved(tmp_path, HH=HH, HL=HL.replace("1,70,1,", "7,70,1,")))
    with pytest.raises(InputError, match="again.csv, row 2.*second HH record"):
        datras.convert(*saved(tmp_path, HH=HH, HL=HL, again=HH))
    with pytest.raises(InputError, match="other.csv: The file has no HH records"):
        datras.convert(*saved(tmp_path, HH=HH, HL=HL, other="a,b\n1,2\n"))


def test_a_zip_that_is_too_large_or_cut_short_is_refused(tmp_path, monkeypatch):
    path = zipped(tmp_path, {"Data.csv": HH + HL + "\n" * 10_000})
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 5000)
    with pytest.raises(InputError, match="unpacks to more than"):
        datras.convert(path)
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match="cut short"):
        datras.convert(path)


def rectangle_km2(south):
    """Half a degree by one, from the area of a zone of the WGS84 ellipsoid."""
    b, e = 6356.752314245, 0.0818191908426
    sines = sin(radians(south)), sin(radians(south + 0.5))
    low, high = (s / (1 - (e * s) ** 2) + atanh(e * s) / e for s in sines)
    return pi * b**2 * (high - low) / 360


def test_rectangles_run_with_no_edit_and_say_that_they_include_land(file, cli, tmp_path):
    path = file(HH.replace("57.3,2.5,43E8", "56.9,2.5,-9") + HL)  # an empty haul, in 42F2
    assert "include land" in cli("import", "datras", path, tmp_path / "p").output
    result = cli("run", tmp_path / "p")
    assert (result.exit_code, "include land" in result.output) == (0, True), result.output
    assert "include land" in (tmp_path / "p/derived/report.html").read_text("utf-8")
    assert rows(
        pd.read_csv(tmp_path / "p/strata.csv", dtype={"stratum": str}), "stratum", "area_km2"
    ) == [
        ["42F2", pytest.approx(rectangle_km2(56.5))],
        ["43E8", pytest.approx(rectangle_km2(57))],
    ]
    biomass = pd.read_csv(tmp_path / "p/derived/biomass.csv")
    cod = biomass.query("species == 126436 and region == 'total'")["biomass_t"].item()
    assert cod == pytest.approx((8 / 0.08 + 0.4 / 0.04) / 2 * rectangle_km2(57) / 1000)


def test_depth_strata_share_a_rectangle_as_its_hauls_do(file):
    hh = HH.replace("2020,-9,30", "2020,9,30").replace("2020,-9,20", "2020,10,20")
    imported = datras.convert(file(hh + HL))
    assert rows(imported.tables["strata"], "stratum", "area_km2") == [
        ["9", pytest.approx(rectangle_km2(57) * 2 / 3)],
        ["10", pytest.approx(rectangle_km2(57) / 3)],
    ]
    assert "rough" in caveats(imported, "Areas include land")[0]


def test_strata_that_are_in_the_folder_already_are_kept(file, cli, tmp_path):
    (tmp_path / "strata.csv").write_text("stratum,area_km2\n43E8,1000\n")
    result = cli("import", "datras", file(), tmp_path)
    assert (result.exit_code, "include land" in result.output) == (0, False)
    assert (tmp_path / "strata.csv").read_text() == "stratum,area_km2\n43E8,1000\n"


def test_counts_and_mean_lengths_match_the_datras_r_package(real, tmp_path):
    folder = real("ices-datras")
    write_project(datras.convert(folder / "BITS_2009_format2018.csv"), tmp_path)
    _, catches, lengths = Inputs(tmp_path).tables("hauls", "catches", "lengths")
    catches, keys = catches.set_index(["haul_id", "species"]), ["haul_id", "species"]
    sums = lengths.assign(mm=lengths["length_mm"] * lengths["count"]).groupby(keys)[["mm", "count"]]
    ours = sums.sum().assign(spec_code=catches["spec_code"], caught=catches["count"]).reset_index()
    found = {
        (row.haul_id, row.spec_code): (row.caught, row.count, row.mm / row.count / 10)
        for row in ours.itertuples()
    }
    with (folder / "reference_BITS_2009_format2018.csv").open() as reference:
        expected = {
            (haul, code): pytest.approx((float(n), float(n), float(cm)), rel=1e-12)
            for haul, code, n, cm in list(csv.reader(reference))[1:]
        }
    assert found == expected


@pytest.mark.parametrize(
    "name", ["BITS_2009_format2018.csv", "NS-IBTS_2025_Q1_norway_format2025.csv"]
)
def test_real_files_run_with_no_edit(real, cli, tmp_path, name):
    assert cli("import", "datras", real("ices-datras") / name, tmp_path).exit_code == 0
    result = cli("survey", tmp_path)
    assert result.exit_code == 0, result.output
    biomass = pd.read_csv(tmp_path / "derived/biomass.csv")
    assert biomass.query("species == 126436 and region == 'total'")["biomass_t"].item() > 0


def test_a_download_gives_a_report_with_no_zero_where_animals_were_caught(real, cli, tmp_path):
    assert cli("import", "datras", real("ices-datras") / "Exchange1.zip", tmp_path).exit_code == 0
    settings = (tmp_path / "pandalus.toml").read_text()
    quick = settings.replace("[project]\n", '[project]\nreport_species = ["164744"]\n')
    quick = quick.replace("[lengths]\n", '[lengths]\nspecies = ["164744", "82646"]\n')  # one is odd
    (tmp_path / "pandalus.toml").write_text(f"{quick}[bootstrap]\nreplicates = 0\n")
    result = cli("run", tmp_path)
    assert result.exit_code == 0, result.output
    assert "ship SCO3" in (tmp_path / "derived/report.html").read_text("utf-8")
    hauls, catches = Inputs(tmp_path).tables("hauls", "catches")
    caught = catches.query("count > 0 or weight_kg > 0").merge(hauls[hauls["valid"]], on="haul_id")
    for table, keys in (("biomass", ["species"]), ("biomass_strata", ["species", "stratum"])):
        estimates = pd.read_csv(tmp_path / f"derived/{table}.csv", dtype=dict.fromkeys(keys, str))
        of_caught = estimates.merge(caught[keys].drop_duplicates())
        assert of_caught["species"].nunique() == caught["species"].nunique() > 150
        assert of_caught.query("biomass_t == 0 or number == 0")["species"].tolist() == []

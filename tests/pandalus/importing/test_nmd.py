import re
import shutil
import tomllib
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from pandalus.importing import nmd
from schemas import InputError

NAMESPACE = "http://www.imr.no/formats/nmdbiotic/v3.1"
WKT = "north\tMULTIPOLYGON(((30 70, 32 70, 32 72, 30 72, 30 70)))\n"


def element(opening, *children, **fields):
    own = "".join(f"<{k}>{value}</{k}>" for k, value in fields.items() if value is not None)
    return f"<{opening}>{own}{''.join(children)}</{opening.split()[0]}>\n"


def fish(metres, *ages, **fields):
    readings = (
        element(f'agedetermination agedeterminationid="{number}"', age=age)
        for number, age in enumerate(ages, 1)
    )
    return element("individual", *readings, length=metres, lengthresolution=3, **fields)


def sample(*animals, **fields):
    usual = {"commonname": "torsk", "catchcategory": 164712, "catchpartnumber": 1}
    usual |= {"catchproducttype": 1, "sampleproducttype": 1, "lengthmeasurement": "E"}
    return element("catchsample", *animals, **usual | fields)


def station(serial, *samples, **fields):
    usual = {"latitudestart": 71, "longitudestart": 31, "distance": 1}
    usual |= {"gear": 3271, "gearcondition": 1, "samplequality": 1}
    return element(f'fishstation serialnumber="{serial}"', *samples, **usual | fields)


def mission(*stations, cruise=2020001, year=2020):
    return element(f'mission startyear="{year}" xmlns="{NAMESPACE}"', *stations, cruise=cruise)


# An invented cruise. Station 1 has large cod, all measured, and small cod, a tenth of them
# measured. Station 2 caught nothing, and the trawl was torn at station 3.
PREY = element("prey", preycategory=96967, totalweight=0.01)
LARGE = sample(
    fish(0.57, 5, sex=1, individualweight=1.6, individualproducttype=1),
    fish(0.62, 7, 6, sex=2, preferredagereading=2).replace("</individual>", f"{PREY}</individual>"),
    **{"catchweight": 4, "catchcount": 2, "lengthsampleweight": 4, "raisingfactor": 2},
)
SMALL = sample(
    *(fish(0.14), fish(0.14), fish(0.15)),
    **{"catchpartnumber": 2, "catchweight": 0.8, "catchcount": 30, "lengthsampleweight": 0.08},
)
TIMES = {"stationstartdate": "2020-02-01Z", "stationstarttime": "23:50:00.000Z"}
TIMES |= {"stationstopdate": "2020-02-02Z", "stationstoptime": "00:10:00.000Z"}
CRUISE = mission(
    station(1, LARGE, SMALL, **TIMES),
    station(2),
    station(3, sample(catchweight=900), gearcondition=5),
)


@pytest.fixture
def file(tmp_path):
    def write(text=CRUISE, name="biotic.xml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def lines(table, columns):
    return table[columns.split()].to_csv(index=False, header=False, float_format="%g").split()


def topics(imported):
    return {notice.topic for notice in imported.notices}


def test_the_tables_worked_by_hand(file):
    tables = nmd.convert(file()).tables
    hauls = lines(tables["hauls"], "haul_id year distance_km duration_min gearcondition")
    assert hauls == [
        *("2020001:1,2020,1.852,20,1", "2020001:2,2020,1.852,,1", "2020001:3,2020,1.852,,5")
    ]
    catches = lines(tables["catches"], "species part weight_kg count raising_factor")
    assert catches == ["164712,1,4,2,1", "164712,2,0.8,30,10", "164712,1,900,,"]
    lengths = lines(tables["lengths"], "part sex length_mm count")
    assert lengths == ["1,female,570,1", "1,male,620,1", "2,unsexed,140,2", "2,unsexed,150,1"]
    assert lines(tables["specimens"], "length_mm weight_g age") == ["570,1600,5", "620,,6"]


def test_the_settings_choose_hauls_and_say_what_they_leave_out(file):
    imported = nmd.convert(file(), wingspread_m=25)
    settings = tomllib.loads(imported.settings)
    assert settings["keep"]["hauls"] == {
        "gear": ["3270", "3271", "3293"],
        "gearcondition": ["1", "2"],
        "samplequality": ["1", "3"],
    }
    assert settings["project"]["species_names"] == {"164712": "torsk"}
    assert settings["age2"]["method"] == "joint"
    [caveat] = settings["project"]["caveats"]
    assert "leaves out 1 of 3 hauls, with gearcondition 5 (1 haul)" in caveat


def test_a_survey_with_other_codes_keeps_its_hauls_with_a_caveat(file):
    settings = tomllib.loads(nmd.convert(file(CRUISE.replace("3271", "3191"))).settings)
    assert "gear" not in settings["keep"]["hauls"]
    assert "all count: 3191 (3 hauls)" in settings["project"]["caveats"][0]


@pytest.mark.parametrize(
    ("fields", "catch", "topic"),
    [
        ({"lengthsampleweight": None}, "6,12,6", "Raised by count"),
        ({"catchcount": None}, "6,12,6", "Count from the sample"),
        ({"lengthsamplecount": 4, "catchcount": 24}, "6,24,12", "Sample not all listed"),
        ({"catchproducttype": 4}, ",12,6", "Not a round weight"),
        ({"catchproducttype": None}, "6,12,6", "No product type"),
        ({"catchweight": 0}, ",12,6", "Zero weight or count"),
        ({"catchcount": 120}, "6,120,6", "Totals disagree"),
        ({"catchcategory": None}, "6,12,6", "No catchcategory"),
    ],
)
def test_an_incomplete_sample_is_raised_by_what_is_known(file, fields, catch, topic):
    whole = {"catchweight": 6, "catchcount": 12, "lengthsampleweight": 1}
    text = mission(station(1, sample(fish(0.37), fish(0.38), **whole | fields)))
    imported = nmd.convert(file(text))
    assert lines(imported.tables["catches"], "weight_kg count raising_factor") == [catch]
    assert topic in topics(imported)
    caveats = "".join(tomllib.loads(imported.settings)["project"].get("caveats", ()))
    assert (topic in caveats) == (topic in ("Not a round weight", "Totals disagree"))


def test_odd_samples_and_animals_are_told_of(file):
    litter = element("catchsample", foreignobject=3, catchweight=50)
    forks = sample(fish(0.3), catchpartnumber=2, lengthmeasurement="I", catchweight=1, catchcount=1)
    usual = sample(fish(0.4, 3, 4), fish(0.4), fish(None), catchweight=2, catchcount=3)
    imported = nmd.convert(file(mission(station(1, litter, forks, usual, sample(catchweight=5)))))
    catches = lines(imported.tables["catches"], "part weight_kg raising_factor")
    assert catches == ["2,1,", "1,2,1.5", "1_2,5,"]
    assert lines(imported.tables["lengths"], "length_mm count") == ["400,2"]
    assert topics(imported) >= {
        *("No species", "Another kind of length", "No length", "Several ages"),
        "Part number repeated",
    }


def test_several_cruises_keep_their_stations_apart(file):
    ship, later = mission(station(1), cruise=2020002), mission(station(1), cruise=21, year=2021)
    together = nmd.convert(file(element(f'missions xmlns="{NAMESPACE}"', CRUISE, ship, later)))
    apart = nmd.convert(file(CRUISE, "a.xml"), file(ship, "b.xml"), file(later, "c.xml"))
    for imported in (together, apart):
        hauls = lines(imported.tables["hauls"], "haul_id year")
        assert hauls[2:] == ["2020001:3,2020", "2020002:1,2020", "21:1,2021"]
        pooled = [n.why for n in imported.notices if n.topic == "Several cruises"]
        assert ["2020001, 2020002 are pooled" in why for why in pooled] == [True]


def test_version_encoding_comments_and_a_zip_change_nothing(file, tmp_path):
    text = CRUISE.replace("v3.1", "v3").replace("<length>", "<!-- målt --><length> ")
    with zipfile.ZipFile(tmp_path / "cruise.zip", "w") as archive:
        archive.write(file(text, encoding="utf-16"), "input/biotic.xml")
        archive.writestr("notes.txt", "Not data.")
    found = nmd.convert(tmp_path / "cruise.zip").tables
    for name, table in nmd.convert(file()).tables.items():
        pd.testing.assert_frame_equal(found[name], table)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CRUISE[: CRUISE.rindex("<fishstation")], "cut short"),
        ("", "not XML"),
        ("haul_id,year\n1,2020\n", "not XML"),
        (CRUISE.replace("v3.1", "v1.4"), "NMD biotic v1.4; only v3 and v3.1"),
        ("<Biotic><Cruise/></Biotic>", "not NMD biotic XML"),
        (mission(), "no stations"),
        (mission(station(1), station(1)), "row 2, column serialnumber.*second station"),
        (mission(station(1), year=""), "startyear"),
        (CRUISE.replace("0.57", "0,57"), "column length, value '0,57': Not a number"),
        (CRUISE.replace(">900<", ">-9<"), "column catchweight, value '-9': Negative"),
        ('<!DOCTYPE mission [<!ENTITY a "9">]>' + CRUISE.replace("900", "&a;"), "DOCTYPE"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_files_are_refused(file, text, words):
    with pytest.raises(InputError, match=words):
        nmd.convert(file(text))


def test_a_refused_import_writes_nothing(file, cli, tmp_path):
    for words in ([file(), "--strata", tmp_path / "absent.wkt"], [tmp_path / "absent.xml"]):
        result = cli("import", "nmd", *words, tmp_path / "p")
        assert (result.exit_code, "absent" in result.output) == (2, True)
    assert not (tmp_path / "p").exists()


def derived(project, name):
    return pd.read_csv(project / f"derived/{name}.csv", dtype={"stratum": str, "species": str})


def survey(cli, project):
    result = cli("survey", project)
    assert result.exit_code == 0, result.output
    return project


@pytest.mark.parametrize("given_at_import", [True, False])
def test_the_project_runs_once_it_has_strata(file, cli, tmp_path, given_at_import):
    strata = ["--strata", file(WKT, "stox.txt")] * given_at_import
    result = cli("import", "nmd", file(), tmp_path / "p", "--wingspread-m", 25, *strata)
    assert ("To supply: The strata" in result.output) != given_at_import
    if not given_at_import:
        file(WKT, "p/strata.wkt")
    project = survey(cli, tmp_path / "p")
    total = derived(project, "biomass").query("region == 'total'").iloc[0]
    hauls_to_stratum = total["area_km2"] / (2 * 1.852 * 0.025)  # stations 1 and 2
    assert total["biomass_t"] == pytest.approx(4.8 / 1000 * hauls_to_stratum)
    numbers = derived(project, "numbers_at_length").groupby("length_mm")["number"].sum()
    expected = {140: 20, 150: 10, 570: 1, 620: 1}
    assert (numbers[numbers > 0] / hauls_to_stratum).to_dict() == pytest.approx(expected)


def test_a_haul_corrected_to_another_usual_code_still_counts(file, cli, tmp_path):
    project = tmp_path / "p"
    cli("import", "nmd", file(), project, "--wingspread-m", 25, "--strata", file(WKT, "stox.txt"))
    hauls = pd.read_csv(project / "hauls.csv")
    hauls.assign(gearcondition=[2, 1, 5]).to_csv(project / "hauls.csv", index=False)
    total = derived(survey(cli, project), "biomass").query("region == 'total'").iloc[0]
    assert total["biomass_t"] == pytest.approx(4.8 / 1000 * total["area_km2"] / (2 * 1.852 * 0.025))
    assert "Value not found" not in set(derived(project, "notices")["topic"])


def test_a_species_of_left_out_hauls_alone_stops_nothing(file, cli, tmp_path):
    herring = sample(fish(0.2), catchcategory=161722, catchweight=1).replace("ion>3<", "ion>2<")
    path = file(mission(station(1, LARGE), station(2, herring, samplequality=2)))
    assert cli("import", "nmd", path, tmp_path, "--strata", file(WKT, "stox.txt")).exit_code == 0
    assert set(derived(survey(cli, tmp_path), "biomass")["species"]) == {"164712"}


def test_a_cruise_that_caught_nothing_is_imported(file):
    tables = nmd.convert(file(mission(station(1)))).tables
    assert [len(table) for table in tables.values()] == [1, 0, 0, 0]


@pytest.fixture
def stox(real, cli, tmp_path):
    """Run the real cruise with the first blocks of settings in the manual."""
    folder = real("imr-nmd-biotic-1999")
    manual = (Path(__file__).parents[3] / "docs/nmd.md").read_text("utf-8")
    settings = re.findall(r"(?ms)^```toml.*?\n(.*?)^```", manual)

    def run(blocks):
        words = folder / "biotic_1999002.xml", tmp_path, "--strata", folder / "strata_wkt.txt"
        assert cli("import", "nmd", *words).exit_code == 0
        shutil.copyfile(folder / "reference_stox_areas.csv", tmp_path / "stox_areas.csv")
        text = "".join(settings[:blocks]) + "[bootstrap]\nreplicates = 0\n"
        (tmp_path / "pandalus.toml").write_text(text)
        return survey(cli, tmp_path)

    return run


def reference(real, name, *keys):
    path = real("imr-nmd-biotic-1999") / f"reference_stox_{name}.csv"
    return pd.read_csv(path, dtype=dict.fromkeys(keys, str)).set_index(list(keys))


def assert_same(ours, theirs):
    """Equal wherever StoX has a figure, and nothing found where it has no row."""
    assert set(ours[ours > 0].index) <= set(theirs.index)
    known = theirs.dropna()
    assert ours[known.index].to_dict() == pytest.approx(known.to_dict(), rel=1e-9)


def test_haul_densities_and_numbers_match_stox(stox, real):
    project = stox(blocks=1)
    ours = derived(project, "haul_densities")
    ours = ours.set_index([ours["haul_id"].str.removeprefix("1999002:"), "species"])
    theirs = reference(real, "haul_densities", "serialnumber", "catchcategory")
    assert_same(ours["density_t_km2"] * 1000 * 1.852**2, theirs["kg_per_nmi2"])
    assert_same(ours["number_km2"] * 1.852**2, theirs["number_per_nmi2"])
    strata = derived(project, "biomass_strata").set_index(["stratum", "species"])
    assert_same(strata["number"], reference(real, "numbers", "stratum", "catchcategory")["number"])


def test_cod_at_length_matches_stox(stox, real):
    ours = derived(stox(blocks=2), "numbers_at_length")
    lower_cm = (ours["length_mm"] / 10).map("{:g}".format)
    theirs = reference(real, "cod_at_length", "stratum", "length_lower_cm")
    assert_same(ours.groupby(["stratum", lower_cm])["number"].sum(), theirs["number"])

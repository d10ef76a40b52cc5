import hashlib
import json
import re

import docx
import openpyxl
import pytest
from lxml import html

TABLES = {
    "strata.csv": "stratum,area_km2\nA,100\n",
    "hauls.csv": "haul_id,year,stratum,swept_area_km2\n1,2011,A,1\n2,2012,A,1\n3,2012,A,1\n",
    "catches.csv": "haul_id,species,weight_kg\n1,../<b>,4000\n2,../<b>,1000\n3,../<b>,3000\n",
    "pandalus.toml": '[project]\ntitle = "Trial"\nauthors = ["One", "Two"]\nsimulated = "All."',
}


@pytest.fixture
def folder(tmp_path):
    for name, text in TABLES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def page(folder):
    return html.fromstring((folder / "derived" / "report.html").read_bytes())


def edit_manifest(folder, change):
    path = folder / "derived" / "run.json"
    manifest = json.loads(path.read_bytes())
    change(manifest["steps"])
    path.write_text(json.dumps(manifest))


def test_every_format_is_written(cli, folder):
    assert cli("run", folder).exit_code == 0
    out, text = folder / "derived", page(folder).body.text_content()
    assert re.match(r"\s*Trial\s+One, Two · 2012\s+Simulated data. All.", text)
    assert "../<b>: survey biomass in 2012 was 200 t (CV 50.0%), 50% lower than in 2011" in text
    assert hashlib.sha256((folder / "hauls.csv").read_bytes()).hexdigest() in text
    figures = {f"{name}.{kind}" for name in ("biomass_b", "first_page") for kind in ("png", "svg")}
    assert {path.name for path in (out / "figures").iterdir()} == figures
    sheet = openpyxl.load_workbook(out / "tables.xlsx")["biomass_b"]
    assert [sheet["B4"].value, sheet["B5"].value] == pytest.approx([400, 200])


def test_the_same_results_give_the_same_files(cli, folder):
    files = []
    for out in (folder / "first", folder / "second"):
        cli("run", folder, "--out", out)
        files.append(json.loads((out / "run.json").read_bytes())["steps"]["report"]["files"])
    assert "report.docx" in files[0]
    assert files[0] == files[1]


def test_no_results(cli, folder):
    done = cli("report", folder)
    assert (done.exit_code, "There are no results to report" in done.output) == (2, True)


def test_only_stale_results(cli, folder):
    cli("survey", folder)
    (folder / "strata.csv").write_text("stratum,area_km2\nA,200\n")
    done = cli("report", folder)
    assert done.exit_code == 2
    assert "out of date: the input strata.csv has changed" in done.output


def test_a_stale_step_is_left_out_and_a_failed_check_is_marked(cli, folder):
    cli("survey", folder)

    def change(steps):
        steps["cpue"] = steps["survey"] | {"files": {}, "settings_given": {"cpue": {"terms": []}}}
        steps["survey"]["checks"] = [
            {"name": "Sound", "passed": True, "detail": "Fine.", "advice": "Unneeded."},
            {"name": "R-hat", "passed": False, "detail": "1.08.", "advice": "Run longer."},
        ]

    edit_manifest(folder, change)
    assert cli("report", folder).exit_code == 0
    failed, stale = page(folder).xpath("//header/p[@class='warning']/text()")
    assert failed.startswith("The survey step FAILED 1 check: R-hat.")
    assert "cpue step are left out" in stale
    rows = [row.xpath("td/text()")[1:] for row in page(folder).xpath("//tr[td='survey']")]
    assert rows == [["R-hat", "FAILED", "1.08. Run longer."], ["Sound", "passed", "Fine."]]
    assert "Results out of date" in (folder / "derived" / "notices.csv").read_text()


def test_an_unknown_species_is_refused(cli, folder):
    (folder / "pandalus.toml").write_text('[project]\nreport_species = ["../b"]')
    done = cli("run", folder)
    assert done.exit_code == 2
    assert "project.report_species, value '../b'" in done.output


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('sections = ["assessment"]', "Did you mean"),
        ('sections = ["ages"]', "It is a part of 'sizes'"),
        ("sections = []", "The list is empty"),
        ('template = "house.docx"', "There is no such file"),
    ],
)
def test_bad_settings_are_refused_before_any_work(cli, folder, setting, message):
    (folder / "pandalus.toml").write_text(f"[report]\n{setting}")
    done = cli("run", folder)
    assert (done.exit_code, message in done.output) == (2, True)
    assert not (folder / "derived" / "biomass.csv").exists()


def test_an_earlier_report_serves_as_a_template(cli, folder):
    cli("run", folder)
    house = docx.Document(folder / "derived" / "report.docx")
    house.sections[0].header.paragraphs[0].text = "The institute"
    house.save(folder / "house.docx")
    with (folder / "pandalus.toml").open("a") as settings:
        settings.write('\n[report]\nsections = ["survey"]\ntemplate = "house.docx"')
    assert cli("run", folder).exit_code == 0
    word = docx.Document(folder / "derived" / "report.docx")
    assert word.sections[0].header.paragraphs[0].text == "The institute"
    assert len(word.sections[0].footer.paragraphs) == 1
    assert [each.text for each in word.paragraphs] == [each.text for each in house.paragraphs]

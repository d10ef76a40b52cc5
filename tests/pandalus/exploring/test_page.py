"""``hauls.html``, as a file and in a real browser."""

import json
import re
import shutil

import pytest

MARKUP = '</script><img src=x onerror="document.title=1"><b>$$x$$'
FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]
# Where a haul is on the screen.
PIXEL = """(name) => {
  const view = Bokeh.index.find_one(model("map", "plot"));
  const { x, y } = page.shown.map.find((point) => point.row.haul_id === name);
  const { left, top } = view.canvas_view.el.getBoundingClientRect();
  return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)];
}"""
WIDTH_KM = "(({ start, end }) => end - start)(model('map', 'plot').x_range)"


@pytest.fixture
def project(tmp_path):
    """Across 180°. In 2011 the densities are 1, 3 and 16 t/km² on 90 km², so 600 t."""
    quoted = '"' + MARKUP.replace('"', '""') + '"'
    files = {
        "strata.csv": "stratum,area_km2,lat_min,lat_max,lon_min,lon_max\nA,90,51,53,179,-179\n",
        "hauls.csv": "haul_id,year,stratum,start_lat,start_lon,swept_area_km2\n"
        f"a,2011,A,51.5,179.5,0.01\nb,2011,A,52.5,-179.5,0.01\n{quoted},2011,A,52,-179.9,0.01\n"
        "d,2012,A,52,179.5,0.01\ne,2012,A,52,-179.5,0.01\n",
        "catches.csv": f"haul_id,weight_kg\na,10\nb,30\n{quoted},160\nd,10\n",
        "pandalus.toml": f"[project]\ntitle = '{MARKUP}'\nsimulated = 'All of it is simulated.'\n",
        "derived/plans/2012/stations.csv": "station,stratum,lat,lon\nold,A,52,179.2\n",
        "derived/plans/2013/stations.csv": "station,stratum,lat,lon\nnew,A,52,179.3\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
    return tmp_path


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
    if path is None:
        pytest.skip("There is no Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


def edit(path, old, new):
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def explored(cli, folder):
    done = cli("explore", folder)
    assert done.exit_code == 0, done.output
    text = (folder / "derived" / "hauls.html").read_text("utf-8")
    return done.output, text, json.loads(re.search('id="data">(.*?)</script>', text)[1])


def test_choosing_a_year_zooming_and_clicking_a_haul(project, cli, browser):
    explored(cli, project)
    address = (project / "derived" / "hauls.html").as_uri()
    page, errors, requests = browser.new_page(viewport={"width": 1300, "height": 950}), [], []
    page.on("console", lambda line: line.type in ("error", "warning") and errors.append(line.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda one: one.url.startswith("data:") or requests.append(one.url))
    page.goto(address)
    page.wait_for_selector("body[data-ready]")
    assert page.inner_text("#summary").startswith("2 hauls")
    page.select_option("#year", "2011")
    assert "biomass 600 t" in page.inner_text("#summary")
    first = page.locator("#heaviest tr").nth(1).locator("td").all_inner_texts()
    assert first == [MARKUP, "2011", "A", "80.0%", "600", "180", "70.5%", "50.0%"]

    page.evaluate("Bokeh.index.find_one(model('map', 'plot')).ready")
    before = page.evaluate(WIDTH_KM)
    assert before < 600  # and not round the globe
    page.mouse.move(*page.evaluate(PIXEL, MARKUP))
    page.mouse.wheel(0, -200)
    page.wait_for_function(f"{WIDTH_KM} < {0.9 * before}")
    page.mouse.click(*page.evaluate(PIXEL, MARKUP))
    page.wait_for_function("page.chosen === 2")
    page.mouse.move(5, 5)
    assert page.inner_text("#record h2") == f"Haul {MARKUP}"
    assert "80.0%" in page.inner_text("#record")
    assert "hauls.csv, row 4" in page.inner_text("#record")
    assert "Simulated data" in page.inner_text("header")
    assert "Plan for 2013" in page.inner_text("header")
    assert (page.inner_text("h1"), page.locator("img").count()) == (MARKUP, 0)
    assert (errors, requests) == ([], [address])


def test_numbers_are_rounded_once_and_a_long_title_hides_no_record(project, cli, browser):
    """20/3 t/km² on 18,901.272 km² are 126,008.48 t, which would go by 126,008.5 to 126,009."""
    edit(project / "strata.csv", "A,90,", "A,18901.272,")
    edit(project / "pandalus.toml", "title = '", f"title = '{'Long ' * 60}")
    assert explored(cli, project)[2]["totals"]["biomass_t"][0] == pytest.approx(126008.48, abs=1e-6)
    page = browser.new_page(viewport={"width": 1000, "height": 600})
    page.goto((project / "derived" / "hauls.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    page.select_option("#year", "2011")
    assert "biomass 126,008 t" in page.inner_text("#summary")
    assert page.evaluate("[amount(1000.5), percent(1 / 16), percent(1e-5), asRead(0.1 * 3)]") == [
        *("1,000", "6.2%", "<0.1%", "0.3")
    ]
    page.evaluate("scrollTo(0, 300)")
    header, record = (page.locator(name).bounding_box() for name in ("header", "#record"))
    assert record["y"] == pytest.approx(header["height"], abs=1)


def test_the_latest_plan_is_shown_and_the_map_joins_at_180(project, cli):
    _, text, data = explored(cli, project)
    assert (data["stations"]["station"], data["strata"]) == (["new"], ["A"])
    assert data["tows"]["x"][4] - data["tows"]["x"][3] == pytest.approx(68.7, abs=0.1)  # 1° at 52°N
    assert "<img src=x" not in text


def test_refused_cells_are_listed_with_their_hauls_and_give_no_total(project, cli):
    edit(project / "hauls.csv", "52.5", "525")
    edit(project / "catches.csv", "d,10", "d,ten")
    output, text, data = explored(cli, project)
    assert "no shares or totals" in output and "Part of the input is refused" in text
    assert (data["totals"], data["faults"]["haul"]) == ({}, [1, 3])
    assert (data["tows"]["lat"][1], data["tows"]["x"][1]) == (525, None)
    assert data["catches"]["weight_kg"].count(None) == 1


@pytest.mark.parametrize("name", ["catches.csv", "strata.csv"])
def test_hauls_are_shown_without_another_table(project, cli, name):
    (project / name).unlink()
    output, _, data = explored(cli, project)
    assert name in output and len(data["tows"]["haul_id"]) == 5


def test_refused_lengths_withhold_only_a_total_that_they_could_change(tiny, cli):
    (tiny / "lengths.csv").write_text("haul_id,length_mm\n1,long\n")
    assert explored(cli, tiny)[2]["totals"]["biomass_t"] == [600]
    edit(tiny / "catches.csv", "1,10", "1,")
    assert explored(cli, tiny)[2]["totals"] == {}


def test_without_hauls_there_is_no_page(project, cli):
    (project / "hauls.csv").unlink()
    done = cli("explore", project)
    assert done.exit_code == 2 and "hauls.csv" in done.output
    assert not (project / "derived" / "hauls.html").exists()


def test_it_says_which_hauls_are_shown_and_which_count(project, cli):
    (project / "hauls.csv").write_text(
        "haul_id,year,stratum,swept_area_km2,valid,season\n"
        "a,2011,A,1,1,spring\nb,2011,A,1,1,spring\nc,2011,A,1,0,spring\nd,2011,A,1,1,autumn\n"
    )
    (project / "catches.csv").write_text("haul_id,weight_kg\na,10\n")
    (project / "pandalus.toml").write_text('[keep.hauls]\nseason = ["spring"]\n')
    output, text, _ = explored(cli, project)
    assert "3 hauls shown, 2 in the estimates. [keep.hauls] leaves out 1 row" in output
    assert "Not shown: [keep.hauls] leaves out 1 row" in text

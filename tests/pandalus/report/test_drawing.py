"""Figures are the same whether they are kept, drawn here, or drawn by another process."""

import os
import pickle
from functools import partial

import matplotlib as mpl
import pytest

from pandalus.figures import style
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.project.results import Results
from pandalus.report import drawing, recipes
from pandalus.report.blocks import Figure
from pandalus.report.sections.survey.stock import Stock
from pandalus.steps import chain, report
from pandalus.workers import Flag, Workers


@pytest.fixture
def drawn(tiny, cli, monkeypatch):
    """Store three figures, and give their content and the names of those that were drawn."""
    calls = []

    def render(draw, stamp):
        name, value = draw()
        calls.append(name)
        return {kind: f"{name} {value:g}{stamp}".encode() for kind in ("png", "svg")}

    def work(project, scale, stamp):
        results = Results(project)
        view, gallery = Stock(results, "all"), drawing.Gallery(project, results)
        draws = {
            "total": lambda: ("total", view.total["biomass_t"].sum()),
            "scaled": lambda: ("scaled", scale * view.total["biomass_t"].sum()),
            "area": lambda: ("area", results.table("design")["area_km2"].sum()),
        }
        figures = [Figure(name, "", draw) for name, draw in draws.items()]
        made = zip(draws, gallery.draw(figures, stamp), strict=True)
        return Outcome(files={f"{name}.png": f["png"] for name, f in made}, memo=gallery.memo)

    def store(scale=2, stamp=""):
        calls.clear()
        cli("survey", tiny)
        done = chain.run_one(tiny, None, "report", partial(work, scale=scale, stamp=stamp))
        return [content.decode() for content in done.outcome.files.values()], calls.copy()

    monkeypatch.setattr(style, "render", render)
    return store


def test_only_figures_whose_data_changed_are_drawn_again(tiny, drawn):
    first = ["total 600", "scaled 1200", "area 200"]
    assert drawn() == (first, ["total", "scaled", "area"])
    assert drawn() == (first, [])
    (tiny / "derived" / "area.png").write_text("edited")
    assert drawn() == (first, ["area"])
    assert drawn(scale=3) == (["total 600", "scaled 1800", "area 200"], ["scaled"])
    (tiny / "catches.csv").write_text("haul_id,weight_kg\n1,10\n2,30\n")
    assert drawn(scale=3) == (["total 200", "scaled 600", "area 200"], ["total", "scaled"])
    assert drawn(scale=3, stamp="!")[0] == ["total 200!", "scaled 600!", "area 200!"]


def test_a_worker_draws_the_same_files(tiny, cli):
    cli("survey", tiny)
    results = Results(Project(tiny))

    def draw():
        figure, (axes,) = style.panels()
        axes.plot(results.table("biomass_strata")["biomass_t"])
        return figure

    others = Workers()
    try:
        recipe = recipes.packed(draw)
        job = others.submit(0, recipes.draw_elsewhere, recipe, pickle.dumps(results), "Simulated")
        files, questions = job.result()
        assert others.submit(0, os.getpid).result() != os.getpid()
        with Flag() as flag:
            assert others.beside(flag.is_up)()
        assert not others.beside(flag.is_up)()
    finally:
        others.close()
    with mpl.rc_context({"axes.facecolor": "grey"}):  # as a notebook may have set it
        assert files == style.render(draw, stamp="Simulated")
    assert questions == [["table", ["biomass_strata"], {}]]


def test_figures_are_drawn_here_where_no_process_can_start(drawn, monkeypatch):
    def refuse(*arguments, **named):
        raise PermissionError

    monkeypatch.setattr("joblib.externals.loky.ProcessPoolExecutor", refuse)
    monkeypatch.setattr("joblib.cpu_count", lambda: 4)
    monkeypatch.setattr(drawing, "FIGURES_PER_WORKER", 1)
    assert drawn()[0] == ["total 600", "scaled 1200", "area 200"]


def test_figures_drawn_ahead_are_used_only_if_their_data_still_stand(
    shelf, tmp_path, cli, monkeypatch
):
    def survey(catches):
        for name, table in {"strata": shelf["strata"], "hauls": shelf["hauls"]}.items():
            table.to_csv(tmp_path / f"{name}.csv", index=False)
        catches.to_csv(tmp_path / "catches.csv", index=False)
        cli("survey", tmp_path)
        return Project(tmp_path, None, "report")

    def count_drawn(project):
        calls.clear()
        files = report.run(project, ahead).files
        return len(calls), sum(name.endswith(".png") for name in files)

    calls, picture = [], style.render(lambda: style.panels()[0])
    monkeypatch.setattr(style, "render", lambda draw, stamp: calls.append(draw) or picture)
    monkeypatch.setattr("joblib.cpu_count", lambda: 1)
    ahead = [report.draw_ahead(project := survey(shelf["catches"]), 0, 1, lambda: len(calls) < 2)]
    drawn_ahead = len(calls)
    assert drawn_ahead == 2
    drawn_later, figures = count_drawn(project)
    assert drawn_later == figures - drawn_ahead < figures
    assert count_drawn(survey(shelf["catches"][5:]))[0] > drawn_later

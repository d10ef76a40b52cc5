import numpy as np
import pytest
from scipy.spatial import KDTree

from survey.planning import PlanSettings
from survey.planning.ground import lay_out
from survey.planning.placing import random_order


def test_the_edge_is_not_oversampled_and_stations_are_spread(grid):
    placer = lay_out(**grid, settings=PlanSettings()).placer(0.5)
    rng = np.random.default_rng(1)
    buffered = np.array([placer.place(np.array([10]), rng).cells for _ in range(1500)])
    plain = [rng.choice(400, 10, replace=False) for _ in range(1500)]

    def spacing(plans):
        points = (placer.points[cells] for cells in plans)
        return np.mean([KDTree(each).query(each, k=2)[0][:, 1] for each in points])

    row, column = np.divmod(np.arange(400), 20)
    drawn = np.bincount(buffered.ravel(), minlength=400)
    assert 0.85 <= drawn[(row % 19 == 0) | (column % 19 == 0)].mean() / drawn.mean() <= 1.15
    assert spacing(buffered) >= 1.4 * spacing(plain)


def test_a_border_between_strata_is_not_oversampled(grid):
    west = np.arange(400) % 20 < 10
    cells = grid["cells"].assign(stratum=np.where(west, "A", "B"))
    strata = grid["strata"].loc[[0, 0]].assign(stratum=["A", "B"], area_km2=200 * 3.704**2)
    ground = lay_out(strata.reset_index(drop=True), 2013, PlanSettings(), cells=cells)
    placer, rng = ground.placer(0.5), np.random.default_rng(2)
    drawn = np.concatenate([placer.place(np.array([5, 10]), rng).cells for _ in range(300)])
    column = (ground.cells.table["lon"].to_numpy()[drawn] * 111.319 / 3.704).round()
    assert np.isin(column, [9, 10]).mean() <= 1.15 * 2 / 20


def test_parts_of_cells_are_drawn_by_their_size_even_in_a_dense_stratum():
    weight, rng = np.repeat([1.0, 0.1], 100), np.random.default_rng(3)
    drawn = np.array([random_order(np.arange(200), weight, rng)[:88] for _ in range(300)])
    assert (drawn >= 100).mean() == pytest.approx(10 / 110, rel=0.08)

"""Buffered random sampling (Kingsley, Kanneworff and Carlsson 2004), with a ring."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from survey.planning.cells import Cells
from survey.planning.space import cartesian

SHRINK = 0.9
SMALLEST_BUFFER_KM = 0.01  # a buffer below this is given up, so that placing always ends
RING_STEPS = 8  # a wide ring is filled coarsely: at least this many points span it


def buffer_distance(area_km2: float, stations: int, packing: float) -> float:
    """d = sqrt(4 t A / (pi n)): discs of diameter d around n stations cover the share t of A.

    >>> round(buffer_distance(1000, 10, 0.5), 2)
    7.98
    """
    return float(np.sqrt(4 * packing * area_km2 / (np.pi * stations)))


@dataclass(frozen=True)
class _Pool:
    """What can be drawn for a stratum: its cells first, then throw-away points around them."""

    tree: KDTree
    weight: np.ndarray
    gap_km: np.ndarray  # from the stratum; a point takes part while the buffer is this wide


class Placer:
    """Places stations on cells. Strata are numbered as in ``strata``, cells by their row."""

    def __init__(self, cells: Cells, strata: list[str], area: np.ndarray, packing: float) -> None:
        rows = cells.table.groupby("stratum").indices
        self.members = [rows[stratum] for stratum in strata]
        self.owner = pd.Index(strata).get_indexer(cells.table["stratum"])
        self.points = cartesian(cells.table["lat"], cells.table["lon"])
        self.share = cells.table["share"].to_numpy()
        self._xy = cells.table[["x", "y"]].to_numpy()
        self._plane, self._side = cells.plane, cells.side_km
        self._area, self._packing = area, packing
        self._pools: dict[tuple[int, float], _Pool] = {}

    def buffer(self, stratum: int, stations: int) -> float:
        """The buffer that a stratum with this many stations starts from."""
        return buffer_distance(self._area[stratum], max(stations, 1), self._packing)

    def nearest_cell(self, stratum: int, points: np.ndarray) -> np.ndarray:
        """The stratum's cell nearest to each point."""
        members = self.members[stratum]
        return members[KDTree(self.points[members]).query(points)[1]]

    def place(
        self,
        stations: np.ndarray,
        rng: np.random.Generator,
        fixed: np.ndarray | None = None,
        fixed_strata: np.ndarray | None = None,
    ) -> "Placing":
        """Bring each stratum up to its number, from the lowest station density to the highest."""
        placing = Placing(self, stations, rng)
        if fixed is not None and fixed_strata is not None:
            placing.keep(fixed, fixed_strata)
        for stratum in np.argsort(stations / self._area, kind="stable"):
            placing.add(stratum, stations[stratum] - placing.counts[stratum])
        return placing

    def pool(self, stratum: int, reach: float) -> _Pool:
        """A stratum's cells, the rest of its border squares, and a ring ``reach`` km wide."""
        if (stratum, reach) not in self._pools:
            members = self.members[stratum]
            xy, weight, gap = _outside(self._xy[members], self.share[members], self._side, reach)
            outside = cartesian(*self._plane.lat_lon(xy))
            real = np.isfinite(outside).all(axis=1)
            self._pools[stratum, reach] = _Pool(
                KDTree(np.concatenate([self.points[members], outside[real]])),
                np.concatenate([self.share[members], weight[real]]),
                np.concatenate([np.zeros(len(members)), gap[real]]),
            )
        return self._pools[stratum, reach]


class Placing:
    """One plan as it grows: the chosen ``cells`` in order, and each one's buffer."""

    def __init__(self, placer: Placer, stations: np.ndarray, rng: np.random.Generator) -> None:
        self._placer, self._rng = placer, rng
        self._reach = [placer.buffer(stratum, n) for stratum, n in enumerate(stations)]
        self._used = np.zeros(len(placer.points), bool)
        self._points = np.empty((0, 3))
        self.counts = np.zeros(len(stations), int)
        self.stratum_buffers = np.array(self._reach)
        self.cells: list[int] = []
        self.buffers: list[float] = []

    def keep(self, points: np.ndarray, strata: np.ndarray) -> None:
        """Put in fixed stations, each of which uses up its cell."""
        self._points = np.concatenate([self._points, points])
        self.counts += np.bincount(strata, minlength=len(self.counts))
        for stratum in np.unique(strata):
            self._used[self._placer.nearest_cell(stratum, points[strata == stratum])] = True

    def add(self, stratum: int, count: int) -> None:
        """Draw more stations in a stratum, starting again with 0.9 d whenever it runs out."""
        if count <= 0:
            return
        self.counts[stratum] += count
        members = self._placer.members[stratum]
        pool = self._placer.pool(stratum, self._reach[stratum])
        room = self._room(pool, members, self._reach[stratum])
        buffer = min(
            self.stratum_buffers[stratum], self._placer.buffer(stratum, self.counts[stratum])
        )
        while len(drawn := self._draw(pool, len(members), room, count, buffer)) < count:
            if buffer == 0:
                raise ValueError("A stratum has fewer free cells than stations.")
            buffer = buffer * SHRINK if buffer > SMALLEST_BUFFER_KM else 0.0
        self._record(stratum, members[drawn], buffer)

    def _room(self, pool: _Pool, members: np.ndarray, reach: float) -> np.ndarray:
        """Each point's distance from the stations so far, in any stratum; -1 for a used cell."""
        room = KDTree(self._points).query(pool.tree.data, distance_upper_bound=reach)[0]
        room[: len(members)][self._used[members]] = -1
        return room

    def _draw(
        self, pool: _Pool, own: int, room: np.ndarray, count: int, buffer: float
    ) -> list[int]:
        """One try. A draw outside the stratum blocks its neighbours, and is then dropped."""
        free = (room >= buffer) & (pool.gap_km <= buffer)
        drawn: list[int] = []
        if np.count_nonzero(free[:own]) < count:
            return drawn
        for point in random_order(np.flatnonzero(free), pool.weight, self._rng).tolist():
            if not free[point]:
                continue
            if point < own:
                drawn.append(point)
                if len(drawn) == count:
                    break
            if buffer:
                free[pool.tree.query_ball_point(pool.tree.data[point], buffer)] = False
        return drawn

    def _record(self, stratum: int, cells: np.ndarray, buffer: float) -> None:
        self._used[cells] = True
        self._points = np.concatenate([self._points, self._placer.points[cells]])
        self.stratum_buffers[stratum] = buffer
        self.cells += cells.tolist()
        self.buffers += [buffer] * len(cells)


def random_order(items: np.ndarray, weight: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The items in random order. ``weight`` is the number of cells that each stands for.

    Part of a cell is among the first n with a chance in proportion to its size, even when n is
    a large share of the cells (sequential Poisson sampling). An item that stands for several
    cells comes when the first of them would.

    >>> random_order(np.arange(2), np.array([1e-9, 1]), np.random.default_rng(1)).tolist()
    [1, 0]
    """
    size, chance = weight[items], rng.random(len(items))
    return items[np.argsort((1 - chance ** (1 / np.maximum(size, 1))) / np.minimum(size, 1))]


def _outside(
    xy: np.ndarray, share: np.ndarray, side: float, reach: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Throw-away points around cells: their places, weights in cells, and gaps from the cells."""
    coarseness = max(1, int(reach / side / RING_STEPS))
    ring = _lattice_near(xy, side * coarseness, reach)
    gap = KDTree(xy).query(ring, distance_upper_bound=reach)[0]
    beyond = (gap > side * np.sqrt(0.5)) & (gap <= reach)
    border = share < 1
    return (
        np.concatenate([xy[border], ring[beyond]]),
        np.concatenate([1 - share[border], np.full(beyond.sum(), coarseness**2)]),
        np.concatenate([np.full(border.sum(), side / 2), gap[beyond]]),
    )


def _lattice_near(xy: np.ndarray, step: float, reach: float) -> np.ndarray:
    """Lattice points in the blocks that hold or touch a cell, so that far parts cost nothing."""
    size = int(reach / step) + 1
    blocks = np.floor((xy - xy[0]) / (step * size))
    held = np.unique(blocks[:, 0] + 1j * blocks[:, 1])
    near = np.unique(held[:, None] + [complex(*to) for to in product((-1, 0, 1), repeat=2)])
    within = (np.arange(size)[:, None] + 1j * np.arange(size)).ravel()
    points = (near[:, None] * size + within).ravel() * step
    return xy[0] + np.column_stack([points.real, points.imag])


def kept_buffers(points: np.ndarray, buffers: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    """Each station's buffer: its own, or the smaller one of a station drawn within it.

    >>> points = np.array([[0.0, 0, 0], [4, 0, 0], [20, 0, 0]])
    >>> kept_buffers(points, np.array([9.0, 3, 9]), np.ones(3, bool)).tolist()
    [3.0, 3.0, 9.0]
    """
    near = KDTree(points).query_ball_point(points, buffers)
    imposed = np.where(drawn, buffers, np.inf)
    return np.minimum(buffers, [imposed[others].min() for others in near])

"""The mesh of triangles on which the fields live. Places are rows of x and y, in km."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from survey.arrays import Array, Mask

INNER_RING, OUTER_RING = 1.5, 4.0  # their distances from the survey, in spacings
FINEST = 1 / 500  # the least spacing, as a share of the survey's extent
ON_THE_EDGE_KM = 1e-4


@dataclass(frozen=True)
class Mesh:
    """Vertices, and for each triangle the row numbers of its three corners."""

    vertices: Array
    triangles: NDArray[np.intp]

    @property
    def areas(self) -> Array:
        """Each triangle's area."""
        first, second, third = self.vertices[self.triangles].transpose(1, 0, 2)
        return np.abs(_cross(second - first, third - first)) / 2

    def mass(self) -> Array:
        """The diagonal of C: each vertex has a third of the triangles that meet there."""
        thirds = np.repeat(self.areas / 3, 3)
        return np.bincount(self.triangles.ravel(), thirds, len(self.vertices)).astype(float)

    def stiffness(self) -> sparse.csr_array:
        """G: a triangle gives two corners the product of their opposite sides, over four areas."""
        corners = self.vertices[self.triangles]
        sides = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        products = np.einsum("tik,tjk->tij", sides, sides) / (4 * self.areas[:, None, None])
        rows, columns = np.repeat(self.triangles, 3, axis=1), np.tile(self.triangles, 3)
        return sparse.csr_array((products.ravel(), (rows.ravel(), columns.ravel())))

    def covers(self, places: Array) -> Mask:
        """Which places lie in a triangle."""
        return self._triangle_of(places) >= 0

    def interpolation(self, places: Array) -> sparse.csr_array:
        """The weights that take values at the vertices to these places, which the mesh covers."""
        corners = self.triangles[self._triangle_of(places)]
        spokes = self.vertices[corners] - places[:, None]
        weights = _cross(np.roll(spokes, -1, axis=1), np.roll(spokes, 1, axis=1))
        weights /= weights.sum(axis=1, keepdims=True)
        rows, shape = np.repeat(np.arange(len(places)), 3), (len(places), len(self.vertices))
        return sparse.csr_array((weights.ravel(), (rows, corners.ravel())), shape)

    def spacing_km(self, places: Array) -> float:
        """The median gap between the vertex nearest to a place and that vertex's own nearest."""
        tree = KDTree(self.vertices)
        return float(np.median(tree.query(self.vertices, k=2)[0][tree.query(places)[1], 1]))

    def _triangle_of(self, places: Array) -> NDArray[np.intp]:
        tree = shapely.STRtree(shapely.polygons(self.vertices[self.triangles]))
        points, found = shapely.points(places), np.full(len(places), -1)
        place, triangle = tree.query(points, "intersects")
        found[place] = triangle
        missed = np.flatnonzero(found < 0)
        place, triangle = tree.query(points[missed], "dwithin", ON_THE_EDGE_KM)
        found[missed[place]] = triangle
        return found


def make_mesh(hauls: Array, cells: Array, vertices: int) -> Mesh:
    """A mesh of about so many vertices, and no more: on hauls, then on cells, then in two rings."""
    places = np.vstack([np.unique(hauls, axis=0), np.unique(cells, axis=0)])
    tree, extent = KDTree(places), float(np.hypot(*np.ptp(places, axis=0)))
    fine, coarse = extent * FINEST, extent
    points = _with_rings(_thinned(tree, coarse), coarse)
    for _ in range(10):
        spacing = np.sqrt(fine * coarse)
        trial = _thinned(tree, spacing, most=vertices)
        if len(trial) <= vertices and len(trial := _with_rings(trial, spacing)) <= vertices:
            points, coarse = trial, spacing
        else:
            fine = spacing
    whole = Mesh(points, Delaunay(points).simplices.astype(np.intp))
    return Mesh(points, whole.triangles[whole.areas > 1e-3 * coarse**2])  # less the flat ones


def _thinned(tree: KDTree, spacing: float, most: float = np.inf) -> Array:
    """Each place in turn, unless one already taken is within the spacing."""
    free, taken = np.ones(tree.n, dtype=bool), list[int]()
    while free.any() and len(taken) <= most:
        taken.append(int(free.argmax()))
        free[tree.query_ball_point(tree.data[taken[-1]], spacing)] = False
    return tree.data[taken]


def _with_rings(inner: Array, spacing: float) -> Array:
    """The rings keep the mesh's edge, where a field's variance doubles, away from the survey."""
    discs = shapely.buffer(shapely.points(inner), INNER_RING * spacing, quad_segs=4)
    near = shapely.union_all(discs)
    far = shapely.multipoints(inner).convex_hull.buffer(OUTER_RING * spacing)
    rings = [_along(part.exterior, 2 * spacing) for part in shapely.get_parts(near)]
    return np.vstack([inner, *rings, _along(far.exterior, OUTER_RING * spacing)])


def _along(ring: shapely.LinearRing, step: float) -> Array:
    shares = np.linspace(0, 1, int(np.ceil(ring.length / step)), endpoint=False)
    return shapely.get_coordinates(shapely.line_interpolate_point(ring, shares, normalized=True))


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]

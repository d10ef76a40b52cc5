"""A mesh from the user's own two tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

import schemas
from schemas import Problem
from schemas.problems import capped, refuse
from schemas.wording import counted, listed
from survey.arrays import Array, numbers
from survey.spatial.mesh import Mesh
from survey.spatial.projection import Projection

CORNERS = ["v1", "v2", "v3"]


def given_mesh(
    vertices: pd.DataFrame, triangles: pd.DataFrame, projection: Projection, named_crs: bool
) -> Mesh:
    """The mesh, if its triangles are sound. Its km are used only if their projection is named."""
    vertices = schemas.conform(vertices, "mesh_vertices")
    triangles = schemas.conform(triangles, "mesh_triangles")
    places = np.column_stack([numbers(vertices, "x_km"), numbers(vertices, "y_km")])
    if not named_crs or np.isnan(places).all():
        places = projection.places(vertices)
    if (unplaced := ~np.isfinite(places).all(axis=1)).any() or triangles.empty:
        remedy = "Give lat and lon; or x_km and y_km, with their projection as crs under [spatial]."
        message = f"There is no position for {counted(unplaced.sum(), 'vertex', 'vertices')}."
        empty = Problem("The table has no rows.", "Fill it in.", "mesh_triangles")
        refuse([Problem(message, remedy, "mesh_vertices") if unplaced.any() else empty])
    named = triangles[CORNERS].to_numpy(np.int64)
    corners = pd.Index(vertices["vertex"]).get_indexer(named.ravel()).reshape(-1, 3)
    remedy = "Number the vertices alike in both tables."
    refuse(
        capped(
            Problem("No such vertex.", remedy, "mesh_triangles", triangles.index[row], CORNERS[at])
            for row, at in np.argwhere(corners < 0)
        )
    )
    mesh = Mesh(places, corners)
    refuse(capped(_faults(mesh, vertices.index, triangles.index)))
    return mesh


def uncovered(mesh: Mesh, hauls: pd.Series, fished: Array, cells: Array) -> Iterator[Problem]:
    """The hauls, by name, and the cells that lie outside the mesh."""
    remedy = "Check the mesh's coordinates and crs, and extend it; or remove it, and one is made."
    if len(outside := hauls[~mesh.covers(fished)]):
        message = f"The mesh does not cover {counted(len(outside), 'haul')}: {listed(outside, 10)}."
        yield Problem(message, remedy, "mesh_vertices")
    if count := int((~mesh.covers(cells)).sum()):
        yield Problem(f"The mesh does not cover {counted(count, 'cell')}.", remedy, "mesh_vertices")


def _faults(mesh: Mesh, vertex_rows: pd.Index, triangle_rows: pd.Index) -> Iterator[Problem]:
    for row in triangle_rows[mesh.areas <= 1e-9 * mesh.areas.max()]:
        yield Problem("The triangle is flat.", "Remove it.", "mesh_triangles", row)
    for row in vertex_rows.delete(np.unique(mesh.triangles)):
        yield Problem("The vertex is in no triangle.", "Remove it.", "mesh_vertices", row)
    shapes = shapely.polygons(mesh.vertices[mesh.triangles[mesh.areas > 0]])
    if mesh.areas.sum() > (1 + 1e-6) * shapely.union_all(shapes).area:
        remedy = "List each once, and number the vertices alike in both tables."
        yield Problem("Triangles overlap.", remedy, "mesh_triangles")

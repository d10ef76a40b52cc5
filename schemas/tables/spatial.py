"""Contracts of a mesh that is given to the spatial model."""

from schemas.tables.contracts import Column, Contract


def _vertex(name: str, description: str) -> Column:
    return Column(name, "integer", description, required=True, may_be_empty=False)


CONTRACTS: tuple[Contract, ...] = (
    Contract(
        "mesh_vertices",
        "The vertices of a given mesh for the spatial model, in degrees or in km.",
        (
            _vertex("vertex", "The vertex's number."),
            Column("lat", "latitude", "Latitude, north positive."),
            Column("lon", "longitude", "Longitude, east positive."),
            Column("x_km", "number", "Easting in the projection that `[spatial] crs` names."),
            Column("y_km", "number", "Northing in that projection."),
        ),
        key=("vertex",),
    ),
    Contract(
        "mesh_triangles",
        "The triangles of that mesh.",
        tuple(_vertex(f"v{n}", f"Corner {n}, as numbered in `mesh_vertices`.") for n in (1, 2, 3)),
    ),
)

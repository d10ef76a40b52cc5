"""What tells this program from another: its code, and the libraries that compute and draw."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

from pandalus.version import __version__

PACKAGES = ("schemas", "survey", "assessment", "pandalus")
LIBRARIES = (
    *("numpy", "scipy", "pandas", "statsmodels", "scikit-learn", "jax", "jaxlib", "numpyro"),
    *("shapely", "pyproj", "matplotlib", "basemap-data"),
)


@cache
def program_digest() -> str:
    """A hash that differs between releases, and between two states of a checkout."""
    root = Path(__file__).parents[2]
    digest = hashlib.sha256(repr([__version__, *map(_version, LIBRARIES)]).encode())
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.*")):
        if path.suffix in (".py", ".jinja", ".css", ".js") and path.is_file():
            digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None

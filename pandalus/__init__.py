"""The application: a project from its folder to its report, by command line or from Python."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pandalus.version import __version__

if TYPE_CHECKING:
    from pandalus.api import ProjectResults, load, run

__all__ = ["ProjectResults", "__version__", "load", "run"]


def __getattr__(name: str) -> Any:
    """Load pandas only when it is needed, so that ``pandalus --help`` answers at once."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("pandalus.api"), name)

"""From indices and catches to advice.

The public API is what these subpackages name in their own ``__all__``:
``cpue``, ``production``, ``tac`` and ``economics``.
"""

from importlib import import_module
from types import ModuleType

__all__ = ["cpue", "economics", "production", "tac"]


def __getattr__(name: str) -> ModuleType:
    """Load a subpackage when it is first used, since each brings heavy libraries with it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")

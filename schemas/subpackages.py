"""Loading a library's subpackages on first use, since each brings heavy libraries with it."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType


def on_first_use(package: str, subpackages: list[str]) -> Callable[[str], ModuleType]:
    """The ``__getattr__`` by which ``import survey`` is enough to reach ``survey.sizes``."""

    def load(name: str) -> ModuleType:
        if name not in subpackages:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return load

"""A hash of any value that is the same in every process, to tell whether the value has changed."""

import hashlib
import io
import pickle
from collections.abc import Callable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd


def digest(value: Any, name_of: Callable[[Any], str | None] = lambda _: None) -> str:
    """The SHA-256 of a value and all that it holds; a function holds what it has closed over.

    A part for which ``name_of`` gives a name counts as that name. A value that cannot be taken
    apart, or that holds itself, raises an error.

    >>> def times(factor):
    ...     return lambda x: factor * x
    >>> digest(times(2)) == digest(times(2)), digest(times(2)) == digest(times(3))
    (True, False)
    """
    buffer = io.BytesIO()
    _Describer(buffer, name_of).dump(value)
    return hashlib.sha256(buffer.getbuffer()).hexdigest()


class _Describer(pickle.Pickler):
    """Writes what a value is, and nothing of how it happens to lie in memory."""

    def __init__(self, file: io.BytesIO, name_of: Callable[[Any], str | None]) -> None:
        super().__init__(file, protocol=4)
        self.fast = True  # equal parts are written alike, whether or not they are one object
        self._name_of = name_of

    def persistent_id(self, value: Any) -> Any:
        if type(value) in (str, float, int, list, tuple, dict):
            return None
        return self._name_of(value) or _description(value)


def _description(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return "frame", value.columns, value.index, [c.array for _, c in value.items()], value.attrs
    if isinstance(value, pd.Series):
        return "series", value.name, value.index, value.array
    if isinstance(value, pd.Categorical):
        return "categories", value.categories, value.codes, value.ordered
    if isinstance(value, pd.Index):
        return "index", list(value.names), str(value.dtype), value.to_numpy()
    if isinstance(value, pd.api.extensions.ExtensionArray):
        return "column", str(value.dtype), np.asarray(value)
    if type(value) is np.ndarray:
        cells = value.ravel().tolist() if value.dtype.hasobject else value.tobytes()
        return "array", str(value.dtype), value.shape, cells
    if isinstance(value, set | frozenset):
        return "set", sorted(value, key=repr)
    if isinstance(value, FunctionType) and "<" in value.__qualname__:
        closed_over = [cell.cell_contents for cell in value.__closure__ or ()]
        defaults = value.__defaults__, value.__kwdefaults__
        return "function", value.__module__, value.__code__, closed_over, defaults
    if isinstance(value, CodeType):
        return "code", value.co_qualname, value.co_code, value.co_names, value.co_consts
    return ("module", value.__name__) if isinstance(value, ModuleType) else None

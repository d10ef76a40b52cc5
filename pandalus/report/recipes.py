"""A figure's recipe: all that it is drawn from, to send to another process or to know it again.

A figure depends on what its ``draw`` holds, and on what it asks of the results while it draws.
"""

import io
import pickle
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

import cloudpickle

from pandalus.figures import style
from pandalus.project.digests import digest
from pandalus.project.results import Results
from pandalus.project.store import file_hash

Question = list[Any]  # the name of an attribute of the results, and for a method its arguments
Drawn = tuple[dict[str, bytes], list[Question]]


def recipe_digest(draw: Callable[[], Any], stamp: str) -> str:
    """A hash of what a figure holds, apart from the results."""
    return digest((draw, stamp), _name_of)


def answer_digest(results: Results, question: Question) -> str:
    """A hash of what the results answer."""
    name, *call = question
    answer = getattr(results, name)
    if call:
        answer = answer(*call[0], **call[1])
    return digest(file_hash(answer) if isinstance(answer, Path) else answer)


def packed(draw: Callable[[], Any]) -> bytes:
    """A figure's ``draw`` as bytes, with a gap for the results."""
    buffer = io.BytesIO()
    _Packer(buffer).dump(draw)
    return buffer.getvalue()


def draw_packed(recipe: bytes, results: Results, stamp: str) -> Drawn:
    """A figure's files, and what it asked of the results.

    It is drawn from its own copy of all that it holds, so no other figure can have asked for it.
    """
    watched = _Watched(results)
    draw = _Unpacker(recipe, watched).load()
    return style.render(draw, stamp=stamp), watched.questions


def draw_elsewhere(recipe: bytes, results: bytes, stamp: str) -> Drawn:
    """As ``draw_packed``, in a worker, which reads each table once for all its figures."""
    return draw_packed(recipe, _opened(results), stamp)


@lru_cache(maxsize=1)
def _opened(results: bytes) -> Results:
    return pickle.loads(results)


def _name_of(value: Any) -> str | None:
    return "results" if isinstance(value, Results) else None


class _Packer(cloudpickle.Pickler):
    def persistent_id(self, value: Any) -> str | None:
        return _name_of(value)


class _Unpacker(pickle.Unpickler):
    def __init__(self, recipe: bytes, results: "_Watched") -> None:
        super().__init__(io.BytesIO(recipe))
        self._results = results

    def persistent_load(self, name: Any) -> "_Watched":
        return self._results


class _Watched:
    """Stands in for the results, and notes each question."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self.questions: list[Question] = []

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._results, name)
        if not callable(found):
            self._note([name])
            return found

        def method(*arguments: Any, **named: Any) -> Any:
            self._note([name, list(arguments), named])
            return found(*arguments, **named)

        return method

    def _note(self, question: Question) -> None:
        if question not in self.questions:
            self.questions.append(question)

"""Where compiled samplers are kept between runs. The caller gives the place; nothing is opened."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol


class Shelf(Protocol):
    """Bytes by name. What it gives back is run as machine code, so it must be whole.

    It answers for all that a name leaves out: the code's version, the libraries and the processor.
    """

    def get(self, name: str) -> bytes | None:
        """What was put under this name, or None."""

    def put(self, name: str, content: bytes) -> None:
        """Keep this, if possible."""


SHELF: ContextVar[Shelf | None] = ContextVar("shelf", default=None)


@contextmanager
def keeping_compiled(shelf: Shelf) -> Iterator[None]:
    """Within this block, fits look on the shelf before they compile, and put new code there."""
    token = SHELF.set(shelf)
    try:
        yield
    finally:
        SHELF.reset(token)

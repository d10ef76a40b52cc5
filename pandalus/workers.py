"""Other processes that work beside this one, on the cores that it leaves free.

They are started afresh on every system, as Windows and macOS require, and do not run the user's
script or notebook again. They only save time: whatever one fails to do is done by the caller.
"""

import gc
import os
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from typing import Any, Self, TypeVar

Made = TypeVar("Made")

MOST_WORKERS = 7  # each loads the libraries anew, in some 200 MB
IDLE_S = 300  # so that none outlives a command that was killed
WORTH_A_WORKER_BYTES = 200_000  # of inputs; a smaller project is done before a worker has started
IN_WORKER = "PANDALUS_WORKER"


class Workers:
    """The processes of one command. None starts until there is work for it."""

    def __init__(self) -> None:
        from joblib import cpu_count

        self.count = 0 if in_worker() else min(cpu_count() - 1, MOST_WORKERS)
        self._pools: dict[int, Any] = {}

    def submit(self, worker: int, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Have one worker do this, after what it was given before."""
        from joblib.externals.loky import ProcessPoolExecutor

        try:
            if worker not in self._pools:
                self._pools[worker] = ProcessPoolExecutor(
                    1, timeout=IDLE_S, initializer=collect_seldom, env={IN_WORKER: "1"}
                )
            job = self._pools[worker].submit(work, *arguments)
        except (OSError, RuntimeError, AssertionError) as error:  # processes are not allowed here
            job = Future()
            job.set_exception(error)
        return job

    def load(self, worker: int, *modules: str) -> Future[Any]:
        """Have one worker import these modules, so that it is ready when the work comes."""
        return self.submit(worker, _load, modules)

    def beside(self, work: Callable[..., Made], *arguments: Any) -> Callable[[], Made]:
        """Give work to the first worker if it has started. Call what is returned for the result."""
        job = self.submit(0, work, *arguments) if 0 in self._pools else None
        return lambda: job.result() if job and not job.exception() else work(*arguments)

    def close(self) -> None:
        """End the processes, without waiting for work that nobody needs any more."""
        for pool in self._pools.values():
            pool.shutdown(wait=True, kill_workers=True)


class Flag:
    """A sign to the workers, which is up within its ``with`` block until it is lowered.

    It is an empty temporary folder. Where none can be made, it is never up.
    """

    def __enter__(self) -> Self:
        self._folder = ""
        with suppress(OSError):
            self._folder = tempfile.mkdtemp(prefix="pandalus-")
        return self

    def __exit__(self, *fault: object) -> None:
        self.lower()

    def is_up(self) -> bool:
        """Whether it is up, in any process."""
        return bool(self._folder) and Path(self._folder).is_dir()

    def lower(self) -> None:
        """Take it down for good."""
        if self.is_up():
            with suppress(OSError):
                Path(self._folder).rmdir()


_OPEN: ContextVar[Workers | None] = ContextVar("workers", default=None)


@contextmanager
def workers() -> Iterator[Workers]:
    """The command's workers. They last as long as the outermost such block."""
    if (running := _OPEN.get()) is not None:
        yield running
        return
    started = Workers()
    token = _OPEN.set(started)
    try:
        yield started
    finally:
        _OPEN.reset(token)
        started.close()


def collect_seldom() -> None:
    """For a process of our own: look for garbage less often than at every 700th new object.

    Loading libraries and drawing make millions that stay, and each search goes through them.
    """
    gc.set_threshold(2_500_000, 10, 10)


def give_way() -> None:
    """In a worker: from now on, take only the time that the command leaves."""
    if in_worker() and hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(10)


def in_worker() -> bool:
    """Whether this process is one of them."""
    return IN_WORKER in os.environ


def _load(modules: tuple[str, ...]) -> None:
    for name in modules:
        import_module(name)
    gc.freeze()  # the pool may search for garbage after every job; the libraries hold none

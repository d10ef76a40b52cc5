"""Progress bars for the libraries, which only call back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.markup import escape
from rich.progress import Progress

from pandalus.workers import in_worker


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Give a callback ``(done, total)`` that moves a bar on a terminal's standard error."""
    console = Console(stderr=True)
    is_seen = console.is_terminal and not in_worker()
    with Progress(console=console, transient=True, disable=not is_seen) as bar:
        task = bar.add_task(escape(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)

"""Changing many files in a folder as one act.

New files are first written, whole, to a hidden folder. Only then is a journal of the renames
saved, and carried out. A kill or a full disk before the journal changes nothing; after it, the
next command finishes the renames before it reads anything.
"""

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Self

from filelock import FileLock

STAGING = ".pandalus-staging"
LOCK = ".pandalus-lock"
JOURNAL = f"{STAGING}/journal.json"


class Transaction:
    """Collects writes, renames and deletions, and applies them if its block ends well."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = FileLock(folder / LOCK)
        self._moves: list[tuple[str, str]] = []

    def __enter__(self) -> Self:
        self._folder.mkdir(parents=True, exist_ok=True)
        self._lock.acquire()
        try:
            _settle(self._folder)
            (self._folder / STAGING).mkdir()
        except BaseException:
            self._lock.release()
            raise
        return self

    def write(self, name: str, content: bytes) -> None:
        """Give a file this content."""
        staged = self._staged()
        _write_through(self._folder / staged, content)
        (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
        self._moves += [(name, f"{staged}.old"), (staged, name)]

    def rename(self, name: str, new_name: str) -> None:
        """Give a file another name, before any later write takes its old one."""
        self._moves.append((name, new_name))

    def delete(self, name: str) -> None:
        """Remove a file."""
        self._moves.append((name, self._staged()))

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        try:
            if kind is None:
                self._commit()
        finally:
            try:
                _settle(self._folder)
            finally:
                self._lock.release()

    def _staged(self) -> str:
        return f"{STAGING}/{len(self._moves)}"

    def _commit(self) -> None:
        moves, gone = [], set()
        for source, target in self._moves:
            if source not in gone and os.path.lexists(self._folder / source):
                moves.append((source, target))
                gone.add(source)
        draft = self._folder / f"{JOURNAL}.draft"
        _write_through(draft, json.dumps(moves).encode())
        draft.replace(self._folder / JOURNAL)


def finish_interrupted(folder: Path) -> None:
    """Complete a change that was cut off after its journal was saved."""
    if (folder / JOURNAL).exists():
        with FileLock(folder / LOCK):
            _settle(folder)


def _settle(folder: Path) -> None:
    journal = folder / JOURNAL
    if journal.exists():
        moves = [(folder / a, folder / b) for a, b in json.loads(journal.read_bytes())]
        try:
            _move_all(moves)
        except OSError:  # such as a table that is open in Excel: put everything back
            _undo(moves)
            journal.unlink()
            shutil.rmtree(folder / STAGING, ignore_errors=True)
            raise
        journal.unlink()
    shutil.rmtree(folder / STAGING, ignore_errors=True)


def _done(moves: list[tuple[Path, Path]]) -> int:
    """How many moves have been made: the last one's target is there, and its source is not.

    A later move may refill a source, so the moves are searched from the end.
    """
    for position, (source, target) in reversed(list(enumerate(moves))):
        if os.path.lexists(target) and not os.path.lexists(source):
            return position + 1
    return 0


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    for source, target in moves[_done(moves) :]:
        with suppress(FileNotFoundError):
            source.replace(target)


def _undo(moves: list[tuple[Path, Path]]) -> None:
    for source, target in reversed(moves[: _done(moves)]):
        target.replace(source)


def _write_through(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())

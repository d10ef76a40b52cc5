"""The report's figures as files: kept where their data are unchanged, else drawn on all cores."""

import json
import pickle
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Lock
from typing import Any

from pandalus.figures import style
from pandalus.project.digests import digest
from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.project.store import content_hash
from pandalus.report import recipes
from pandalus.report.blocks import Figure
from pandalus.workers import Workers, workers

Files = dict[str, bytes]
Progress = Callable[[int, int], None] | None
Draw = Callable[[Sequence[Figure], str, Progress], list[Files]]
Ahead = tuple[dict[str, Any], list[bytes]]  # a memo, and the files that it speaks of

FIGURES_PER_WORKER = 8  # fewer are drawn before another process has loaded its libraries


def draw_figures(figures: Sequence[Figure], stamp: str, progress: Progress = None) -> list[Files]:
    """Each figure's ``png`` and ``svg``, in the order given, drawn here and now."""
    drawn = []
    for figure in figures:
        drawn.append(style.render(figure.draw, stamp=stamp))
        if progress:
            progress(len(drawn), len(figures))
    return drawn


class Gallery:
    """A project's figures. Its ``memo`` is stored with the report, to know them again.

    Figures drawn ``ahead`` are used on the same terms as those of the last report.
    """

    def __init__(self, project: Project, results: Results, ahead: Sequence[Ahead] = ()) -> None:
        self._project, self._results = project, results
        record = project.previous_record()
        self._before: dict[str, Any] = record.get("memo", {})
        self._names = {sha256: name for name, sha256 in record.get("files", {}).items()}
        self._ahead = {content_hash(file): file for _, files in ahead for file in files}
        for memo, _ in ahead:
            self._before |= memo
        self._answers: dict[str, str] = {}
        self.memo: dict[str, Any] = {}

    def draw(self, figures: Sequence[Figure], stamp: str, progress: Progress = None) -> list[Files]:
        """As ``draw_figures``, with the same files."""
        files: dict[int, Files] = {}
        keys, due = {}, {}
        for position, figure in enumerate(figures):
            with suppress(Exception):  # a figure that cannot be known again is drawn every time
                keys[position] = recipes.recipe_digest(figure.draw, stamp)
                files[position] = self._stored(keys[position])
            if position not in files:
                with suppress(Exception):
                    due[position] = recipes.packed(figure.draw)
        kept = len(files)

        def tick(done: int) -> None:
            if progress:
                progress(kept + done, len(figures))

        with workers() as others:
            drawn = _Queue(due, self._results, stamp, tick).work_off(others)
        for position, (made, questions) in sorted(drawn.items()):
            files[position] = made
            with suppress(Exception):
                self._remember(keys[position], questions, made)
        self.memo = dict(sorted(self.memo.items()))
        return [files.get(n) or style.render(f.draw, stamp=stamp) for n, f in enumerate(figures)]

    def _stored(self, key: str) -> Files:
        """The files that this recipe gave before; a KeyError if they cannot be used."""
        entry = self._before[key]
        if self._data(entry["questions"]) != entry["data"]:
            raise KeyError(key)
        files = {
            kind: self._ahead.get(sha256) or (self._project.out / self._names[sha256]).read_bytes()
            for kind, sha256 in entry["files"].items()
        }
        if _hashes(files) != entry["files"]:
            raise KeyError(key)
        self.memo[key] = entry
        return files

    def _remember(self, key: str, questions: list[recipes.Question], files: Files) -> None:
        data = self._data(questions)  # which also records the polygons that a worker read
        if json.loads(json.dumps(questions)) == questions:
            self.memo[key] = {"questions": questions, "data": data, "files": _hashes(files)}

    def _data(self, questions: list[recipes.Question]) -> str:
        for question in questions:
            if repr(question) not in self._answers:
                self._answers[repr(question)] = recipes.answer_digest(self._results, question)
        return digest([self._answers[repr(question)] for question in questions])


class _Queue:
    """Recipes that this process and the workers each take from, as they come free."""

    def __init__(
        self, due: dict[int, bytes], results: Results, stamp: str, tick: Callable[[int], None]
    ) -> None:
        self._waiting = deque(due.items())
        self._results, self._stamp, self._tick = results, stamp, tick
        self._drawn: dict[int, recipes.Drawn] = {}
        self._lock, self._emptied = Lock(), Future[None]()

    def work_off(self, others: Workers) -> dict[int, recipes.Drawn]:
        """What could be drawn. A figure that fails is left to the caller, where its fault shows."""
        count = min(others.count, len(self._waiting) // FIGURES_PER_WORKER)
        results = pickle.dumps(self._results) if count else b""
        with ThreadPoolExecutor(max(count, 1)) as threads:
            for worker in range(count):
                threads.submit(self._feed, others, worker, results)
            try:
                while task := self._next():
                    with suppress(Exception):
                        self._add(task[0], recipes.draw_packed(task[1], self._results, self._stamp))
            finally:
                self._waiting.clear()
                self._emptied.set_result(None)
        return self._drawn

    def _feed(self, others: Workers, worker: int, results: bytes) -> None:
        ready = others.load(worker, "pandalus.report.recipes")
        wait([ready, self._emptied], return_when=FIRST_COMPLETED)
        while task := self._next():
            job = others.submit(worker, recipes.draw_elsewhere, task[1], results, self._stamp)
            self._add(task[0], job.result())

    def _next(self) -> tuple[int, bytes] | None:
        try:
            return self._waiting.popleft()
        except IndexError:
            return None

    def _add(self, position: int, drawn: recipes.Drawn) -> None:
        with self._lock:
            self._drawn[position] = drawn
            self._tick(len(self._drawn))


def _hashes(files: Files) -> dict[str, str]:
    return {kind: content_hash(content) for kind, content in files.items()}

"""Slabs running down the pages, as a word processor lets them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from pandalus.report.slabs import Slab

MARGIN_OF_ERROR = 16  # points, left free under a figure


@dataclass
class Flow:
    """Pages being filled. ``pictures`` has the full heights of those on the last page."""

    height: float
    number: int
    used: float = 0
    space: float = 0
    pictures: dict[int, float] = field(default_factory=dict)
    scales: dict[int, float] = field(default_factory=dict)

    @property
    def gap(self) -> float:
        """The share of the page that is still empty."""
        return 1 - self.used / self.height

    def excess(self, group: Sequence[Slab]) -> float:
        """How far some slabs would reach beyond the page's foot."""
        used, space = self.used, self.space
        for slab in group:
            used += (max(space, slab.before) if used else 0) + slab.height * self._scale(slab)
            space = slab.after
        return used - self.height

    def add(self, run: Sequence[Slab]) -> None:
        """Put slabs on this page, and on as many more as they need."""
        for group in groups(run):
            if self.used and self.excess(group) > 0:
                self.number, self.pictures = self.number + 1, {}
                self.used, self.space = group[0].repeated, 0
            self.used, self.space = self.height + self.excess(group), group[-1].after
            self.pictures |= {slab.figure: slab.height for slab in group if slab.figure}
            while self.used > self.height:
                self.number, self.used, self.pictures = self.number + 1, self.used - self.height, {}

    def make_room(self, group: Sequence[Slab], smallest: float) -> bool:
        """Shrink the page's figures until some slabs fit, if none gets too small by it.

        They shrink to one scale, and a figure that is smaller already stays as it is.
        """
        pictures = self.pictures | {slab.figure: slab.height for slab in group if slab.figure}
        excess = self.excess(group) + MARGIN_OF_ERROR
        if excess <= 0 or not pictures:
            return self.excess(group) <= 0
        scales = {number: self.scales.get(number, 1) for number in pictures}
        steps = sorted({smallest, *(scale for scale in scales.values() if scale > smallest)})
        saved = [sum(pictures[n] * max(s - step, 0) for n, s in scales.items()) for step in steps]
        if saved[0] < excess:
            return False
        common = float(np.interp(excess, saved[::-1], steps[::-1]))
        self.used -= sum(full * max(scales[n] - common, 0) for n, full in self.pictures.items())
        self.scales |= {number: min(scale, common) for number, scale in scales.items()}
        return True

    def _scale(self, slab: Slab) -> float:
        return self.scales.get(slab.figure, 1)


def groups(run: Sequence[Slab]) -> Iterator[list[Slab]]:
    """The runs of slabs that stay together."""
    group: list[Slab] = []
    for slab in run:
        group.append(slab)
        if not slab.stays:
            yield group
            group = []
    if group:
        yield group

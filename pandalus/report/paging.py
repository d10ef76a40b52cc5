"""Where the pages will end, so that figures can be made to fit and the contents has numbers.

The plan sets no page break. A word processor still ends the pages itself, at about these places.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pandalus.report import slabs
from pandalus.report.blocks import Paragraph, Point
from pandalus.report.document import Chapter, Document, DrawnFigure, Item, SetTable
from pandalus.report.page import Page
from pandalus.report.slabs import Slab

MARGIN_OF_ERROR = 16  # points, left free under a figure
SLIGHTLY, LEGIBLE, SMALLEST = 0.9, 0.75, 0.62  # scales of a figure
SMALL_GAP, LARGE_GAP = 0.2, 0.4  # shares of a page


@dataclass(frozen=True)
class Plan:
    """A document on pages of one size.

    In ``chapters``, a table may have moved ahead of a figure that had to wait for the next page.
    ``pages`` has each chapter's first page, and ``widths`` each figure's width in points.
    """

    cautions: Sequence[Point]
    chapters: Sequence[Chapter]
    pages: Mapping[int, int]
    widths: Mapping[int, float]


@dataclass
class _Flow:
    """Pages being filled. ``pictures`` has the heights of those on the last page."""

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
        for group in _groups(run):
            if self.used and self.excess(group) > 0:
                self.number, self.pictures = self.number + 1, {}
                self.used, self.space = group[0].repeated, 0
            self.used, self.space = self.height + self.excess(group), group[-1].after
            self.pictures |= {s.figure: s.height * self._scale(s) for s in group if s.figure}
            while self.used > self.height:
                self.number, self.used, self.pictures = self.number + 1, self.used - self.height, {}

    def make_room(self, group: Sequence[Slab], smallest: float) -> bool:
        """Shrink the page's figures alike until some slabs fit, if none gets too small by it."""
        own = {slab.figure: slab.height for slab in group if slab.figure}
        excess, pictures = self.excess(group) + MARGIN_OF_ERROR, self.pictures | own
        if excess <= 0 or not pictures:
            return self.excess(group) <= 0
        factor = 1 - excess / sum(pictures.values())
        scales = {number: self.scales.get(number, 1) * factor for number in pictures}
        if min(scales.values()) < smallest:
            return False
        self.scales |= scales
        self.used -= (1 - factor) * sum(self.pictures.values())
        self.pictures = {number: height * factor for number, height in self.pictures.items()}
        return True

    def _scale(self, slab: Slab) -> float:
        return self.scales.get(slab.figure, 1)


def plan(document: Document, page: Page) -> Plan:
    """Fit the first page, and then fill the others."""
    flow, cautions = _first_page(document, page)
    if document.chapters:
        flow.add(_contents(document, page))
    if document.has_summary:
        summary = [
            slab for text in document.summary for slab in slabs.text(page, "Body Text", text)
        ]
        heading = slabs.text(page, "TOC Heading", "Summary", stays=True)
        flow.add([*heading, *slabs.cards(page, document.headline_rows), *summary])
    chapters, pages = [], {}
    for chapter in document.chapters:
        items, pages[chapter.number] = _fill(flow, page, chapter)
        chapters.append(replace(chapter, items=items))
    widths = {
        figure.number: slabs.picture_size(page, figure)[0] * flow.scales.get(figure.number, 1)
        for figure in document.every(DrawnFigure)
    }
    return Plan(cautions, chapters, pages, widths)


def introduces(item: Item, following: Item | None) -> bool:
    """Whether a paragraph must stay on one page with what follows: a table, or after an aside all.

    A heading with nothing but an aside under it would be stranded.
    """
    if not isinstance(item, Paragraph) or following is None:
        return False
    return item.aside or isinstance(following, SetTable)


def _first_page(document: Document, page: Page) -> tuple[_Flow, Sequence[Point]]:
    """The fullest wording of the cautions that fits; failing all, the briefest."""
    front, flow = document.front, _Flow(page.height, page.first_number)
    warnings = [front.simulated and f"Simulated data. {front.simulated}", *front.warnings]
    above = [
        *slabs.text(page, "Title", front.title),
        *slabs.text(page, "Subtitle", front.byline),
        *(slab for warning in warnings for slab in slabs.text(page, "Warning", warning)),
        *slabs.points(page, "Body Text", document.findings),
        *(slabs.of_item(page, document.figure) if document.figure else []),
    ]
    for cautions in document.cautions:
        heading = slabs.text(page, "Heading 2", "Beware" * bool(cautions), stays=True)
        listed = slabs.points(page, "List Bullet", cautions)
        whole = [*above, *heading, *listed, *slabs.text(page, "Small", front.origin)]
        if flow.excess(whole) + MARGIN_OF_ERROR <= 0:
            break
    else:
        flow.make_room(whole, LEGIBLE)
    flow.add(whole)
    flow.pictures = {}
    return flow, cautions


def _contents(document: Document, page: Page) -> list[Slab]:
    """The contents, which stays on one page."""
    lines = slabs.text(page, "TOC Heading", "Contents", stays=True)
    for chapter in document.chapters:
        lines += slabs.text(page, "toc 1", f"{chapter.heading} 000", stays=True)
    return [*lines[:-1], replace(lines[-1], stays=False)]


def _fill(flow: _Flow, page: Page, chapter: Chapter) -> tuple[list[Item], int]:
    """A chapter's items in their order on the pages, and the page of its heading."""
    waiting, placed, first_page = list(chapter.items), [], 0
    held = slabs.text(page, "Heading 1", chapter.heading, stays=True)
    while waiting:
        following = waiting[1] if len(waiting) > 1 else None
        run = [*held, *slabs.of_item(page, waiting[0], introduces(waiting[0], following))]
        if not run or (run[-1].stays and following):
            held = run
            placed.append(waiting.pop(0))
            continue
        start = next(_groups(run))
        if not flow.make_room(start, LEGIBLE if flow.gap > SMALL_GAP else SLIGHTLY):
            if flow.gap > SMALL_GAP and (at := _stopgap(flow, page, held, waiting)):
                waiting.insert(0, waiting.pop(at))
                continue
            if flow.gap > LARGE_GAP:
                flow.make_room(start, SMALLEST)
        for group in _groups(run):
            flow.add(group)
            first_page = first_page or flow.number
        held = []
        placed.append(waiting.pop(0))
    return placed, first_page or flow.number


def _stopgap(flow: _Flow, page: Page, held: Sequence[Slab], waiting: Sequence[Item]) -> int:
    """The position of the next table, if it can begin on the page that a figure has no room on."""
    for position, item in enumerate(waiting):
        if isinstance(item, SetTable) and position:
            start = next(_groups([*held, *slabs.of_item(page, item)]), [])
            return position if flow.excess(start) + MARGIN_OF_ERROR <= 0 else 0
        if not isinstance(item, DrawnFigure):
            break
    return 0


def _groups(run: Sequence[Slab]) -> Iterator[list[Slab]]:
    """The runs of slabs that stay together."""
    group: list[Slab] = []
    for slab in run:
        group.append(slab)
        if not slab.stays:
            yield group
            group = []
    if group:
        yield group

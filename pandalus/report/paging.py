"""Where the pages will end, so that figures can be made to fit and the contents has numbers.

The plan sets no page break. A word processor still ends the pages itself, at about these places.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from pandalus.report import slabs
from pandalus.report.blocks import Paragraph, Point
from pandalus.report.document import Chapter, Document, DrawnFigure, Item, SetTable
from pandalus.report.flow import MARGIN_OF_ERROR, Flow, groups
from pandalus.report.page import Page
from pandalus.report.slabs import Slab

SLIGHTLY, LEGIBLE, SMALLEST = 0.9, 0.75, 0.72  # scales of a figure; the last keeps 7 points above 5
SMALL_GAP, LARGE_GAP = 0.2, 0.4  # shares of a page
MOST_ROUNDS = 12

Scales = dict[int, float]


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


class _Measured:
    """A document's slabs in one font. Each item is measured once."""

    def __init__(self, document: Document, page: Page) -> None:
        self.document, self.page = document, page
        self._known: dict[tuple[int, bool], list[Slab]] = {}

    def heading(self, chapter: Chapter) -> list[Slab]:
        return slabs.text(self.page, "Heading 1", chapter.heading, stays=True)

    def of(self, item: Item, stays: bool = False) -> list[Slab]:
        if (key := (id(item), stays)) not in self._known:
            self._known[key] = slabs.of_item(self.page, item, stays)
        return self._known[key]

    def first_page(self, cautions: Sequence[Point]) -> list[Slab]:
        document, page, front = self.document, self.page, self.document.front
        warnings = [front.simulated and f"Simulated data. {front.simulated}", *front.warnings]
        return [
            *slabs.text(page, "Title", front.title),
            *slabs.text(page, "Subtitle", front.byline),
            *(slab for warning in warnings for slab in slabs.text(page, "Warning", warning)),
            *slabs.points(page, "Body Text", document.findings),
            *(self.of(document.figure) if document.figure else []),
            *slabs.text(page, "Heading 2", "Beware" * bool(cautions), stays=True),
            *slabs.points(page, "List Bullet", cautions),
            *slabs.text(page, "Small", front.origin),
        ]

    def opened(self, cautions: Sequence[Point], scales: Scales) -> Flow:
        """The pages up to the first chapter. The contents stays on one."""
        document, page = self.document, self.page
        flow = Flow(page.height, page.first_number, scales=dict(scales))
        flow.add(self.first_page(cautions))
        flow.pictures = {}
        if document.chapters:
            lines = slabs.text(page, "TOC Heading", "Contents", stays=True)
            for chapter in document.chapters:
                lines += slabs.text(page, "toc 1", f"{chapter.heading} 000", stays=True)
            flow.add([*lines[:-1], replace(lines[-1], stays=False)])
        if document.has_summary:
            texts = (
                slab for text in document.summary for slab in slabs.text(page, "Body Text", text)
            )
            heading = slabs.text(page, "TOC Heading", "Summary", stays=True)
            flow.add([*heading, *slabs.cards(page, document.headline_rows), *texts])
        return flow


def plan(document: Document, page: Page) -> Plan:
    """Fit the first page, and then fill the others.

    The pages are filled for Arial. Where a broader font would then leave much of one empty, the
    figures that make room there are shrunk, and the pages are filled again.
    """
    arial, broad = _Measured(document, page), _Measured(document, page.without_arial())
    cautions, shrunk = _first_page(arial)
    for _ in range(MOST_ROUNDS):
        flow, chapters, pages = arial.opened(cautions, shrunk), [], {}
        for chapter in document.chapters:
            items, pages[chapter.number] = _fill(flow, arial, chapter)
            chapters.append(replace(chapter, items=items))
        smaller = _mend_first_gap(broad.opened(cautions, flow.scales), broad, chapters)
        if not smaller:
            break
        shrunk |= smaller
    widths = {
        figure.number: slabs.picture_size(page, figure)[0] * flow.scales.get(figure.number, 1)
        for figure in document.every(DrawnFigure)
    }
    return Plan(cautions, chapters, pages, widths)


def introduces(item: Item, following: Item | None, *, first: bool) -> bool:
    """Whether a paragraph must stay on one page with what follows: a table, or an aside.

    An aside that is a chapter's ``first`` item stays too, or the heading would be stranded.
    """
    if not isinstance(item, Paragraph) or following is None:
        return False
    before_aside = isinstance(following, Paragraph) and following.aside
    return (item.aside and first) or before_aside or isinstance(following, SetTable)


def _first_page(font: _Measured) -> tuple[Sequence[Point], Scales]:
    """The fullest wording of the cautions that fits; failing all, the briefest."""
    flow = Flow(font.page.height, font.page.first_number)
    for cautions in font.document.cautions:
        if flow.excess(font.first_page(cautions)) + MARGIN_OF_ERROR <= 0:
            break
    flow.make_room(font.first_page(cautions), LEGIBLE)
    return cautions, flow.scales


def _fill(flow: Flow, font: _Measured, chapter: Chapter) -> tuple[list[Item], int]:
    """A chapter's items in their order on the pages, and the page of its heading."""
    placed: list[Item] = []
    waiting, held, first_page = list(chapter.items), font.heading(chapter), 0
    while waiting:
        following = waiting[1] if len(waiting) > 1 else None
        run = [*held, *font.of(waiting[0], introduces(waiting[0], following, first=not placed))]
        if not run or (run[-1].stays and following):
            held = run
            placed.append(waiting.pop(0))
            continue
        start = next(groups(run))
        if not flow.make_room(start, LEGIBLE if flow.gap > SMALL_GAP else SLIGHTLY):
            if flow.gap > SMALL_GAP and (at := _stopgap(flow, font, held, waiting)):
                waiting.insert(0, waiting.pop(at))
                continue
            if flow.gap > LARGE_GAP:
                flow.make_room(start, SMALLEST)
        for group in groups(run):
            flow.add(group)
            first_page = first_page or flow.number
        held = []
        placed.append(waiting.pop(0))
    return placed, first_page or flow.number


def _stopgap(flow: Flow, font: _Measured, held: Sequence[Slab], waiting: Sequence[Item]) -> int:
    """The position of the next table, if it can begin on the page that a figure has no room on."""
    for position, item in enumerate(waiting):
        if isinstance(item, SetTable) and position:
            start = next(groups([*held, *font.of(item)]), [])
            return position if flow.excess(start) + MARGIN_OF_ERROR <= 0 else 0
        if not isinstance(item, DrawnFigure):
            break
    return 0


def _mend_first_gap(flow: Flow, font: _Measured, chapters: Sequence[Chapter]) -> Scales:
    """The scales that fill the first large gap that smaller figures can fill; empty if none."""
    for chapter in chapters:
        run = font.heading(chapter)
        for at, (item, following) in enumerate(zip_longest(chapter.items, chapter.items[1:])):
            run += font.of(item, introduces(item, following, first=at == 0))
        for group in groups(run):
            if flow.gap > LARGE_GAP and flow.excess(group) + MARGIN_OF_ERROR / 2 > 0:
                before = dict(flow.scales)
                flow.make_room(group, SMALLEST)
                if smaller := dict(flow.scales.items() - before.items()):
                    return smaller
            flow.add(group)
    return {}

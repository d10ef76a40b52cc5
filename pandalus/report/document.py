"""The report laid out once for all formats: numbered, named, its cells set and figures drawn."""

import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pandalus.figures import style
from pandalus.figures.names import Names
from pandalus.report import cells
from pandalus.report.blocks import (
    Block,
    Figure,
    FirstPage,
    Heading,
    Headline,
    Listing,
    Paragraph,
    Point,
    Section,
    Table,
)
from pandalus.report.drawing import Draw, draw_figures

STAMP = "From a project with simulated data"
MOST_HEADLINES = 12
HEADLINES_ACROSS = 3
BARE = FirstPage()
T = TypeVar("T")


@dataclass(frozen=True)
class Front:
    """What frames the first page. ``simulated`` says what is, and ``made`` by which version."""

    title: str
    authors: str = ""
    year: int | None = None
    simulated: str = ""
    credit: str = ""
    warnings: Sequence[str] = ()
    caveats: Sequence[str] = ()
    made: str = ""

    @property
    def origin(self) -> str:
        """Whose the data are, and what made the results."""
        credit = f"{self.credit.rstrip('.')}." if self.credit else ""
        return f"{credit} {self.made}".strip()

    @property
    def byline(self) -> str:
        """The authors and the year."""
        return " · ".join(str(part) for part in (self.authors, self.year) if part)

    @property
    def stamp(self) -> str:
        """The words for anything that may travel apart from the first page."""
        return STAMP if self.simulated else ""


@dataclass(frozen=True)
class SetTable:
    """A table with its number, its sheet's name and its text."""

    number: int
    name: str
    table: Table
    parts: Sequence[Sequence[cells.Column]]

    def parts_within(self, ems: float) -> Sequence[Sequence[cells.Column]]:
        """The parts on a page of any width."""
        return self.parts if abs(ems - cells.PAGE_WIDTH) < 0.1 else cells.parts(self.table, ems)

    @property
    def caption(self) -> str:
        """The caption, with a word on any rows that only the workbook has."""
        rows = len(self.table.frame)
        cut = f" The first {cells.MOST_ROWS} of {rows:,} rows; tables.xlsx has all."
        return self.table.caption + (cut if rows > cells.MOST_ROWS else "")


@dataclass(frozen=True)
class DrawnFigure:
    """A figure with its number, its files' name and their content."""

    number: int
    name: str
    caption: str
    png: bytes
    svg: bytes

    @property
    def inches(self) -> tuple[float, float]:
        """Its width and height on the page."""
        width, height = (pixels / style.DPI for pixels in struct.unpack(">II", self.png[16:24]))
        scale = min(1, style.WIDTH_IN / width, style.MAX_HEIGHT_IN / height)
        return width * scale, height * scale


Item = Paragraph | Heading | Listing | SetTable | DrawnFigure


@dataclass(frozen=True)
class Chapter:
    """A section, laid out."""

    number: int
    title: str
    items: Sequence[Item]
    letter: str = ""

    @property
    def heading(self) -> str:
        """The title, after its number or letter."""
        return f"{f'Appendix {self.letter}' if self.letter else self.number}. {self.title}"


@dataclass(frozen=True)
class Document:
    """All that a writer needs. ``findings``, ``figure`` and ``cautions`` are the first page's."""

    front: Front
    headlines: Sequence[Headline]
    summary: Sequence[str]
    chapters: Sequence[Chapter]
    findings: Sequence[Point] = ()
    figure: DrawnFigure | None = None
    cautions: Sequence[Sequence[Point]] = ((),)

    @property
    def has_summary(self) -> bool:
        """Whether there is more to sum up than the first page says."""
        return bool(self.summary or self.headlines)

    @property
    def headline_rows(self) -> list[Sequence[Headline]]:
        """The headlines, as they stand side by side."""
        across = 2 if len(self.headlines) == 4 else HEADLINES_ACROSS
        return [self.headlines[at : at + across] for at in range(0, len(self.headlines), across)]

    def every(self, kind: type[T]) -> Iterator[T]:
        """The items of one kind, in order."""
        items = [self.figure, *(item for chapter in self.chapters for item in chapter.items)]
        return (item for item in items if isinstance(item, kind))


def lay_out(
    front: Front,
    sections: Sequence[Section],
    progress: Callable[[int, int], None] | None = None,
    draw: Draw = draw_figures,
    first_page: FirstPage = BARE,
) -> Document:
    """Number the sections, tables and figures, and draw the figures.

    >>> lay_out(Front("Survey"), [Section("Gear", [Paragraph("One trawl.")])]).chapters[0].title
    'Gear'
    """
    figures = [block for each in sections for block in each.blocks if isinstance(block, Figure)]
    figures[:0] = [first_page.figure] if first_page.figure else []
    setter = _Setter(iter(draw(figures, front.stamp, progress)))
    figure = setter.figure(first_page.figure) if first_page.figure else None
    chapters = [
        Chapter(number, section.title, list(map(setter.set, section.blocks)), section.letter)
        for number, section in enumerate((each for each in sections if each.blocks), start=1)
    ]
    headlines = [headline for section in sections for headline in section.headlines]
    summary = [text for section in sections for text in section.summary if text]
    shown = headlines[:MOST_HEADLINES]
    return Document(
        front, shown, summary, chapters, first_page.findings, figure, first_page.cautions
    )


class _Setter:
    def __init__(self, drawn: Iterator[dict[str, bytes]]) -> None:
        self._drawn = drawn
        self._tables = self._figures = 0
        self._sheets, self._files = Names(31, taken=("contents", "notices")), Names(80)

    def set(self, block: Block) -> Item:
        if isinstance(block, Table):
            self._tables += 1
            return SetTable(self._tables, self._sheets.take(block.name), block, cells.parts(block))
        return self.figure(block) if isinstance(block, Figure) else block

    def figure(self, block: Figure) -> DrawnFigure:
        self._figures += 1
        name = self._files.take(block.name)
        return DrawnFigure(self._figures, name, block.caption, **next(self._drawn))

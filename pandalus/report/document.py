"""The report laid out once for all formats: numbered, named, its cells set and figures drawn."""

import struct
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from pandalus.figures import style
from pandalus.figures.names import Names
from pandalus.report import cells
from pandalus.report.blocks import Block, Figure, Headline, Listing, Paragraph, Section, Table
from pandalus.report.drawing import Draw, draw_figures

STAMP = "From a project with simulated data"
MOST_HEADLINES = 12
T = TypeVar("T")


@dataclass(frozen=True)
class Front:
    """What stands above the summary. ``simulated`` says what is, or is empty."""

    title: str
    authors: str = ""
    year: int | None = None
    simulated: str = ""
    credit: str = ""
    warnings: Sequence[str] = ()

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


Item = Paragraph | Listing | SetTable | DrawnFigure


@dataclass(frozen=True)
class Chapter:
    """A section, laid out."""

    number: int
    title: str
    items: Sequence[Item]


@dataclass(frozen=True)
class Document:
    """All that a writer needs."""

    front: Front
    headlines: Sequence[Headline]
    summary: Sequence[str]
    chapters: Sequence[Chapter]

    def every(self, kind: type[T]) -> Iterator[T]:
        """The items of one kind, in order."""
        return (item for part in self.chapters for item in part.items if isinstance(item, kind))


def lay_out(
    front: Front,
    sections: Sequence[Section],
    progress: Callable[[int, int], None] | None = None,
    draw: Draw = draw_figures,
) -> Document:
    """Number the sections, tables and figures, and draw the figures.

    >>> lay_out(Front("Survey"), [Section("Gear", [Paragraph("One trawl.")])]).chapters[0].title
    'Gear'
    """
    figures = [block for each in sections for block in each.blocks if isinstance(block, Figure)]
    setter = _Setter(iter(draw(figures, front.stamp, progress)))
    chapters = [
        Chapter(number, section.title, [setter.set(block) for block in section.blocks])
        for number, section in enumerate((each for each in sections if each.blocks), start=1)
    ]
    headlines = [headline for section in sections for headline in section.headlines]
    summary = [text for section in sections for text in section.summary if text]
    return Document(front, headlines[:MOST_HEADLINES], summary, chapters)


class _Setter:
    def __init__(self, drawn: Iterator[dict[str, bytes]]) -> None:
        self._drawn = drawn
        self._tables = self._figures = 0
        self._sheets, self._files = Names(31, taken=("contents", "notices")), Names(80)

    def set(self, block: Block) -> Item:
        if isinstance(block, Table):
            self._tables += 1
            return SetTable(self._tables, self._sheets.take(block.name), block, cells.parts(block))
        if isinstance(block, Figure):
            files = next(self._drawn)
            self._figures += 1
            return DrawnFigure(self._figures, self._files.take(block.name), block.caption, **files)
        return block

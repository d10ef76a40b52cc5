"""The report's content, free of any format. All text is plain; each writer escapes it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import matplotlib.figure
import pandas as pd


@dataclass(frozen=True)
class Paragraph:
    """Running text, a warning that stands out, or an aside in small type."""

    text: str
    warning: bool = False
    aside: bool = False


@dataclass(frozen=True)
class Table:
    """A numbered table, and a sheet of the workbook.

    ``frame`` has the reader's headings, with units, and keeps numbers as numbers; its index is
    not shown. ``decimals`` fixes the places of a heading; other columns get about three
    significant figures. A table too wide for the page, at about eleven columns, is shown in parts.
    ``marks`` puts a sign after the cell at a (row, column) position, and ``strong`` sets the rows
    at those positions in bold.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    decimals: Mapping[str, int] = field(default_factory=dict)
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)
    strong: Collection[int] = ()


@dataclass(frozen=True)
class Figure:
    """A numbered figure. ``draw`` is called once, under the house style; ``name`` names files."""

    name: str
    caption: str
    draw: Callable[[], matplotlib.figure.Figure]


@dataclass(frozen=True)
class Listing:
    """A list of points under a small heading."""

    title: str
    points: Sequence[str]


@dataclass(frozen=True)
class Heading:
    """A small heading within a section."""

    text: str


Block = Paragraph | Table | Figure | Listing | Heading


@dataclass(frozen=True)
class Point:
    """A short paragraph that opens with a few words in bold."""

    label: str
    text: str


@dataclass(frozen=True)
class FirstPage:
    """What the working group reads first.

    ``cautions`` holds wordings of the same list, from the fullest to the briefest. The fullest
    that keeps to one page is shown.
    """

    findings: Sequence[Point] = ()
    figure: Figure | None = None
    cautions: Sequence[Sequence[Point]] = ((),)


@dataclass(frozen=True)
class Headline:
    """A key result, set large above the summary."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Section:
    """A titled run of blocks.

    Its ``summary`` and ``headlines`` go to the report's summary. With a ``lead``, such as
    "Advice", the ``summary`` goes to the first page instead, under that word. An appendix has a
    ``letter``.
    """

    title: str
    blocks: Sequence[Block]
    summary: Sequence[str] = ()
    headlines: Sequence[Headline] = ()
    lead: str = ""
    letter: str = ""

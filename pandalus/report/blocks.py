"""The report's content, free of any format. All text is plain; each writer escapes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import matplotlib.figure
import pandas as pd


@dataclass(frozen=True)
class Paragraph:
    """Running text, or a warning that stands out."""

    text: str
    warning: bool = False


@dataclass(frozen=True)
class Table:
    """A numbered table, and a sheet of the workbook.

    ``frame`` has the reader's headings, with units, and keeps numbers as numbers; its index is
    not shown. ``decimals`` fixes the places of a heading; other columns get about three
    significant figures. To fit a page, keep to about eleven columns.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    decimals: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Figure:
    """A numbered figure. ``draw`` is called once, under the house style; ``name`` names files."""

    name: str
    caption: str
    draw: Callable[[], matplotlib.figure.Figure]


Block = Paragraph | Table | Figure


@dataclass(frozen=True)
class Headline:
    """A key result, set large at the top of the report."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Section:
    """A titled run of blocks. Its ``summary`` and ``headlines`` go to the report's first page."""

    title: str
    blocks: Sequence[Block]
    summary: Sequence[str] = ()
    headlines: Sequence[Headline] = ()

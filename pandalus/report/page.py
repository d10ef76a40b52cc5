"""The printed page and its types, in points, and the report's own choice of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pandalus.report import lettering

ARIAL_LINE, STAND_IN_LINE = 1.15, 1.164  # the height of a line, in ems


@dataclass(frozen=True)
class Type:
    """A paragraph style. ``spacing`` is a multiple of the font's own line."""

    size: float
    before: float
    after: float
    bold: bool = False
    spacing: float = 1.0
    indent: float = 0.0

    @property
    def line(self) -> float:
        """The height of one line."""
        return self.size * ARIAL_LINE * self.spacing


@dataclass(frozen=True)
class Page:
    """The room within the margins, each style's type by its name in Word, and the first number."""

    width: float
    height: float
    types: Mapping[str, Type]
    first_number: int = 1
    measure: lettering.Measure = lettering.arial

    def without_arial(self) -> "Page":
        """The same page where a broader font stands in."""
        taller = STAND_IN_LINE / ARIAL_LINE
        types = {name: replace(t, spacing=t.spacing * taller) for name, t in self.types.items()}
        return replace(self, types=types, measure=lettering.stand_in)

    @property
    def table_ems(self) -> float:
        """The width, in ems of the tables' type."""
        return self.width / max(self.types[name].size for name in ("Table Text", "Table Number"))


A4 = Page(
    width=475,
    height=728.5,
    types={
        "Normal": Type(10, 0, 6),
        "Body Text": Type(10, 6, 6, spacing=1.1),
        "Title": Type(20, 0, 6, bold=True),
        "Subtitle": Type(11, 0, 8),
        "Heading 1": Type(13, 18, 6, bold=True),
        "Heading 2": Type(10, 10, 2, bold=True),
        "TOC Heading": Type(13, 14, 6, bold=True),
        "toc 1": Type(9.5, 0, 1),
        "Caption": Type(9, 12, 4),
        "Figure": Type(10, 10, 0),
        "List Bullet": Type(9, 0, 2, indent=18),
        "Footer": Type(8, 0, 0),
        "Table Text": Type(8, 1, 1),
        "Table Number": Type(8, 1, 1),
        "Headline": Type(15, 0, 0, bold=True),
        "Small": Type(8, 3, 3),
        "Warning": Type(9.5, 6, 6),
    },
)

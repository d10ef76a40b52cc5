"""The report's items as slabs: the lines, rows and pictures between which a page may end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pandalus.report import cells, lettering
from pandalus.report.blocks import Heading, Headline, Listing, Paragraph, Point
from pandalus.report.document import DrawnFigure, Item, SetTable
from pandalus.report.page import Page

CAPTION_BEFORE, CAPTION_AFTER = 3, 10  # under a figure
ABOVE_TABLE = 12
RULE = 0.25
CARD_MARGINS, CARD_GAP = 11, 4.5


@dataclass(frozen=True)
class Slab:
    """A height in points, with the space that it asks for above and below.

    It ``stays`` on one page with the next. ``repeated`` is the height of the table heading that
    stands above it at the top of a page, and ``figure`` the number of the picture that it is.
    """

    height: float
    before: float = 0
    after: float = 0
    stays: bool = False
    repeated: float = 0
    figure: int = 0


def text(
    page: Page, style: str, words: str, *, whole: bool = False, stays: bool = False
) -> list[Slab]:
    """A paragraph's lines. None stands alone on a page."""
    if not words:
        return []
    form, count = page.types[style], _lines(page, style, words, page.width)
    slabs = [Slab(form.line, stays=whole or stays or at in (0, count - 2)) for at in range(count)]
    slabs[0] = replace(slabs[0], before=form.before)
    slabs[-1] = replace(slabs[-1], after=form.after, stays=stays)
    return slabs


def points(page: Page, style: str, listed: Sequence[Point]) -> list[Slab]:
    """Paragraphs with labels. A label in bold is about a tenth wider."""
    texts = (f"{each.label}{'n' * (len(each.label) // 10)} {each.text}" for each in listed)
    return [slab for words in texts for slab in text(page, style, words)]


def cards(page: Page, rows: Sequence[Sequence[Headline]]) -> list[Slab]:
    """The rows of headline figures."""

    def height(card: Headline) -> float:
        room, types = page.width / len(rows[0]) - CARD_MARGINS, page.types
        parts = (("Small", card.label), ("Headline", card.value), ("Small", card.note))
        return sum(
            types[style].before
            + _lines(page, style, words, room) * types[style].line
            + types[style].after
            for style, words in parts
            if words
        )

    return [Slab(max(map(height, row)) + CARD_GAP) for row in rows]


def of_item(page: Page, item: Item, stays: bool = False) -> list[Slab]:
    """An item of a chapter. A paragraph that ``stays`` introduces the next item."""
    if isinstance(item, Paragraph):
        return text(page, paragraph_style(item), item.text, stays=stays)
    if isinstance(item, Heading):
        return text(page, "Heading 2", item.text, stays=True)
    if isinstance(item, Listing):
        bullets = (slab for point in item.points for slab in text(page, "List Bullet", point))
        return [*text(page, "Heading 2", item.title, stays=True), *bullets]
    return _table(page, item) if isinstance(item, SetTable) else _figure(page, item)


def paragraph_style(paragraph: Paragraph) -> str:
    """The name of a paragraph's style."""
    return "Warning" if paragraph.warning else "Small" if paragraph.aside else "Body Text"


def picture_size(page: Page, figure: DrawnFigure) -> tuple[float, float]:
    """The largest width and height at which a figure fits a page, with a heading and caption."""
    width, height = (72 * inches for inches in figure.inches)
    scale = min(1, page.width / width, max(page.height - 130, page.height / 2) / height)
    return width * scale, height * scale


def _figure(page: Page, figure: DrawnFigure) -> list[Slab]:
    form = page.types["Figure"]
    picture = Slab(picture_size(page, figure)[1], form.before, form.after, True, 0, figure.number)
    caption = text(page, "Caption", f"Figure {figure.number}. {figure.caption}", whole=True)
    caption[0] = replace(caption[0], before=CAPTION_BEFORE)
    caption[-1] = replace(caption[-1], after=CAPTION_AFTER)
    return [picture, *caption]


def _table(page: Page, table: SetTable) -> list[Slab]:
    form, slabs = page.types["Table Text"], []
    for position, columns in enumerate(table.parts_within(page.table_ems)):
        caption = f"Table {table.number}. {'' if position else table.caption}"
        opening, *lines = text(page, "Caption", caption, stays=True)
        slabs += [replace(opening, before=ABOVE_TABLE), *lines]
        rows = list(cells.rows(columns, page.table_ems, page.measure))
        heights = [form.before + row.lines * form.line + form.after + RULE for row in rows]
        heights[0] += 4 * RULE  # the heading's rules are thicker
        slabs += [
            Slab(height, stays=row.stays_with_next, repeated=heights[0])
            for row, height in zip(rows, heights, strict=True)
        ]
    return slabs


def _lines(page: Page, style: str, words: str, room: float) -> int:
    form = page.types[style]
    ems = (room - form.indent) / form.size
    return len(lettering.wrapped(words, ems, lambda word: page.measure(word, form.bold)))

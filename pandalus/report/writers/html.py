"""The report as one HTML file, with no scripts and nothing to fetch."""

from base64 import b64encode
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from pandalus.figures.names import printable
from pandalus.report import lettering, paging
from pandalus.report.cells import SHORT_ROWS, widths
from pandalus.report.document import Document, DrawnFigure
from pandalus.report.page import A4

LARGEST_SVG_BYTES = 400_000


def write_html(document: Document) -> bytes:
    """The page, in UTF-8.

    >>> from pandalus.report.document import Front, lay_out
    >>> b"<h1>Cod &amp; haddock</h1>" in write_html(lay_out(Front("Cod & haddock"), []))
    True
    """
    jinja = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = jinja.from_string(_resource("report.html.jinja")).render(
        document=document,
        plan=paging.plan(document, A4),
        page=A4,
        front=document.front,
        css=_resource("report.css"),
        kind=lambda item: type(item).__name__,
        image=_image,
        widths=widths,
        words=lettering.words,
        breaks_inside=lettering.breaks_inside,
        short_rows=SHORT_ROWS,
    )
    return printable(page).encode()


def _resource(name: str) -> str:
    return files("pandalus.report.writers").joinpath(name).read_text(encoding="utf-8")


def _image(figure: DrawnFigure) -> str:
    """The figure as an address: sharp SVG, unless it has so many points as to slow the page."""
    small = len(figure.svg) <= LARGEST_SVG_BYTES
    kind, content = ("svg+xml", figure.svg) if small else ("png", figure.png)
    return f"data:image/{kind};base64,{b64encode(content).decode()}"

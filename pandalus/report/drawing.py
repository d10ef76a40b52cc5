"""The report's figures, drawn as files."""

from collections.abc import Callable, Sequence

from pandalus.figures import style
from pandalus.report.blocks import Figure


def draw_figures(
    figures: Sequence[Figure], stamp: str, progress: Callable[[int, int], None] | None = None
) -> list[dict[str, bytes]]:
    """Each figure's ``png`` and ``svg``, in the order given."""
    drawn = []
    for figure in figures:
        drawn.append(style.render(figure.draw, stamp=stamp))
        if progress:
            progress(len(drawn), len(figures))
    return drawn

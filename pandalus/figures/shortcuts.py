"""Work that Matplotlib repeats for a figure that no longer changes. The files come out the same."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patches import Patch, StepPatch


class Panel(Axes):
    """Axes that take the limits of stairs from their corners, without searching for curves."""

    def add_patch(self, p: Patch) -> Any:
        """Add a patch, and widen the limits to hold it."""
        if not isinstance(p, StepPatch):
            return super().add_patch(p)
        added: Artist = self.add_artist(p)
        self.update_datalim(p.get_path().vertices)
        return added


def take_shortcuts(figure: Figure) -> None:
    """Call this once the figure is complete, before it is laid out and saved."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if not axis.get_label_text():  # else each draw measures all ticks, to place no words
                axis.set_label_coords(0.5, 0.5)
            _remember_ticks(axis)


def _remember_ticks(axis: Axis) -> None:
    """Ticks are worked out a dozen times a figure, though only limits and room can change them.

    The method is Matplotlib's own; should it be renamed, the figure only takes longer.
    """
    update = getattr(axis, "_update_ticks", None)
    measured: Any = axis.get_major_locator().axis  # of shared axes, one gives the room for all
    if update is None or measured is None:
        return
    last: dict[tuple[float, ...], list[Any]] = {}

    def ticks() -> list[Any]:
        state = (*axis.get_view_interval(), measured.get_tick_space())
        if state not in last:
            last.clear()
            last[state] = update()
        return list(last[state])

    vars(axis)["_update_ticks"] = ticks

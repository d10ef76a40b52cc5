"""Work that Matplotlib repeats for a figure that no longer changes. The files come out the same."""

from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patches import Patch, StepPatch
from matplotlib.text import Text

MOST_LABELS = 20_000
_LAYOUTS: dict[tuple[Any, ...], Any] = {}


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
            for tick in last[state]:
                _remember_layout(tick.label1)
        return list(last[state])

    vars(axis)["_update_ticks"] = ticks


def _remember_layout(label: Text) -> None:
    """Each tick's label is measured ten times, and most figures have the same years and numbers.

    This too is Matplotlib's own method. It gives a box about the label's anchor, wherever that is.
    """
    if hasattr(Text, "_get_layout"):
        vars(label)["_get_layout"] = partial(_layout, label)


def _layout(label: Any, renderer: Any) -> Any:
    look = (
        *(label.get_text(), hash(label.get_fontproperties()), label.get_parse_math()),
        *(label.get_rotation(), label.get_rotation_mode(), label.get_ha(), label.get_va()),
        *(type(renderer), label.figure.dpi),
    )
    if (layout := _LAYOUTS.get(look)) is None:
        layout = type(label)._get_layout(label, renderer)
        if "\n" not in label.get_text() and len(_LAYOUTS) < MOST_LABELS:
            _LAYOUTS[look] = layout
    return layout

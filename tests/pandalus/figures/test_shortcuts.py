from matplotlib.axes import Axes

from pandalus.figures import style


def test_a_figure_is_the_same_as_plain_matplotlib_draws_it(monkeypatch):
    def draw():
        figure, (bars, logs) = style.panels(2, height=1.3, sharex=True)
        bars.stairs([3e9, 8e9, 5e9], [10, 11, 12, 14], baseline=[1e9, 0, 2e9], fill=True, label="a")
        logs.plot([10, 13], [0.2, 300])
        logs.set_xlabel("Length")
        logs.tick_params("x", labelrotation=45, labelsize=11)  # the same words, set otherwise
        bars.tick_params("x", labelbottom=True)
        style.log_axis(logs)
        style.legend_above(figure, bars)
        return figure

    quick = style.render(draw)
    monkeypatch.setattr(style, "take_shortcuts", lambda figure: None)
    monkeypatch.setattr(style, "Panel", Axes)
    assert style.render(draw) == quick

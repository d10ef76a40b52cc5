import pytest

from pandalus.report.flow import MARGIN_OF_ERROR, Flow
from pandalus.report.slabs import Slab


@pytest.mark.parametrize(
    ("room", "scales"),
    [(670, {1: 0.8, 2: 0.875}), (600, {1: 0.75, 2: 0.75}), (500, {1: 0.8})],
)
def test_a_figure_that_is_small_already_is_the_last_to_shrink(room, scales):
    """Two figures of 400 points, of which the first takes 320."""
    flow = Flow(room + MARGIN_OF_ERROR, 1, scales={1: 0.8})
    flow.add([Slab(400, figure=1)])
    assert flow.make_room([Slab(400, figure=2)], smallest=0.7) == (2 in scales)
    assert flow.scales == pytest.approx(scales)
    assert flow.used == pytest.approx(400 * scales[1])

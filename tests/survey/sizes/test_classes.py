import numpy as np
import pytest

from survey.sizes.classes import class_number, lower_bound, true_edges


@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize(("width", "each"), [(0.5, 5), (0.1, 1), (0.2, 2), (1.0, 10)])
def test_tenths_fall_evenly_into_classes(kind, width, each):
    lengths = (np.arange(50, 350) * 0.1).astype(kind)
    assert set(np.unique(class_number(lengths, width), return_counts=True)[1]) == {each}


def test_a_class_is_closed_below():
    lengths = [16.9, 170 * 0.1, 1.7 * 10, 17.4, 17.5]
    assert lower_bound(class_number(lengths, 0.5), 0.5).tolist() == [16.5, 17, 17, 17, 17.5]


@pytest.mark.parametrize(
    ("recorded", "step", "added", "edges"),
    [
        (12.0, 0.5, 0.0, [9.75, 10.25, 10.75]),  # to the nearest half millimetre
        (12.0, 0.5, 0.25, [10.0, 10.5, 11.0]),  # to the half millimetre below
        (12.25, 0.5, 0.0, [10.0, 10.5, 11.0]),  # as class mid-points
        (12.0, 1.0, 0.0, [9.5, 10.5, 10.5]),  # coarser than the classes
    ],
)
def test_true_edges(recorded, step, added, edges):
    assert true_edges(np.array([10, 10.5, 11]), recorded, step, added) == pytest.approx(edges)

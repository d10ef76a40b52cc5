import pytest
import shapely
from shapely import box

from schemas import InputError
from survey.planning.cells import cut_cells
from survey.planning.space import Plane

PLANE = Plane(60, 0)


def test_a_hole_gives_no_cell():
    cells = cut_cells({"A": box(0, 0, 6, 6) - box(2, 2, 4, 4)}, PLANE, 2).table
    assert set(zip(cells["x"], cells["y"], strict=True)) == {
        (x, y) for x in (1, 3, 5) for y in (1, 3, 5)
    } - {(3, 3)}
    assert (cells["share"] == 1).all()


def test_a_band_that_misses_every_centre_is_covered_from_end_to_end():
    band = box(0, 0.1, 40, 0.3)
    cells = cut_cells({"A": band}, PLANE, 2).table
    assert cells["share"].tolist() == pytest.approx([0.1] * 20)
    assert shapely.contains_xy(band, *PLANE.xy(cells["lat"], cells["lon"]).T).all()


def test_a_bent_piece_has_its_position_inside():
    bent = box(0, 0, 2, 2) - box(0.2, 0.2, 2, 2)
    cells = cut_cells({"A": bent}, PLANE, 2).table
    [place] = PLANE.xy(cells["lat"], cells["lon"])
    assert bent.buffer(-0.02).contains(shapely.Point(place))


def test_too_many_cells_are_refused_before_any_is_made():
    with pytest.raises(InputError, match="the limit is 5,000,000. Use larger cells"):
        cut_cells({"A": box(0, 0, 1000, 1000)}, PLANE, 0.02)

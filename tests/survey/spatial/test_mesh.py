import numpy as np
import pytest

from survey.spatial.mesh import make_mesh


def test_the_matrices_of_a_square_by_hand(square):
    assert square.mass() == pytest.approx([1 / 3, 1 / 6, 1 / 3, 1 / 6])
    sides = np.array([[0, 1, 0, 1], [1, 0, 1, 0]] * 2)
    assert square.stiffness().toarray() == pytest.approx(np.eye(4) - sides / 2)
    assert square.covers(np.array([[1, 0.5], [1.01, 0.5]])).tolist() == [True, False]


@pytest.mark.parametrize("breadth", [100, 3, 0])
def test_a_mesh_covers_its_places_and_keeps_a_plane(breadth):
    hauls, cells = np.random.default_rng(1).uniform(size=(2, 200, 2)) * [100, breadth]
    mesh, places = make_mesh(hauls, cells, 100), np.vstack([hauls, cells])
    assert 85 <= len(mesh.vertices) <= 100 and mesh.mass().min() > 0
    assert mesh.covers(places).all()
    assert mesh.interpolation(places) @ mesh.vertices == pytest.approx(places, abs=1e-9)
    assert (make_mesh(hauls[::-1], cells[::-1], 100).vertices == mesh.vertices).all()

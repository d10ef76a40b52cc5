from pytest import approx

from assessment.economics.selection import retention_lengths
from assessment.economics.settings import Selection


def test_between_two_meshes_the_lengths_are_interpolated():
    known = [
        Selection(mesh_mm=60, l50_mm=30, l75_mm=33),
        Selection(mesh_mm=40, l50_mm=18, l75_mm=19),
    ]
    assert retention_lengths(50, known) == approx((24, 26))
    assert retention_lengths(20, known) == approx((9, 9.5))


def test_l50_above_l_infinity_is_named(refusal):
    selection = [{"mesh_mm": 43, "l50_mm": 36, "l75_mm": 37}]
    (problem,) = refusal(selection=selection, scenarios=[])
    assert problem.column == "economics.selection[43 mm]"
    assert "L50 of the 43 mm mesh is 36 mm, at or above L-infinity (35.65 mm)" in problem.message


def test_so_is_l75_in_a_scenario(refusal):
    (problem,) = refusal(scenarios=[{"name": "wide", "mesh_mm": 78}])
    assert problem.column == "economics.scenarios[wide].mesh_mm"
    assert problem.message.startswith("L75")


def test_an_inferred_selection_is_recorded(davis):
    result = davis(scenarios=[{"name": "between", "mesh_mm": 49}])
    (notice,) = (n for n in result.notices if n.topic == "Selection not given")
    assert "L50 22 mm" in notice.why


def test_centimetres_and_a_falling_l50_are_pointed_out(by_hand):
    lengths = {20: (2, 3), 40: (20, 30), 50: (15, 30)}
    selection = [{"mesh_mm": m, "l50_mm": a, "l75_mm": b} for m, (a, b) in lengths.items()]
    notices = by_hand(selection=selection).notices
    found = [n.where for n in notices if n.topic == "Selection looks wrong"]
    assert found == ["economics.selection[20 mm]", "economics.selection[50 mm]"]

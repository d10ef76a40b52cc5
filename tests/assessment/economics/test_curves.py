import math

from pytest import approx


def test_the_best_effort_of_one_age_solves_its_equation(by_hand):
    # With a selection of 1/2 and M near zero, the catch is 64 t x (1 - exp(-F/2)), and is worth
    # 3.25 a kg. Rent peaks where its slope, 104,000 exp(-F/2), is the cost of a unit of F.
    result = by_hand(
        last_age=1, natural_mortality=1e-9, fishing_mortality=2, costs={"per_day": 520}
    )
    best = result.optima.set_index("objective")
    assert best.loc["rent", "fishing_mortality"] == approx(2 * math.log(4), rel=1e-6)
    assert best["status"].tolist() == ["still_rising", "still_rising", "peak"]
    assert best.loc["landings_t", "effort_days"] == approx(300)
    assert sum(notice.topic == "No peak over effort" for notice in result.notices) == 2


def test_a_fishery_that_never_pays(by_hand):
    rent = by_hand(costs={"per_day": 1e6}).optima.set_index("objective").loc["rent"]
    assert (rent["status"], rent["effort_days"], rent["rent"]) == ("no_fishing", 0, 0)


def test_no_point_of_a_curve_is_above_its_optimum(davis):
    result = davis(form="cohort", scenarios=[])
    highest = result.effort_curve.groupby(["mesh_mm", "quantity"])["mean"].max()
    for _, best in result.optima.iterrows():
        top = highest[best["mesh_mm"], best["objective"]]
        assert top <= best[best["objective"]] < 1.01 * top


def test_the_mesh_curve_passes_through_the_scenarios(davis):
    result = davis()
    on_curve = result.mesh_curve.query("mesh_mm == 55")["mean"]
    assert on_curve.tolist() == approx(result.scenarios.query("mesh_mm == 55")["mean"].tolist())


def test_the_mesh_curve_stops_where_no_animal_is_large_enough(by_hand):
    result = by_hand(mesh_range_mm=(30, 60))  # L75 reaches L-infinity at 53.3 mm
    assert result.mesh_curve["mesh_mm"].max() == 53
    assert "Mesh too large" in {notice.topic for notice in result.notices}

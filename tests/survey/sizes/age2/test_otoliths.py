from benchmarks.age2_otoliths import against_otoliths


def test_the_joint_fit_finds_the_age_2_of_bering_cod(real):
    error = against_otoliths(real("afsc-bering-cod-ages"), "joint", seed=1)["error"]
    assert len(error) == 35
    assert error.notna().mean() >= 0.95
    assert error.median() < 0.23
    assert (error < 0.25).mean() >= 0.55

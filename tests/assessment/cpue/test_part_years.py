def test_a_last_year_that_ends_early_is_marked_despite_a_stray_record(fleet, combined):
    data = fleet(records=1500)
    late = data.index[(data["year"] == 2004) & (data["month"] == 4)]
    assert not combined(data)["part_year"].any()
    assert combined(data.drop(late[1:]))["part_year"].tolist() == [False] * 4 + [True]
    assert not combined(data.drop(late), part_years=[])["part_year"].any()


def test_part_years_can_be_named(fleet, combined):
    index = combined(fleet().drop(columns="month"), part_years=[2000])
    assert index["part_year"].tolist() == [True] + [False] * 4

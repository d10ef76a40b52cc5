"""All that each release offered a program is still there. Never regenerate a release_*.json."""

import json

import pytest

from tests import released

RECORDS = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in sorted(released.TESTS.glob("release_*.json"))
}
each_release = pytest.mark.parametrize("offered", RECORDS.values(), ids=RECORDS)


@each_release
def test_names_and_arguments(offered):
    now = released.arguments()
    for name, arguments in offered["arguments"].items():
        by_place = [one for one in arguments if one[0] != "*"]
        assert now[name][: len(by_place)] == by_place, name
        assert {one.lstrip("*") for one in arguments} <= {one.lstrip("*") for one in now[name]}


@each_release
def test_settings(offered):
    assert set(offered["settings"]) <= set(released.settings())


@each_release
def test_commands_and_flags(offered):
    assert set(offered["flags"]) <= set(released.flags())


@each_release
def test_input_columns(offered):
    now = released.input_columns()
    for table, columns in offered["input_columns"].items():
        assert set(columns) <= set(now[table]), table


@pytest.mark.parametrize("example", released.STEPS)
def test_output_columns(example, tmp_path):
    now = released.output_columns(example, tmp_path)
    elsewhere = ("assess_", "parameters", "trajectory", "risk", "tac")  # in the other examples
    for release, offered in RECORDS.items():
        for table, columns in offered["output_columns"][example].items():
            if example != "west-greenland" or not table.startswith(elsewhere):
                assert set(columns) <= set(now[table]), (release, table)

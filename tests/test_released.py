"""All that release 0.1 offered a program is still there. Never regenerate release_0.1.json."""

import json
import re
import shutil
from pathlib import Path

import pytest

from pandalus.project.settings import SECTIONS, section_class
from schemas import InputSettings
from schemas.tables import CONTRACTS
from tests import released

RELEASED = json.loads((Path(__file__).parent / "release_0.1.json").read_text("utf-8"))
STEPS = {
    "west-greenland": ["survey", "cpue", "plan --year 2013 --stations 200"],
    "west-greenland-2006": ["assess"],
    "west-greenland-tac-2003": ["tac"],
    "davis-strait-1993": ["economics"],
    "barents-2010": ["assess"],
}


def test_names_and_arguments():
    now = released.arguments()
    for name, arguments in RELEASED["arguments"].items():
        by_place = [one for one in arguments if one[0] != "*"]
        assert now[name][: len(by_place)] == by_place, name
        assert {one.lstrip("*") for one in arguments} <= {one.lstrip("*") for one in now[name]}


def test_settings():
    sections = {"": InputSettings} | {name: section_class(name) for name in SECTIONS}
    assert set(RELEASED["settings"]) <= set(released.settings(sections))


def test_commands_and_flags():
    assert set(RELEASED["flags"]) <= set(released.flags())


def test_input_columns():
    for table, columns in RELEASED["input_columns"].items():
        assert set(columns) <= {column.name for column in CONTRACTS[table].columns}


@pytest.mark.parametrize("example", STEPS)
def test_output_columns(example, examples, cli, tmp_path):
    folder = shutil.copytree(examples / example, tmp_path / example)
    settings = (folder / "pandalus.toml").read_text("utf-8")
    brief = re.sub(r"(?m)^(draws|replicates) = \d+", r"\1 = 50", settings)
    (folder / "pandalus.toml").write_text(brief, "utf-8")
    for step in STEPS[example]:
        assert cli(*step.split(), folder).exit_code in (0, 3)
    steps = json.loads((folder / "derived" / "run.json").read_text("utf-8"))["steps"]
    now = {name: set(kinds) for step in steps.values() for name, kinds in step["tables"].items()}
    elsewhere = ("assess_", "parameters", "trajectory", "risk", "tac")  # in the other examples
    for table, columns in RELEASED["output_columns"][example].items():
        if example != "west-greenland" or not table.startswith(elsewhere):
            assert set(columns) <= now[table], table

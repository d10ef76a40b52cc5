from pathlib import Path

import pytest

from schemas import limits

PAGE = Path(__file__).parents[2] / "docs" / "files.md"


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.startswith("MAX_")])
def test_the_manual_states_each_limit(name):
    assert f" {getattr(limits, name):,} " in PAGE.read_text("utf-8")

import pytest
from pydantic import ValidationError

from schemas import InputSettings


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"files": {"haul": "a.csv"}}, "Did you mean 'hauls'"),
        ({"units": {"hauls": {"duration_min": "kg"}}}, "h, min, s"),
        ({"units": {"hauls": {"DURATION": "h"}}}, "ends in no unit"),
        ({"columns": {"hauls": {"year": ["a", "b"]}}}, "only a text column"),
        ({"formats": {"all": {"encoding": "danish"}}}, "Unknown encoding"),
        ({"formats": {"all": {"delimiter": '"'}}}, "Use a comma"),
    ],
)
def test_bad_settings_say_the_remedy(given, words):
    with pytest.raises(ValidationError, match=words):
        InputSettings(**given)


def test_a_tables_settings_lie_over_those_for_all():
    settings = InputSettings(
        formats={"all": {"decimal": ",", "header_row": 2}, "hauls": {"decimal": "."}},
        missing={"all": [-9], "hauls": {"all": [999], "depth_m": [0]}},
    )
    assert (settings.format_of("hauls").decimal, settings.format_of("hauls").header_row) == (".", 2)
    assert settings.missing_of("hauls") == {"all": (-9, 999), "depth_m": (0,)}

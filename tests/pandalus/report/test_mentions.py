import pytest

from pandalus.report.mentions import Mentions, mentions_of

KNOWN = Mentions({"16": "cod", "161": "ling", "16.G3": "herring", "2": "2"}, lesser={"161", "2"})


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("2012, species 161", "2012, ling"),
        ("2012, species 2, 16, 16.G3", "2012, species 2, cod, herring"),
        ("specimens, row 16 (1999, species 16)", "specimens, row 16 (1999, cod)"),
        ("haul 16, species 16, part 2", "haul 16, cod, part 2"),
        ("2012, species 1612", "2012, species 1612"),
        ("Others of '16'. Set { \"16\" = 9 }.", "Others of 'cod'. Set { \"16\" = 9 }."),
    ],
)
def test_only_whole_codes_of_species_are_named(text, named):
    assert KNOWN.named(text) == named


@pytest.mark.parametrize(
    ("where", "lesser"),
    [
        ("2012, species 161, 2", True),
        ("2012, species 161, 16", False),
        ("2012, species 161, 2 and 3 more", False),
        ("2012, stratum 161", False),
    ],
)
def test_a_notice_is_lesser_only_if_all_its_species_are_known_to_be(where, lesser):
    assert KNOWN.is_lesser(where) == lesser


def test_the_species_asked_for_is_never_lesser(surveyed):
    species = [(f"s{size}", size) for size in range(1, 9)]
    assert mentions_of(surveyed(species=species)).lesser == {"s1", "s2"}
    asked = mentions_of(surveyed(species=species, settings='[project]\nreport_species = ["s1"]'))
    assert list(asked.names)[:2] == ["s1", "s8"]
    assert "s1" not in asked.lesser


def test_catches_that_name_no_species_get_none():
    assert Mentions({"all": "all"}).named("haul 7, species all") == "haul 7"

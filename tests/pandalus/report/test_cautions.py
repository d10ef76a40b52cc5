import pandas as pd

from pandalus.report.blocks import Point
from pandalus.report.cautions import wordings
from pandalus.report.mentions import Mentions

NAMES = Mentions({"1": "Cod", "2": "Haddock", "3": "Whiting", "4": "Saithe", "5": "Ling"})


def warnings(*rows):
    return pd.DataFrame(rows, columns=["step", "topic", "where", "why"])


def test_every_wording_names_every_topic_with_the_assessment_first():
    given = warnings(
        ("survey", "Lengths mostly borrowed", "2012, species 2", "70% are."),
        ("cpue", "Records are clustered", "fleet A", "The errors are too small."),
        ("assess", "Rests on the prior", "advice", "K is not known."),
    )
    found = wordings(given, NAMES, ["Areas include land. Delete this when mended."])
    for wording in found:
        text = " ".join(f"{point.label} {point.text}" for point in wording)
        places = [text.index(each) for each in ("Rests on", "Lengths mostly", "Records", "Areas")]
        assert places == sorted(places)
    assert found[0][1] == Point("Lengths mostly borrowed", "(survey; 2012, Haddock). 70% are.")
    assert found[-1][-1] == Point("", "Areas include land.")


def test_many_species_and_years_take_one_point():
    places = [f"{year}, species {code}" for year in (2009, 2010, 2011) for code in "54321"]
    given = warnings(*(("survey", "Imputed", place, "Much is.") for place in places))
    (point,) = wordings(given, NAMES)[0]
    expected = "(survey; 2009-2011; 5 species, among them Cod, Haddock and Whiting). Much is."
    assert point.text == expected


def test_a_haul_is_not_taken_for_a_year_and_each_of_a_few_cases_is_told():
    given = warnings(
        ("survey", "One haul dominates", "haul 1998, species 2", "It gives 52%."),
        ("survey", "One haul dominates", "haul 2001, species 1", "It gives 69%."),
    )
    assert wordings(given, NAMES)[0][0].text == (
        "(survey; Cod and Haddock). Haul 2001, Cod: It gives 69%. Haul 1998, Haddock: It gives 52%."
    )


def test_lesser_species_come_after_the_caveats_and_keep_their_topics():
    given = warnings(
        ("survey", "Imputed", "2012, species 5", "90% is."),
        ("survey", "Imputed", "2012, species 1", "30% is."),
        ("survey", "Unusually long", "lengths, row 3", "It is beyond the others of '4'."),
    )
    found = wordings(given, Mentions(NAMES.names, {"4", "5"}), ["Areas include land."])
    assert found[0] == [
        Point("Imputed", "(survey; 2012, Cod). 30% is."),
        Point("", "Areas include land."),
        Point(
            "Species not shown in full:", "Imputed (2012, Ling). Unusually long (lengths, row 3)."
        ),
    ]
    assert all("Unusually long" in wording[-1].text for wording in found)

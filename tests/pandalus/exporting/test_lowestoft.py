import pandas as pd
import pytest

from pandalus.exporting.lowestoft import lowestoft
from schemas import InputError

TOTALS = pd.DataFrame(
    [
        (2001, 1, False, 2500.0, "complete"),
        (2001, 2, True, 1.5e12, "complete"),
        (2002, None, False, 9000.0, "no_ages"),
        (2004, 1, False, 0.0, "partly_unaged"),
        (2004, 2, True, 750.0, "partly_unaged"),
        (2004, None, False, 250.0, "partly_unaged"),
    ],
    columns=["year", "age", "plus_group", "number", "status"],
).assign(species="cod")


def test_the_file_has_every_year_and_what_it_cannot_say_is_a_warning():
    outcome = lowestoft(TOTALS, (0.5, 0.75), simulated=True)
    assert outcome.files["survey.dat"].decode().splitlines() == [
        "Simulated survey numbers at age, in thousands; the last age is a plus group",
        *("101", "survey", "2001 2004", "1 1 0.5 0.75", "1 2"),
        *("1 2.5 1500000000", "1 -1 -1", "1 -1 -1", "1 0 0.75"),
    ]
    warnings = {n.topic: n for n in outcome.notices if n.kind == "warning"}
    assert warnings["Years without ages"].where.startswith("2002-2003")
    assert "25.0%" in warnings["Animals without an age"].why
    assert "partly_unaged" in warnings["Numbers from incomplete data"].why


def test_each_species_with_ages_has_its_own_file():
    others = [TOTALS.assign(species=code) for code in ("Cod", "../21720")]
    unaged = TOTALS.assign(species="hake", age=float("nan"))
    outcome = lowestoft(pd.concat([TOTALS, *others, unaged], ignore_index=True), (0, 1))
    assert list(outcome.files) == ["survey_cod_1.dat", "survey_cod_2.dat", "survey__21720_3.dat"]
    with pytest.raises(InputError, match="No species has numbers at age"):
        lowestoft(unaged, (0, 1))


def test_a_survey_without_ages_is_refused(tiny, cli):
    assert "has not been made" in cli("export", tiny, "--to", "lowestoft").output
    cli("survey", tiny)
    result = cli("export", tiny, "--to", "lowestoft")
    assert result.exit_code == 2 and "specimens with ages" in result.output

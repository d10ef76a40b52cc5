"""NOAA's files, unchanged, against the agency's own numbers at age."""

import pandas as pd
import pytest

KEYS = ["year", "species", "stratum", "sex", "age"]
UNASSIGNED, NO_LENGTHS = -9, -99


def test_agency_numbers_at_age_in_every_stratum(afsc, cli):
    settings = afsc / "pandalus.toml"
    more = '\n[ages]\nborrow = "none"\n[bootstrap]\nreplicates = 0\n'
    settings.write_text(settings.read_text() + more)
    assert cli("survey", afsc).exit_code == 0
    ours = pd.read_csv(afsc / "derived" / "numbers_at_age.csv").fillna({"age": UNASSIGNED})

    names = {"species_code": "species", "population_count": "number"}
    agency = pd.read_csv(afsc / "reference_agency_agecomp.csv").rename(columns=names)
    agency["sex"] = agency["sex"].map({1: "male", 2: "female", 3: "unsexed"})
    agency["age"] = agency["age"].replace(-1, UNASSIGNED)  # it carries one fish's age of -1 through
    agency = agency[agency["stratum"] != 99905]
    # Where a stratum has no lengths, the agency gives no ages and we borrow the survey's lengths.
    unmeasured = agency.loc[agency["age"] == NO_LENGTHS, KEYS[:3]]
    ours_by_cell, theirs = (table.groupby(KEYS)["number"].sum() for table in (ours, agency))
    gap = ours_by_cell.sub(theirs, fill_value=0).reset_index()
    gap = gap.merge(unmeasured, how="left", indicator=True).query("_merge == 'left_only'")
    assert len(gap) > 13_800
    assert gap["number"].abs().max() < 20

    at_length = pd.read_csv(afsc / "derived" / "numbers_at_length.csv")
    sums = [table.groupby(KEYS[:4])["number"].sum().to_dict() for table in (ours, at_length)]
    assert sums[0] == pytest.approx(sums[1], rel=1e-9)
